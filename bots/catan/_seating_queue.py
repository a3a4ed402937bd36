"""Lets the bots of one process in a table at a time, so that six play as 3 + 3 and not 4 + 2."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from weakref import WeakValueDictionary

from bots.client import BotOptions


class SeatingQueue:
    def __init__(self, bots: int) -> None:
        self._bots = bots
        self._changed = asyncio.Condition()
        self._without_game = 0
        self._seated = 0

    @contextlib.asynccontextmanager
    async def until_game_starts(self) -> AsyncIterator[None]:
        self._without_game += 1
        await asyncio.sleep(0)  # so that all who set out together are counted
        async with self._changed:
            await self._changed.wait_for(lambda: self._seated < self._table_size())
            self._seated += 1
        try:
            yield
        finally:
            self._without_game -= 1
            self._seated -= 1
            async with self._changed:
                self._changed.notify_all()

    def _table_size(self) -> int:
        # Six who come back from two tables arrive one by one, and four of them would strand two.
        return 3 if {self._bots, self._without_game} & {6, 9} else 4


_queues: WeakValueDictionary[object, SeatingQueue] = WeakValueDictionary()


def seating_queue_for(options: BotOptions) -> SeatingQueue:
    pool = (asyncio.get_running_loop(), options.host, options.port, options.count)
    return _queues.setdefault(pool, SeatingQueue(options.count))
