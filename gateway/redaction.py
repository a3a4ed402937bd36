"""What of a refused line may be published.

A codec keeps the fields that it knows to be public, by their position, and drops the rest. It
never looks for a secret's value: what is missing from a line would then tell the secret.
"""

import re
from collections.abc import Iterable

HIDDEN = "…"
# The characters before the letters are often the very fault, as a byte-order mark is.
_FIRST_WORD = re.compile(r"([\W\d]{0,8}?)([A-Za-z_]{1,32})")


def cut(line: str, at: int) -> str:
    """The line up to `at`, and a mark if anything was left out."""
    kept, rest = line[:at], line[at:]
    if not rest.strip():
        return line
    return f"{kept.rstrip()} {HIDDEN}".lstrip(" ")


def first_word_only(line: str, private_commands: Iterable[str]) -> str:
    """For a line whose fields cannot be told apart. Text may be glued to a private command."""
    found = _FIRST_WORD.match(line)
    if found is None:
        return cut(line, 0)
    word = found[2].lower()
    length = next((len(one) for one in private_commands if word.startswith(one)), len(word))
    return cut(line, found.start(2) + length)
