"""This module holds the state of a Catan match.

The state is stored as arrays, so a new field must come last and have a default.
"""

from typing import Literal

from msgspec import Struct

from games.catan.goods import Counts, Piece
from games.catan.island import Deal, Island, island_of

COLOURS = ("red", "orange", "blue", "white")
WINNING_POINTS = 10
REVISION = 2
"""New matches use this revision of the rules.

Revision 1 differs in three ways. A thief was not told when there was nothing to steal. The other
players were not told the points from a winner's victory point cards. And when the server replaced a
bot's move, it did not report that, and put the robber on any field.
"""
Status = Literal[
    "choosing",
    "ready",
    "place_settlement",
    "place_road",
    "roll",
    "discard",
    "move_robber",
    "trade_or_build",
    "wait",
    "disconnected",
]


class Entrant(Struct):
    """An entrant describes one player at the start of a match."""

    id: int
    name: str  # The other players see this name. It need not be unique.
    colour: str
    is_bot: bool = False


class CatanOptions(Struct):
    # The players are in seat order. If the list is empty, they get ids and colours in order.
    players: list[Entrant] = []
    turn_seconds: float | None = None
    # A bot that has not answered an offer after this time has declined it.
    answer_seconds: float | None = None
    max_turns: int | None = None
    help_stuck_bots: bool = True
    # If this is true, time-outs make the moves of players who have left, and those players rank
    # last. Otherwise the game ends when a player leaves.
    plays_for_leavers: bool = False
    revision: int = 1  # See `REVISION`.


class Player(Struct, array_like=True):
    seat: int
    id: int
    name: str | None = None
    colour: str | None = None
    is_bot: bool = False
    status: Status = "wait"
    hand: Counts = {}
    cards: Counts = {}
    knights: int = 0  # This counts the knight cards that have been played.
    roads: list[str] = []
    settlements: list[str] = []
    cities: list[str] = []
    has_longest_road: bool = False
    has_largest_army: bool = False
    has_left: bool = False
    is_unresponsive: bool = False

    @property
    def buildings(self) -> list[str]:
        return self.settlements + self.cities

    @property
    def public_points(self) -> int:
        awards = self.has_longest_road + self.has_largest_army
        return len(self.settlements) + 2 * len(self.cities) + 2 * awards

    @property
    def points(self) -> int:
        return self.public_points + self.cards.get("victory_point", 0)

    def placed(self, piece: Piece) -> list[str]:
        return {"road": self.roads, "settlement": self.settlements, "city": self.cities}[piece]


class Offer(Struct, array_like=True):
    id: int
    give: Counts
    get: Counts
    answers: dict[int, bool] = {}  # The keys are player ids.
    # When `Clock.now_ms` reaches this, bots that have not answered decline. 0 means never.
    due_ms: int = 0


class Clock(Struct, array_like=True, gc=False):
    turn_ms: int = 0  # 0 means that a turn has no time limit.
    answer_ms: int = 0  # 0 means that an answer to an offer has no time limit.
    # This is the time from the start of the phase to the start of the running slice.
    # `games.catan.clock` explains slices.
    now_ms: int = 0
    slice_ms: int = 0  # This is the length of the running slice, or 0 while the clock is stopped.


class Catan(Struct, array_like=True):
    deal: Deal
    robber: str
    players: list[Player]  # The players are in seat order.
    order: list[int]  # These are the seats, in the order of play.
    bank: Counts
    deck: Counts  # The deck has no order. A random card is drawn when one is bought.
    clock: Clock
    max_turns: int | None
    help_stuck_bots: bool
    to_move: int
    turn: int = 0  # This is 0 during the setup rounds.
    dice: tuple[int, int] | None = None  # This is the latest roll.
    bought: Counts = {}  # These development cards were bought in this turn.
    has_played_card: bool = False  # This is true if a development card was played in this turn.
    offers: list[Offer] = []
    offers_made: int = 0
    is_over: bool = False
    winner: int | None = None  # This is the winner's seat.
    plays_for_leavers: bool = False
    revision: int = 1

    @property
    def island(self) -> Island:
        return island_of(self.deal)

    @property
    def current(self) -> Player:
        return self.players[self.to_move]

    @property
    def phase(self) -> Status:
        discarding = any(player.status == "discard" for player in self.players)
        return "discard" if discarding else self.current.status

    def has_won(self, player: Player) -> bool:
        """Return true if the player has won. A player can win only during their own turn."""
        return player is self.current and not player.has_left and player.points >= WINNING_POINTS

    def rivals(self, player: Player) -> list[Player]:
        return [other for other in self.players if other is not player]
