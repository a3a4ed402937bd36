"""The Catan protocol has four dialects, which write the same game in different ways.

The server and its bots both use this module to read and write them.
"""

from dataclasses import dataclass, replace
from typing import Any

import msgspec

from games.catan.board import COORDINATES, place_of
from shared.realms.catan.words import without_umlauts

Json = dict[str, Any]
_FIELD_AT = {point: field for field, point in COORDINATES.items()}
_USERS_TEXT = ("Name", "Nachricht")


@dataclass(frozen=True)
class Dialect:
    protocol: str  # The greeting names this version of the protocol.
    knights_key: str
    victory_card: str
    # Dialects since 2016 use the key `Serverantwort`, send both dice, use `Unbekannt` and a `Ziel`
    # of -1, and repeat a played card to all players.
    since_2016: bool
    # Dialects since 1.0 name places by coordinates, list the awards inside a player, and answer an
    # offer with yes or no.
    since_1_0: bool = False
    omits_no_knights: bool = False
    is_ascii: bool = False
    x_shear: int = 0  # The dialect's x is our x plus this many times y.
    # If true, the real bots of this dialect quit when any player has the status `Verbindung
    # verloren`, even before their own game has started.
    bots_quit_at_a_loss: bool = False

    def line(self, kind: str, body: object) -> bytes:
        message = {kind: body}
        return msgspec.json.encode(_in_ascii(message) if self.is_ascii else message) + b"\n"

    def write_place(self, place: str) -> object:
        if not self.since_1_0:
            return place
        points = [COORDINATES[field] for field in place]
        written = [{"x": x + self.x_shear * y, "y": y} for x, y in points]
        return written if len(place) > 1 else written[0]

    def read_place(self, written: object) -> str | None:
        """Read a place as letters or as coordinates. Return None if the board has no such place."""
        if isinstance(written, dict):
            written = [written]
        if not isinstance(written, str | list) or len(written) > 3:
            return None
        return place_of(written if isinstance(written, str) else map(self._read_field, written))

    def _read_field(self, point: object) -> str:
        match point:
            case {"x": x, "y": y} if type(x) is type(y) is int:
                return _FIELD_AT.get((x - self.x_shear * y, y), "")
        return ""


def _in_ascii(value: object) -> object:
    if isinstance(value, dict):
        return {
            without_umlauts(key): item if key in _USERS_TEXT else _in_ascii(item)
            for key, item in value.items()
        }
    if isinstance(value, list):
        return [_in_ascii(item) for item in value]
    return without_umlauts(value) if isinstance(value, str) else value


def with_plain_keys(body: Json) -> Json:
    """Return the object with the umlauts of its keys written out, so both spellings can be read."""
    return {without_umlauts(key): value for key, value in body.items()}


_2016 = Dialect("0.3", "Rittermacht", "Siegpunkt", since_2016=True)
_1_0 = replace(_2016, protocol="1.0", since_1_0=True)
DIALECTS = {
    "0.3": Dialect("0.3", "Ritter", "Siegpunkte", since_2016=False),
    "0.3-2016": replace(_2016, omits_no_knights=True),
    "1.0": replace(_1_0, bots_quit_at_a_loss=True),
    "1.0-ascii": replace(_1_0, is_ascii=True, x_shear=1),
}
