"""This module pushes running matches to their spectators, without any gateway or worker.

While anyone watches, one task reads the watched matches from Redis. Another task looks in SQL for
the matches that have left Redis. A watcher is one spectator's open stream of events, and a `Feed`
holds the updates of one match.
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
from api_service.storage.database import _SQL_OUTAGE_ERRORS
from shared._monitoring.logs import log
from shared._process.waiting import is_set_within
from shared.streams.link import LINK_ERRORS

MAX_WATCHERS = 1000  # This is well below the HTTP server's limit, so that pages still load.
MAX_MATCHES = 1000
# A match that cannot be found is reported as unknown only after this time. It may be on its way
# from the lobby to a game worker, or from there to SQL.
UNKNOWN_AFTER_S = 10.0
_POLL_S = 0.1
_LOOK_UP_S = 0.2
# A task's pause is its working time multiplied by this number. When there are many spectators, each
# therefore gets fewer updates, and the process still has time to record results.
_PAUSE_PER_WORK_TIME = 3
_MAX_PAUSE_S = 2
_KEEP_ALIVE_S = 15  # Proxies close a connection that stays silent.


class Full(Exception):
    """The limit on spectators or on watched matches has been reached."""


class Spectators:
    def __init__(self, backends: Backends) -> None:
        self._backends = backends
        self._feeds: dict[int, Feed] = {}
        self._watchers: set[asyncio.Event] = set()
        self._tasks: dict[Callable[[], Awaitable[None]], asyncio.Task[None]] = {}
        self._nobody_watches = asyncio.Event()
        self._is_closed = False

    @contextlib.contextmanager
    def watch(self, match_ids: Collection[int]) -> Iterator[AsyncIterator[bytes]]:
        """Yield a stream of events that ends when all the matches have ended, or raise `Full`."""
        matches = len(self._feeds.keys() | match_ids)
        if len(self._watchers) >= MAX_WATCHERS or matches > MAX_MATCHES:
            raise Full
        watcher = asyncio.Event()
        self._watchers.add(watcher)
        self._nobody_watches.clear()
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
                self._nobody_watches.set()

    async def close(self) -> None:
        """End every stream, so that the HTTP server can stop at once. Browsers then reconnect."""
        self._is_closed = True
        for watcher in self._watchers:
            watcher.set()
        self._nobody_watches.set()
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
            elif not await is_set_within(watcher, _KEEP_ALIVE_S):
                yield b":\n\n"

    async def _repeat(self, job: Callable[[], Awaitable[None]], pause_s: float) -> None:
        while self._feeds and not self._is_closed:
            started_at = monotonic()
            try:
                await job()
            except (*LINK_ERRORS, *_SQL_OUTAGE_ERRORS):
                pass  # The spectators get no updates until Redis or SQL is back.
            except Exception:
                log.exception("watched matches could not be read")
            load_pause_s = min(_MAX_PAUSE_S, _PAUSE_PER_WORK_TIME * (monotonic() - started_at))
            await is_set_within(self._nobody_watches, max(pause_s, load_pause_s))

    async def _poll(self) -> None:
        feeds = [feed for feed in self._feeds.values() if not feed.is_over]
        blobs = await live.stored_blobs(self._backends.reader, [feed.match_id for feed in feeds])
        for feed, blob in zip(feeds, blobs, strict=True):
            try:
                feed.update(blob)
            except Exception:
                log.exception("a match cannot be shown", match=feed.match_id)
                feed.give_up()
            await asyncio.sleep(0)
        # The watchers send their events during this sleep, so sending counts as working time too.
        await asyncio.sleep(0)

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
