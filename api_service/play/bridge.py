"""This module connects a browser's WebSocket to a gateway over TCP.

Each WebSocket message is one line of the protocol. The gateway applies its usual limits to the
player.
"""

import asyncio
import contextlib
import zlib
from asyncio import StreamReader, StreamWriter

import msgspec
from starlette.websockets import WebSocket

from api_service.context import Backends
from api_service.play._player_connection import (
    CHUNK_BYTES,
    TRY_AGAIN_LATER,
    PlayerConnection,
    close,
)
from api_service.play.access import address_of
from shared._network.relay import Introduction, Relay
from shared._process.waiting import Attempts
from shared._storage.packing import Unpacker
from shared.streams.layout import GATEWAYS, relay_key
from shared.streams.link import LINK_ERRORS

_SEARCH_TIMEOUT_S = 3
_CONNECT_TIMEOUT_S = 1
_KEY_LENGTHS = range(32, 129)  # A shorter key could be guessed.
_unpack_relay = Unpacker(Relay)


class Bridges:
    def __init__(self, backends: Backends) -> None:
        self._backends = backends
        self._open = 0
        self._by_key: dict[str, PlayerConnection] = {}

    async def serve(self, browser: WebSocket) -> None:
        """Serve one browser until its connection ends.

        The WebSocket is accepted before any refusal, because a page can read the reason for a close
        but cannot read an HTTP status.
        """
        await browser.accept()
        if (key := browser.query_params.get("resume")) is not None:
            return await self._resume(browser, key)
        if self._open >= self._backends.settings.play.max_players:
            return await close(browser, TRY_AGAIN_LATER, "Too many are playing here.")
        self._open += 1
        try:
            if (gateway := await self._connect(address_of(browser))) is None:
                return await close(browser, TRY_AGAIN_LATER, "No gateway answers.")
            await self._forward_both_ways(browser, *gateway)
        finally:
            self._open -= 1

    def _stop_keeping_seats(self) -> None:
        """Call this when the API stops, so that it waits for no page that is being reloaded."""
        for connection in self._by_key.values():
            connection.note_server_stop()

    async def _forward_both_ways(
        self, browser: WebSocket, reader: StreamReader, writer: StreamWriter
    ) -> None:
        key = browser.query_params.get("key", "")
        keeps_seat = len(key) in _KEY_LENGTHS and key not in self._by_key
        connection = PlayerConnection(reader, writer, keeps_seat=keeps_seat)
        if keeps_seat:
            self._by_key[key] = connection
        try:
            await connection.serve(browser)
        finally:
            writer.transport.abort()
            if keeps_seat:
                del self._by_key[key]

    async def _resume(self, browser: WebSocket, key: str) -> None:
        connection = self._by_key.get(key)
        if connection and connection.can_resume:
            await connection.resume(browser)
        else:  # Another API process may have the connection, so the page tries again.
            await close(browser, TRY_AGAIN_LATER, "No match is waiting for this page here.")

    async def _connect(self, address: str) -> tuple[StreamReader, StreamWriter] | None:
        async for _ in Attempts(_SEARCH_TIMEOUT_S, pause_s=0.2):
            for relay in await self._relays(address):
                with contextlib.suppress(OSError):
                    async with asyncio.timeout(_CONNECT_TIMEOUT_S):
                        reader, writer = await asyncio.open_connection(
                            relay.host, relay.port, limit=CHUNK_BYTES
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
