"""The port on which the API brings in the players of /play; see `shared._network.relay`."""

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

_INTRODUCTION_S = 5
_MAX_INTRODUCTION_BYTES = 1024
_ADVERTS_PER_LAPSE = 4


class RelayPort:
    def __init__(self, settings: Settings, new_connection: Callable[[], Connection]) -> None:
        host = _inner_address(settings)
        self.socket = listen(host, settings.play.relay_port, "/play", "PARLOUR_PLAY__RELAY_PORT")
        self._settings = settings
        self._new_connection = new_connection
        self._relay = Relay(host, self.socket.getsockname()[1], secrets.token_hex(16))

    def accept(self) -> asyncio.Protocol:
        return _Relayed(self._relay.key, self._new_connection)

    async def advertise(self, stream_client: StreamClient) -> None:
        lapse_s = self._settings.streams.gateway_lapse_seconds

        async def session() -> None:
            async with linked(self._settings) as link:
                while True:
                    key = relay_key(stream_client.gateway_id)
                    advert = ("SET", key, pack(self._relay), "PX", int(lapse_s * 1000) + 1)
                    await link.call(*DESPITE_FULL_MEMORY, *advert)
                    await asyncio.sleep(lapse_s / _ADVERTS_PER_LAPSE)

        await keep_trying(session)


def _inner_address(settings: Settings) -> str:
    """Of all our addresses, the one that faces Redis, since the API can reach that network too."""
    if settings.host not in ("0.0.0.0", "::"):
        return settings.host
    if settings.has_sentinels:
        hosts = [host for host, _ in sentinel_url.parse(settings.redis_url).sentinels]
    else:
        hosts = [urlsplit(with_escaped_password(settings.redis_url)).hostname or ""]
    for host in filter(None, hosts):
        with contextlib.suppress(OSError):  # a Sentinel that is down may have no address
            for family, kind, _, _, where in socket.getaddrinfo(host, 1, type=socket.SOCK_DGRAM):
                with contextlib.suppress(OSError), socket.socket(family, kind) as probe:
                    probe.connect(where)  # this sends nothing, and only chooses the route
                    return str(probe.getsockname()[0])
    return local_address(settings)


class _Relayed(asyncio.Protocol):
    """Reads the introduction, and then passes everything on to an ordinary connection."""

    def __init__(self, key: str, new_connection: Callable[[], Connection]) -> None:
        self._key = key
        self._new_connection = new_connection
        self._connection: Connection | None = None
        self._heard = b""
        self._has_left = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._timer = asyncio.get_running_loop().call_later(_INTRODUCTION_S, self._transport.abort)

    def data_received(self, data: bytes) -> None:
        if self._connection is None:
            line, is_whole, data = (self._heard + data).partition(b"\n")
            self._heard = line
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
            if error and not self._has_left:  # without an error, it was we who dropped the player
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
        as_if = _AsIfFrom(self._transport, introduction.address)
        self._connection.connection_made(cast(asyncio.Transport, as_if))


class _AsIfFrom:
    """A transport whose peer is the browser, and not the API."""

    def __init__(self, transport: asyncio.Transport, address: str) -> None:
        self._transport = transport
        self._address = address

    def get_extra_info(self, name: str, default: Any = None) -> Any:
        is_peer = name == "peername"
        return (self._address, 0) if is_peer else self._transport.get_extra_info(name, default)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)
