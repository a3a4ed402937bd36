"""How the API hands a browser's connection to a gateway, which then treats it as any client.

Each gateway leaves a `Relay` in Redis. The API connects there, sends an `Introduction` as one line
of JSON, and from then on the player's lines. `GOODBYE` says that the player has gone; a connection
that ends without it was lost by us, and costs nobody a match.
"""

from msgspec import Struct

REALM = "hanze"  # the protocol that /play speaks
GOODBYE = b"\xff"  # no UTF-8 text holds it


class Relay(Struct):
    host: str
    port: int
    key: str  # only those who can read Redis may claim to speak for an address


class Introduction(Struct):
    key: str
    address: str
