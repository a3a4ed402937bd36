"""This module sets what `ps` shows for a forked process. It works only on Linux.

We do not use the library setproctitle. It pads the title with NUL bytes, which psutil reads as
hundreds of empty arguments.
"""

import contextlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path

_SELF = Path("/proc/self")


def _arguments() -> range:
    """Return the memory addresses of our arguments: fields 48 and 49 in proc_pid_stat(5)."""
    from_the_third = (_SELF / "stat").read_bytes().rpartition(b")")[2].split()
    return range(int(from_the_third[45]), int(from_the_third[46]))


def _text(words: Sequence[str]) -> bytes:
    return " ".join(words).encode() + b"\0"


def can_show(words: Sequence[str]) -> bool:
    try:
        with (_SELF / "mem").open("r+b", buffering=0):
            return len(_text(words)) <= len(_arguments())
    except (OSError, IndexError):
        return False


def show(words: Sequence[str]) -> None:
    room = _arguments()
    with (_SELF / "mem").open("r+b", buffering=0) as memory:
        memory.seek(room.start)
        # If the last byte is not a NUL, Linux shows only the text before the first NUL.
        memory.write(_text(words).ljust(len(room))[: len(room)])
    # The fork takes Python's name, so that `killall parlour` reaches only the supervisor.
    with contextlib.suppress(OSError):
        (_SELF / "comm").write_bytes(os.fsencode(Path(sys.executable).name))
