"""This module defines the actions and events of a HexChess match."""

from games.messages import Action, Event, tagged

# The four numbers are the origin's row and column, and the target's row and column.
Squares = tuple[int, int, int, int]


class Move(Action, frozen=True, tag="hexchess.Move"):
    squares: Squares | None  # This is None if one of the four is not an integer.
    text: str = ""  # These are the four numbers as they were typed. All players are sent this text.


class MatchEvent(Event, frozen=True, tag=tagged("hexchess")):
    pass


class Started(MatchEvent, frozen=True):
    names: list[str]
    seat: int  # This is the seat of the player who receives the event.


class Position(MatchEvent, frozen=True):
    board: str  # `games.hexchess.pieces` describes this format.
    move: Squares | None = None  # This is None if the position is not the result of a move.


class Turn(MatchEvent, frozen=True):
    seat: int


class YourColour(MatchEvent, frozen=True):
    """This event reminds a player of their colour at their first turn.

    It is sent if their client still shows the labels of an earlier game on its board.
    """

    seat: int


class Tried(MatchEvent, frozen=True):
    """This event tells all players of a move that someone sent, whether it is legal or not."""

    droppable = True

    player: str
    text: str


class Lost(MatchEvent, frozen=True):
    seat: int


class Won(MatchEvent, frozen=True):
    seat: int | None  # This is None after a draw or an abort.
    keeps_board: bool = False  # If this is true, clients keep the board open for another game.


class YouLeftMatch(MatchEvent, frozen=True):
    pass


class OtherLeftMatch(MatchEvent, frozen=True):
    player: str
