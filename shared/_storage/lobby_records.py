"""Stored records that one service writes and the HTTP API reads."""

from msgspec import Struct


class Visitor(Struct, gc=False):
    """A connection, as the lobby's `visitors` collection knows it. A realm may add fields.

    A realm may also leave the defaults out when it stores one, so they can never change.
    """

    conn: int
    ordinal: int  # from 1, in order of connection
    name: str = ""  # empty until it has one
    match: int = 0
    table: str | None = None


class Origin(Struct, gc=False):
    """In the lobby's `origins` collection, by connection. It is for the admin alone."""

    address: str = ""
    named_at: int = 0  # a rising number, if it took its name while a tournament was on


class RefusedLine(Struct, gc=False):
    """In the lobby's `refusals` collection, listed under the player's name key."""

    at_ms: int
    line: str
    reason: str
    match: int = 0
    redacted: bool = False  # release 0.1.0 kept lines that hold private messages


class ChatLine(Struct, gc=False):
    """In the chat service's `history` collection, under a rising number."""

    at_ms: int
    sender: str
    text: str
