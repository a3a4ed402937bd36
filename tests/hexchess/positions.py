from games.hexchess.grid import CELL_AT, PLACES
from games.hexchess.pieces import EMPTY, piece_of

KINGS = {(0, 0): "b king", (16, 0): "w king", (8, 16): "r king"}


def board_of(pieces):
    """Return a board with the given pieces, which are written as `{(row, col): "b king"}`."""
    board = [EMPTY] * len(PLACES)
    for place, name in pieces.items():
        letter, kind = name.split()
        board[CELL_AT[place]] = piece_of("bwr".index(letter), kind)
    return "".join(board)
