"""A link is one connection to Redis. It never retries, because that could apply a write twice."""

import asyncio
import contextlib
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from functools import cache
from typing import Any, cast

import hiredis
from redis.asyncio import ConnectionPool
from redis.asyncio.connection import AbstractConnection, parse_url
from redis.exceptions import InvalidResponse, RedisError, ResponseError

from shared._monitoring.logs import log
from shared._process.waiting import Attempts
from shared._settings.models import Settings
from shared._settings.store_urls import with_escaped_password, without_secrets
from shared._storage.packing import FORMAT
from shared.errors import SetupError
from shared.streams import lookups, scripts, sentinel_url, sentinels
from shared.streams.layout import META
from shared.streams.replicas import Replicas, TooFewReplicas

# A Redis command is a tuple of words.
Word = str | bytes | int
Words = tuple[Word, ...]
LINK_ERRORS = (RedisError, OSError)  # A command to Redis can fail with these errors.
DEFAULT_URL = "redis://127.0.0.1:6379"
# Redis counts as lost after this long without an answer. That is longer than any blocking read, and
# much shorter than the time after which a gateway counts as dead.
_SILENCE_S = 2
_RETRY_S = 0.2
_REPLACED = "Redis has a new primary"
_pack_command = cast(Callable[[Words], bytes], hiredis.pack_command)


class Link(asyncio.Protocol):
    """A link sends commands over a socket that redis-py has opened, for one caller at a time.

    redis-py handles the address, TLS, the password and the database. After that, replies go
    straight from the socket into hiredis, and one slow timer replaces a timeout on every call.
    Doing these two things redis-py's way would cost more than a small command does.
    """

    def __init__(
        self,
        connection: AbstractConnection,
        replicas: Replicas | None = None,
        on_replaced: set[Callable[[], None]] | None = None,
    ) -> None:
        assert connection._writer is not None
        self.replicas = replicas
        self._on_replaced = set() if on_replaced is None else on_replaced
        self._on_replaced.add(self._leave_former_primary)
        self._connection = connection
        self._transport = cast(asyncio.Transport, connection._writer.transport)
        self._transport.set_protocol(self)
        self._parser = hiredis.Reader(protocolError=InvalidResponse, replyError=ResponseError)
        self._loop = asyncio.get_running_loop()
        self._waiter: asyncio.Future[list[Any]] | None = None
        self._replies: list[Any] = []
        self._wanted = 0
        self._silent_s = 0
        self._has_failed = False
        self._watchdog = self._loop.call_later(1, self._watch)

    async def call(self, *words: Word) -> Any:
        return (await self.pipeline(words))[0]

    def pipeline(self, *commands: Words) -> "asyncio.Future[list[Any]]":
        """Send the commands in one write. After an error or a cancellation, use a new link."""
        if self._waiter is not None or self._transport.is_closing():
            raise ConnectionError("the link to Redis is closed")
        self._waiter = waiter = self._loop.create_future()
        self._replies, self._wanted, self._silent_s = [], len(commands), 0
        self._transport.write(b"".join(map(_pack_command, commands)))
        return waiter

    async def confirm(self, *commands: Words) -> list[Any]:
        """Work like `pipeline`, then wait until no failover can undo this link's work so far."""
        if self.replicas is not None:
            return await self.replicas.confirm(self.pipeline, commands)
        return await self.pipeline(*commands) if commands else []

    def data_received(self, data: bytes) -> None:
        self._silent_s = 0
        self._parser.feed(data)
        while (reply := self._parser.gets()) is not False:
            if type(reply) is ResponseError:
                self._fail(reply)
                return
            self._replies.append(reply)
        waiter = self._waiter
        if len(self._replies) == self._wanted and waiter is not None and not waiter.done():
            self._waiter = None
            waiter.set_result(self._replies)

    def connection_lost(self, error: Exception | None) -> None:
        self._lose(ConnectionError("Redis closed the connection"))

    def _watch(self) -> None:
        # We count ticks instead of time, so that a freeze of this process is not blamed on Redis.
        self._watchdog = self._loop.call_later(1, self._watch)
        self._silent_s += 1
        if self._waiter is not None and self._silent_s > _SILENCE_S:
            self._lose(TimeoutError("no answer"))

    def _leave_former_primary(self) -> None:
        self._fail(ConnectionError(_REPLACED))

    def _lose(self, error: Exception) -> None:
        # If it has failed already, we closed it ourselves.
        if self.replicas is not None and not self._has_failed:
            self.replicas.distrust()
        self._fail(error)

    def _fail(self, error: Exception) -> None:
        self._has_failed = True
        self._on_replaced.discard(self._leave_former_primary)
        self._watchdog.cancel()
        self._transport.abort()
        if self._waiter is not None and not self._waiter.done():
            self._waiter.set_exception(error)

    async def close(self) -> None:
        self._fail(ConnectionError("the link to Redis is closed"))
        await self._connection.disconnect(nowait=True)


