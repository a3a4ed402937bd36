"""A framer cuts a byte stream into frames (whole messages), no matter how TCP has split it."""

import re
from abc import ABC, abstractmethod

from games.messages import Refusal

_LINE_END = re.compile(rb"\r\n?|\n")
_CR = ord("\r")


class Framer(ABC):
    """A framer collects one connection's input, and returns it one frame at a time."""

    __slots__ = ()

    @abstractmethod
    def feed(self, data: bytes) -> None: ...

    @abstractmethod
    def next_frame(self) -> str | None:
        """Return the next complete frame, or None if there is none yet.

        If this method raises `Refusal`, the gateway sends the refusal and closes the connection. It
        must refuse a frame as soon as the frame grows past its size limit, without waiting for the
        frame's end.
        """

    @abstractmethod
    def buffered(self) -> int:
        """Return roughly how many bytes have been fed and not yet returned in a frame."""

    def finish(self) -> None:  # noqa: B027
        """Take note that the client will send no more bytes."""


class LineFramer(Framer):
    """This framer returns lines that end in LF, CR LF or CR. Invalid UTF-8 becomes U+FFFD."""

    __slots__ = ("_after_cr", "_buffer", "_max_bytes", "_start")

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self._buffer = b""
        self._start = 0
        self._after_cr = False

    def feed(self, data: bytes) -> None:
        skip_lf = self._after_cr and data[:1] == b"\n"
        self._after_cr = data[-1:] == b"\r"
        if skip_lf:
            data = data[1:]
        self._buffer = self._buffer[self._start :] + data if self._buffer else data
        self._start = 0

    def next_frame(self) -> str | None:
        buffer, start = self._buffer, self._start
        if not buffer:
            return None
        # This is a fast path for the usual case, where the buffer holds exactly one line.
        if not start and len(buffer) <= self._max_bytes:
            line, lf, rest = buffer.partition(b"\n")
            line = line.removesuffix(b"\r")
            if lf and not rest and _CR not in line:
                self._buffer = b""
                return line.decode("utf-8", "replace")
        end = _LINE_END.search(buffer, start)
        stop, following = end.span() if end else (len(buffer), 0)
        if stop - start > self._max_bytes:
            raise Refusal("too_long", f"a line may have at most {self._max_bytes} bytes")
        if end is None:
            return None
        if following == len(buffer):
            self._buffer, self._start = b"", 0
        else:
            self._start = following
        return buffer[start:stop].decode(errors="replace")

    def buffered(self) -> int:
        return len(self._buffer) - self._start

    def finish(self) -> None:
        if self._buffer and not self._buffer.endswith((b"\r", b"\n")):
            self._buffer += b"\n"
