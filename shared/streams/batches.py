"""Packs and unpacks a stream entry so that one bad message cannot take the others with it."""

from collections.abc import Sequence
from typing import Any

import msgspec

from shared.logs import log
from shared.messages import Command, Delivery, Message, Refused
from shared.packing import Unpacker, encode, list_unpacker, pack

FAILED = Refused("internal_error", "the server failed on this command; its log says why")
_unpack_items = Unpacker(list[msgspec.Raw])
_PACK_ERRORS = (TypeError, ValueError, OverflowError, msgspec.EncodeError)


class Unreadable(Message, frozen=True):
    """Stands in for a command that could not be packed or unpacked."""


def pack_commands(commands: Sequence[Command[Message]]) -> bytes:
    try:
        return pack(commands)
    except _PACK_ERRORS:
        return pack([_packable(command) for command in commands])


def _packable(command: Command[Message]) -> Command[Message]:
    try:
        encode(command)
    except _PACK_ERRORS as error:
        log.error("command cannot be packed", kind=type(command.body).__name__, cause=str(error))
        return Command(command.conn, Unreadable())
    return command


def unpack_batch(envelope: type[Command[Any] | Delivery[Any]], blob: bytes) -> list[Any]:
    unpack = list_unpacker(envelope)
    try:
        return unpack(blob)
    except msgspec.DecodeError as error:
        log.error("unreadable message", cause=str(error))
    batch = []
    try:
        for item in _unpack_items(blob):
            try:
                batch += unpack(pack([item]))
            except msgspec.DecodeError:
                batch.append(_stand_in(envelope, msgspec.msgpack.decode(item)))
    except (msgspec.DecodeError, LookupError, TypeError):
        log.error("unreadable stream entry skipped")
    return batch


def _stand_in(envelope: type[Any], fields: list[Any]) -> Command[Any] | Delivery[Any]:
    """Keeps what the connection needs to go on."""
    if envelope is Command:
        return Command(fields[0], Unreadable())
    return Delivery(fields[0], [], *fields[2:7])
