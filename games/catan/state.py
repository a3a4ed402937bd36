"""A game in progress. It is stored as arrays, so a new field goes last and has a default."""

from typing import Literal

from msgspec import Struct

from games.catan.goods import Counts, Piece
from games.catan.island import Deal, Island, island_of

COLOURS = ("red", "orange", "blue", "white")
WINNING_POINTS = 10
REVISION = 2
"""What new matches are played by. Revision 1 told no thief of an empty haul and no rival of a
winner's point cards, and substituted a bot's move in silence and wherever it led.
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
    id: int
    name: str  # as the other players see it, which need not be unique
    colour: str
    is_bot: bool = False


class CatanOptions(Struct):
    players: list[Entrant] = []  # by seat; if empty, they are numbered and coloured in order
    turn_seconds: float | None = None
    answer_seconds: float | None = None  # then a silent bot has declined an offer
    max_turns: int | None = None
    help_stuck_bots: bool = True
    plays_for_leavers: bool = False  # the clock does, and they come last; otherwise the game ends
    revision: int = 1  # see `REVISION`


class Player(Struct, array_like=True):
    seat: int
    id: int
    name: str | None = None
    colour: str | None = None
    is_bot: bool = False
    status: Status = "wait"
    hand: Counts = {}
    cards: Counts = {}
    knights: int = 0  # played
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
    answers: dict[int, bool] = {}  # by player id
    due_ms: int = 0  # by `Clock.now_ms`: when silent bots have declined it; 0 is never


class Clock(Struct, array_like=True, gc=False):
    turn_ms: int = 0  # 0 is off
    answer_ms: int = 0  # likewise
    now_ms: int = 0  # from the start of the phase to the start of the running slice
    slice_ms: int = 0  # 0 while the clock stands


class Catan(Struct, array_like=True):
    deal: Deal
    robber: str
    players: list[Player]  # by seat
    order: list[int]  # seats, in the order of play
    bank: Counts
    deck: Counts  # a card is drawn by chance when it is bought
    clock: Clock
    max_turns: int | None
    help_stuck_bots: bool
    to_move: int
    turn: int = 0  # 0 during the setup rounds
    dice: tuple[int, int] | None = None  # the latest
    bought: Counts = {}  # in this turn
    has_played_card: bool = False  # likewise
    offers: list[Offer] = []
    offers_made: int = 0
    is_over: bool = False
    winner: int | None = None  # a seat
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
        """Only the player on turn can win, however many points another has."""
        return player is self.current and not player.has_left and player.points >= WINNING_POINTS

    def rivals(self, player: Player) -> list[Player]:
        return [other for other in self.players if other is not player]
