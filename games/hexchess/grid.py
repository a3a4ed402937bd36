"""This module describes the hexagonal board. Its cells are numbered 0 to 216, row by row.

Players name a cell by row and column. Calculations use axial coordinates (r, q) instead: r is the
row, and q is the column plus the number of rows by which the cell is below the middle row. In those
coordinates, a direction is the same step everywhere on the board.
"""

Direction = tuple[int, int]

ROW_LENGTHS = tuple(17 - abs(row - 8) for row in range(17))
PLACES = tuple((row, col) for row, length in enumerate(ROW_LENGTHS) for col in range(length))
CELL_AT = {place: cell for cell, place in enumerate(PLACES)}
ROWS = tuple(slice(CELL_AT[row, 0], CELL_AT[row, 0] + n) for row, n in enumerate(ROW_LENGTHS))

_AXIAL = tuple((row, col + max(0, row - 8)) for row, col in PLACES)
_CELL_AT_AXIAL = {axial: cell for cell, axial in enumerate(_AXIAL)}


def _both_ways(*directions: Direction) -> tuple[Direction, ...]:
    return (*directions, *((-r, -q) for r, q in directions))


STRAIGHTS = _both_ways((0, 1), (1, 0), (1, 1))
DIAGONALS = _both_ways((1, 2), (2, 1), (1, -1))
LEAPS = _both_ways((1, 3), (2, 3), (3, 2), (3, 1), (2, -1), (1, -2))


def _ray(cell: int, direction: Direction) -> tuple[int, ...]:
    (r, q), cells = _AXIAL[cell], []
    while (r := r + direction[0], q := q + direction[1]) in _CELL_AT_AXIAL:
        cells.append(_CELL_AT_AXIAL[r, q])
    return tuple(cells)


RAYS = tuple(
    {direction: _ray(cell, direction) for direction in STRAIGHTS + DIAGONALS + LEAPS}
    for cell in range(len(PLACES))
)
"""For each cell and direction, this lists the cells that repeated steps reach, up to the edge."""


def offset(origin: int, target: int) -> tuple[int, int]:
    return _AXIAL[target][0] - _AXIAL[origin][0], _AXIAL[target][1] - _AXIAL[origin][1]


def distance(origin: int, target: int) -> int:
    """Return the number of steps between two cells, where each step goes to a neighbour."""
    r, q = offset(origin, target)
    return max(abs(r), abs(q), abs(r - q))
