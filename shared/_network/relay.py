"""The API uses these messages to pass a browser's connection on to a gateway.

Each gateway stores a `Relay` in Redis, which says where it listens. The API connects there, and
sends an `Introduction` as one line of JSON. After that it sends the player's lines, and the gateway
treats the connection like any client.

The API sends `GOODBYE` when the player has left. If a connection ends without it, the fault was
ours, and the player's match is aborted instead of lost.
"""

from msgspec import Struct

REALM = "hanze"  # The page /play speaks this protocol.
GOODBYE = b"\xff"  # This byte cannot occur in UTF-8 text.


class Relay(Struct):
    host: str
    port: int
    key: str  # The API must send this secret, so that nobody else can claim a player's address.


class Introduction(Struct):
    key: str
    address: str
