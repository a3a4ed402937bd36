"""The four ways of writing the same game, for the server and for its bots."""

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
    protocol: str  # as the greeting names it
    knights_key: str
    victory_card: str
    since_2016: bool  # `Serverantwort`, both dice, `Unbekannt`, `Ziel` -1, echoes of played cards
    since_1_0: bool = False  # coordinates, awards in a player, offers answered with yes or no
    omits_no_knights: bool = False
    is_ascii: bool = False
    x_shear: int = 0  # its x is our x plus this many times y
    bots_quit_at_a_loss: bool = False  # at any `Verbindung verloren`, even before their game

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
        """Letters or coordinates, in every dialect. None if they name no place on the board."""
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
    """Readers look keys up without umlauts, and so understand both spellings."""
    return {without_umlauts(key): value for key, value in body.items()}


_2016 = Dialect("0.3", "Rittermacht", "Siegpunkt", since_2016=True)
_1_0 = replace(_2016, protocol="1.0", since_1_0=True)
DIALECTS = {
    "0.3": Dialect("0.3", "Ritter", "Siegpunkte", since_2016=False),
    "0.3-2016": replace(_2016, omits_no_knights=True),
    "1.0": replace(_1_0, bots_quit_at_a_loss=True),
    "1.0-ascii": replace(_1_0, is_ascii=True, x_shear=1),
}
