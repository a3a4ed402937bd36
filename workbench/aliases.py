"""This module lets two programs log in with the same name.

Inside the server, the second program has another name. The two names are swapped in all messages to
and from that program, so it sees itself under the name that it chose.
"""

from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import asdict, replace

T = TypeVar("T")


def swapped(value: T, names: tuple[str, str]) -> T:
    """Return a copy of `value` in which each of the two names is replaced by the other."""
    result: Any = value
    if isinstance(value, str) and value in names:
        result = names[value == names[0]]
    elif isinstance(value, Struct):
        result = replace(
            value, **{key: swapped(item, names) for key, item in asdict(value).items()}
        )
    elif isinstance(value, list | tuple):
        result = type(value)(swapped(item, names) for item in value)
    same_kind: T = result
    return same_kind
