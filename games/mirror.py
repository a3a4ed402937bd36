"""A duel as a client knows it: the moves that it has heard of, played on the real rules."""

from games.chance import Chance
from games.contract import Step
from games.duel import DuelOptions, DuelRules, Place


class Mirror:
    def __init__(self, rules: DuelRules) -> None:
        self.rules = rules
        self._step = Step(("first", "second"), Chance(0))
        self.state = rules.start(DuelOptions(), self._step)

    def legal_moves(self) -> list[Place]:
        """Of whoever is to move. None once the match is over."""
        is_over = self._step.outcome is not None
        return [] if is_over else self.rules.legal_actions(self.state, self.state.to_move)

    def play(self, move: int) -> None:
        """Raises `ValueError` for an illegal move."""
        action = next((action for action in self.legal_moves() if action.cell == move), None)
        if action is None:
            raise ValueError(f"{move} is no legal move")
        self.rules.act(self.state, self.state.to_move, action, self._step)

    def sides(self) -> tuple[int, int]:
        """The pieces of whoever is to move, and the other's."""
        return self.state.pieces[self.state.to_move], self.state.pieces[1 - self.state.to_move]
