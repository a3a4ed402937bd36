"""This module cuts Catan input into frames.

A frame is a JSON object. It may be spread over several lines, and it ends where a line ends.
"""

import re
from collections.abc import Callable

from games.messages import Refusal
from gateway.framing import Framer
from gateway.protocols.catan.syntax import ObjectSyntax

MAX_MESSAGE_BYTES = 65_536
_INNER_LINE = re.compile(r'[ \t]+\S|["}\],]')


class ObjectFramer(Framer):
    """This framer returns one JSON object at a time.

    A broken message becomes exactly one frame, which is not a valid JSON object. A blank or skipped
    line becomes an empty frame, so that a flood of such lines counts as frames and cannot block
    other clients.
    """

    __slots__ = (
        "_begins_message",
        "_buffer",
        "_ended",
        "_left_open",
        "_lines",
        "_searched",
        "_size",
        "_syntax",
    )

    def __init__(self, begins_message: Callable[[str], bool]) -> None:
        self._begins_message = begins_message
        self._buffer = bytearray()
        self._searched = 0  # The buffer has no line end before this index.
        self._ended = False
        self._lines: list[str] = []  # These are the lines of the unfinished object.
        self._size = 0  # This is the size of those lines in bytes.
        self._syntax = ObjectSyntax()
        # A broken object has left this many brackets open. Its remaining lines are skipped.
        self._left_open = 0

    def feed(self, data: bytes) -> None:
        self._buffer += data

    def buffered(self) -> int:
        return len(self._buffer)

    def finish(self) -> None:
        self._ended = True
        if self._buffer and not self._buffer.endswith(b"\n"):
            self._buffer += b"\n"

    def next_frame(self) -> str | None:
        while (raw := self._peek_line()) is not None:
            line = raw.decode("utf-8-sig", errors="replace").rstrip()
            if self._lines and self._is_fresh_start(line):
                return self._take_frame()
            del self._buffer[: len(raw)]
            self._searched = 0
            if not self._lines and (not line or self._skips(line)):
                return ""
            if line:
                self._lines.append(line)
            self._size += len(raw)
            if (fault := self._syntax.read(line)) is not None:
                return self._take_broken(fault)
            if self._syntax.is_complete:
                return self._take_frame()
        return self._take_frame() if self._ended and self._lines else None

    def _peek_line(self) -> bytearray | None:
        end = self._buffer.find(b"\n", self._searched)
        self._searched = len(self._buffer) if end < 0 else end
        if self._size + self._searched > MAX_MESSAGE_BYTES:
            raise Refusal("too_long", f"a message may have at most {MAX_MESSAGE_BYTES} bytes")
        return None if end < 0 else self._buffer[: end + 1]

    def _is_fresh_start(self, line: str) -> bool:
        """Return true if this line starts a new message although the last one is unfinished."""
        opens = line.lstrip().startswith("{")
        return opens and (not self._syntax.expects_value or self._begins_message(line))

    def _skips(self, line: str) -> bool:
        if self._left_open > 0 and _INNER_LINE.match(line) and not self._begins_message(line):
            self._left_open += _brackets_opened(line)
            return True
        self._left_open = 0
        return False

    def _take_broken(self, fault: int) -> str:
        if len(self._lines) > 1:
            self._left_open = sum(map(_brackets_opened, self._lines))
        # The object may be valid JSON, so it is cut short to make sure that it is refused.
        if self._syntax.is_too_big:
            self._lines[-1] = self._lines[-1][:fault] + "…"
        return self._take_frame()

    def _take_frame(self) -> str:
        frame = "\n".join(self._lines)
        self._lines, self._size, self._syntax = [], 0, ObjectSyntax()
        return frame


def _brackets_opened(line: str) -> int:
    return line.count("{") + line.count("[") - line.count("}") - line.count("]")
