"""The server and its bots both use these parts of the HexChess wire format.

Each frame has a three-letter type: `Txt` is a text, `Fld` a board, and `Ckm` the end of a game.
Lengths are counted in UTF-16 units, as Java counts them.
"""

import codecs
from functools import lru_cache

from games.hexchess.grid import ROWS
from games.hexchess.pieces import COLOURS, EMPTY, KIND_OF, SEAT_OF

HEADER_UNITS = 15
LENGTH_FIELD = slice(7, HEADER_UNITS)
SEAT_LETTERS = "bwr"
ABANDONED_SEAT = "LEFT"

NAMED = "Your username is : "
NAME_TAKEN = "Username already exists you might name yourself "
JOINED = "You have joined lobby number: "
HEADCOUNT = "Current number of players in this lobby: "
LOBBY_FULL = "Lobby's full. Please choose another one!"
TRIGGERS = (NAMED, NAME_TAKEN, JOINED, HEADCOUNT, LOBBY_FULL, "Lobby ", "#", "PLAYERS:")
"""The original client acts on a `Txt` that begins with one of these, whoever wrote it."""

_TOKENS = {EMPTY: "empty"} | {
    piece: SEAT_LETTERS[SEAT_OF[piece]] + ("Rock" if kind == "rook" else kind.title())
    for piece, kind in KIND_OF.items()
}
_PIECES = {token: piece for piece, token in _TOKENS.items()}
_SPELLED = {piece: f" {token}" for piece, token in _TOKENS.items()}


def frame(signature: str, payload: str) -> bytes:
    units = len(payload) if payload.isascii() else len(payload.encode("utf-16-le")) // 2
    return f"{signature} cx {HEADER_UNITS + units:08x}{payload}".encode()


def victory(winner: int | None) -> str:
    """Return the text that, in a `Ckm` frame, makes the original client close its board."""
    return f"{'Nobody' if winner is None else COLOURS[winner].title()} has won"


def write_board(board: str) -> str:
    """Return the board as it stands in a `Fld` frame, after the full stop."""
    return "".join([_write_row(board[row]) for row in ROWS]) + "$"


@lru_cache(maxsize=4096)  # A move changes at most two of the seventeen rows.
def _write_row(pieces: str) -> str:
    return "".join([_SPELLED[piece] for piece in pieces]) + "@"


def read_board(text: str) -> str:
    return "".join([_PIECES[token] for token in text.rstrip("$").replace("@", "").split()])


class UnitBuffer:
    """This buffer takes UTF-8 bytes, split anywhere, and gives out text by the UTF-16 unit."""

    __slots__ = ("_decoder", "_units")

    def __init__(self) -> None:
        self._decoder = codecs.getincrementaldecoder("utf-8")(errors="replace")
        self._units = bytearray()

    def __len__(self) -> int:
        return len(self._units) // 2

    def feed(self, data: bytes, *, final: bool = False) -> None:
        self._units += self._decoder.decode(data, final).encode("utf-16-le")

    def peek(self, units: int) -> str:
        """Return the next units as one character each, so that a header's fields stay in place."""
        text = self._units[: 2 * units].decode("utf-16-le", "replace")
        if text.isascii():
            return text
        return "".join(char if char <= "\uffff" else "\ufffd\ufffd" for char in text)

    def take(self, units: int) -> str:
        """Remove the next units and return them as text. Half a surrogate pair becomes U+FFFD."""
        text = self._units[: 2 * units].decode("utf-16-le", "replace")
        del self._units[: 2 * units]
        return text
