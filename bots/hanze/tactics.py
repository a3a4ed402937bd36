"""This module picks a move by looking one move ahead, with some chance so that matches differ."""

import random

from games.duel import DuelRules, cells_of


def choose(rules: DuelRules, mine: int, theirs: int, chance: random.Random) -> int:
    side, count = rules.grid[0], rules.cell_count
    corners = {0, side - 1, count - side, count - 1}

    def worth(cell: int) -> float:
        after_mine, after_theirs = rules.placed(mine, theirs, cell) or (mine, theirs)
        if _has_won(rules, after_mine, after_theirs):
            return 1000
        replies = cells_of(rules.open_cells(after_theirs, after_mine))
        positions = (rules.placed(after_theirs, after_mine, reply) for reply in replies)
        loses = any(position and _has_won(rules, *position) for position in positions)
        edge = 8 * (cell in corners) - 8 * (side > 3) * len(corners.intersection(replies))
        return -500 * loses + edge - len(replies) + chance.uniform(0, 30 / side)

    return max(cells_of(rules.open_cells(mine, theirs)), key=worth)


def _has_won(rules: DuelRules, mine: int, theirs: int) -> bool:
    over = not rules.can_place(mine, theirs) and not rules.can_place(theirs, mine)
    return over and rules.winner((mine, theirs)) == 0
