"""Pushes running matches to those who watch them. No gateway or worker takes part.

While anyone watches, one task reads the watched matches from Redis, and another looks in SQL for
those that Redis no longer has.
"""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Awaitable, Callable, Collection, Iterator
from time import monotonic
from typing import Any

from sqlmodel import Session

from api_service import _schemas as schemas
from api_service.context import Backends
from api_service.http import live
from api_service.http.watching import replays
from api_service.http.watching.feed import Feed
from api_service.storage import history
from api_service.storage.database import SQL_AWAY
from shared._monitoring.logs import log
from shared._process.waiting import is_set_within
from shared.streams.link import LINK_ERRORS

MAX_WATCHERS = 1000  # well below the HTTP server's limit, so that pages still load
MAX_MATCHES = 1000
UNKNOWN_AFTER_S = 10.0  # a match can be between the lobby and its worker, or on its way to SQL
_POLL_S = 0.1
_LOOK_UP_S = 0.2
_REST_PER_WORK = 3  # a crowd gets fewer updates, and leaves the process to the recorder
_LONGEST_REST_S = 2
_QUIET_S = 15  # proxies close a connection that stays silent


class Full(Exception):
    pass


class Spectators:
    def __init__(self, backends: Backends) -> None:
        self._backends = backends
        self._feeds: dict[int, Feed] = {}
        self._watchers: set[asyncio.Event] = set()
        self._tasks: dict[Callable[[], Awaitable[None]], asyncio.Task[None]] = {}
        self._deserted = asyncio.Event()
        self._is_closed = False

    @contextlib.contextmanager
    def watch(self, match_ids: Collection[int]) -> Iterator[AsyncIterator[bytes]]:
        """Gives a stream of events that ends when all the matches have. May raise `Full`."""
        matches = len(self._feeds.keys() | match_ids)
        if len(self._watchers) >= MAX_WATCHERS or matches > MAX_MATCHES:
            raise Full
        watcher = asyncio.Event()
        self._watchers.add(watcher)
        self._deserted.clear()
        feeds = [self._feeds.setdefault(id_, Feed(id_)) for id_ in set(match_ids)]
        for feed in feeds:
            feed.watchers.add(watcher)
        for job, pause_s in ((self._poll, _POLL_S), (self._look_up, _LOOK_UP_S)):
            if job not in self._tasks or self._tasks[job].done():
                self._tasks[job] = asyncio.create_task(self._repeat(job, pause_s))
        try:
            yield self._stream(watcher, feeds)
        finally:
            self._watchers.remove(watcher)
            for feed in feeds:
                feed.watchers.remove(watcher)
                if not feed.watchers:
                    del self._feeds[feed.match_id]
            if not self._watchers:
                self._deserted.set()

    async def close(self) -> None:
        """Ends every stream, so that the HTTP server need not wait. Browsers connect again."""
        self._is_closed = True
        for watcher in self._watchers:
            watcher.set()
        self._deserted.set()
        await asyncio.gather(*self._tasks.values())

    async def _stream(self, watcher: asyncio.Event, feeds: list[Feed]) -> AsyncIterator[bytes]:
        sent = dict.fromkeys(feeds, 0)
        yield b"retry: 1000\n\n"
        while sent and not self._is_closed:
            watcher.clear()
            news = b"".join(feed.news_since(serial) for feed, serial in sent.items())
            sent = {feed: feed.serial for feed in sent if not feed.is_over}
            if news:
                yield news
            elif not await is_set_within(watcher, _QUIET_S):
                yield b":\n\n"

    async def _repeat(self, job: Callable[[], Awaitable[None]], pause_s: float) -> None:
        while self._feeds and not self._is_closed:
            started_at = monotonic()
            try:
                await job()
            except (*LINK_ERRORS, *SQL_AWAY):
                pass  # the boards stand still until the store is back
            except Exception:
                log.exception("watched matches could not be read")
            rest_s = min(_LONGEST_REST_S, _REST_PER_WORK * (monotonic() - started_at))
            await is_set_within(self._deserted, max(pause_s, rest_s))

    async def _poll(self) -> None:
        feeds = [feed for feed in self._feeds.values() if not feed.is_over]
        blobs = await live.stored_blobs(self._backends.reader, [feed.match_id for feed in feeds])
        for feed, blob in zip(feeds, blobs, strict=True):
            try:
                feed.see(blob)
            except Exception:
                log.exception("a match cannot be shown", match=feed.match_id)
                feed.give_up()
            await asyncio.sleep(0)
        await asyncio.sleep(0)  # the watchers write now, and that counts as work too

    async def _look_up(self) -> None:
        gone = {
            id_: feed for id_, feed in self._feeds.items() if not (feed.is_running or feed.is_over)
        }
        if not gone:
            return
        for match, view in await asyncio.to_thread(self._endings, list(gone)):
            gone.pop(match.id).end(match, view)
        for feed in gone.values():
            if not feed.serial and monotonic() > feed.opened_at + UNKNOWN_AFTER_S:
                feed.give_up()

    def _endings(self, ids: list[int]) -> list[tuple[schemas.Match, dict[str, Any] | None]]:
        with Session(self._backends.engine) as sql:
            stored = history.with_replays(sql, ids)
        return [(match, replays.final_view(match.id, replay)) for match, replay in stored]
