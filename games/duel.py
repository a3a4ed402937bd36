"""This module has the base classes for duels, which are games for two players who take turns.

Seat 0 moves first, and an illegal move loses the match.
"""

import random
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar, cast

from msgspec import Struct

from games.contract import Outcome, Placing, Rules, Step, Verdict
from games.messages import Accepted, Action, Event, Refusal, Refused, tagged


class DuelAction(Action, frozen=True, tag=tagged("duel")):
    pass


class Place(DuelAction, frozen=True):
    # This is the move's number, which need not be a cell's number. It is None if `text` is not a
    # number.
    cell: int | None
    text: str  # This is the move as it was typed. Both players are sent this text.


class Forfeit(DuelAction, frozen=True):
    pass


class DuelEvent(Event, frozen=True, tag=tagged("duel")):
    pass


class Paired(DuelEvent, frozen=True):
    title: str
    first_mover: str
    opponent: str


class YourTurn(DuelEvent, frozen=True):
    pass


class Moved(DuelEvent, frozen=True):
    player: str
    move: str
    legal: bool = True


class Ended(DuelEvent, frozen=True):
    verdict: Verdict
    scores: tuple[int, int]
    reason: str


class DuelOptions(Struct):
    turn_seconds: float | None = None


class Duel(Struct, gc=False):
    pieces: list[int]  # Each seat has one integer, with a bit set for each cell that it owns.
    turn_seconds: float | None = None
    to_move: int = 0
    last_cell: int | None = None


class WideDuel(Struct, gc=False):
    """This state replaces `Duel` if the grid has more cells than a stored integer has bits."""

    digits: list[str]  # These are the integers of `pieces`, written in hexadecimal.
    turn_seconds: float | None = None
    to_move: int = 0
    last_cell: int | None = None

    @property
    def pieces(self) -> list[int]:
        return [int(text, 16) for text in self.digits]

    @pieces.setter
    def pieces(self, pieces: list[int]) -> None:
        self.digits = [f"{bits:x}" for bits in pieces]


Position = TypeVar("Position")


class Turns(Struct, Generic[Position]):
    """This is the state of a match under `TurnRules`."""

    position: Position
    turn_seconds: float | None = None
    to_move: int = 0


State = TypeVar("State", bound=Duel | Turns[Any])
_PACKED_BITS = 64
_ACCEPTED = Accepted()
_YOUR_TURN = YourTurn()
_VERDICTS: dict[int | None, tuple[Verdict, Verdict]] = {
    0: ("win", "loss"),
    1: ("loss", "win"),
    None: ("draw", "draw"),
}


def cells_of(bits: int) -> list[int]:
    return [cell for cell in range(bits.bit_length()) if bits >> cell & 1]


class TwoPlayerRules(Rules[State, DuelOptions]):
    """This is the base class of all games that the Hanze protocol can offer.

    A game does not subclass it directly, but subclasses `DuelRules` or `TurnRules`.
    """

    seats = range(2, 3)
    realm = "hanze"
    hides_information = False
    options_type = DuelOptions

    def suggest(self, state: State, chance: random.Random) -> str | None:
        """Return a move for the player whose turn it is, or None if the game has no bot.

        The bot level `casual` plays these moves.
        """
        return None

    @abstractmethod
    def legal_actions(self, state: State, seat: int) -> list[Place]: ...

    @abstractmethod
    def _opening_state(self, turn_seconds: float | None) -> State: ...

    @abstractmethod
    def _make(self, state: State, seat: int, move: Place) -> str | None:
        """Make the move and return None, or return the reason why the move is illegal."""

    @abstractmethod
    def _can_move(self, state: State, seat: int) -> bool: ...

    @abstractmethod
    def _winner(self, state: State) -> int | None: ...

    @abstractmethod
    def _scores(self, state: State, winner: int | None) -> tuple[int, int]: ...

    def start(self, options: DuelOptions, step: Step) -> State:
        first, second = step.names
        step.tell(0, Paired(self.title, first, second))
        step.tell(1, Paired(self.title, first, first))
        step.tell(0, _YOUR_TURN)
        step.set_clock(options.turn_seconds)
        return self._opening_state(options.turn_seconds)

    def act(self, state: State, seat: int, action: Action, step: Step) -> None:
        if isinstance(action, Place):
            self._place(state, seat, action, step)
        elif isinstance(action, Forfeit):
            step.tell(seat, _ACCEPTED)
            _finish(step, 1 - seat, (0, 0), "forfeit")
        else:
            raise Refusal("unknown_action", f"{self.title} has no such action")

    def _place(self, state: State, seat: int, move: Place, step: Step) -> None:
        if seat != state.to_move:
            raise Refusal("not_your_turn", "it is the opponent's turn; wait for YOURTURN")
        step.tell(seat, _ACCEPTED)
        if (fault := self._make(state, seat, move)) is None:
            step.announce(Moved(step.names[seat], move.text))
            self._pass_turn(state, seat, step)
            return
        step.tell(seat, Refused("illegal_move", f"{fault}; an illegal move loses the match"))
        step.announce(Moved(step.names[seat], move.text, legal=False))
        _finish(step, 1 - seat, self._scores(state, 1 - seat), "illegal_move")

    def _pass_turn(self, state: State, mover: int, step: Step) -> None:
        for seat in (1 - mover, mover):
            if self._can_move(state, seat):
                state.to_move = seat
                step.tell(seat, _YOUR_TURN)
                step.set_clock(state.turn_seconds)
                return
        if (winner := self._winner(state)) not in _VERDICTS:
            raise ValueError(f"`winner` of {self.id} gives {winner!r}, and not 0, 1 or None")
        _finish(step, winner, self._scores(state, winner), "played_out")

    def awaited(self, state: State) -> list[int]:
        return [state.to_move]

    def time_out(self, state: State, step: Step) -> None:
        _finish(step, 1 - state.to_move, (0, 0), "time_out")

    def leave(self, state: State, seat: int, step: Step) -> None:
        _finish(step, 1 - seat, (0, 0), "left")

    def abort(self, state: State, lost_seats: Sequence[int], step: Step) -> None:
        # Clients already know the ending "opponent disconnected", so it is used if a player lost
        # their connection. After any other abort, nobody wins.
        ending = Ended("win", (0, 0), "left") if lost_seats else Ended("draw", (0, 0), "aborted")
        step.tell_others(*lost_seats, event=ending)


