"""This module connects a gateway to the streams.

It sends the gateway's commands in numbered batches, reads the gateway's stream of events, and sends
its heartbeat.
"""

import asyncio
import contextlib
import secrets
from collections import defaultdict
from collections.abc import Callable
from time import monotonic

from msgspec import Raw

from shared._messages.common import Command, Delivery, GatewayGone, Message
from shared._monitoring.logs import log
from shared._process.waiting import cancel
from shared._settings.models import Settings
from shared.streams import scripts
from shared.streams._batch_delay import BatchDelay
from shared.streams.batches import pack_commands, unpack_deliveries
from shared.streams.layout import _BOT_SECRET, GATEWAY_PREFIX, Layout, events_stream, stream
from shared.streams.link import LINK_ERRORS, Link, Word, Words, keep_trying, linked

# A gateway sends this many heartbeats in the time after which it would count as dead.
_HEARTBEATS_PER_TIMEOUT = 6


class _IdLost(Exception):
    """The gateway was declared dead, or Redis has lost something that its clients were told."""


def new_bot_secret() -> str:
    return secrets.token_hex(16)


class StreamClient:
    def __init__(
        self,
        settings: Settings,
        deliver: Callable[[list[Delivery[Raw]]], None],
        on_id_lost: Callable[[], None],
    ) -> None:
        """`on_id_lost` is called when the gateway gets a new id, which ends all its connections."""
        self.layout = Layout(settings)
        self.ready = False
        self.bot_secret = b""  # `shared._bots.bot_token` explains this secret.
        self._is_draining = self._beats_at_once = False
        self._settings = settings
        self._deliver = deliver
        self._on_id_lost = on_id_lost
        self._has_commands = asyncio.Event()
        self.batch_delay = BatchDelay(self._has_commands.set)
        self._former_ids: list[int] = []
        self._take_new_id()

    def _take_new_id(self) -> None:
        self._id = 1 + secrets.randbelow((1 << 31) - 1)
        self._registered = False
        self._connections = 0
        self._batches_stored = 0
        self._unconfirmed: Words | None = None
        self._cursor = b"0-0"
        self._queued: defaultdict[str, list[Command[Message]]] = defaultdict(list)

    @property
    def gateway_id(self) -> int:
        return self._id

    def new_connection_id(self) -> int:
        self._connections += 1
        return self._id << 32 | self._connections & 0xFFFFFFFF

    def send(self, key: str, command: Command[Message]) -> None:
        if not (self._queued or self.batch_delay.is_on):
            self._has_commands.set()
        self._queued[key].append(command)

    def announce_draining(self) -> None:
        self._is_draining = self._beats_at_once = True
        self._has_commands.set()

    async def run(self) -> None:
        await keep_trying(self._session)

    async def retire(self) -> None:
        """Declare this gateway gone without waiting for its timeout. Cancel `run` before you call
        it.
        """
        with contextlib.suppress(*LINK_ERRORS):
            async with linked(self._settings) as link:
                await link.call("EVALSHA", scripts.RETIRE, 0, self._id, *self._former_ids)

    async def _session(self) -> None:
        try:
            async with linked(self._settings) as outgoing, linked(self._settings) as incoming:
                if not self._registered:
                    await self._register(outgoing)
                await self._send_heartbeat(outgoing)
                await outgoing.confirm()
                self.ready = True
                await self._send_and_receive(outgoing, incoming)
        except _IdLost:
            log.error("Redis has lost data or declared this gateway dead; closing its connections")
            self._former_ids.append(self._id)
            self._take_new_id()
            self._on_id_lost()
        finally:
            self.ready = False

    async def _send_and_receive(self, outgoing: Link, incoming: Link) -> None:
        tasks = [
            asyncio.create_task(self._publish(outgoing)),
            asyncio.create_task(self._receive(incoming)),
        ]
        try:
            await asyncio.gather(*tasks)
        finally:
            for task in tasks:
                await cancel(task)

    async def _register(self, link: Link) -> None:
        gone_message = pack_commands([Command(0, GatewayGone(self._id))])
        lobby_streams = [stream("lobby", realm) for realm in self.layout.partitions["lobby"]]
        will_fields: list[str | bytes] = [
            word for lobby_stream in lobby_streams for word in (lobby_stream, gone_message)
        ]
        _, self.bot_secret, *_ = await link.confirm(
            (*scripts.DESPITE_FULL_MEMORY, "SET", _BOT_SECRET, new_bot_secret(), "NX"),
            ("GET", _BOT_SECRET),
            ("EVALSHA", scripts.RETIRE, 0, *self._former_ids),
            ("EVALSHA", scripts.REGISTER, 0, self._id, *will_fields),
        )
        self._former_ids.clear()
        self._registered = True

    async def _send_heartbeat(self, link: Link) -> None:
        self._beats_at_once = False
        seen = (self._id, self._batches_stored, self._cursor, int(self._is_draining))
        if not await link.call("EVALSHA", scripts.HEARTBEAT, 0, *seen):
            raise _IdLost

    async def _publish(self, link: Link) -> None:
        interval_s = self._settings.streams.gateway_lapse_seconds / _HEARTBEATS_PER_TIMEOUT
        loop = asyncio.get_running_loop()
        while True:
            beat_at = monotonic() + interval_s
            alarm = loop.call_later(interval_s + 0.005, self._has_commands.set)
            while monotonic() < beat_at and not self._beats_at_once:
                if self._unconfirmed is None and self._queued and not self.batch_delay.is_on:
                    self._unconfirmed = self._next_batch()
                if self._unconfirmed is None:
                    self._has_commands.clear()
                    await self._has_commands.wait()
                # Until Redis has confirmed the batch, it may be sent again.
                elif (await link.confirm(self._unconfirmed))[0]:
                    self._unconfirmed = None
                    self._batches_stored += 1
                else:
                    raise _IdLost
            alarm.cancel()
            await self._send_heartbeat(link)

    def _next_batch(self) -> Words:
        words: list[Word] = ["EVALSHA", scripts.PUBLISH, 1]
        words += (f"{GATEWAY_PREFIX}{self._id}:batch", self._batches_stored + 1)
        for key, commands in self._queued.items():
            words += (key, pack_commands(commands))
        self.batch_delay.begin(sum(map(len, self._queued.values())))
        self._queued.clear()
        return tuple(words)

    async def _receive(self, link: Link) -> None:
        read = ("XREAD", "COUNT", 64, "BLOCK", 1000, "STREAMS", events_stream(self._id))
        while True:
            for _, entries in await link.call(*read, self._cursor) or ():
                # When its disk is full, Redis still serves the write that it could not store. But
                # it refuses a PING from then on, so this PING shows that the entries are stored.
                await link.confirm(("PING",))
                for self._cursor, (_, blob) in entries:
                    deliveries = unpack_deliveries(blob)
                    self._deliver(deliveries)
                    self.batch_delay.note(deliveries)
