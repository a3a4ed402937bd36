"""What is said in a HexChess match."""

from games.messages import Action, Event, tagged

Squares = tuple[int, int, int, int]  # from row, from column, to row, to column


class Move(Action, frozen=True, tag="hexchess.Move"):
    squares: Squares | None  # None if one of them is no integer
    text: str = ""  # the four as typed, for the echo


class MatchEvent(Event, frozen=True, tag=tagged("hexchess")):
    pass


class Started(MatchEvent, frozen=True):
    names: list[str]
    seat: int  # of the player who is told


class Position(MatchEvent, frozen=True):
    board: str  # see `games.hexchess.pieces`
    move: Squares | None = None  # None if no move brought it about


class Turn(MatchEvent, frozen=True):
    seat: int


class YourColour(MatchEvent, frozen=True):
    """At a player's first turn, on a board whose labels are those of an earlier game."""

    seat: int


class Tried(MatchEvent, frozen=True):
    """A move as the table hears of it, legal or not."""

    droppable = True

    player: str
    text: str


class Lost(MatchEvent, frozen=True):
    seat: int


class Won(MatchEvent, frozen=True):
    seat: int | None  # None after a draw or an abort
    keeps_board: bool = False  # another game may follow on it


class YouLeftMatch(MatchEvent, frozen=True):
    pass


class OtherLeftMatch(MatchEvent, frozen=True):
    player: str
