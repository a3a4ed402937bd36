"""Two players take turns to place a piece, and an illegal move loses. Seat 0 moves first."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

from msgspec import Struct

from games.contract import Outcome, Placing, Rules, Step, Verdict
from games.messages import Accepted, Action, Event, Refusal, Refused, tagged


class DuelAction(Action, frozen=True, tag=tagged("duel")):
    pass


class Place(DuelAction, frozen=True):
    cell: int | None  # None if `text` is no number
    text: str  # as typed, for the echo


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
    pieces: list[int]  # for each seat, one bit per cell
    turn_seconds: float | None = None
    to_move: int = 0
    last_cell: int | None = None


_ACCEPTED = Accepted()
_YOUR_TURN = YourTurn()
_VERDICTS: dict[int | None, tuple[Verdict, Verdict]] = {
    0: ("win", "loss"),
    1: ("loss", "win"),
    None: ("draw", "draw"),
}


def cells_of(bits: int) -> list[int]:
    return [cell for cell in range(bits.bit_length()) if bits >> cell & 1]


class DuelRules(Rules[Duel, DuelOptions]):
    seats = range(2, 3)
    hides_information = False
    state_type = Duel
    options_type = DuelOptions
    side: ClassVar[int]
    opening: ClassVar[tuple[int, int]]

    @abstractmethod
    def open_cells(self, mine: int, theirs: int) -> int:
        """Where the owner of `mine` may place. Nowhere once the game is over."""

    @abstractmethod
    def placed(self, mine: int, theirs: int, cell: int) -> tuple[int, int] | None:
        """Both sides' pieces after placing on an empty cell; None if that is illegal."""

    @abstractmethod
    def winner(self, pieces: Sequence[int]) -> int | None: ...

    @abstractmethod
    def scores(self, pieces: Sequence[int], winner: int | None) -> tuple[int, int]: ...

    def can_place(self, mine: int, theirs: int) -> bool:
        return self.open_cells(mine, theirs) != 0

    def start(self, options: DuelOptions, step: Step) -> Duel:
        first, second = step.names
        step.tell(0, Paired(self.title, first, second))
        step.tell(1, Paired(self.title, first, first))
        step.tell(0, _YOUR_TURN)
        step.set_clock(options.turn_seconds)
        return Duel(list(self.opening), options.turn_seconds)

    def act(self, state: Duel, seat: int, action: Action, step: Step) -> None:
        if isinstance(action, Place):
            self._place(state, seat, action, step)
        elif isinstance(action, Forfeit):
            step.tell(seat, _ACCEPTED)
            _finish(step, 1 - seat, (0, 0), "forfeit")
        else:
            raise Refusal("unknown_action", f"{self.title} has no such action")

    def _place(self, state: Duel, seat: int, move: Place, step: Step) -> None:
        if seat != state.to_move:
            raise Refusal("not_your_turn", "it is the opponent's turn; wait for YOURTURN")
        step.tell(seat, _ACCEPTED)
        pieces, cell, other = state.pieces, move.cell, 1 - seat
        if cell is None or not 0 <= cell < self.side**2:
            fault = f"a move is a cell number from 0 to {self.side**2 - 1}"
        elif (pieces[0] | pieces[1]) >> cell & 1:
            fault = f"cell {cell} is taken"
        elif (after := self.placed(pieces[seat], pieces[other], cell)) is None:
            fault = f"cell {cell} captures nothing"
        else:
            pieces[seat], pieces[other] = after
            state.last_cell = cell
            step.announce(Moved(step.names[seat], move.text))
            self._pass_turn(state, seat, step)
            return
        step.tell(seat, Refused("illegal_move", f"{fault}; an illegal move loses the match"))
        step.announce(Moved(step.names[seat], move.text, legal=False))
        _finish(step, other, self.scores(pieces, other), "illegal_move")

    def _pass_turn(self, state: Duel, mover: int, step: Step) -> None:
        pieces = state.pieces
        for seat in (1 - mover, mover):
            if self.can_place(pieces[seat], pieces[1 - seat]):
                state.to_move = seat
                step.tell(seat, _YOUR_TURN)
                step.set_clock(state.turn_seconds)
                return
        winner = self.winner(pieces)
        _finish(step, winner, self.scores(pieces, winner), "played_out")

    def awaited(self, state: Duel) -> list[int]:
        return [state.to_move]

    def time_out(self, state: Duel, step: Step) -> None:
        _finish(step, 1 - state.to_move, (0, 0), "time_out")

    def leave(self, state: Duel, seat: int, step: Step) -> None:
        _finish(step, 1 - seat, (0, 0), "left")

    def abort(self, state: Duel, lost_seats: Sequence[int], step: Step) -> None:
        # A lost opponent is an ending that clients know; any other abort is nobody's win.
        ending = Ended("win", (0, 0), "left") if lost_seats else Ended("draw", (0, 0), "aborted")
        step.tell_others(*lost_seats, event=ending)

    def legal_actions(self, state: Duel, seat: int) -> list[Place]:
        if seat != state.to_move:
            return []
        cells = cells_of(self.open_cells(state.pieces[seat], state.pieces[1 - seat]))
        return [Place(cell, str(cell)) for cell in cells]

    def view(self, state: Duel, *, reveal: bool = False) -> dict[str, Any]:
        owners = {cell: seat for seat in (0, 1) for cell in cells_of(state.pieces[seat])}
        return {
            "side": self.side,
            "cells": [owners.get(cell) for cell in range(self.side**2)],
            "to_move": state.to_move,
            "last_cell": state.last_cell,
        }


def _finish(step: Step, winner: int | None, scores: tuple[int, int], reason: str) -> None:
    placings = []
    for seat, verdict in enumerate(_VERDICTS[winner]):
        step.tell(seat, Ended(verdict, scores, reason))
        placings.append(Placing(verdict, 2 if verdict == "loss" else 1, scores[seat]))
    step.finish(Outcome(reason, tuple(placings)))