async def connect(settings: Settings) -> Link:
    """Open a link without writing anything to Redis."""
    if settings.has_sentinels:
        return await _connect_to_primary(settings)
    with _reading_url("redis://:password@host:6379/0"):
        connection = _new_connection(settings.redis_url or DEFAULT_URL)
    async with asyncio.timeout(_SILENCE_S + 1):
        await connection.connect()  # type: ignore[no-untyped-call]
    key = (settings.redis_url, settings.replicas)
    return Link(connection, _replicas_at(*key) if settings.replicas else None)


@cache
def _replicas_at(url: str, least: int) -> Replicas:
    return Replicas(least)


async def _connect_to_primary(settings: Settings) -> Link:
    with _reading_url(sentinel_url.FORM):
        watch = sentinels.watch_of(settings.redis_url, settings.replicas)
        _new_connection(watch.url.of_primary(watch.url.sentinels[0]))
    primary = await watch.primary()
    connection = _new_connection(primary.url)
    async with asyncio.timeout(_SILENCE_S + 1) as timeout:

        def give_up() -> None:
            if not timeout.expired():
                timeout.reschedule(0)

        primary.on_replaced.add(give_up)
        try:
            await lookups.require_known(primary.address[0])
            await connection.connect()  # type: ignore[no-untyped-call]
        finally:
            primary.on_replaced.discard(give_up)
    if primary is not await watch.primary():
        await connection.disconnect(nowait=True)
        raise ConnectionError(_REPLACED)
    return Link(connection, primary.replicas, primary.on_replaced)


def _new_connection(url: str) -> AbstractConnection:
    options: dict[str, Any] = dict(parse_url(with_escaped_password(url)))
    # These options override the URL, because `Link` reads RESP2 and has its own timeout.
    options.update(protocol=2, socket_timeout=None)
    pool = ConnectionPool(**options)
    return cast(AbstractConnection, pool.make_connection())  # type: ignore[no-untyped-call]


@contextlib.contextmanager
def _reading_url(form: str) -> Iterator[None]:
    try:
        yield
    # The texts of these errors quote the URL, with its password.
    except (ValueError, TypeError, AttributeError, RedisError):
        raise SetupError(
            f"PARLOUR_REDIS_URL is not valid, or has an unknown option; the form is {form}."
        ) from None


async def open_link(settings: Settings) -> Link:
    """Connect, load the scripts, and check that Redis holds the layout that we expect."""
    link = await connect(settings)
    try:
        await _set_up(link, settings.streams.game_partitions)
    except BaseException:
        await link.close()
        raise
    return link


async def _set_up(link: Link, partitions: int) -> None:
    *_, stored = await link.pipeline(
        *(("SCRIPT", "LOAD", source) for source in scripts.ALL),
        ("EVALSHA", scripts.SET_UP, 1, META, FORMAT, partitions),
    )
    require_layout(stored, partitions)


def require_layout(stored: list[bytes], partitions: int) -> None:
    stored_format, stored_partitions = stored
    if int(stored_format) != FORMAT:
        raise SetupError(
            f"Redis holds format {int(stored_format)}, which needs a later release of Parlour."
        )
    if int(stored_partitions) != partitions:
        raise SetupError(
            f"Redis was set up with {int(stored_partitions)} game partitions; "
            "set PARLOUR_STREAMS__GAME_PARTITIONS to that."
        )


@contextlib.asynccontextmanager
async def linked(settings: Settings) -> AsyncIterator[Link]:
    link = await open_link(settings)
    try:
        yield link
    finally:
        await link.close()


async def require_redis(settings: Settings, timeout_s: float = 3) -> None:
    async for _ in Attempts(timeout_s, pause_s=0.05):
        try:
            async with linked(settings):
                return
        except LINK_ERRORS as error:
            last_error = error
    raise unreachable(settings, last_error)


def unreachable(settings: Settings, error: Exception) -> SetupError:
    url = without_secrets(settings.redis_url or DEFAULT_URL)
    cause = str(error).rstrip(".") or "no answer"
    if "unknown command 'SCRIPT'" in cause:
        cause = "it runs no scripts; the URL of a Sentinel starts with redis+sentinel://"
    return SetupError(f"Cannot use Redis at {url} ({cause}); start it, or set PARLOUR_REDIS_URL.")


async def keep_trying(session: Callable[[], Awaitable[None]]) -> None:
    """Run `session` again whenever it returns or loses Redis. Log an outage every few seconds."""
    logged_at, logged = -float("inf"), ""
    while True:
        try:
            await session()
        except LINK_ERRORS as error:
            lacks_replicas = isinstance(error, TooFewReplicas)
            message = "play is paused" if lacks_replicas else "Redis is unavailable; retrying"
            if message != logged or time.monotonic() - logged_at > 5:
                logged_at, logged = time.monotonic(), message
                log.warning(message, cause=str(error) or "no answer")
            await asyncio.sleep(_RETRY_S)
