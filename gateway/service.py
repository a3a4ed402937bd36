"""This module runs the gateway: it opens the ports, tracks connections and shuts down."""

import asyncio
import math
import socket
from collections import Counter
from collections.abc import Callable
from functools import partial
from time import monotonic

from msgspec import Raw

from gateway._teams.state import GatewayTeams
from gateway.connection import Connection
from gateway.keepalive import detect_vanishing
from gateway.port import Port
from gateway.relay import RelayPort
from gateway.renderer import Renderer
from shared._messages.common import AbortMatch, ClockReading, Command, Delivery
from shared._monitoring import metrics
from shared._monitoring.logs import log
from shared._network import relay
from shared._network.service import Service
from shared._network.sockets import is_loopback, listen_for_realms, plain_address
from shared._plugins.discovery import collect
from shared._process.waiting import Attempts, cancel, until_stopped
from shared._settings.models import Settings
from shared.streams._stream_client import StreamClient
from shared.streams.layout import stream
from shared.streams.link import require_redis

__all__ = ["Gateway", "Port", "create"]

_TICK_S = 0.25
# If `_tick` has not run for this long, the process counts as having been frozen.
_STALL_S = 1.0
# Without this limit, the send buffer grows to megabytes for a client that never reads.
_KERNEL_BUFFER_BYTES = 65_536


class Gateway:
    def __init__(self, settings: Settings) -> None:
        self.limits = settings.gateway
        self.stream_client = StreamClient(settings, self._deliver, self._on_data_loss)
        self._settings = settings
        self._teams = GatewayTeams(settings, lambda: self.stream_client.gateway_id)
        self._servers: list[asyncio.Server] = []
        self._connections: dict[int, Connection] = {}
        self._per_address: Counter[str] = Counter()
        self._per_realm: Counter[str] = Counter()
        self._draining = False
        self._ticked_at = self._awake_since = monotonic()

    @property
    def ready(self) -> bool:
        return self.stream_client.ready and not self._draining

    async def run(self, stop: asyncio.Event) -> None:
        await require_redis(self._settings)
        await self._teams.load()
        relay_port = await self._listen()
        stream_client = asyncio.create_task(self.stream_client.run())
        jobs = (self._tick(), self._teams.follow(), self._teams.traffic.run())
        background_tasks = [asyncio.create_task(job) for job in jobs]
        if relay_port:
            background_tasks.append(asyncio.create_task(relay_port.advertise(self.stream_client)))
        try:
            await until_stopped(stream_client, stop)
            await self._drain()
        finally:
            for server in self._servers:
                server.close()
            for task in background_tasks:
                await cancel(task)
            await cancel(stream_client)
        await self.stream_client.retire()

    def new_port(self, realm: str, variant: str) -> Port:
        codec = collect("gateway.protocols", "CODEC")[realm](self._settings, variant)
        return Port(
            realm,
            stream("lobby", realm),
            codec,
            Renderer(codec),
            self._settings.realm(realm).max_clients or math.inf,
            metrics.REFUSALS.labels(realm),
        )

    async def _listen(self) -> RelayPort | None:
        relay_port = None
        for realm, variant, sock in listen_for_realms(self._settings, self._prepare):
            metrics.CONNECTIONS.labels(realm).set_function(
                partial(self._per_realm.__getitem__, realm)
            )
            accept = partial(Connection, self, self.new_port(realm, variant))
            await self._serve(sock, accept)
            if realm == relay.REALM and self._settings.play.enabled:
                relay_port = RelayPort(self._settings, accept)
                self._prepare(relay_port.socket)
                await self._serve(relay_port.socket, relay_port.accept)
        return relay_port

    def _prepare(self, sock: socket.socket) -> None:
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _KERNEL_BUFFER_BYTES)
        detect_vanishing(sock, self.limits.keepalive_seconds)

    async def _serve(self, sock: socket.socket, accept: Callable[[], asyncio.Protocol]) -> None:
        loop = asyncio.get_running_loop()
        self._servers.append(await loop.create_server(accept, sock=sock, backlog=4096))

    async def _drain(self) -> None:
        """Let running matches finish until the deadline, and close all other connections.

        A match that is still running at the deadline counts as a loss for nobody.
        """
        self._draining = True
        self.stream_client.announce_draining()
        for server in self._servers:
            server.close()
        deadline = monotonic() + self.limits.drain_seconds
        async for _ in Attempts(self.limits.drain_seconds + 2, pause_s=0.02):
            if not self._connections:
                return
            for connection in list(self._connections.values()):
                if not connection.match or monotonic() >= deadline:
                    connection.close(our_fault=True)

    async def _tick(self) -> None:
        """Record regularly that the process is running, so that a freeze can be noticed."""
        while True:
            self.seconds_running_since(0)
            self._ticked_at = monotonic()
            await asyncio.sleep(_TICK_S)

    # Connections call the following methods.

    def admit(self, connection: Connection, port: Port, address: str) -> int:
        """Register a connection and return its id, or return 0 if a connection limit is reached."""
        address = plain_address(address)
        if (
            len(self._connections) >= self.limits.max_connections
            or self._per_realm[port.realm] >= port.max_clients
            or (
                self._per_address[address] >= self.limits.max_per_address
                and not is_loopback(address)
            )
        ):
            metrics.DROPPED.labels("too_many").inc()
            return 0
        conn = self.stream_client.new_connection_id()
        self._connections[conn] = connection
        self._per_address[address] += 1
        self._per_realm[port.realm] += 1
        return conn

    def forget(self, connection: Connection, port: Port, address: str) -> None:
        if self._connections.pop(connection.id, None):
            address = plain_address(address)
            self._per_realm[port.realm] -= 1
            self._per_address[address] -= 1
            if not self._per_address[address]:
                del self._per_address[address]

    def seconds_running_since(self, moment: float) -> float:
        """Return the seconds since `moment`, or since this process last froze if that was later."""
        now = monotonic()
        if now - self._ticked_at > _STALL_S:
            self._awake_since = now
        return now - max(moment, self._awake_since)

    def report_clock(self, match: int, reading: ClockReading) -> None:
        self.stream_client.send(self.stream_client.layout.game(match), Command(0, reading, match))

    # The stream client calls the following methods.

    def _deliver(self, deliveries: list[Delivery[Raw]]) -> None:
        now, connections, sampled = monotonic(), self._connections, False
        for delivery in deliveries:
            connection = connections.get(delivery.conn)
            if connection is not None:
                if delivery.done and not sampled:
                    metrics.COMMAND_SECONDS.observe(now - connection.sent_at)
                    sampled = True
                connection.deliver(delivery, now)
            elif delivery.clock_check is not None:
                match, serial = delivery.clock_check
                self.report_clock(match, ClockReading(delivery.conn, serial, math.inf))

    def _on_data_loss(self) -> None:
        """Abort every match and close every connection, because Redis has lost data."""
        connections = list(self._connections.values())
        for match in {connection.match for connection in connections} - {0}:
            log.warning("match lost", match=match)
            abort = AbortMatch("data_lost", record_if_unknown=True)
            self.stream_client.send(self.stream_client.layout.game(match), Command(0, abort, match))
        for connection in connections:
            connection.close_after_data_loss()


def create(settings: Settings) -> Service:
    return Gateway(settings)
