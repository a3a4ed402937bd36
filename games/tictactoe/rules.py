"""These are the rules of tic-tac-toe. The cells are numbered 0 to 8, row by row."""

from collections.abc import Sequence

from games.duel import DuelRules

_BOARD = 0o777
# Each octal digit is one row of the board.
_LINES = (0o007, 0o070, 0o700, 0o111, 0o222, 0o444, 0o421, 0o124)
_HAS_LINE = tuple(any(marks & line == line for line in _LINES) for marks in range(_BOARD + 1))


class TicTacToe(DuelRules):
    id = "tictactoe"
    title = "Tic-tac-toe"
    number = 1
    side = 3
    opening = (0, 0)

    def open_cells(self, mine: int, theirs: int) -> int:
        return 0 if _HAS_LINE[mine] or _HAS_LINE[theirs] else _BOARD & ~(mine | theirs)

    def placed(self, mine: int, theirs: int, cell: int) -> tuple[int, int]:
        return mine | 1 << cell, theirs

    def winner(self, pieces: Sequence[int]) -> int | None:
        return 0 if _HAS_LINE[pieces[0]] else 1 if _HAS_LINE[pieces[1]] else None

    def scores(self, pieces: Sequence[int], winner: int | None) -> tuple[int, int]:
        return (0, 0) if winner is None else (1, -1) if winner == 0 else (-1, 1)
