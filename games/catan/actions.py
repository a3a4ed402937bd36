"""This module defines the actions of a Catan player.

Players are named by their id, and places as in `games.catan.board`. All counts are positive.
"""

from games.catan.goods import Counts, Piece
from games.messages import Action, tagged


class CatanAction(Action, frozen=True, tag=tagged("catan")):
    pass


class Roll(CatanAction, frozen=True):
    pass


class Discard(CatanAction, frozen=True):
    resources: Counts


class MoveRobber(CatanAction, frozen=True):
    field: str
    victim: int | None = None


class Build(CatanAction, frozen=True):
    piece: Piece
    place: str


class BuyCard(CatanAction, frozen=True):
    pass


class EndTurn(CatanAction, frozen=True):
    pass


class PlayKnight(CatanAction, frozen=True):
    field: str
    victim: int | None = None


class PlayRoadBuilding(CatanAction, frozen=True):
    edges: tuple[str, ...]  # There are one or two edges.


class PlayMonopoly(CatanAction, frozen=True):
    resource: str


class PlayYearOfPlenty(CatanAction, frozen=True):
    resources: Counts


class TradeWithBank(CatanAction, frozen=True):
    give: Counts
    get: Counts


class MakeOffer(CatanAction, frozen=True):
    give: Counts
    get: Counts


class AnswerOffer(CatanAction, frozen=True):
    offer: int
    accept: bool = True
    # If this is true, a player who accepts without having the resources declines the offer, and
    # gets no error.
    declines_if_short: bool = False


class ConcludeTrade(CatanAction, frozen=True):
    offer: int
    partner: int


class CancelOffer(CatanAction, frozen=True):
    offer: int
