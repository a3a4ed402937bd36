"""This module says what every service offers, and serves its health checks and metrics."""

import asyncio
import contextlib
from typing import Protocol

from prometheus_client import generate_latest

from shared._monitoring.logs import log
from shared._network.sockets import listen


class Service(Protocol):
    @property
    def ready(self) -> bool: ...

    async def run(self, stop: asyncio.Event) -> None:
        """Work until `stop` is set, then shut down and return."""


async def serve_ops(service: Service, host: str, port: int) -> asyncio.Server:
    """Serve /healthz, /readyz and /metrics on the operations port.

    This runs on the service's own event loop, so that a stuck service fails its health check.
    """

    async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with (
            contextlib.closing(writer),
            contextlib.suppress(OSError, EOFError, asyncio.LimitOverrunError),
        ):
            async with asyncio.timeout(5):
                request = await reader.readuntil(b"\r\n\r\n")
            status, body = _ops_answer(service, request)
            writer.write(
                b"HTTP/1.0 %b\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\n"
                b"Content-Length: %d\r\n\r\n%b" % (status, len(body), body)
            )

    sock = listen(host, port, "health and metrics", "PARLOUR_OPS__PORT")
    log.info("serving health and metrics", port=port)
    return await asyncio.start_server(answer, sock=sock, limit=8192)


def _ops_answer(service: Service, request: bytes) -> tuple[bytes, bytes]:
    match request.split(maxsplit=2)[:2]:
        case [b"GET", b"/healthz"]:
            return b"200 OK", b"ok\n"
        case [b"GET", b"/readyz"] if service.ready:
            return b"200 OK", b"ready\n"
        case [b"GET", b"/readyz"]:
            return b"503 Service Unavailable", b"not ready\n"
        case [b"GET", b"/metrics"]:
            return b"200 OK", generate_latest()
        case _:
            return b"404 Not Found", b"try /healthz, /readyz or /metrics\n"
