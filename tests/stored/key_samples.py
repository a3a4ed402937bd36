"""`redis-keys.txt` holds one real write for each kind of key that a release has stored in Redis.

To add a sample of a new key, make a server write that key, and then run this on Redis's file:

    python -m tests.stored.key_samples parlour-data/redis/appendonlydir/*.incr.aof

Each line is a Redis command, as a Python list of bytes. Never change a sample that is there.
"""

import ast
import re
import sys
from pathlib import Path

import hiredis

from shared.realms import REALMS

SAMPLES = Path(__file__).with_name("redis-keys.txt")
_WRITES = (b"SET", b"INCR", b"HSET", b"HSETNX", b"HINCRBY", b"XADD", b"ZADD")
_MAX_BYTES = 3000
_DIFFER_BY_REALM = (":visitors", ":tables")


def kind_of(key):
    """Return the key with `*` for its number, realm or team, where that changes no format."""
    kind = re.sub(r":\d+(?=:|$)|(?<=traffic):.+", ":*", key)
    if kind.endswith(_DIFFER_BY_REALM):
        return kind
    return re.sub(rf":({'|'.join(REALMS)})(?=:|$)", ":*", kind)


def released():
    commands = map(ast.literal_eval, SAMPLES.read_text().splitlines())
    return {kind_of(command[1].decode()): command for command in commands}


def _writes_in(file):
    reader = hiredis.Reader()
    reader.feed(file.read_bytes())
    while command := reader.gets():
        is_ours = command[0].upper() in _WRITES and command[1].startswith(b"parlour:")
        if is_ours and sum(map(len, command)) <= _MAX_BYTES:
            yield command


if __name__ == "__main__":
    writes = [command for file in sys.argv[1:] for command in _writes_in(Path(file))]
    # The longest write of a kind is taken, because it is likely to fill the most fields.
    writes.sort(key=lambda command: sum(map(len, command)))
    samples = {kind_of(command[1].decode()): command for command in writes} | released()
    SAMPLES.write_text("".join(f"{samples[kind]!r}\n" for kind in sorted(samples)))
