"""Keeps a connection's `Rhythm`: spaced lines, pings and the idle timeout."""

import asyncio
from collections import deque
from collections.abc import Callable
from time import monotonic

from gateway.codec import Rhythm


class Pacer:
    def __init__(
        self,
        rhythm: Rhythm,
        send: Callable[[bytes], None],
        on_drained: Callable[[], None],
        on_silence: Callable[[], None],
    ) -> None:
        self.heard_at = monotonic()
        self.queued_bytes = 0
        self._rhythm = rhythm
        self._send = send
        self._on_drained = on_drained
        self._on_silence = on_silence
        self._loop = asyncio.get_running_loop()
        self._lines: deque[bytes] = deque()
        self._gap: asyncio.TimerHandle | None = None
        self._pulse = self._loop.call_later(rhythm.ping_interval_s, self._beat)
        self._ping()

    @property
    def queued_lines(self) -> int:
        return len(self._lines)

    def write(self, data: bytes) -> None:
        if not self._rhythm.line_gap_s:
            self._send(data)
            return
        self._lines.extend(data.splitlines(keepends=True))
        self.queued_bytes += len(data)
        if self._gap is None:
            self._write_next()

    def stop_pinging(self) -> None:
        self._pulse.cancel()

    def stop(self) -> None:
        self.stop_pinging()
        if self._gap:
            self._gap.cancel()
        self._lines.clear()

    def _write_next(self) -> None:
        if not self._lines:
            self._gap = None
            self._on_drained()
            return
        line = self._lines.popleft()
        self.queued_bytes -= len(line)
        self._gap = self._loop.call_later(self._rhythm.line_gap_s, self._write_next)
        self._send(line)

    def _ping(self) -> None:
        if self._rhythm.ping and self._rhythm.ping not in self._lines:
            self.write(self._rhythm.ping)

    def _beat(self) -> None:
        self._pulse = self._loop.call_later(self._rhythm.ping_interval_s, self._beat)
        self._ping()
        timeout_s = self._rhythm.idle_timeout_s
        if timeout_s is not None and monotonic() - self.heard_at > timeout_s:
            self._on_silence()
