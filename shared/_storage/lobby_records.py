"""The lobby and chat services store these records in Redis, and the HTTP API reads them."""

from msgspec import Struct

# The key of a name never starts like this, because spaces are trimmed from a key that has letters.
NAMELESS_PREFIX = " nameless "


class Visitor(Struct, gc=False):
    """A visitor is a connection as the lobby knows it. The collection `visitors` holds them.

    A realm may add fields in a subclass. It may also leave out default values when it stores a
    visitor, so the defaults must never change.
    """

    conn: int
    ordinal: int  # Visitors are numbered from 1, in the order in which they connected.
    name: str = ""  # The name is empty until the client has chosen one.
    match: int = 0
    table: str | None = None


class Origin(Struct, gc=False):
    """An origin says where a connection came from. Only the admin may see it.

    The lobby's collection `origins` has one for each connection.
    """

    address: str = ""
    # If the client took its name during a tournament, this rising number says when.
    named_at: int = 0


class RefusedLine(Struct, gc=False):
    """The lobby's collection `refusals` lists these under the key of each player's name.

    For a connection without a name, the key is `NAMELESS_PREFIX` and then `source`. In old records
    it is empty.
    """

    at_ms: int
    line: str
    reason: str
    match: int = 0
    # This is false in old records, whose lines can contain private messages.
    redacted: bool = False
    name: str = ""  # This is the name as the player typed it. It is empty in old records.
    source: int = 0  # This is a checksum of the client's address. It must never be published.
    dropped: int = 0  # This many earlier lines were deleted to make room for this one.


class ChatLine(Struct, gc=False):
    """The chat service's collection `history` stores these under rising numbers."""

    at_ms: int
    sender: str
    text: str
