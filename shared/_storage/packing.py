"""This module turns messages and stored records into bytes, and back.

Every value in Redis, and every replay in SQL, is one byte with the format version, followed by
MessagePack.
"""

import operator
from collections.abc import Iterator
from functools import cache, reduce
from typing import Any, Generic, TypeVar

import msgspec
from msgspec.msgpack import Decoder, Encoder

import shared._admin.admin_requests
import shared._messages.teams
import shared.realms  # noqa: F401 - Importing this defines the messages of every realm.
from games import causes  # noqa: F401 - Importing this defines more messages.
from shared._messages.common import Message
from shared._storage.matches import LoggedStep, Replay

FORMAT = 1
_PREFIX = bytes([FORMAT])
T = TypeVar("T")

encode = Encoder().encode


def pack(value: object) -> bytes:
    return _PREFIX + encode(value)


class Unpacker(Generic[T]):
    """An unpacker reads bytes as one type. It raises `msgspec.DecodeError` if it cannot."""

    def __init__(self, kind: type[T]) -> None:
        self._decode = Decoder(kind).decode

    def __call__(self, blob: bytes) -> T:
        if blob[:1] != _PREFIX:
            raise msgspec.DecodeError(f"format {blob[:1].hex()} is not one that this release reads")
        value: T = self._decode(blob[1:])
        return value


def message_types(base: type[Message] = Message) -> Iterator[type[Message]]:
    for kind in base.__subclasses__():
        yield from message_types(kind) if kind.__subclasses__() else (kind,)


def _any_message() -> Any:
    return reduce(operator.or_, message_types())


@cache
def message_decoder() -> "Decoder[Any]":
    return Decoder(_any_message())


@cache
def list_unpacker(envelope: Any) -> Unpacker[list[Any]]:
    """Return an unpacker for a list of `Command`s or `LoggedStep`s with any known messages."""
    any_list: Any = list
    return Unpacker(any_list[envelope[_any_message()]])


unpack_replay = Unpacker(Replay)


def steps_of(replay: Replay) -> list[LoggedStep[Message]]:
    array_header = b"\xdd" + replay.steps.to_bytes(4, "big")
    return list_unpacker(LoggedStep)(_PREFIX + array_header + replay.log)


def readable_steps_of(replay: Replay) -> list[LoggedStep[Message]]:
    """Return the replay's steps, or none if they hold messages of an uninstalled plug-in."""
    try:
        return steps_of(replay)
    except msgspec.ValidationError:
        return []