class DuelRules(TwoPlayerRules[Duel]):
    """This is the base class for games in which each move puts a piece on a grid.

    Cells are numbered row by row, from 0 at the top left. A set of cells is an integer with one bit
    for each cell. A subclass sets `columns` and `rows`, or `side` for a square grid.
    """

    state_type = Duel
    side: ClassVar[int] = 0
    columns: ClassVar[int]
    rows: ClassVar[int]
    opening: ClassVar[tuple[int, int]] = (0, 0)
    # Error messages use this word for what a move's number means.
    move_name: ClassVar[str] = "cell"

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        sizes = [getattr(cls, name, 0) for name in ("side", "columns", "rows")]
        side, columns, rows = (size if isinstance(size, int) else 0 for size in sizes)
        if (side * side or columns * rows) > _PACKED_BITS and cls.state_type is Duel:
            cls.state_type = cast(type[Duel], WideDuel)

    @cached_property
    def grid(self) -> tuple[int, int]:
        """Return the number of columns and the number of rows."""
        return (self.side, self.side) if self.side else (self.columns, self.rows)

    @cached_property
    def cell_count(self) -> int:
        return self.grid[0] * self.grid[1]

    @abstractmethod
    def open_cells(self, mine: int, theirs: int) -> int:
        """Return the cells where the owner of `mine` may place, or 0 once the game is over."""

    @abstractmethod
    def winner(self, pieces: Sequence[int]) -> int | None: ...

    def placed(self, mine: int, theirs: int, cell: int) -> tuple[int, int] | None:
        """Return `mine` and `theirs` after a move to an empty cell, or None if it is illegal."""
        return (mine | 1 << cell, theirs) if self.open_cells(mine, theirs) >> cell & 1 else None

    def scores(self, pieces: Sequence[int], winner: int | None) -> tuple[int, int]:
        return int(winner == 0), int(winner == 1)

    def can_place(self, mine: int, theirs: int) -> bool:
        return self.open_cells(mine, theirs) != 0

    def move_of(self, cell: int) -> int:
        """Return the number that a client sends to place a piece on this cell.

        Two cells that are open at the same time must not have the same number.
        """
        return cell

    def why_not(self, move: int) -> str:
        """Return the reason for refusing a move that is on the board but is not allowed."""
        captures = type(self).placed is not DuelRules.placed
        # This text must not change, because stored replays contain it.
        if captures and self.side and self._moves_are_cells:
            return f"cell {move} captures nothing"
        return f"{self.move_name} {move} cannot be played now"

    @cached_property
    def _moves(self) -> list[int]:
        """Return the move number of each cell."""
        return [self.move_of(cell) for cell in range(self.cell_count)]

    @cached_property
    def _moves_are_cells(self) -> bool:
        return self._moves == list(range(self.cell_count))

    @cached_property
    def _move_range(self) -> range:
        return range(min(self._moves), max(self._moves) + 1)

    def _opening_state(self, turn_seconds: float | None) -> Duel:
        state = self.state_type([], turn_seconds)
        state.pieces = list(self.opening)
        return state

    def _make(self, state: Duel, seat: int, move: Place) -> str | None:
        number, span = move.cell, self._move_range
        if number is None or number not in span:
            return f"a move is a {self.move_name} number from {span[0]} to {span[-1]}"
        pieces = state.pieces
        mine, theirs = pieces[seat], pieces[1 - seat]
        cell: int | None = number
        if not self._moves_are_cells:
            cells = cells_of(self.open_cells(mine, theirs))
            cell = next((index for index in cells if self._moves[index] == number), None)
        elif (mine | theirs) >> number & 1:
            return f"{self.move_name} {number} is taken"
        if cell is None or (after := self.placed(mine, theirs, cell)) is None:
            return self.why_not(number)
        pieces[seat], pieces[1 - seat] = after
        state.pieces, state.last_cell = pieces, cell
        return None

    def _can_move(self, state: Duel, seat: int) -> bool:
        return self.can_place(state.pieces[seat], state.pieces[1 - seat])

    def _winner(self, state: Duel) -> int | None:
        return self.winner(state.pieces)

    def _scores(self, state: Duel, winner: int | None) -> tuple[int, int]:
        return self.scores(state.pieces, winner)

    def legal_actions(self, state: Duel, seat: int) -> list[Place]:
        if seat != state.to_move:
            return []
        cells = cells_of(self.open_cells(state.pieces[seat], state.pieces[1 - seat]))
        return [Place(move, str(move)) for move in map(self._moves.__getitem__, cells)]

    def view(self, state: Duel, *, reveal: bool = False) -> dict[str, Any]:
        owners = {cell: seat for seat in (0, 1) for cell in cells_of(state.pieces[seat])}
        return {
            **({"side": self.side} if self.side else {"columns": self.columns}),
            **({} if self._moves_are_cells else {"moves": self._moves}),
            "cells": [owners.get(cell) for cell in range(self.cell_count)],
            "to_move": state.to_move,
            "last_cell": state.last_cell,
        }


