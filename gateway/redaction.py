"""This module helps to remove private text from a refused line before it is published.

A codec keeps the fields that it knows to be public, by their position, and drops the rest. It never
searches for the value of a secret, because the gap in the line would then reveal that secret.
"""

import re
from collections.abc import Iterable

HIDDEN = "…"
# The characters before the first letter are kept, because they are often the reason for the
# refusal. A byte-order mark is an example.
_FIRST_WORD = re.compile(r"([\W\d]{0,8}?)([A-Za-z_]{1,32})")


def cut(line: str, at: int) -> str:
    """Return the line up to the index `at`, followed by `HIDDEN` if text was left out."""
    kept, rest = line[:at], line[at:]
    if not rest.strip():
        return line
    return f"{kept.rstrip()} {HIDDEN}".lstrip(" ")


def first_word_only(line: str, private_commands: Iterable[str]) -> str:
    """Return only the first word of a line whose fields cannot be told apart.

    If that word starts with one of the `private_commands`, only the command is kept, because
    private text may follow it without a space.
    """
    found = _FIRST_WORD.match(line)
    if found is None:
        return cut(line, 0)
    word = found[2].lower()
    length = next((len(name) for name in private_commands if word.startswith(name)), len(word))
    return cut(line, found.start(2) + length)
