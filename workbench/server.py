"""This module runs the real gateway, lobby, chat and matches of one protocol in one process.

The parts pass their messages in memory instead of through Redis, because nothing here has to
survive a crash. So there is no process or file to clean up, and the workbench can see and change
the messages between any two parts.
"""

import asyncio
import contextlib
from collections import deque
from collections.abc import Callable
from functools import partial
from time import monotonic
from typing import Any

from chat_service.room import Room
from games.messages import Action
from gateway.service import Gateway
from lobby_service.capacity import Capacity
from lobby_service.managed import ManagedLobby
from shared._messages.common import Command, Delivery, Event, MatchResult, Message, Query
from shared._plugins.discovery import collect
from shared._process.waiting import Attempts
from shared._settings.models import Settings
from shared._storage.packing import pack
from shared.streams._batch_steps import run_command, run_timer
from shared.streams._stream_client import StreamClient
from shared.streams.batches import unpack_deliveries
from shared.streams.layout import ONLY, Layout, stream
from shared.streams.outbox import Outbox
from shared.streams.partition import Partition, PartitionContext
from workbench.referee import Referee

# We check this often for changes that no command announces, such as the end of a process.
_POLL_INTERVAL_S = 0.02

Screen = Callable[[Command[Message], Callable[[Command[Message]], None]], None]
"""A function of this type gets each command from the gateway, and a function that passes it on."""


class _StreamClient(StreamClient):
    def __init__(self, settings: Settings, send: Callable[[str, Command[Message]], None]) -> None:
        super().__init__(settings, lambda _: None, lambda: None)
        self._send = send

    def send(self, key: str, command: Command[Message]) -> None:
        self._send(key, command)


class _Gateway(Gateway):
    def write_out(self, deliveries: list[Delivery[Event]]) -> None:
        self._deliver(unpack_deliveries(pack(deliveries)))

    async def keep_time(self) -> None:
        await self._tick()


def _without_own_matches(lobby: type[ManagedLobby[Any, Any]]) -> type[ManagedLobby[Any, Any]]:
    """Return a subclass of the lobby that starts no match by itself.

    As in a tournament, clients may ask for matches, but they get only those that we start.
    """
    return type(lobby.__name__, (lobby,), {"holds": lambda *_: True})


class PrivateServer:
    def __init__(
        self,
        settings: Settings,
        realm: str,
        screen: Screen,
        edit_delivery: Callable[[Delivery[Event]], None],
    ) -> None:
        """Join the parts.

        `screen` sees each command, and `edit_delivery` each delivery. A delivery holds the events
        for one client. `edit_delivery` may change them before they are written.
        """
        self.last_result: MatchResult | None = None
        self.gateway = _Gateway(settings)
        self.gateway.stream_client = _StreamClient(settings, self._receive)
        self._realm = realm
        self._screen = screen
        self._edit_delivery = edit_delivery
        self._outbox = outbox = Outbox(Layout(settings))
        lobby = _without_own_matches(collect("lobby_service.realms", "LOBBY")[realm])
        self.lobby = lobby(PartitionContext("lobby", realm, settings, outbox), Capacity(settings))
        self.referee = Referee(PartitionContext("game", ONLY, settings, outbox))
        chat = Room(PartitionContext("chat", realm, settings, outbox))
        self._partitions: tuple[Partition, ...] = (self.lobby, self.referee, chat)
        self._by_stream = {stream("lobby", realm): self.lobby, stream("chat", realm): chat} | {
            stream("game", name): self.referee for name in outbox.layout.partitions["game"]
        }
        self._jobs: deque[Callable[[], object]] = deque()
        self._has_jobs = asyncio.Event()
        self._has_worked = asyncio.Event()
        for partition in self._partitions:
            partition.restore()

    async def run(self) -> None:
        while True:
            self._has_jobs.clear()
            while self._jobs:
                self._jobs.popleft()()
                self._commit()
            for partition in self._partitions:
                if partition.due_at <= (now := monotonic()):
                    run_timer(partition, now)
                    self._commit()
            self._has_worked.set()
            # This lets other tasks run, even during a flood of commands.
            await asyncio.sleep(0)
            due_at = min(partition.due_at for partition in self._partitions)
            await _wait(self._has_jobs, min(due_at - monotonic(), 1))

    async def until(self, condition: Callable[[], object], timeout_s: float) -> bool:
        """Wait until the condition is true or the time is up. Return whether it is true."""
        async for _ in Attempts(timeout_s, _POLL_INTERVAL_S, self.next_change):
            if condition():
                return True
        return False

    async def next_change(self, timeout_s: float = _POLL_INTERVAL_S) -> None:
        self._has_worked.clear()
        await _wait(self._has_worked, min(timeout_s, _POLL_INTERVAL_S))

    def soon(self, job: Callable[[], object]) -> None:
        """Run `job` between two commands. Only such a job may change the lobby or a match."""
        self._jobs.append(job)
        self._has_jobs.set()

    async def settled(self) -> None:
        """Return once all jobs are done, including the jobs that they cause."""
        while self._jobs:
            await self.next_change()

    def send_as(self, conn: int, body: Message, match: int) -> None:
        if isinstance(body, Action):
            self._post(self._outbox.layout.game(match), Command(conn, body, match))
        else:
            self._post(stream("lobby", self._realm), Command(conn, body))

    def tell(self, conn: int, *events: Event) -> None:
        self.soon(partial(self._outbox.tell, conn, *events))

    def answer(self, conn: int, *events: Event) -> None:
        """Answer a client's command with these events, without passing it to any service."""
        self.tell(conn, *events)
        self.soon(partial(self._outbox.finish, conn))

    def _receive(self, key: str, command: Command[Message]) -> None:
        self.soon(partial(self._screen, command, partial(self._post, key)))

    def _post(self, key: str, command: Command[Message]) -> None:
        self.soon(partial(run_command, self._outbox, command, partial(self._handle, key)))

    def _handle(self, key: str, command: Command[Message]) -> None:
        if partition := self._by_stream.get(key):
            partition.handle(command)
            # The lobby's timer runs after each command, as it does during a tournament.
            if partition is self.lobby:
                partition.due_at = 0
        elif isinstance(command.body, MatchResult):
            self.last_result = command.body
        elif isinstance(command.body, Query):
            self._outbox.tell(command.conn, *_without_history(self._realm, command.body))

    def _commit(self) -> None:
        outbox = self._outbox
        deliveries = list(outbox.deliveries.values())
        for key, commands in outbox.commands.items():
            for command in commands:
                self._post(key, command)
        outbox.clear()
        for partition in self._partitions:
            for collection in partition.collections:
                collection.changed.clear()
        for delivery in deliveries:
            self._edit_delivery(delivery)
        if deliveries:
            self.gateway.write_out(deliveries)


def _without_history(realm: str, query: Query) -> tuple[Event, ...]:
    """Answer a query as if there were no database, so highscores and replays are empty."""
    return tuple(collect("api_service.answers", "ANSWERS")[realm][type(query)].while_sql_is_away)


async def _wait(event: asyncio.Event, timeout_s: float) -> None:
    timer = asyncio.get_running_loop().call_later(max(timeout_s, 0.001), event.set)
    with contextlib.ExitStack() as stack:
        stack.callback(timer.cancel)
        await event.wait()
