"""This module defines the events of a Catan match.

Players are named by their id. Where cards are hidden, an event holds only their number instead of
`Counts`.
"""

from typing import Literal

from games.catan.goods import Counts, Piece
from games.catan.island import Island
from games.catan.state import Status
from games.messages import Event, tagged

Award = Literal["longest_road", "largest_army"]
Ending = Literal["played_out", "turn_limit", "left", "aborted"]
# A refusal has this code if the server has made a move in the player's place.
SUBSTITUTED = "substituted"


class CatanEvent(Event, frozen=True, tag=tagged("catan")):
    pass


class Started(CatanEvent, frozen=True):
    island: Island


class PlayerShown(CatanEvent, frozen=True):
    player: int
    name: str | None
    colour: str | None
    status: Status
    points: int
    hand: Counts | int
    cards: Counts | int
    knights: int
    awards: tuple[Award, ...]


class Rolled(CatanEvent, frozen=True):
    player: int
    dice: tuple[int, int]


class Gained(CatanEvent, frozen=True):
    player: int
    resources: Counts | int


class Paid(CatanEvent, frozen=True):
    player: int
    resources: Counts | int


class Built(CatanEvent, frozen=True):
    player: int
    piece: Piece
    place: str


class RobberMoved(CatanEvent, frozen=True):
    player: int
    field: str
    victim: int | None


class CardBought(CatanEvent, frozen=True):
    player: int
    card: str | None  # This is None for everyone but the buyer.


class KnightPlayed(CatanEvent, frozen=True):
    player: int
    field: str
    victim: int | None


class RoadBuildingPlayed(CatanEvent, frozen=True):
    player: int
    edges: tuple[str, ...]


class MonopolyPlayed(CatanEvent, frozen=True):
    player: int
    resource: str


class YearOfPlentyPlayed(CatanEvent, frozen=True):
    player: int
    resources: Counts


class Awarded(CatanEvent, frozen=True):
    award: Award
    player: int | None


class Offered(CatanEvent, frozen=True):
    player: int
    offer: int
    give: Counts
    get: Counts


class OfferAnswered(CatanEvent, frozen=True):
    player: int
    offer: int
    accepted: bool
    by_silence: bool = False


class OfferCancelled(CatanEvent, frozen=True):
    """This event says that a player has withdrawn from an offer.

    If that player made the offer, it is closed. Otherwise only that player's answer is withdrawn.
    """

    player: int
    offer: int


class Traded(CatanEvent, frozen=True):
    player: int
    partner: int


class Ended(CatanEvent, frozen=True):
    reason: Ending
    winner: int | None = None
    winner_name: str | None = None
