"""This module lets the Catan bots of one process join the server one table at a time.

In this way six bots play as two tables of three. Otherwise four would play and two would wait.
"""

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
        await asyncio.sleep(0)  # This lets all bots that start together be counted first.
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
        # Six bots that return from two tables arrive one by one. If four of them started a game,
        # the other two would be left without one.
        return 3 if {self._bots, self._without_game} & {6, 9} else 4


_queues: WeakValueDictionary[object, SeatingQueue] = WeakValueDictionary()


def seating_queue_for(options: BotOptions) -> SeatingQueue:
    pool = (asyncio.get_running_loop(), options.host, options.port, options.count)
    return _queues.setdefault(pool, SeatingQueue(options.count))
