"""This module cuts HexChess input into frames.

A frame's header gives its length in UTF-16 code units. Three kinds of frame do not follow that
rule: `QUI`, a bell (a ping) without a header, and a frame that starts with "R".
"""

import re

from games.messages import Refusal
from gateway.framing import Framer
from shared.realms.hexchess.wire import HEADER_UNITS, LENGTH_FIELD, UnitBuffer

MAX_FRAME_UNITS = 65_536
_QUIT_UNITS = len("QUI")
_BELL_UNITS = len("Bel pong ans")
_SIGNATURES = ("Nam cx ", "Txt cx ", "Snd cx ", "Get cx ", "Lob cx ", "Mov cx ", "Bel cx ")
# This check is needed because `int` would also accept signs, spaces and underscores.
_HEX = re.compile("[0-9a-fA-F]+")


def is_framed_bell(frame: str) -> bool:
    """Return true if this `Bel` frame (a ping) has a normal header with a length."""
    return frame[3:7] == " cx "


class HexChessFramer(Framer):
    """This framer returns whole frames.

    A header is always returned as 15 characters, whatever it held.
    """

    __slots__ = ("_buffer",)

    def __init__(self) -> None:
        self._buffer = UnitBuffer()

    def feed(self, data: bytes) -> None:
        self._buffer.feed(data)

    def next_frame(self) -> str | None:
        buffer = self._buffer
        if len(buffer) < _QUIT_UNITS:
            return None
        header = buffer.peek(HEADER_UNITS)
        units = _units_of(header)
        if units is None or len(buffer) < units:
            return None
        buffer.take(min(units, HEADER_UNITS))
        return header[:units] + buffer.take(max(units - HEADER_UNITS, 0))

    def buffered(self) -> int:
        return 2 * len(self._buffer)

    def finish(self) -> None:
        self._buffer.feed(b"", final=True)


def _units_of(header: str) -> int | None:
    """Return the length of the frame that has this header, or None if more input is needed."""
    if header[0] == "Q":
        return _QUIT_UNITS
    if header[0] == "B" and not is_framed_bell(header):
        return _BELL_UNITS
    if len(header) < HEADER_UNITS:
        return None
    field = header[LENGTH_FIELD]
    if not _HEX.fullmatch(field):
        # If the previous frame gave too short a length, these characters are the rest of its text,
        # which may be private.
        shown = repr(header.partition("@")[0]) if header.startswith(_SIGNATURES) else "the header"
        reason = f"characters 7 to 14 of {shown} are not a length in hex"
        raise Refusal("bad_frame", f"{reason}; the length of the frame before may be wrong")
    units = int(field, 16)
    if units > MAX_FRAME_UNITS:
        raise Refusal("bad_frame", f"a frame has at most {MAX_FRAME_UNITS} units, not {units}")
    if header[0] == "R":  # The original client gives a length that is one too large for this frame.
        units -= 1
    return max(units, HEADER_UNITS)
