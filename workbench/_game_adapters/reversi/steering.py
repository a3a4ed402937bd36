"""Plays Reversi not to win, but to leave one side without a move while the game goes on."""

import random
from collections.abc import Iterator
from statistics import fmean

from games.duel import cells_of
from games.reversi import RULES

_FOUND = 100.0
_EXACT_FROM_EMPTIES = 9
_CORNERS = 1 | 1 << 7 | 1 << 56 | 1 << 63
_EDGES = 0xFF818181818181FF


def _moves(mine: int, theirs: int) -> Iterator[tuple[int, int, int]]:
    """Each cell, and both sides' discs after it."""
    for cell in cells_of(RULES.open_cells(mine, theirs)):
        if after := RULES.placed(mine, theirs, cell):
            yield cell, *after


class Steering:
    """`mine` and `theirs` are always ours and the rival's, whoever is to move."""

    def __init__(self, chance: random.Random, *, starves_rival: bool) -> None:
        self._chance = chance
        self._starves_rival = starves_rival

    def best(self, mine: int, theirs: int) -> int:
        empties = 64 - (mine | theirs).bit_count()
        depth = empties if empties <= _EXACT_FROM_EMPTIES else 2
        merits = {
            cell: self._after_ours(ours, others, depth) + self._chance.random() / 10
            for cell, ours, others in _moves(mine, theirs)
        }
        return max(merits, key=merits.__getitem__)

    def giving_a_move(self, mine: int, theirs: int) -> int:
        return max(_moves(mine, theirs), key=lambda move: RULES.can_place(move[2], move[1]))[0]

    def _after_ours(self, mine: int, theirs: int, depth: int) -> float:
        replies = list(_moves(theirs, mine))
        if not replies:
            return self._when_rival_passes(mine, theirs, depth)
        if depth <= 0:
            return self._promise(mine, theirs)
        merits = [self._before_ours(ours, others, depth - 1) for _, others, ours in replies]
        return (min(merits) + fmean(merits)) / 2  # its way of playing is not known

    def _before_ours(self, mine: int, theirs: int, depth: int) -> float:
        if not RULES.can_place(mine, theirs):
            if not RULES.can_place(theirs, mine):
                return -_FOUND
            return self._after_ours(mine, theirs, depth) if self._starves_rival else _FOUND
        if not self._starves_rival and depth <= 1:
            return self._promise(mine, theirs)
        best = -_FOUND
        for _, ours, others in _moves(mine, theirs):
            best = max(best, self._after_ours(ours, others, depth - 1))
            if best == _FOUND:
                break
        return best

    def _when_rival_passes(self, mine: int, theirs: int, depth: int) -> float:
        """It counts only if the rival gets to move again, and so can show that it has followed."""
        later = (RULES.can_place(others, ours) for _, ours, others in _moves(mine, theirs))
        if self._starves_rival and any(later):
            return _FOUND
        return self._before_ours(mine, theirs, depth)

    def _promise(self, mine: int, theirs: int) -> float:
        starved, fed = (theirs, mine) if self._starves_rival else (mine, theirs)
        corners = (fed & _CORNERS).bit_count() - (starved & _CORNERS).bit_count()
        moves = RULES.open_cells(starved, fed).bit_count()
        if self._starves_rival:
            return 4 * corners + RULES.open_cells(fed, starved).bit_count() / 2 - moves
        edges = (fed & _EDGES).bit_count() - (starved & _EDGES).bit_count()
        return 10 * corners + 2 * edges - moves
