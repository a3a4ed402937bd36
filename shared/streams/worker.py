"""A worker runs a service's partitions. It leases and loads them, and then works in batches.

For each batch it reads commands, handles them, and commits the results to Redis.

Its memory is only a cache of Redis. After a lost link, a refused commit or an exception in a
handler, the worker forgets everything, takes new leases and loads again. The new leases have a
higher epoch, so Redis refuses any older commit of this worker that is still on its way.
"""

import asyncio
import contextlib
import math
import secrets
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from time import monotonic
from typing import Any

from shared._messages.common import Command, Message
from shared._monitoring import metrics
from shared._monitoring.logs import log
from shared._process.waiting import cancel, until_stopped
from shared._settings.models import Settings
from shared._storage.packing import pack
from shared.streams import scripts
from shared.streams._batch_steps import run_command, run_timer
from shared.streams.batches import FAILED, Unreadable, unpack_commands
from shared.streams.layout import Layout, service_key, stream
from shared.streams.link import LINK_ERRORS, Link, Word, Words, keep_trying, linked, require_redis
from shared.streams.outbox import Outbox
from shared.streams.partition import Partition, PartitionContext

_ENTRIES_PER_READ = 512
_BUSY_BATCH = 16
_RENEWALS_PER_LEASE = 5
_FIRST_TIMER_PAUSE_S = 1.0
_MAX_TIMER_PAUSE_S = 60.0


class _Reload(Exception):
    """The state in memory can no longer be trusted, and must be loaded again."""


@dataclass(slots=True, eq=False)
class _LeasedPartition:
    name: str
    lease: bytes
    cursor: bytes
    partition: Partition
    timer_paused_until: float = 0

    @property
    def due_at(self) -> float:
        return max(self.partition.due_at, self.timer_paused_until)


@dataclass(slots=True)
class _Batch:
    """A batch holds what has been handled and not yet committed."""

    touched: dict[str, _LeasedPartition] = field(default_factory=dict)  # The keys are their names.
    commands: int = 0
    has_read: bool = False
    began_at: float = 0
    # A batch with nothing to send waits for more commands until this time.
    commit_at: float = math.inf
    reads_again: bool = False  # If true, the batch waits for one more read, which does not block.


