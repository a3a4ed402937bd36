"""This module limits the memory that a WebSocket client can use up in uvicorn.

It also limits how long a client can keep a dead socket open.
"""

import asyncio
import socket
from typing import Any

from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from websockets.frames import Frame

from shared._settings.models import Settings

# This key is set in a socket's state when the server closes the socket to shut down. The close code
# cannot show that, because a client can send any code.
STOPPING = "is_stopping"
# This is above the limit on a line, so that a line that is too long gets the protocol's own
# refusal.
_MAX_MESSAGE_BYTES = 65_536
_MAX_FRAGMENTS = 1024
_KERNEL_BUFFER_BYTES = 65_536
_LINGER_S = 2


class WebSocketConnection(WebSocketsSansIOProtocol):
    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        sock = transport.get_extra_info("socket")
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _KERNEL_BUFFER_BYTES)
        super().connection_made(transport)

    def handle_cont(self, event: Frame) -> None:
        if len(self.frames) < _MAX_FRAGMENTS:
            super().handle_cont(event)
        else:
            self.transport.abort()

    def handle_ping(self) -> None:
        if self.writable.is_set():
            super().handle_ping()
        else:  # The client sends pings but does not read the answers.
            self.transport.abort()

    def keepalive_timeout(self) -> None:
        super().keepalive_timeout()
        self.transport.abort()  # A normal close would wait for the client to read.

    def on_task_complete(self, task: asyncio.Task[None]) -> None:
        super().on_task_complete(task)
        self.loop.call_later(_LINGER_S, self.transport.abort)

    def shutdown(self) -> None:
        if hasattr(self, "scope"):
            self.scope["state"][STOPPING] = True
        super().shutdown()


def uvicorn_options(settings: Settings) -> dict[str, Any]:
    half_s = settings.gateway.keepalive_seconds / 2
    return {
        "ws": WebSocketConnection,
        "ws_max_size": _MAX_MESSAGE_BYTES,
        "ws_per_message_deflate": False,
        "ws_ping_interval": half_s,
        "ws_ping_timeout": half_s,
        "forwarded_allow_ips": settings.api.trusted_proxies or None,
    }
