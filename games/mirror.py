"""A duel as a client knows it: the moves that it has heard of, played on the real rules."""

import contextlib
from typing import Any

from games.chance import Chance
from games.contract import Step
from games.duel import DuelOptions, Place, TwoPlayerRules


class Mirror:
    def __init__(self, rules: TwoPlayerRules[Any]) -> None:
        self.rules = rules
        self._step = Step(("first", "second"), Chance(0))
        self.state = rules.start(DuelOptions(), self._step)

    def legal_moves(self) -> list[Place]:
        """Of whoever is to move. None once the match is over."""
        is_over = self._step.outcome is not None
        return [] if is_over else self.rules.legal_actions(self.state, self.state.to_move)

    def play(self, move: int | str) -> None:
        """Raises `ValueError` for an illegal move."""
        text, number = str(move), None
        with contextlib.suppress(ValueError):
            number = int(move)  # an opponent may have sent 04 or +4
        same = (text, None), (str(number), number)
        action = next((one for one in self.legal_moves() if (one.text, one.cell) in same), None)
        if action is None:
            raise ValueError(f"{text[:50]} is no legal move")
        self.rules.act(self.state, self.state.to_move, action, self._step)

    def sides(self) -> tuple[int, int]:
        """Under `DuelRules`: the pieces of whoever is to move, and the other's."""
        return self.state.pieces[self.state.to_move], self.state.pieces[1 - self.state.to_move]
