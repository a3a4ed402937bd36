"""Connect Four. A move is a column from 0 to 6, and the disc falls to its lowest empty cell."""

import random
from collections.abc import Sequence

from parlour.plugin import Duel, DuelRules, cells_of

COLUMNS, ROWS = 7, 6
BOARD = (1 << COLUMNS * ROWS) - 1  # one bit for each cell, row by row from the top left
BOTTOM_ROW = BOARD ^ (BOARD >> COLUMNS)
LEFT_COLUMN = sum(1 << row * COLUMNS for row in range(ROWS))
# For each direction: the step from one cell to the next, and the cells in which a line can start.
DIRECTIONS = (
    (1, LEFT_COLUMN * 0b0001111),
    (COLUMNS, BOARD),
    (COLUMNS + 1, LEFT_COLUMN * 0b0001111),
    (COLUMNS - 1, LEFT_COLUMN * 0b1111000),
)


def has_four(discs: int) -> bool:
    for step, starts in DIRECTIONS:
        pairs = discs & discs >> step
        if pairs & pairs >> 2 * step & starts:
            return True
    return False


class ConnectFour(DuelRules):
    id = "connectfour"
    title = "Connect Four"  # as in: subscribe Connect Four
    number = 32
    columns, rows = COLUMNS, ROWS
    move_name = "column"

    def open_cells(self, mine: int, theirs: int) -> int:
        if has_four(mine) or has_four(theirs):
            return 0
        taken = mine | theirs
        return (BOTTOM_ROW | taken >> COLUMNS) & ~taken

    def winner(self, pieces: Sequence[int]) -> int | None:
        return next((seat for seat in (0, 1) if has_four(pieces[seat])), None)

    def move_of(self, cell: int) -> int:
        return cell % COLUMNS

    def why_not(self, move: int) -> str:
        return f"column {move} is full"

    def suggest(self, state: Duel, chance: random.Random) -> str:
        """Optional. Wins or blocks if it can, gives no win away, and likes the middle."""
        mine, theirs = state.pieces[state.to_move], state.pieces[1 - state.to_move]

        def worth(cell: int) -> tuple[bool, bool, bool, float]:
            disc = 1 << cell
            is_safe = not has_four(theirs | disc >> COLUMNS)
            centrality = chance.uniform(0, 3) - abs(cell % COLUMNS - 3)
            return has_four(mine | disc), has_four(theirs | disc), is_safe, centrality

        return str(self.move_of(max(cells_of(self.open_cells(mine, theirs)), key=worth)))
