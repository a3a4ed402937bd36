"""This module rates a Reversi position by corners, by discs that cannot flip, and by moves.

A board is an integer with one bit for each cell. Both sides are computed at once, in one integer
that holds two boards with a gap between them.
"""

from itertools import product

_BOARD = (1 << 64) - 1
_UPPER = 80  # The second board starts at this bit.
_TWICE = 1 | 1 << _UPPER
_INNER_COLUMNS = 0x7E7E7E7E7E7E7E7E * _TWICE
_SIDES, _ENDS = 0x8181818181818181 * _TWICE, 0xFF000000000000FF * _TWICE
_RIM = _SIDES | _ENDS
_NOT_LEFT, _NOT_RIGHT = 0xFEFEFEFEFEFEFEFE * _TWICE, 0x7F7F7F7F7F7F7F7F * _TWICE
# Each corner has the cell diagonally inside it, and then the two cells beside it.
_NEIGHBOURS = {0: (9, 1, 8), 7: (14, 6, 15), 56: (49, 48, 57), 63: (54, 55, 62)}
_CORNERS = sum(1 << corner for corner in _NEIGHBOURS)

_CORNER = 500
_INSIDE_EMPTY_CORNER = -330
_BESIDE_EMPTY_CORNER = -90
_STABLE = 70
_MOBILITY = 900  # A side gets about this much if only it can move.
# This counts for each empty cell next to a side's discs, since the other may move there.
_FRONTIER = -22


def _risky_cells() -> dict[int, tuple[int, int]]:
    """Map each set of empty corners to the cells diagonally inside them and beside them."""
    table = {}
    for picks in product((False, True), repeat=len(_NEIGHBOURS)):
        empty = [corner for corner, picked in zip(_NEIGHBOURS, picks, strict=True) if picked]
        inside = sum(1 << _NEIGHBOURS[corner][0] for corner in empty)
        beside = sum(1 << cell for corner in empty for cell in _NEIGHBOURS[corner][1:])
        table[sum(1 << corner for corner in empty)] = inside, beside
    return table


_RISKY = _risky_cells()


def judge(mine: int, theirs: int) -> int | None:
    """Rate the position for the side that is to move.

    Return None if that side cannot move, since the game may then be over.
    """
    empty = _BOARD ^ (mine | theirs)
    both = mine | theirs << _UPPER
    moves = _reach(both, theirs | mine << _UPPER)
    my_moves = (moves & empty).bit_count()
    if not my_moves:
        return None
    their_moves = (moves >> _UPPER & empty).bit_count()
    worth = _MOBILITY * (my_moves - their_moves) // (my_moves + their_moves + 2)

    near = both | (both & _NOT_LEFT) >> 1 | (both & _NOT_RIGHT) << 1
    near |= near << 8 | near >> 8
    worth += _FRONTIER * ((near & empty).bit_count() - (near >> _UPPER & empty).bit_count())

    inside, beside = _RISKY[empty & _CORNERS]
    worth += _INSIDE_EMPTY_CORNER * ((mine & inside).bit_count() - (theirs & inside).bit_count())
    worth += _BESIDE_EMPTY_CORNER * ((mine & beside).bit_count() - (theirs & beside).bit_count())
    if empty & _CORNERS != _CORNERS:
        stable = _stable(both)
        worth += _CORNER * ((mine & _CORNERS).bit_count() - (theirs & _CORNERS).bit_count())
        worth += _STABLE * ((stable & _BOARD).bit_count() - (stable >> _UPPER).bit_count())
    return worth


def _reach(movers: int, others: int) -> int:
    """Return the cells just beyond each line of `others` that starts next to one of `movers`."""
    found, inner = 0, others & _INNER_COLUMNS
    for shift, crossable in ((1, inner), (8, others), (7, inner), (9, inner)):
        run = movers << shift & crossable
        while run:
            run <<= shift
            found |= run
            run &= crossable
        run = movers >> shift & crossable
        while run:
            run >>= shift
            found |= run
            run &= crossable
    return found


def _stable(discs: int) -> int:
    """Return discs that can never be flipped.

    On each of its four lines, such a disc touches the edge of the board or a stable disc of its own
    colour.
    """
    before, stable = 0, discs & _CORNERS * _TWICE
    while stable != before:
        before = stable
        stable = (
            discs
            & (stable << 1 | stable >> 1 | _SIDES)
            & (stable << 8 | stable >> 8 | _ENDS)
            & (stable << 7 | stable >> 7 | _RIM)
            & (stable << 9 | stable >> 9 | _RIM)
        )
    return stable
