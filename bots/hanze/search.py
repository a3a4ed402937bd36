"""This module plays games of two players at the level `strong`.

It runs an alpha-beta search on the game's own rules, and goes one move deeper each time. `mine` and
`theirs` are the two sides' pieces, as integers with one bit for each cell.
"""

import contextlib
import math
import random
from functools import cache, partial
from time import monotonic

from bots.hanze import reversi
from games.duel import Duel, DuelRules, cells_of

# The limit is a count and not a time, so that the same seed gives the same match.
POSITIONS_PER_MOVE = 12_000
_LEAST_S = 0.005  # This is enough time to look two moves ahead.
_WON = 1_000_000
_NOISE = 12  # Each possible move gets a random bonus below this, so that matches differ.
_SOLVE_FROM_EMPTY_CELLS = 11
_SMALL_BOARD_CELLS = 9
# In a game that has no function here, the search finds only forced wins.
_EVALUATORS = {"reversi": reversi.judge}


def is_small(rules: DuelRules) -> bool:
    """Return whether the game is so small that `perfect_move` can remember all its positions."""
    return rules.cell_count <= _SMALL_BOARD_CELLS


def perfect_move(rules: DuelRules, mine: int, theirs: int, chance: random.Random) -> int:
    cells = cells_of(rules.open_cells(mine, theirs))
    chance.shuffle(cells)
    return min(cells, key=lambda cell: _solved(rules, *_after_move(rules, mine, theirs, cell)))


def best_move(
    rules: DuelRules, mine: int, theirs: int, chance: random.Random, seconds: float = math.inf
) -> int:
    """Return the best cell that the search finds.

    The search stops after `POSITIONS_PER_MOVE` positions, or after `seconds` on a slow or busy
    machine.
    """
    cells = cells_of(rules.open_cells(mine, theirs))
    if len(cells) > 1:
        with contextlib.suppress(_LimitReached):
            _Search(rules, seconds).rank(mine, theirs, cells, chance)
    return cells[0]


class _LimitReached(Exception):
    """The search has used up its positions or its time."""


class _Search:
    """This class runs one search. Each value rates a position for the side that is to move."""

    def __init__(self, rules: DuelRules, seconds: float) -> None:
        self._rules = rules
        self._evaluate = _EVALUATORS.get(rules.id) or partial(_rate_as_even, rules)
        self._positions_left = POSITIONS_PER_MOVE
        self._stop_at = monotonic() + max(seconds, _LEAST_S)
        # This holds the best cell of each position, as the previous, shallower search found it.
        self._best_at: dict[tuple[int, int], int] = {}
        # This counts how often each cell has caused an alpha-beta cutoff.
        self._cutoffs = [0] * rules.cell_count

    def rank(self, mine: int, theirs: int, cells: list[int], chance: random.Random) -> None:
        """Move the best of `cells` so far to the front, so that the search can stop any time."""
        noise = {cell: chance.randrange(_NOISE) for cell in cells}
        # Where the search sees no difference, the game's own bot decides.
        own = self._rules.suggest(Duel([mine, theirs]), chance)
        noise |= {cell: _NOISE for cell in cells if str(self._rules.move_of(cell)) == own}
        empty = self._rules.cell_count - (mine | theirs).bit_count()
        depths = [*range(1, 4 if empty <= _SOLVE_FROM_EMPTY_CELLS else empty), empty]
        for depth in depths:
            best = -2 * _WON
            for cell in list(cells):
                after = _after_move(self._rules, mine, theirs, cell)
                value = noise[cell] - self._value(*after, depth - 1, -2 * _WON, noise[cell] - best)
                if value > best:
                    best = value
                    cells.remove(cell)
                    cells.insert(0, cell)
                if best > _WON // 2:
                    return

    def _value(self, mine: int, theirs: int, depth: int, alpha: int, beta: int) -> int:
        self._positions_left -= 1
        if self._positions_left < 0 or monotonic() > self._stop_at:
            raise _LimitReached
        rules = self._rules
        if depth <= 0 and (guess := self._evaluate(mine, theirs)) is not None:
            return guess
        if not (open_cells := rules.open_cells(mine, theirs)):
            if rules.can_place(theirs, mine):
                return -self._value(theirs, mine, depth, -beta, -alpha)
            return _WON * _verdict(rules, mine, theirs) + mine.bit_count() - theirs.bit_count()
        best = -2 * _WON
        for cell in self._in_order(mine, theirs, open_cells, depth):
            placed, others = rules.placed(mine, theirs, cell) or (mine, theirs)
            value = -self._value(others, placed, depth - 1, -beta, -max(alpha, best))
            if value > best:
                best = value
                self._best_at[mine, theirs] = cell
                if best >= beta:
                    self._cutoffs[cell] += depth * depth
                    break
        return best

    def _in_order(self, mine: int, theirs: int, open_cells: int, depth: int) -> list[int]:
        """Return the legal cells with the most promising first, which causes more cutoffs."""
        cells = []
        while open_cells:
            cells.append(cell := open_cells.bit_length() - 1)
            open_cells ^= 1 << cell
        if depth > 3 and len(cells) > 1:
            self._positions_left -= len(cells)
            rules, evaluate = self._rules, self._evaluate
            cells.sort(key=lambda cell: evaluate(*_after_move(rules, mine, theirs, cell)) or 0)
        else:
            cells.sort(key=self._cutoffs.__getitem__, reverse=True)
        if (known := self._best_at.get((mine, theirs))) is not None:
            cells.remove(known)
            cells.insert(0, known)
        return cells


@cache
def _solved(rules: DuelRules, mine: int, theirs: int) -> int:
    """Return the exact value of a position. A win is above 0, and a sooner win is higher."""
    if cells := cells_of(rules.open_cells(mine, theirs)):
        return -min(_solved(rules, *_after_move(rules, mine, theirs, cell)) for cell in cells)
    if rules.can_place(theirs, mine):
        return -_solved(rules, theirs, mine)
    return _verdict(rules, mine, theirs) * (_WON - (mine | theirs).bit_count())


def _rate_as_even(rules: DuelRules, mine: int, theirs: int) -> int | None:
    return 0 if rules.can_place(mine, theirs) else None


def _after_move(rules: DuelRules, mine: int, theirs: int, cell: int) -> tuple[int, int]:
    """Return the position after a move, as the opponent sees it."""
    mine, theirs = rules.placed(mine, theirs, cell) or (mine, theirs)
    return theirs, mine


def _verdict(rules: DuelRules, mine: int, theirs: int) -> int:
    """Return 1 if `mine` has won the finished game, -1 if it has lost, and 0 for a draw."""
    winner = rules.winner((mine, theirs))
    return 0 if winner is None else 1 - 2 * winner
