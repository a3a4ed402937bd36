"""This module opens the relay port, where the API connects the browser players of /play.

`shared._network.relay` describes what is sent on that port.
"""

import asyncio
import contextlib
import secrets
import socket
from collections.abc import Callable
from typing import Any, cast
from urllib.parse import urlsplit

import msgspec

from gateway.connection import Connection
from shared._network.relay import GOODBYE, Introduction, Relay
from shared._network.sockets import listen, local_address
from shared._settings.models import Settings
from shared._settings.store_urls import with_escaped_password
from shared._storage.packing import pack
from shared.streams import sentinel_url
from shared.streams._stream_client import StreamClient
from shared.streams.layout import relay_key
from shared.streams.link import keep_trying, linked
from shared.streams.scripts import DESPITE_FULL_MEMORY

_INTRODUCTION_TIMEOUT_S = 5
_MAX_INTRODUCTION_BYTES = 1024
# The address is written to Redis this many times within the time after which it expires.
_RENEWALS_PER_EXPIRY = 4


class RelayPort:
    def __init__(self, settings: Settings, new_connection: Callable[[], Connection]) -> None:
        host = _inner_address(settings)
        self.socket = listen(host, settings.play.relay_port, "/play", "PARLOUR_PLAY__RELAY_PORT")
        self._settings = settings
        self._new_connection = new_connection
        self._relay = Relay(host, self.socket.getsockname()[1], secrets.token_hex(16))

    def accept(self) -> asyncio.Protocol:
        return _RelayProtocol(self._relay.key, self._new_connection)

    async def advertise(self, stream_client: StreamClient) -> None:
        """Keep this port's address and key in Redis, where the API looks them up."""
        timeout_s = self._settings.streams.gateway_lapse_seconds

        async def session() -> None:
            async with linked(self._settings) as link:
                while True:
                    key = relay_key(stream_client.gateway_id)
                    advert = ("SET", key, pack(self._relay), "PX", int(timeout_s * 1000) + 1)
                    await link.call(*DESPITE_FULL_MEMORY, *advert)
                    await asyncio.sleep(timeout_s / _RENEWALS_PER_EXPIRY)

        await keep_trying(session)


def _inner_address(settings: Settings) -> str:
    """Return our address on the network that leads to Redis, since the API can reach it too."""
    if settings.host not in ("0.0.0.0", "::"):
        return settings.host
    if settings.has_sentinels:
        hosts = [host for host, _ in sentinel_url.parse(settings.redis_url).sentinels]
    else:
        hosts = [urlsplit(with_escaped_password(settings.redis_url)).hostname or ""]
    for host in filter(None, hosts):
        # The name of a Sentinel that is down may not resolve to an address.
        with contextlib.suppress(OSError):
            for family, kind, _, _, where in socket.getaddrinfo(host, 1, type=socket.SOCK_DGRAM):
                with contextlib.suppress(OSError), socket.socket(family, kind) as probe:
                    # Connecting a UDP socket sends nothing. It only chooses the route.
                    probe.connect(where)
                    return str(probe.getsockname()[0])
    return local_address(settings)


class _RelayProtocol(asyncio.Protocol):
    """This protocol reads the API's first line, and passes the rest to a normal `Connection`.

    The first line is an `Introduction`, which holds the relay key and the browser's address.
    """

    def __init__(self, key: str, new_connection: Callable[[], Connection]) -> None:
        self._key = key
        self._new_connection = new_connection
        self._connection: Connection | None = None
        self._first_line = b""
        self._has_left = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._timer = asyncio.get_running_loop().call_later(
            _INTRODUCTION_TIMEOUT_S, self._transport.abort
        )

    def data_received(self, data: bytes) -> None:
        if self._connection is None:
            line, is_whole, data = (self._first_line + data).partition(b"\n")
            self._first_line = line
            if is_whole or len(line) > _MAX_INTRODUCTION_BYTES:
                self._admit(line)
        if self._connection is not None:
            self._has_left = data.endswith(GOODBYE)
            if data := data.removesuffix(GOODBYE):
                self._connection.data_received(data)

    def eof_received(self) -> bool:
        if self._connection is None:
            return False
        if not self._has_left:
            self._connection.close(our_fault=True)
        return self._connection.eof_received()

    def connection_lost(self, error: Exception | None) -> None:
        self._timer.cancel()
        if self._connection is not None:
            # If there is no error, the gateway itself has closed the connection.
            if error and not self._has_left:
                self._connection.close(our_fault=True)
            self._connection.connection_lost(error)

    def pause_writing(self) -> None:
        assert self._connection
        self._connection.pause_writing()

    def resume_writing(self) -> None:
        assert self._connection
        self._connection.resume_writing()

    def _admit(self, line: bytes) -> None:
        self._timer.cancel()
        try:
            introduction = msgspec.json.decode(line, type=Introduction)
        except ValueError:
            introduction = None
        if not (
            introduction and secrets.compare_digest(introduction.key.encode(), self._key.encode())
        ):
            self._transport.abort()
            return
        self._connection = self._new_connection()
        transport = _BrowserTransport(self._transport, introduction.address)
        self._connection.connection_made(cast(asyncio.Transport, transport))


class _BrowserTransport:
    """This wrapper of a transport gives the browser's address as the peer, not the API's."""

    def __init__(self, transport: asyncio.Transport, address: str) -> None:
        self._transport = transport
        self._address = address

    def get_extra_info(self, name: str, default: Any = None) -> Any:
        is_peer = name == "peername"
        return (self._address, 0) if is_peer else self._transport.get_extra_info(name, default)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)
