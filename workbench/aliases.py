"""Lets two programs take the same name: on the second one's wire, two names are swapped."""

from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import asdict, replace

T = TypeVar("T")


def swapped(value: T, names: tuple[str, str]) -> T:
    """A message in which each of the two names stands for the other."""
    result: Any = value
    if isinstance(value, str) and value in names:
        result = names[value == names[0]]
    elif isinstance(value, Struct):
        result = replace(value, **{key: swapped(one, names) for key, one in asdict(value).items()})
    elif isinstance(value, list | tuple):
        result = type(value)(swapped(one, names) for one in value)
    same_kind: T = result
    return same_kind
