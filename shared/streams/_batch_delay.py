"""This module decides when a gateway may send its next batch of commands.

Each batch costs the services as much as several commands do. So a quiet gateway sends at once, and
a busy one waits a little between batches. If its clients reply immediately, it also waits until
most of its last batch has been answered and those clients could reply again. Otherwise the clients
would split into many small batches.
"""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Any

from shared._messages.common import Delivery

_BUSY_BATCH = 4
_MIN_S = 0.002
_MIN_S_PER_COMMAND = 0.00004
_REPLY_S_PER_COMMAND = 0.00002
_MOST_S = 0.012


class BatchDelay:
    def __init__(self, on_end: Callable[[], None]) -> None:
        self.is_on = False
        self.quick_replies = 0
        """This many commands of the next batch came right after their prompt."""
        self._on_end = on_end
        self._timer: asyncio.TimerHandle | None = None
        self._began_at = 0.0
        self._size = self._awaited = 0

    def begin(self, size: int) -> None:
        """Start the delay that follows a batch with `size` commands."""
        if size >= _BUSY_BATCH:
            self.is_on, self._began_at = True, monotonic()
            self._size = size
            self._awaited = size * 2 // 3 if 2 * self.quick_replies >= size else 0
            self._end_in(_MOST_S if self._awaited else min(self._min_s(), _MOST_S))
        self.quick_replies = 0

    def note(self, deliveries: list[Delivery[Any]]) -> None:
        """Count the commands that have been answered, and shorten the delay once most are."""
        if self._awaited > 0:
            self._awaited -= sum([delivery.done for delivery in deliveries])
            if self._awaited <= 0:
                so_far_s = monotonic() - self._began_at
                length_s = max(self._min_s(), so_far_s + self._size * _REPLY_S_PER_COMMAND)
                self._end_in(min(length_s, _MOST_S) - so_far_s)

    def _min_s(self) -> float:
        return _MIN_S + self._size * _MIN_S_PER_COMMAND

    def _end_in(self, seconds: float) -> None:
        if self._timer is not None:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(seconds, self._end)

    def _end(self) -> None:
        self.is_on, self._awaited, self._timer = False, 0, None
        self._on_end()
