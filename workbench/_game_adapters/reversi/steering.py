"""This module plays Reversi in order to leave one side without a move while the game goes on."""

import random
from collections.abc import Iterator
from statistics import fmean

from games.duel import cells_of
from games.reversi import RULES

# This is the score of a position in which the wanted pass happens.
_PASS_FOUND = 100.0
# With this many empty cells or fewer, the search goes to the end of the game.
_EXACT_FROM_EMPTIES = 9
_CORNERS = 1 | 1 << 7 | 1 << 56 | 1 << 63
_EDGES = 0xFF818181818181FF


def _moves(mine: int, theirs: int) -> Iterator[tuple[int, int, int]]:
    """Yield each legal move as its cell and both sides' discs after it."""
    for cell in cells_of(RULES.open_cells(mine, theirs)):
        if after := RULES.placed(mine, theirs, cell):
            yield cell, *after


class Steering:
    """This class searches for moves that lead to a pass.

    `mine` always holds the discs of the side that we steer, and `theirs` those of its opponent,
    whoever is to move. With `starves_rival` the opponent is to pass, and otherwise our side is.
    """

    def __init__(self, chance: random.Random, *, starves_rival: bool) -> None:
        self._chance = chance
        self._starves_rival = starves_rival

    def best(self, mine: int, theirs: int) -> int:
        empties = 64 - (mine | theirs).bit_count()
        depth = empties if empties <= _EXACT_FROM_EMPTIES else 2
        scores = {
            cell: self._after_ours(ours, others, depth) + self._chance.random() / 10
            for cell, ours, others in _moves(mine, theirs)
        }
        return max(scores, key=scores.__getitem__)

    def giving_a_move(self, mine: int, theirs: int) -> int:
        """Return a move after which the opponent can move, if there is one."""
        return max(_moves(mine, theirs), key=lambda move: RULES.can_place(move[2], move[1]))[0]

    def _after_ours(self, mine: int, theirs: int, depth: int) -> float:
        replies = list(_moves(theirs, mine))
        if not replies:
            return self._when_rival_passes(mine, theirs, depth)
        if depth <= 0:
            return self._estimate(mine, theirs)
        scores = [self._before_ours(ours, others, depth - 1) for _, others, ours in replies]
        # We do not know how well the opponent plays, so we mix the worst and the average case.
        return (min(scores) + fmean(scores)) / 2

    def _before_ours(self, mine: int, theirs: int, depth: int) -> float:
        if not RULES.can_place(mine, theirs):
            if not RULES.can_place(theirs, mine):
                return -_PASS_FOUND
            return self._after_ours(mine, theirs, depth) if self._starves_rival else _PASS_FOUND
        if not self._starves_rival and depth <= 1:
            return self._estimate(mine, theirs)
        best = -_PASS_FOUND
        for _, ours, others in _moves(mine, theirs):
            best = max(best, self._after_ours(ours, others, depth - 1))
            if best == _PASS_FOUND:
                break
        return best

    def _when_rival_passes(self, mine: int, theirs: int, depth: int) -> float:
        """Score a position in which the opponent must pass.

        The pass counts only if the opponent gets to move again, because only then can it show that
        it has understood.
        """
        later = (RULES.can_place(others, ours) for _, ours, others in _moves(mine, theirs))
        if self._starves_rival and any(later):
            return _PASS_FOUND
        return self._before_ours(mine, theirs, depth)

    def _estimate(self, mine: int, theirs: int) -> float:
        """Estimate how near the wanted pass is, for a position where the search stops."""
        passer, other = (theirs, mine) if self._starves_rival else (mine, theirs)
        corners = (other & _CORNERS).bit_count() - (passer & _CORNERS).bit_count()
        moves = RULES.open_cells(passer, other).bit_count()
        if self._starves_rival:
            return 4 * corners + RULES.open_cells(other, passer).bit_count() / 2 - moves
        edges = (other & _EDGES).bit_count() - (passer & _EDGES).bit_count()
        return 10 * corners + 2 * edges - moves
