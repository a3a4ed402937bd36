"""This module finds which HexChess pieces can capture on a cell, by looking out from that cell."""

from games.hexchess.grid import DIAGONALS, LEAPS, RAYS, STRAIGHTS, Direction
from games.hexchess.movement import DIRECTIONS, PAWN_CAPTURES, SLIDERS, moved, targets
from games.hexchess.pieces import ARMIES, EMPTY, KIND_OF, POINTS, SEAT_OF, piece_of

# A king is worth more than any army.
WORTH = {piece: POINTS[kind] or 1000 for piece, kind in KIND_OF.items()}


def _capturers(outwards: Direction, *, adjacent: bool) -> str:
    inwards = (-outwards[0], -outwards[1])
    return "".join(
        piece
        for piece, kind in KIND_OF.items()
        if inwards in DIRECTIONS.get(kind, PAWN_CAPTURES[SEAT_OF[piece]])
        and (adjacent or kind in SLIDERS)
    )


# For each direction, these pieces can capture from the next cell, and these from further away.
_CAPTURERS = {
    direction: (_capturers(direction, adjacent=True), _capturers(direction, adjacent=False))
    for direction in STRAIGHTS + DIAGONALS + LEAPS
}
_LINES = [
    [
        (ray if far else ray[:1], near, far)
        for direction, (near, far) in _CAPTURERS.items()
        if (ray := rays[direction])
    ]
    for rays in RAYS
]


def attackers(board: str, cell: int) -> list[str]:
    """Return the pieces of any colour that attack or defend the cell."""
    found = []
    for ray, near, far in _LINES[cell]:
        for other in ray:
            if (piece := board[other]) != EMPTY:
                if piece in (near if other == ray[0] else far):
                    found.append(piece)
                break
    return found


def risk(board: str, cell: int) -> int:
    """Return how many points the owner of the piece on the cell may lose there."""
    piece, bearing = board[cell], attackers(board, cell)
    enemies = [WORTH[other] for other in bearing if SEAT_OF[other] != SEAT_OF[piece]]
    if not enemies:
        return 0
    if len(enemies) == len(bearing) or KIND_OF[piece] == "king":
        return WORTH[piece]
    return max(WORTH[piece] - min(enemies), 0)


def worst_risk(board: str, seat: int) -> int:
    """Return the highest `risk` of a seat's pieces, except pawns, which are many and cheap."""
    officers = ARMIES[seat].replace(piece_of(seat, "pawn"), "")
    return max(risk(board, cell) for cell, piece in enumerate(board) if piece in officers)


def king_of(board: str, seat: int) -> int:
    """Return the cell of that seat's king, or -1 if it has been captured."""
    return board.find(piece_of(seat, "king"))


def flights(board: str, king: int) -> int:
    """Return to how many cells the king on that cell can safely move."""
    return sum(not risk(moved(board, king, cell), cell) for cell in targets(board, king))
