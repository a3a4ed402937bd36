"""This module lets a client follow a two-player match, by playing the moves on the rules."""

import contextlib
from typing import Any

from games.chance import Chance
from games.contract import Step
from games.duel import DuelOptions, Place, TwoPlayerRules


class Mirror:
    """A mirror is a client's own copy of the state of a two-player match."""

    def __init__(self, rules: TwoPlayerRules[Any]) -> None:
        self.rules = rules
        self._step = Step(("first", "second"), Chance(0))
        self.state = rules.start(DuelOptions(), self._step)

    def legal_moves(self) -> list[Place]:
        """Return the moves of the player whose turn it is, or none once the match is over."""
        is_over = self._step.outcome is not None
        return [] if is_over else self.rules.legal_actions(self.state, self.state.to_move)

    def play(self, move: int | str) -> None:
        """Play the move, or raise `ValueError` if it is illegal."""
        text, number = str(move), None
        with contextlib.suppress(ValueError):
            number = int(move)  # An opponent may have written 4 as 04 or +4.
        same = (text, None), (str(number), number)
        action = next(
            (legal for legal in self.legal_moves() if (legal.text, legal.cell) in same), None
        )
        if action is None:
            raise ValueError(f"{text[:50]} is no legal move")
        self.rules.act(self.state, self.state.to_move, action, self._step)

    def sides(self) -> tuple[int, int]:
        """Return the pieces of the player to move, and the opponent's. This needs `DuelRules`."""
        return self.state.pieces[self.state.to_move], self.state.pieces[1 - self.state.to_move]
