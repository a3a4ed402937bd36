"""This module stops idle sockets from using up the connection limit of the HTTP port.

uvicorn never closes a connection that sends no request or reads no answer. When it reaches its
limit, it answers everyone with status 503.
"""

import asyncio
from typing import ClassVar

import h11
from uvicorn.protocols.http.h11_impl import H11Protocol

# This number of connections is below the limit at which uvicorn refuses requests.
_EVICTION_THRESHOLD = 3000


class HttpConnection(H11Protocol):
    """When many connections are open, each new one closes the one that has been idle longest."""

    _idle: ClassVar[dict["HttpConnection", None]] = {}

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        if len(self.connections) >= _EVICTION_THRESHOLD and self._idle:
            oldest = next(iter(self._idle))
            del self._idle[oldest]
            self.connections.discard(oldest)
            oldest.transport.abort()
        super().connection_made(transport)
        self._idle[self] = None

    def connection_lost(self, exc: Exception | None) -> None:
        self._idle.pop(self, None)
        super().connection_lost(exc)

    def handle_events(self) -> None:
        super().handle_events()
        if self.cycle and not self.cycle.response_complete and not self.flow.write_paused:
            self._idle.pop(self, None)

    def handle_websocket_upgrade(self, event: h11.Request) -> None:
        # The WebSocket protocol takes the socket over, so this object is not told when it closes.
        self._idle.pop(self, None)
        super().handle_websocket_upgrade(event)

    def on_response_complete(self) -> None:
        if not self.transport.is_closing():
            self._idle[self] = None
        super().on_response_complete()

    def pause_writing(self) -> None:
        self._idle[self] = None
        super().pause_writing()
