"""This module has the Reversi drills, in which one side has no move and must pass.

Clients follow a match from the usual starting position, so we cannot set up a board. The rival has
to reach such a position by legal moves.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from games.contract import Step
from games.duel import Duel, Moved, Place
from games.messages import Action, Message
from workbench._game_adapters.duel.adapter import DuelAdapter
from workbench._game_adapters.reversi.steering import Steering
from workbench.drill import Drill


@dataclass
class Pass(Drill[Duel]):
    # This is true if the program must pass, and false if the rival must.
    is_own: bool = False
    moves_for_rivals, moves_after, tries = True, 4, 8

    def move(self, seat: int) -> Action | None:
        if self.state.to_move != seat:
            return None
        steering = Steering(self.practice_match.chance, starves_rival=self.is_own)
        mine, theirs = self.state.pieces[seat], self.state.pieces[self.me]
        cell = (
            steering.giving_a_move(mine, theirs) if self.has_begun else steering.best(mine, theirs)
        )
        return Place(cell, str(cell))

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if step.outcome or not any(isinstance(event, Moved) for _, event in step.events):
            return
        if self.state.to_move == seat and (seat != self.me) == self.is_own:
            self.begin()
        if self.has_begun and self.state.to_move == self.me:
            self.complete()


class ReversiAdapter(DuelAdapter):
    def drills(self) -> Sequence[Drill[Duel]]:
        return [
            *super().drills(),
            Pass(
                "own-pass",
                "has no move, and is passed over",
                "It had no move, so the opponent moved twice. A pass is silent: send nothing "
                "without YOURTURN, and take each move's colour from PLAYER, not from taking turns.",
                is_own=True,
            ),
            Pass(
                "opponent-pass",
                "moves twice when the opponent has no move",
                "The opponent had no move, so YOURTURN came twice in a row. Move at every "
                "YOURTURN, and take each move's colour from PLAYER, not from taking turns.",
            ),
        ]
