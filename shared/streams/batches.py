"""These functions pack and unpack stream entries, so that one bad message spoils no others."""

from collections.abc import Sequence
from typing import Any, TypeVar

import msgspec

from shared._messages.common import Command, Delivery, Message, Refused
from shared._monitoring.logs import log
from shared._storage.packing import Unpacker, encode, list_unpacker, pack

T = TypeVar("T")
FAILED = Refused("internal_error", "the server failed on this command; its log says why")
_unpack_envelopes = Unpacker(list[Command[Any]])
_unpack_deliveries = Unpacker(list[Delivery[msgspec.Raw]])
_PACK_ERRORS = (TypeError, ValueError, OverflowError, msgspec.EncodeError)


class Unreadable(Message, frozen=True):
    """This message replaces a command that could not be packed or unpacked."""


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


def unpack_commands(blob: bytes) -> list[Command[Message]]:
    unpack = list_unpacker(Command)
    try:
        return unpack(blob)
    except msgspec.DecodeError as error:
        log.error("unreadable command", cause=str(error))
    commands = []
    for command in _unpack_or_skip(_unpack_envelopes, blob):
        try:
            commands += unpack(pack([command]))
        except msgspec.DecodeError:
            commands.append(Command(command.conn, Unreadable()))
    return commands


def unpack_deliveries(blob: bytes) -> list[Delivery[msgspec.Raw]]:
    """Unpack the deliveries, and leave their events encoded for `gateway.renderer`."""
    return _unpack_or_skip(_unpack_deliveries, blob)


def _unpack_or_skip(unpack: Unpacker[list[T]], blob: bytes) -> list[T]:
    try:
        return unpack(blob)
    except msgspec.DecodeError as error:
        log.error("unreadable stream entry skipped", cause=str(error))
        return []
