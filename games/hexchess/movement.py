"""This module knows how pieces move. `fault` checks one move, and `legal_moves` lists all."""

from collections.abc import Iterator
from math import gcd

from games.hexchess.grid import DIAGONALS, LEAPS, RAYS, STRAIGHTS, Direction, offset
from games.hexchess.pieces import ARMIES, EMPTY, KIND_OF, PAWN_HOMES, SEAT_OF
from games.messages import Refused

DIRECTIONS = {
    "king": STRAIGHTS + DIAGONALS,
    "queen": STRAIGHTS + DIAGONALS,
    "rook": STRAIGHTS,
    "bishop": DIAGONALS,
    "knight": LEAPS,
}
SLIDERS = ("queen", "rook", "bishop")
# These two tuples hold the directions of each seat's pawns, in seat order.
PAWN_ADVANCES = (((0, 1), (1, 1)), ((-1, 0), (-1, -1)), ((0, -1), (1, 0)))
PAWN_CAPTURES = (((-1, 1), (2, 1)), ((-1, 1), (-1, -2)), ((-1, -2), (2, 1)))

_WITHOUT_ARMY = tuple(str.maketrans(army, EMPTY * len(army)) for army in ARMIES)


def fault(board: str, origin: int, target: int) -> Refused | None:
    """Return why the piece on `origin` cannot go to `target`, or None if it can."""
    seat, kind = SEAT_OF[board[origin]], KIND_OF[board[origin]]
    r, q = offset(origin, target)
    steps = gcd(r, q)
    direction = (r // steps, q // steps) if steps else (0, 0)
    if kind == "pawn":
        return _pawn_fault(board, origin, target, direction, steps)
    if direction not in DIRECTIONS[kind]:
        return Refused("wrong_direction", f"the target is in none of a {kind}'s directions")
    if steps > 1 and kind not in SLIDERS:
        return Refused("too_far", f"a {kind} moves one step, not {steps}")
    if any(board[cell] != EMPTY for cell in RAYS[origin][direction][: steps - 1]):
        return Refused("blocked", f"a piece stands in the {kind}'s way")
    return _own_piece_fault(board, seat, target)


def _pawn_fault(
    board: str, origin: int, target: int, direction: Direction, steps: int
) -> Refused | None:
    seat = SEAT_OF[board[origin]]
    if direction in PAWN_ADVANCES[seat]:
        if steps > _pawn_reach(seat, origin):
            return Refused("too_far", "a pawn advances one step, or two from a starting cell")
        if board[target] != EMPTY:
            return Refused("blocked", "a pawn advances only to an empty cell")
        return None
    if direction not in PAWN_CAPTURES[seat]:
        return Refused("wrong_direction", "the target is in none of this pawn's directions")
    if steps > 1:
        return Refused("too_far", f"a pawn captures at one step, not {steps}")
    if board[target] == EMPTY:
        return Refused("nothing_to_capture", "a pawn goes that way only to capture")
    return _own_piece_fault(board, seat, target)


def _own_piece_fault(board: str, seat: int, target: int) -> Refused | None:
    if board[target] in ARMIES[seat]:
        return Refused("blocked", "your own piece stands on the target")
    return None


def _pawn_reach(seat: int, origin: int) -> int:
    return 2 if origin in PAWN_HOMES[seat] else 1


def legal_moves(board: str, seat: int) -> list[tuple[int, int]]:
    return [
        (origin, target)
        for origin, piece in enumerate(board)
        if piece in ARMIES[seat]
        for target in targets(board, origin)
    ]


def targets(board: str, origin: int) -> Iterator[int]:
    seat, kind, rays = SEAT_OF[board[origin]], KIND_OF[board[origin]], RAYS[origin]
    if kind == "pawn":
        for direction in PAWN_ADVANCES[seat]:  # A pawn's double step may jump over a piece.
            cells = rays[direction][: _pawn_reach(seat, origin)]
            yield from (cell for cell in cells if board[cell] == EMPTY)
        for direction in PAWN_CAPTURES[seat]:
            yield from (c for c in rays[direction][:1] if SEAT_OF.get(board[c], seat) != seat)
        return
    for direction in DIRECTIONS[kind]:
        for cell in rays[direction] if kind in SLIDERS else rays[direction][:1]:
            if board[cell] not in ARMIES[seat]:
                yield cell
            if board[cell] != EMPTY:
                break


def moved(board: str, origin: int, target: int) -> str:
    """Return the board after a legal move. Capturing a king removes all pieces of its colour."""
    piece, captured = board[origin], board[target]
    board = board[:origin] + EMPTY + board[origin + 1 :]
    board = board[:target] + piece + board[target + 1 :]
    return without_army(board, SEAT_OF[captured]) if KIND_OF.get(captured) == "king" else board


def without_army(board: str, seat: int) -> str:
    return board.translate(_WITHOUT_ARMY[seat])