class TurnRules(TwoPlayerRules[Turns[Position]]):
    """This is the base class for games with any type of position, whose moves are text.

    Both players see everything, and nothing depends on chance.
    """

    position_type: type[Position]

    def __init__(self) -> None:
        turns: Any = Turns
        self.state_type = turns[self.position_type]

    @abstractmethod
    def opening(self) -> Position: ...

    @abstractmethod
    def moves(self, position: Position, seat: int) -> Sequence[str]:
        """Return the seat's legal moves, or an empty list once the game is over.

        A player who has no move is skipped.
        """

    @abstractmethod
    def after(self, position: Position, seat: int, move: str) -> Position:
        """Return the position after the move, which is always one of those from `moves`."""

    @abstractmethod
    def winner(self, position: Position) -> int | None: ...

    @abstractmethod
    def show(self, position: Position) -> dict[str, Any]:
        """Return the position as JSON-ready data.

        The web page draws it as a grid if it has `columns`, and `cells` that each hold a seat or
        None.
        """

    def scores(self, position: Position, winner: int | None) -> tuple[int, int]:
        return int(winner == 0), int(winner == 1)

    def _opening_state(self, turn_seconds: float | None) -> Turns[Position]:
        return Turns(self.opening(), turn_seconds)

    def _make(self, state: Turns[Position], seat: int, move: Place) -> str | None:
        if move.text not in (moves := self.moves(state.position, seat)):
            return f"that is none of the {len(moves)} legal moves, such as {moves[0]}"
        state.position = self.after(state.position, seat, move.text)
        return None

    def _can_move(self, state: Turns[Position], seat: int) -> bool:
        return bool(self.moves(state.position, seat))

    def _winner(self, state: Turns[Position]) -> int | None:
        return self.winner(state.position)

    def _scores(self, state: Turns[Position], winner: int | None) -> tuple[int, int]:
        return self.scores(state.position, winner)

    def legal_actions(self, state: Turns[Position], seat: int) -> list[Place]:
        moves = self.moves(state.position, seat) if seat == state.to_move else ()
        return [Place(None, move) for move in moves]

    def view(self, state: Turns[Position], *, reveal: bool = False) -> dict[str, Any]:
        return self.show(state.position) | {"to_move": state.to_move}


def _finish(step: Step, winner: int | None, scores: tuple[int, int], reason: str) -> None:
    placings = []
    for seat, verdict in enumerate(_VERDICTS[winner]):
        step.tell(seat, Ended(verdict, scores, reason))
        placings.append(Placing(verdict, 2 if verdict == "loss" else 1, scores[seat]))
    step.finish(Outcome(reason, tuple(placings)))
