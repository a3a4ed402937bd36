"""A piece is one character, and a board is a string with one character for each cell."""

from games.hexchess.grid import CELL_AT, PLACES

COLOURS = ("black", "white", "red")  # The colours are in seat order.
KINDS = ("king", "queen", "rook", "bishop", "knight", "pawn")
# Each string holds one seat's pieces in the order of KINDS. These characters are stored, so they
# must never change.
ARMIES = ("kqrbnp", "KQRBNP", "123456")
EMPTY = "."

SEAT_OF = {piece: seat for seat, army in enumerate(ARMIES) for piece in army}
KIND_OF = {piece: kind for army in ARMIES for piece, kind in zip(army, KINDS, strict=True)}
POINTS = {"king": 0, "queen": 9, "rook": 5, "bishop": 3, "knight": 3, "pawn": 1}

PAWN_HOMES = tuple(
    frozenset(CELL_AT[place] for place in places)
    for places in (
        [*((i, 1) for i in range(10)), *((i, 2) for i in range(1, 9)), (9, 0)],
        [*((15, i) for i in range(10)), *((14, i) for i in range(1, 10))],
        [*((i, 7 + i) for i in range(9)), *((i, 6 + i) for i in range(1, 10)), (9, 14)],
    )
)


def piece_of(seat: int, kind: str) -> str:
    return ARMIES[seat][KINDS.index(kind)]


def material(board: str, seat: int) -> int:
    return sum(board.count(piece) * POINTS[KIND_OF[piece]] for piece in ARMIES[seat])


def _set_up() -> str:
    back_rank = ["rook", "knight", "bishop", "queen", "bishop", "king", "bishop", "knight", "rook"]
    board = [EMPTY] * len(PLACES)
    for i, kind in enumerate(back_rank):
        board[CELL_AT[i, 0]] = piece_of(0, kind)
        board[CELL_AT[16, i]] = piece_of(1, kind)
        board[CELL_AT[8 - i, 16 - i]] = piece_of(2, kind)
    for seat, homes in enumerate(PAWN_HOMES):
        for cell in homes:
            board[cell] = piece_of(seat, "pawn")
    return "".join(board)


OPENING = _set_up()
