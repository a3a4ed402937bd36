"""A tap sits between a socket and the gateway, and logs the bytes in both directions.

It can also split or merge what the server writes. TCP keeps bytes in order but does not keep the
borders between writes, so every protocol allows that.
"""

import asyncio
import contextlib
import random
from collections.abc import Callable
from itertools import pairwise
from time import monotonic
from typing import Any, Literal, cast

from gateway.codec import Pacing
from gateway.connection import Connection
from workbench.wirelog import WireLog

Cutting = Literal["as_written", "split", "merged"]

_PIECE_GAP_S = 0.01  # This pause is long enough for a waiting client to read each piece alone.
# Merged output is sent when the server has written nothing for this long, in addition to the
# protocol's own pause between lines.
_MERGE_QUIET_S = 0.02
# Output is held back for at most this many of those periods.
_MERGE_MAX_PERIODS = 5


def pieces_of(data: bytes, chance: random.Random) -> list[bytes]:
    """Cut `data` into pieces.

    One cut is at a random place, one is before the last byte, and one is inside a character that
    has several bytes, if there is such a character.
    """
    inner = [at for at, byte in enumerate(data) if byte & 0xC0 == 0x80]
    cuts = {0, chance.randrange(len(data)), len(data) - 1, len(data)}
    ordered = sorted(cuts | {chance.choice(inner or [0])})
    return [data[start:end] for start, end in pairwise(ordered)]


class Tap(asyncio.Protocol):
    def __init__(
        self, connection: Connection, log: WireLog | None, on_open: Callable[["Tap"], None]
    ) -> None:
        self.connection = connection
        self.cutting: Cutting = "as_written"
        self.is_open = False
        self.was_closed_by_server = False
        # These are the times of the client's and of the server's latest output.
        self.heard_at = self.told_at = monotonic()
        self.last_heard = b""
        # If this is true, the client learns that the server has closed only when `pass_end_on` is
        # called.
        self.keeps_end_back = False
        self.pacing = Pacing()
        self._log = log
        self._on_open = on_open
        self._chance = random.Random(0)
        self._pieces: list[bytes] = []
        self._held = b""
        self._held_since = 0.0
        self._timer: asyncio.TimerHandle | None = None

    # The event loop calls the next six methods for the client's socket.

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.socket = cast(asyncio.Transport, transport)
        self.is_open = True
        self._on_open(self)
        if self._log:
            self._log.note("the client connects")
        self.connection.connection_made(_TapTransport(self))

    def data_received(self, data: bytes) -> None:
        self.heard_at, self.last_heard = monotonic(), data
        if self._log:
            self._log.add(data, from_client=True)
        self.connection.data_received(data)

    def eof_received(self) -> bool:
        self._note_end("client")
        return self.connection.eof_received()

    def connection_lost(self, error: Exception | None) -> None:
        self._note_end("client")
        self.connection.connection_lost(error)

    def pause_writing(self) -> None:
        self.connection.pause_writing()

    def resume_writing(self) -> None:
        self.connection.resume_writing()

    # The gateway's output arrives in `write` and `finish`.

    def write(self, data: bytes) -> None:
        if data != self.pacing.ping:
            self.told_at = monotonic()
        if self._log and self.is_open:
            self._log.add(data, from_client=False)
        if not self._held:
            self._held_since = monotonic()
        self._held += data
        if self.cutting == "as_written":
            self._flush()
        elif self.cutting == "merged":
            quiet_s = self.pacing.line_gap_s + _MERGE_QUIET_S
            left_s = self._held_since + _MERGE_MAX_PERIODS * quiet_s - monotonic()
            self._later(min(quiet_s, left_s), self._flush)
        elif self._timer is None:
            self._write_piece()

    def finish(self) -> None:
        """Send all output that is held back, and note that the server has closed."""
        self._flush()
        self._note_end("server")

    def pass_end_on(self) -> None:
        """Let the client see that the server has closed the connection, if it has."""
        self.keeps_end_back = False
        if self.was_closed_by_server and not self.socket.is_closing():
            with contextlib.suppress(OSError):
                self.socket.write_eof()

    def _write_piece(self) -> None:
        self._timer = None
        if self._held and not self._pieces:
            self._pieces, self._held = pieces_of(self._held, self._chance), b""
        if self._pieces:
            self._send(self._pieces.pop(0))
            self._later(_PIECE_GAP_S, self._write_piece)

    def _flush(self) -> None:
        if self._timer:
            self._timer.cancel()
        data = b"".join([*self._pieces, self._held])
        self._pieces, self._held, self._timer = [], b"", None
        self._send(data)

    def _later(self, delay_s: float, job: Callable[[], None]) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(max(0, delay_s), job)

    def _send(self, data: bytes) -> None:
        if data and not self.socket.is_closing():
            self.socket.write(data)

    def _note_end(self, closer: str) -> None:
        if self.is_open:
            self.is_open, self.was_closed_by_server = False, closer == "server"
            if self._log:
                self._log.note(f"the {closer} closes the connection")


class _TapTransport(asyncio.Transport):
    """The gateway uses this object as its socket, so that its output goes through the tap."""

    def __init__(self, tap: Tap) -> None:
        self._tap = tap
        self._socket = tap.socket

    def write(self, data: Any) -> None:
        self._tap.write(data)

    def write_eof(self) -> None:
        self._tap.finish()
        if not self._tap.keeps_end_back:
            self._socket.write_eof()

    def close(self) -> None:
        self._tap.finish()
        self._socket.close()

    def abort(self) -> None:
        self._tap.finish()
        self._socket.abort()

    def is_closing(self) -> bool:
        return self._socket.is_closing()

    def pause_reading(self) -> None:
        self._socket.pause_reading()

    def resume_reading(self) -> None:
        self._socket.resume_reading()

    def get_extra_info(self, name: str, default: Any = None) -> Any:
        return self._socket.get_extra_info(name, default)