class Worker:
    def __init__(
        self,
        service: str,
        settings: Settings,
        make_partition: Callable[[PartitionContext], Partition],
        on_renewal: Callable[[Link], Awaitable[None]] | None = None,
        linger_s: float = 0,
        has_outside_effects: bool = False,
        reads_twice: bool = False,
    ) -> None:
        """Make a worker that builds each of its partitions with `make_partition`.

        `on_renewal` is called whenever the leases are renewed. After a batch, the worker pauses for
        `linger_s`, so that more commands collect for the next one.

        Set `has_outside_effects` if the handlers act outside Redis. They then get no command that a
        failover could undo. With `reads_twice`, a large batch also takes the commands that arrived
        while it was being handled.
        """
        self.service = service
        self.ready = False
        self._settings = settings
        self._make_partition = make_partition
        self._on_renewal = on_renewal
        self._linger_s = linger_s
        self._has_outside_effects = has_outside_effects
        self._reads_twice = reads_twice
        self._id = secrets.token_hex(6)
        self._outbox = Outbox(Layout(settings))
        self._held: dict[bytes, _LeasedPartition] = {}  # The keys are their streams.
        self._keys = {
            name: service_key(service, name)
            for name in ("leases", "epochs", "cursors", "workers", "wake")
        }
        self._wake_cursor = b"0-0"
        self._renew_at = 0.0
        self._handled = 0
        self._batch = _Batch()
        # These commands raised an exception, and are skipped when their batch runs again.
        self._failed_commands: set[tuple[str, bytes, int]] = set()
        # For each partition whose timer has failed, this has the length and the end of its pause.
        self._timer_pauses: dict[str, tuple[float, float]] = {}
        # This is true after a batch could not be packed. Each command is then checked by itself.
        self._checks_packing = False

    async def run(self, stop: asyncio.Event) -> None:
        await require_redis(self._settings)
        work = asyncio.create_task(keep_trying(self._session))
        try:
            await until_stopped(work, stop)
        finally:
            await cancel(work)  # Stopping at any point is safe, just as a crash is.
        with contextlib.suppress(*LINK_ERRORS):
            async with linked(self._settings) as link:
                await link.call(*self._balance_words(lease_ms=0))

    async def _session(self) -> None:
        try:
            async with linked(self._settings) as link:
                await link.confirm()
                await self._renew(link)
                self.ready = True
                await self._work(link)
        except _Reload as cause:
            log.warning("reloading", cause=str(cause))
        finally:
            self.ready = False
            self._outbox.clear()
            self._batch = _Batch()
            for key in list(self._held):
                self._held.pop(key).partition.release()

    async def _work(self, link: Link) -> None:
        commit: Words | None = None
        while True:
            if commit is None:
                (entries,) = await link.pipeline(self._read_words())
            else:
                stored, entries = await link.pipeline(commit, self._read_words())
                self._check(stored)
            if self._has_outside_effects and entries:
                await link.confirm()
            commit = await self._run_batch(entries or ())
            has_worked = entries or commit
            if commit and (self._linger_s or monotonic() >= self._renew_at):
                self._check(await link.call(*commit))
                commit = None
            if self._linger_s and has_worked and not _is_backlog(entries or ()):
                await asyncio.sleep(self._linger_s)
            if commit is None and monotonic() >= self._renew_at and not self._batch.reads_again:
                await self._renew(link)

    @staticmethod
    def _check(stored: int) -> None:
        if not stored:
            raise _Reload("another worker has taken over")

    def _read_words(self) -> Words:
        held = self._held.values()
        streams: Words = ("STREAMS", self._keys["wake"], *self._held, self._wake_cursor)
        cursors = [one.cursor for one in held]
        if self._batch.reads_again:
            return ("XREAD", "COUNT", _ENTRIES_PER_READ, *streams, *cursors)
        until = min(self._renew_at, self._batch.commit_at, *[one.due_at for one in held])
        wait_ms = max(1, int((until - monotonic()) * 1000) + 1)
        return ("XREAD", "COUNT", _ENTRIES_PER_READ, "BLOCK", wait_ms, *streams, *cursors)

    async def _run_batch(self, streams: Any) -> Words | None:
        batch = self._batch
        if not batch.touched:
            batch.began_at = monotonic()
        for key, entries in streams:
            held = self._held.get(key)
            # This is the wake stream. Another worker has started, or has given up a partition.
            if held is None:
                self._wake_cursor, self._renew_at = entries[-1][0], 0
                continue
            batch.touched[held.name], batch.has_read = held, True
            for held.cursor, (_, blob) in entries:
                self._handle_entry(held, blob)
        now = monotonic()
        for held in self._held.values():
            if held.partition.due_at <= now and held.timer_paused_until <= now:
                self._tick(held, now)
                batch.touched[held.name] = held
        return await self._close_batch() if self._is_batch_due() else None

    def _is_batch_due(self) -> bool:
        """Return true if the batch should be committed now.

        A commit costs as much as many commands, so a busy worker tries to commit less often.
        """
        batch = self._batch
        batch.commit_at = math.inf
        if not batch.touched:
            return False
        if batch.reads_again or self._failed_commands or self._checks_packing:
            return True
        if self._outbox.is_empty:  # No client waits for this batch.
            commit_delay_s = min(
                [held.partition.commit_delay_s() for held in batch.touched.values()]
            )
            batch.commit_at = batch.began_at + commit_delay_s
            return monotonic() >= batch.commit_at
        batch.reads_again = self._reads_twice and batch.commands >= _BUSY_BATCH
        return not batch.reads_again

    async def _close_batch(self) -> Words | None:
        batch, self._batch = self._batch, _Batch()
        touched = list(batch.touched.values())
        for held in touched:
            await held.partition.settle()
        try:
            commit = self._commit_words(touched, batch.has_read)
        except Exception as error:
            log.exception("a batch cannot be stored")
            self._checks_packing = True
            await asyncio.sleep(0.1)
            raise _Reload("a batch cannot be stored") from error
        self._checks_packing = False
        return commit

    def _handle_entry(self, held: _LeasedPartition, blob: bytes) -> None:
        outbox, handle, failed_commands = self._outbox, held.partition.handle, self._failed_commands
        commands = unpack_commands(blob)
        self._handled += len(commands)
        self._batch.commands += len(commands)
        for index, command in enumerate(commands):
            if type(command.body) is Unreadable or (
                failed_commands and (held.name, held.cursor, index) in failed_commands
            ):
                run_command(outbox, command, self._report_failure)
                continue
            try:
                run_command(outbox, command, handle)
                if self._checks_packing:
                    self._try_packing(held.partition)
            except Exception as error:
                # The handler may have changed half its state, so the batch is run again
                # from what is stored, without this command.
                log.exception("command failed", kind=type(command.body).__name__)
                metrics.FAILED_COMMANDS.labels(self.service).inc()
                failed_commands.add((held.name, held.cursor, index))
                raise _Reload("a command failed") from error

    def _report_failure(self, command: Command[Message]) -> None:
        if command.conn:
            self._outbox.tell(command.conn, FAILED)

    def _try_packing(self, partition: Partition) -> None:
        pack((self._outbox.deliveries, self._outbox.commands))
        for collection in partition.collections:
            pack([collection.get(key) for key in collection.changed])

    def _tick(self, held: _LeasedPartition, now: float) -> None:
        try:
            run_timer(held.partition, now)
            if self._checks_packing:
                self._try_packing(held.partition)
        except Exception as error:
            # The batch is run again from the stored state, as after a failed command. That state
            # makes the timer due again at once. So the timer is paused, longer each time, to let
            # other work run.
            log.exception("timer failed", partition=held.name)
            metrics.FAILED_COMMANDS.labels(self.service).inc()
            pause_s, ended_at = self._timer_pauses.get(held.name, (0, 0))
            if now > ended_at + _MAX_TIMER_PAUSE_S:
                pause_s = 0
            pause_s = min(max(2 * pause_s, _FIRST_TIMER_PAUSE_S), _MAX_TIMER_PAUSE_S)
            self._timer_pauses[held.name] = (pause_s, now + pause_s)
            raise _Reload("a timer failed") from error

    def _commit_words(self, touched: list[_LeasedPartition], read_something: bool) -> Words | None:
        outbox = self._outbox
        writes: list[Word] = []
        for held in touched:
            for collection in held.partition.collections:
                if collection.changed:
                    for write in collection.writes():
                        writes.append(len(write))
                        writes += write
        for key, commands in outbox.commands.items():
            writes += (5, "XADD", key, "*", "m", pack(commands))
        if not (read_something or writes or outbox.deliveries):
            return None
        by_gateway = outbox.by_gateway()
        words: list[Word] = ["EVALSHA", scripts.COMMIT, 2]
        words += (self._keys["leases"], self._keys["cursors"], len(touched))
        for held in touched:
            words += (held.name, held.lease, held.cursor)
        words.append(len(by_gateway))
        for gateway, deliveries in by_gateway.items():
            words += (gateway, pack(deliveries))
        outbox.clear()
        return (*words, *writes)

    def _balance_words(self, lease_ms: int) -> Words:
        call: Words = ("EVALSHA", scripts.BALANCE, len(self._keys), *self._keys.values())
        terms: Words = (self._id, lease_ms, int(not self.ready), stream(self.service, ""))
        return (*call, *terms, *self._outbox.layout.partitions[self.service])

    async def _renew(self, link: Link) -> None:
        lease_s = self._settings.streams.lease_seconds
        self._renew_at = monotonic() + min(lease_s / _RENEWALS_PER_LEASE, 0.5)
        if self._on_renewal:
            await self._on_renewal(link)
        # A commit need not wait for a replica, because the gateways do that. This call waits for
        # one, so that the timers stop while replicas are missing.
        ((lag_ms, *owned),) = await link.confirm(self._balance_words(int(lease_s * 1000)))
        leases = {(name.decode(), lease): cursor for name, lease, cursor in owned}
        for key, held in list(self._held.items()):
            if leases.pop((held.name, held.lease), None) is None:
                # The next owner handles those commands again.
                self._batch.touched.pop(held.name, None)
                self._held.pop(key).partition.release()
        for (name, lease), cursor in leases.items():
            _, paused_until = self._timer_pauses.get(name, (0, 0))
            held = _LeasedPartition(name, lease, cursor, await self._load(link, name), paused_until)
            self._held[stream(self.service, name).encode()] = held
        if leases:
            log.debug("loaded", partitions=[name for name, _ in leases])
            metrics.TAKEOVERS.labels(self.service).inc(len(leases))
        if self._failed_commands:  # Forget the failed commands that the cursor has passed.
            done = {held.name: _position(held.cursor) for held in self._held.values()}
            self._failed_commands = {
                p for p in self._failed_commands if _position(p[1]) > done.get(p[0], ())
            }
        metrics.PARTITIONS.labels(self.service).set(len(self._held))
        metrics.STREAM_LAG.labels(self.service).set(lag_ms / 1000)
        metrics.COMMANDS.labels(self.service).inc(self._handled)
        self._handled = 0

    async def _load(self, link: Link, name: str) -> Partition:
        partition = self._make_partition(
            PartitionContext(self.service, name, self._settings, self._outbox)
        )
        for collection in partition.collections:
            cursor = b"0"
            # The hash is read in pieces, so that no reply is slow enough to look like a dead link.
            while True:
                cursor, fields = await link.call(
                    "HSCAN", collection.redis_key, cursor, "COUNT", 2000
                )
                collection.load(fields)
                if cursor == b"0":
                    break
        partition.restore()
        return partition


def _is_backlog(streams: Any) -> bool:
    return any(len(entries) >= _ENTRIES_PER_READ for _, entries in streams)


def _position(entry_id: bytes) -> tuple[int, ...]:
    return tuple(map(int, entry_id.split(b"-")))
