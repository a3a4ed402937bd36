"""These tables give the protocol's German word for each English word of the rules."""

from collections.abc import Mapping
from typing import Generic, TypeVar

from games.catan.events import Award
from games.catan.goods import Piece
from games.catan.state import Status

T = TypeVar("T", bound=str)


def without_umlauts(text: str) -> str:
    return text.replace("ä", "ae").replace("ö", "oe").replace("ü", "ue").replace("ß", "ss")


class Words(dict[T, str], Generic[T]):
    def __init__(self, german: Mapping[T, str]) -> None:
        super().__init__(german)
        self._english = {without_umlauts(word.lower()): key for key, word in self.items()}

    def read(self, word: str) -> T | None:
        """Return the English word. Case is ignored, because one real bot asks for `HOLZ`."""
        return self._english.get(without_umlauts(word.lower()))


RESOURCES = Words[str](
    {"lumber": "Holz", "brick": "Lehm", "wool": "Wolle", "grain": "Getreide", "ore": "Erz"}
)
TERRAINS = Words[str](
    {
        "forest": "Wald",
        "hills": "Hügelland",
        "pasture": "Weideland",
        "fields": "Ackerland",
        "mountains": "Gebirge",
        "desert": "Wüste",
        "sea": "Meer",
    }
)
HARBOURS = Words[str]({"any": "Hafen"} | {key: f"{word} Hafen" for key, word in RESOURCES.items()})
PIECES = Words[Piece]({"road": "Straße", "settlement": "Dorf", "city": "Stadt"})
COLOURS = Words[str]({"red": "Rot", "orange": "Orange", "blue": "Blau", "white": "Weiß"})
AWARDS = Words[Award](
    {"longest_road": "Längste Handelsstraße", "largest_army": "Größte Rittermacht"}
)
PLAYABLE_CARDS = Words[str](
    {
        "knight": "Ritter",
        "road_building": "Straßenbau",
        "monopoly": "Monopol",
        "year_of_plenty": "Erfindung",
    }
)
STATUSES = Words[Status](
    {
        "choosing": "Spiel starten",
        "ready": "Wartet auf Spielbeginn",
        "place_settlement": "Dorf bauen",
        "place_road": "Straße bauen",
        "roll": "Würfeln",
        "discard": "Karten wegen Räuber abgeben",
        "move_robber": "Räuber versetzen",
        "trade_or_build": "Handeln oder Bauen",
        "wait": "Warten",
        "disconnected": "Verbindung verloren",
    }
)
COLOUR_TAKEN = "Farbe bereits vergeben"


def in_german(counts: Mapping[str, int], names: Mapping[str, str] = RESOURCES) -> dict[str, int]:
    return {word: counts[key] for key, word in names.items() if key in counts}
