"""In Connect Four, a move is a column from 0 to 6. The disc falls to its lowest empty cell."""

import random
from collections.abc import Sequence

from parlour.plugin import Duel, DuelRules, cells_of

COLUMNS, ROWS = 7, 6
# A set of cells is an integer with one bit for each cell, row by row from the top left.
BOARD = (1 << COLUMNS * ROWS) - 1
BOTTOM_ROW = BOARD ^ (BOARD >> COLUMNS)
LEFT_COLUMN = sum(1 << row * COLUMNS for row in range(ROWS))
# Each pair describes one direction: the step from one cell to the next, and the cells in which a
# line of four can start.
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
    title = "Connect Four"  # Clients send this title, as in "subscribe Connect Four".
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
        """Choose the move of the game's own bot. A game does not need to have this method.

        This bot wins or blocks if it can. Otherwise it avoids a move that lets the opponent win,
        and prefers the middle columns.
        """
        mine, theirs = state.pieces[state.to_move], state.pieces[1 - state.to_move]

        def score(cell: int) -> tuple[bool, bool, bool, float]:
            disc = 1 << cell
            is_safe = not has_four(theirs | disc >> COLUMNS)
            centrality = chance.uniform(0, 3) - abs(cell % COLUMNS - 3)
            return has_four(mine | disc), has_four(theirs | disc), is_safe, centrality

        return str(self.move_of(max(cells_of(self.open_cells(mine, theirs)), key=score)))
