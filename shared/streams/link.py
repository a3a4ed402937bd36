"""One connection to Redis, with no retries: a retry can apply a write twice."""

import asyncio
import contextlib
import re
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from typing import Any, cast

import hiredis
from redis.asyncio import ConnectionPool
from redis.asyncio.connection import AbstractConnection
from redis.exceptions import RedisError

from shared.errors import SetupError
from shared.logs import log
from shared.packing import FORMAT
from shared.settings import Settings
from shared.streams import scripts
from shared.streams.layout import META

Word = str | bytes | int
Words = tuple[Word, ...]
LINK_ERRORS = (RedisError, OSError)
DEFAULT_URL = "redis://127.0.0.1:6379"
_SILENCE_S = 3.0  # longer than any blocking read, and well short of a gateway's lapse
_RETRY_S = 0.2
_pack_command = cast(Callable[[Words], bytes], hiredis.pack_command)


class Link:
    def __init__(self, connection: AbstractConnection) -> None:
        self._connection = connection

    async def call(self, *words: Word) -> Any:
        return (await self.pipeline(words))[0]

    async def pipeline(self, *commands: Words) -> list[Any]:
        """Sends the commands in one write. After any error the link is useless."""
        if not self._connection.is_connected:
            raise ConnectionError("the link to Redis is closed")
        packed = b"".join(map(_pack_command, commands))
        try:
            async with asyncio.timeout(_SILENCE_S):
                await self._connection.send_packed_command(packed, check_health=False)
                return [await self._connection.read_response() for _ in commands]
        except BaseException:
            await self.close()
            raise

    async def close(self) -> None:
        await self._connection.disconnect(nowait=True)


async def open_link(settings: Settings) -> Link:
    """Connects, loads the scripts and checks that the stored layout is the one we expect."""
    try:
        pool = ConnectionPool.from_url(
            settings.redis_url or DEFAULT_URL, protocol=2, socket_timeout=None
        )
        connection = pool.make_connection()  # type: ignore[no-untyped-call]
    except (ValueError, TypeError) as error:
        raise SetupError(f"PARLOUR_REDIS_URL is not valid: {error}.") from None
    link = Link(connection)
    try:
        async with asyncio.timeout(_SILENCE_S):
            await connection.connect()
        await _set_up(link, settings.streams.game_partitions)
    except BaseException:
        await link.close()
        raise
    return link


async def _set_up(link: Link, partitions: int) -> None:
    *_, (stored_format, stored_partitions) = await link.pipeline(
        *(("SCRIPT", "LOAD", source) for source in scripts.ALL),
        ("EVALSHA", scripts.SET_UP, 1, META, FORMAT, partitions),
    )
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


async def require_redis(settings: Settings, patience_s: float = 3) -> None:
    give_up_at = time.monotonic() + patience_s
    while True:
        try:
            async with linked(settings):
                return
        except LINK_ERRORS as error:
            if time.monotonic() > give_up_at:
                url = re.sub(r"//.*@|\?.*", "//", settings.redis_url or DEFAULT_URL)
                cause = str(error).rstrip(".") or "no answer"
                raise SetupError(
                    f"Cannot use Redis at {url} ({cause}); start it, or set PARLOUR_REDIS_URL."
                ) from None
        await asyncio.sleep(0.05)


async def keep_trying(session: Callable[[], Awaitable[None]]) -> None:
    """Runs `session` again whenever it returns or loses Redis. Logs an outage now and then."""
    logged_at = -float("inf")
    while True:
        try:
            await session()
        except LINK_ERRORS as error:
            if time.monotonic() - logged_at > 5:
                logged_at = time.monotonic()
                log.warning("Redis is unavailable; retrying", cause=str(error) or "no answer")
            await asyncio.sleep(_RETRY_S)
