"""A reader looks at what the services have stored in Redis, without involving the services."""

import asyncio
from collections.abc import Awaitable, Callable, Container, Sequence
from typing import Any, TypeVar

from shared._process.waiting import Attempts
from shared._settings.models import Settings
from shared._storage.packing import Unpacker
from shared.streams.layout import DRAINING, GATEWAYS, Layout, service_key, stream
from shared.streams.link import LINK_ERRORS, Link, Words, open_link
from shared.streams.replicas import TooFewReplicas

V = TypeVar("V")


class _SharedLink:
    """Many tasks share this one link, and use it one after the other."""

    def __init__(self, settings: Settings, send: Callable[..., Awaitable[list[Any]]]) -> None:
        self._settings = settings
        self._send = send
        self._link: Link | None = None
        self._turn = asyncio.Lock()
        self._shortage: TooFewReplicas | None = None  # This is the latest such error.

    async def read(self, commands: Sequence[Words]) -> list[Any]:
        shortage = self._shortage
        async with self._turn:
            # A read before ours has just lacked replicas. We fail too, or the queue of readers
            # would grow for as long as replicas are missing.
            if self._shortage is not shortage:
                raise TooFewReplicas(str(self._shortage))
            try:
                return await self._read(commands)
            except TooFewReplicas as error:
                self._shortage = error
                raise

    async def _read(self, commands: Sequence[Words]) -> list[Any]:
        if self._link is not None:
            try:
                return await self._send(self._link, *commands)
            except TooFewReplicas:
                raise
            except LINK_ERRORS:
                await self._link.close()
                self._link = None
        self._link = await open_link(self._settings)
        return await self._send(self._link, *commands)

    async def close(self) -> None:
        if self._link is not None:
            await self._link.close()


class Reader:
    """Many tasks can share a reader. It raises one of `LINK_ERRORS` while Redis is down."""

    def __init__(self, settings: Settings) -> None:
        self.layout = Layout(settings)
        self._settings = settings
        self._confirmed = _SharedLink(settings, Link.confirm)
        self._at_once = (
            _SharedLink(settings, Link.pipeline) if settings.replicas else self._confirmed
        )

    async def pipeline(self, commands: Sequence[Words]) -> list[Any]:
        """Run commands that only read. No failover can undo what they return.

        They must not write, because they are sent again if the link turns out to be broken.
        """
        return await self._confirmed.read(commands) if commands else []

    async def values(self, key: str, unpack: Unpacker[V]) -> list[V]:
        (blobs,) = await self.pipeline([("HVALS", key)])
        return [unpack(blob) for blob in blobs]

    async def catch_up(self, service: str, partition: str, timeout_s: float) -> None:
        """Wait until all that is in the stream now has been handled, or until the time is up."""
        end = None
        async for _ in Attempts(timeout_s, pause_s=0.03):
            (seconds, microseconds), cursor = await self._at_once.read(
                [("TIME",), ("HGET", service_key(service, "cursors"), partition)]
            )
            end = end or int(seconds) * 1000 + int(microseconds) // 1000
            after = b"(" + (cursor or b"0-0")
            read: Words = ("XRANGE", stream(service, partition), after, end, "COUNT", 1)
            if await self._at_once.read([read]) == [[]]:
                return

    async def missing(self, optional: Container[str] = ()) -> list[str]:
        """Return the services that keep the server from being ready.

        A gateway must be listening, and every stream must have an owner. An `optional` service
        counts as missing only if it has died, and not if nobody has started it.
        """
        services = self.layout.partitions
        commands: list[Words] = [("TIME",), ("HGETALL", GATEWAYS), ("HKEYS", DRAINING)]
        for service, names in services.items():
            commands.append(("HMGET", service_key(service, "leases"), *names))
            commands.append(("HGETALL", service_key(service, "workers")))
        (seconds, microseconds), gateways, draining, *answers = await self.pipeline(commands)
        beats = [
            beat
            for id_, beat in zip(gateways[::2], gateways[1::2], strict=True)
            if id_ not in draining
        ]
        now_ms = int(seconds) * 1000 + int(microseconds) // 1000
        lapse_ms = self._settings.streams.gateway_lapse_seconds * 1000
        missing = [] if any(now_ms - int(beat) < lapse_ms / 2 for beat in beats) else ["gateway"]
        for service, leases, workers in zip(services, answers[::2], answers[1::2], strict=True):
            if service in optional and not any(leases):
                continue
            expiry = dict(zip(workers[::2], workers[1::2], strict=True))
            owners = [(lease or b"").partition(b":")[0] for lease in leases]
            if any(int(expiry.get(owner, 0)) < now_ms for owner in owners):
                missing.append(service)
        return missing

    async def close(self) -> None:
        await self._confirmed.close()
        await self._at_once.close()
