"""Reversi is played by the Othello rules. Cells are 0 to 63, row by row. Seat 0 is black."""

from collections.abc import Iterator, Sequence

from games.duel import DuelRules

_BOARD = (1 << 64) - 1
_INNER_COLUMNS = 0x7E7E7E7E7E7E7E7E
# A shift moves every disc one cell along a line. The mask keeps a line of discs from wrapping
# around the edge of the board.
_SHIFTS = ((1, _INNER_COLUMNS), (8, _BOARD), (7, _INNER_COLUMNS), (9, _INNER_COLUMNS))


def _rays(cell: int) -> Iterator[tuple[int, ...]]:
    """Yield the cells, as bits, in each direction from `cell` that has room for a capture."""
    row, column = divmod(cell, 8)
    for down in (-1, 0, 1):
        for right in (-1, 0, 1):
            spots = ((row + down * far, column + right * far) for far in range(1, 8))
            ray = tuple(1 << (8 * r + c) for r, c in spots if 0 <= r < 8 and 0 <= c < 8)
            if (down or right) and len(ray) > 1:
                yield ray


_RAYS = tuple(tuple(_rays(cell)) for cell in range(64))


def _openings_by_line(mine: int, theirs: int) -> Iterator[int]:
    """Yield the cells where a move would capture, for each of the four kinds of line."""
    empty = _BOARD ^ (mine | theirs)
    for shift, mask in _SHIFTS:
        crossable = theirs & mask
        ahead, behind, found = mine << shift & crossable, mine >> shift & crossable, 0
        while ahead or behind:
            ahead <<= shift
            behind >>= shift
            found |= ahead | behind
            ahead &= crossable
            behind &= crossable
        yield found & empty


class Reversi(DuelRules):
    id = "reversi"
    title = "Reversi"
    number = 2
    side = 8
    opening = (1 << 28 | 1 << 35, 1 << 27 | 1 << 36)

    def open_cells(self, mine: int, theirs: int) -> int:
        across, down, falling, rising = _openings_by_line(mine, theirs)
        return across | down | falling | rising

    def can_place(self, mine: int, theirs: int) -> bool:
        return any(_openings_by_line(mine, theirs))

    def placed(self, mine: int, theirs: int, cell: int) -> tuple[int, int] | None:
        flipped = 0
        for ray in _RAYS[cell]:
            run = 0
            for bit in ray:
                if not bit & theirs:
                    if run and bit & mine:
                        flipped |= run
                    break
                run |= bit
        return (mine | flipped | 1 << cell, theirs ^ flipped) if flipped else None

    def winner(self, pieces: Sequence[int]) -> int | None:
        black, white = self.scores(pieces, None)
        return None if black == white else int(white > black)

    def scores(self, pieces: Sequence[int], winner: int | None) -> tuple[int, int]:
        return pieces[0].bit_count(), pieces[1].bit_count()
