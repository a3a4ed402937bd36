"""This module connects a browser's WebSocket to a gateway over TCP.

Each WebSocket message is one line of the protocol. The gateway applies its usual limits to the
player.
"""

import asyncio
import contextlib
import zlib
from asyncio import StreamReader, StreamWriter

import msgspec
from starlette.websockets import WebSocket, WebSocketDisconnect

from api_service.context import Backends
from api_service.play.access import address_of
from api_service.play.websocket import STOPPING
from shared._network.relay import GOODBYE, Introduction, Relay
from shared._process.waiting import Attempts, cancel
from shared._storage.packing import Unpacker
from shared.streams.layout import GATEWAYS, relay_key
from shared.streams.link import LINK_ERRORS

_TRY_AGAIN_LATER = 1013
_SEARCH_TIMEOUT_S = 3
_CONNECT_TIMEOUT_S = 1
_CHUNK_BYTES = 8192
_unpack_relay = Unpacker(Relay)


class Bridges:
    def __init__(self, backends: Backends) -> None:
        self._backends = backends
        self._open = 0

    async def serve(self, browser: WebSocket) -> None:
        """Serve one browser until its connection ends.

        The WebSocket is accepted before any refusal, because a page can read the reason for a close
        but cannot read an HTTP status.
        """
        await browser.accept()
        if self._open >= self._backends.settings.play.max_players:
            return await _close(browser, _TRY_AGAIN_LATER, "Too many are playing here.")
        self._open += 1
        try:
            if (gateway := await self._connect(address_of(browser))) is None:
                return await _close(browser, _TRY_AGAIN_LATER, "No gateway answers.")
            reader, writer = gateway
            try:
                await _forward_both_ways(browser, reader, writer)
            finally:
                writer.transport.abort()
        finally:
            self._open -= 1

    async def _connect(self, address: str) -> tuple[StreamReader, StreamWriter] | None:
        async for _ in Attempts(_SEARCH_TIMEOUT_S, pause_s=0.2):
            for relay in await self._relays(address):
                with contextlib.suppress(OSError):
                    async with asyncio.timeout(_CONNECT_TIMEOUT_S):
                        reader, writer = await asyncio.open_connection(
                            relay.host, relay.port, limit=_CHUNK_BYTES
                        )
                    writer.write(msgspec.json.encode(Introduction(relay.key, address)) + b"\n")
                    return reader, writer
        return None

    async def _relays(self, address: str) -> list[Relay]:
        """Return the gateways' relay ports in the order in which to try them.

        The order is always the same for one client address, so that a single gateway counts all the
        sockets from that address.
        """
        reader = self._backends.reader
        try:
            (ids,) = await reader.pipeline([("HKEYS", GATEWAYS)])
            ids.sort(key=lambda id_: zlib.crc32(id_ + address.encode()))
            blobs = await reader.pipeline([("GET", relay_key(int(id_))) for id_ in ids])
        except LINK_ERRORS:
            return []
        return [_unpack_relay(blob) for blob in blobs if blob]


async def _forward_both_ways(
    browser: WebSocket, reader: StreamReader, writer: StreamWriter
) -> None:
    inward = asyncio.create_task(_to_gateway(browser, writer))
    try:
        was_greeted = await _to_browser(reader, browser)
    finally:
        await cancel(inward)
    if was_greeted:
        await _close(browser, 1000, "The server has closed the connection.")
    else:
        await _close(
            browser, _TRY_AGAIN_LATER, "Too many connections, in all or from your address."
        )


async def _to_gateway(browser: WebSocket, writer: StreamWriter) -> None:
    # With uvloop, a closed transport raises RuntimeError.
    with contextlib.suppress(OSError, RuntimeError):
        while (message := await browser.receive())["type"] == "websocket.receive":
            text = message.get("text") or message.get("bytes", b"").decode(errors="replace")
            writer.write(f"{text}\n".encode())
            await writer.drain()
        if not browser.scope["state"].get(STOPPING):
            writer.write(GOODBYE)
        writer.write_eof()


async def _to_browser(reader: StreamReader, browser: WebSocket) -> bool:
    """Forward the gateway's lines to the browser, and return true if it sent anything.

    Reading goes on after the browser has gone. Otherwise the gateway would think that this service
    had failed, and not that the player had left.
    """
    rest, has_received, is_browser_open = b"", False, True
    with contextlib.suppress(OSError):
        while chunk := await reader.read(_CHUNK_BYTES):
            has_received = True
            *lines, rest = (rest + chunk).split(b"\n")
            try:
                for line in lines if is_browser_open else ():
                    await browser.send_text(line.removesuffix(b"\r").decode(errors="replace"))
            except (WebSocketDisconnect, RuntimeError):
                is_browser_open = False
    return has_received


async def _close(browser: WebSocket, code: int, reason: str) -> None:
    with contextlib.suppress(WebSocketDisconnect, RuntimeError, TimeoutError):
        async with asyncio.timeout(_CONNECT_TIMEOUT_S):
            await browser.close(code, reason)
