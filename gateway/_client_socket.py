"""This module handles a client's socket.

It applies back-pressure in both directions, limits the output that the client has not read, and
closes the socket without losing output.
"""

import asyncio
from abc import abstractmethod

from gateway.framing import Framer
from gateway.pacer import Pacer
from gateway.shutdown import shut_gently
from shared._monitoring import metrics

# We stop reading from the socket when more input than this waits to be handled.
_MAX_WAITING_BYTES = 16_384


class ClientSocket(asyncio.Protocol):
    """This base class of `Connection` does the reading, the writing and the closing.

    It is a base class and not a separate object, so that a move passes through one object less.
    """

    __slots__ = (
        "_closed",
        "_ending",
        "_framer",
        "_input_ended",
        "_max_unread_bytes",
        "_pacer",
        "_reading",
        "_transport",
        "_unread",
    )
    _transport: asyncio.Transport

    def __init__(self, framer: Framer, max_unread_bytes: int) -> None:
        self._framer = framer
        self._max_unread_bytes = max_unread_bytes
        self._pacer: Pacer | None = None
        self._reading = True
        self._input_ended = False
        # When this is true, only the output that is already queued is still sent.
        self._ending = False
        self._closed = False  # When this is true, nothing more is sent.
        # This counts the bytes written since the socket's buffer filled up. It is None while the
        # buffer has room.
        self._unread: int | None = None

    @abstractmethod
    def _advance(self) -> None:
        """Go on handling input, because there is room for output again or the input has ended."""

    # The event loop calls the following methods.

    def eof_received(self) -> bool:
        """Keep the socket open, so that a client that only stopped sending still gets answers."""
        if self._closed:
            return False
        self._end_input()
        return True

    def connection_lost(self, error: Exception | None) -> None:
        self._closed, self._unread = True, None
        if self._pacer is not None:
            self._pacer.stop()
        self._end_input()

    def pause_writing(self) -> None:
        self._unread = 0

    def resume_writing(self) -> None:
        self._unread = None
        self._advance()

    # The following methods handle input.

    def _limit_input(self) -> None:
        """Stop reading from the socket if too much input is waiting to be handled."""
        if self._reading and self._framer.buffered() > _MAX_WAITING_BYTES:
            self._reading = False
            self._transport.pause_reading()

    def _resume_reading(self) -> None:
        self._reading = True
        self._transport.resume_reading()

    def _end_input(self) -> None:
        if not self._input_ended:
            self._input_ended = True
            self._framer.finish()
        self._advance()

    # The following methods handle output.

    def _is_congested(self) -> bool:
        return self._unread is not None or (self._pacer is not None and self._pacer.is_behind)

    def _write(self, data: bytes, *, is_answer: bool = False) -> None:
        if self._ending or self._closed or not data:
            return
        if self._pacer is None:
            if self._unread is not None:
                self._write_now(data)
            elif not self._transport.is_closing():
                self._transport.write(data)
        elif self._pacer.unbounded_bytes > self._max_unread_bytes:
            self._drop("not_reading")
        else:
            self._pacer.write(data, is_answer=is_answer)

    def _write_now(self, data: bytes) -> None:
        if self._unread is not None:
            self._unread += len(data)
            if self._unread > self._max_unread_bytes:
                self._drop("not_reading")
        if not self._transport.is_closing():
            self._transport.write(data)

    def _on_room(self) -> None:
        if not self._ending:
            self._advance()
        elif self._pacer is not None and self._pacer.is_empty:
            self._close_socket()

    # The following methods close the socket.

    def _drop(self, cause: str) -> None:
        metrics.DROPPED.labels(cause).inc()
        self._closed = True
        self._transport.abort()

    def _close_after_output(self) -> None:
        self._ending = True
        if self._pacer is not None:
            self._pacer.wind_down()
        if self._pacer is None or self._pacer.is_empty:
            self._close_socket()

    def _close_socket(self) -> None:
        if not (self._closed or self._transport.is_closing()):
            self._closed = True
            if shut_gently(self._transport, self._input_ended) and not self._reading:
                self._resume_reading()
