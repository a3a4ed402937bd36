"""This module applies `Pacing`: pauses between lines, pings and the idle timeout.

With pauses, only a few lines can be sent per second, and other clients can cause lines faster than
that. Three rules keep the queue short. A client's commands wait only for the answers to its own
commands. All other lines may overtake chat. In a long queue, an update replaces an older update.
"""

import asyncio
from collections import deque
from collections.abc import Callable
from enum import Enum, auto
from time import monotonic

from gateway.codec import Pacing

_ANSWER_LINES = 24
_ANSWER_BYTES = 16_384
_UPDATE_LINES = 32
_LINES_BEFORE_CHAT = 16  # While the queue has this many lines, chat waits in a separate queue.
_CHAT_LINES = 256
_CHAT_BYTES = 131_072
_TIMER_RESOLUTION_S = 0.001


class _Kind(Enum):
    ANSWER = auto()
    CHAT = auto()
    UPDATE = auto()
    OTHER = auto()


class Pacer:
    """A pacer queues one connection's output, and writes it line by line with pauses."""

    def __init__(
        self,
        pacing: Pacing,
        send: Callable[[bytes], None],
        on_room: Callable[[], None],
        on_silence: Callable[[], None],
    ) -> None:
        """Start the timer, and send the first ping.

        The pacer calls `on_room` when `is_behind` becomes false, and when nothing is left to write.
        It calls `on_silence` when the idle timeout has passed.
        """
        self.heard_at = monotonic()
        self._pacing = pacing
        self._send = send
        self._on_room = on_room
        self._on_silence = on_silence
        self._loop = asyncio.get_running_loop()
        self._queue: deque[tuple[_Kind, bytes]] = deque()
        self._waiting_chat: deque[bytes] = (
            deque()
        )  # These chat lines are not in the main queue yet.
        self._lines = dict.fromkeys(_Kind, 0)  # These two counts cover the lines in both queues.
        self._bytes = dict.fromkeys(_Kind, 0)
        self._free_at = 0.0
        self._gap_timer: asyncio.TimerHandle | None = None
        self._ping_timer = self._loop.call_later(pacing.ping_interval_s, self._on_ping_timer)
        self.ping()

    @property
    def is_empty(self) -> bool:
        return not self._queue

    @property
    def is_behind(self) -> bool:
        """Return true if so many answers are queued that the client's commands should wait."""
        return (
            self._lines[_Kind.ANSWER] >= _ANSWER_LINES or self._bytes[_Kind.ANSWER] > _ANSWER_BYTES
        )

    @property
    def unbounded_bytes(self) -> int:
        """Return the size of the queued lines that we cannot slow down, replace or drop."""
        return self._bytes[_Kind.OTHER]

    def write(self, data: bytes, *, is_answer: bool = False) -> None:
        if not self._pacing.line_gap_s:
            self._send(data)
            return
        for line in data.splitlines(keepends=True):
            if line.startswith(self._pacing.updates):
                self._add_update(line)
            elif is_answer:
                self._add(_Kind.ANSWER, line)
            elif line.startswith(self._pacing.chat):
                self._add_chat(line)
            else:
                self._add(_Kind.OTHER, line)
        if self._gap_timer is None and self._queue:
            self._write_next()

    def wind_down(self) -> None:
        """Stop the pings and drop the waiting chat. The main queue is still written."""
        self._ping_timer.cancel()
        self._waiting_chat.clear()

    def stop(self) -> None:
        self.wind_down()
        if self._gap_timer:
            self._gap_timer.cancel()
        self._queue.clear()
        self._lines, self._bytes = dict.fromkeys(_Kind, 0), dict.fromkeys(_Kind, 0)

    def _count(self, kind: _Kind, line: bytes, change: int) -> None:
        self._lines[kind] += change
        self._bytes[kind] += change * len(line)

    def _add(self, kind: _Kind, line: bytes) -> None:
        self._count(kind, line, 1)
        self._queue.append((kind, line))

    def _add_update(self, line: bytes) -> None:
        if self._lines[_Kind.UPDATE] >= _UPDATE_LINES:
            prefix = next(filter(line.startswith, self._pacing.updates))
            if oldest := next((item for item in self._queue if item[1].startswith(prefix)), None):
                self._queue.remove(oldest)
                self._count(*oldest, -1)
        self._add(_Kind.UPDATE, line)

    def _add_chat(self, line: bytes) -> None:
        lines, size = self._lines[_Kind.CHAT], self._bytes[_Kind.CHAT]
        if lines < _CHAT_LINES and size + len(line) <= _CHAT_BYTES:
            self._count(_Kind.CHAT, line, 1)
            self._waiting_chat.append(line)
            self._admit_chat()

    def _admit_chat(self) -> None:
        while self._waiting_chat and len(self._queue) < _LINES_BEFORE_CHAT:
            self._queue.append((_Kind.CHAT, self._waiting_chat.popleft()))

    def _write_next(self) -> None:
        # The event loop's timers count from the start of its current iteration, so they fire too
        # early after a long iteration.
        if (early_s := self._free_at - monotonic()) > 0:
            self._gap_timer = self._loop.call_later(
                max(early_s, _TIMER_RESOLUTION_S), self._write_next
            )
            return
        was_behind = self.is_behind
        kind, line = self._queue.popleft()
        self._count(kind, line, -1)
        self._admit_chat()
        self._send(line)
        self._free_at = monotonic() + self._pacing.line_gap_s
        self._gap_timer = None
        if self._queue:
            self._gap_timer = self._loop.call_later(self._pacing.line_gap_s, self._write_next)
        if not self._queue or (was_behind and not self.is_behind):
            # The call is made later, because this code may be running inside the caller's `write`.
            self._loop.call_soon(self._on_room)

    def ping(self) -> None:
        if self._pacing.ping and (_Kind.OTHER, self._pacing.ping) not in self._queue:
            self.write(self._pacing.ping)

    def _on_ping_timer(self) -> None:
        self._ping_timer = self._loop.call_later(self._pacing.ping_interval_s, self._on_ping_timer)
        self.ping()
        timeout_s = self._pacing.idle_timeout_s
        if timeout_s is not None and monotonic() - self.heard_at > timeout_s:
            self._on_silence()
