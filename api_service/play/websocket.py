"""Bounds what uvicorn's WebSocket lets a client make grow, or keep open."""

import asyncio
import socket
from typing import Any

from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from websockets.frames import Frame

from shared._settings.models import Settings

STOPPING = "is_stopping"  # in a socket's state: it is we who close it. A client can send any code.
_MAX_MESSAGE_BYTES = 65_536  # above a line's limit, so that the protocol's own refusal is heard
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
        else:  # it asks for answers and reads none
            self.transport.abort()

    def keepalive_timeout(self) -> None:
        super().keepalive_timeout()
        self.transport.abort()  # a close would wait for the client to read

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
