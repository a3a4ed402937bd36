"""These functions wait for a task, an event or a condition."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable, Iterator
from time import monotonic, sleep
from typing import Self


async def until_stopped(task: "asyncio.Task[None]", stop: asyncio.Event) -> None:
    """Return when `stop` is set, and leave the task running. Raise if the task fails first."""
    waiting = asyncio.create_task(stop.wait())
    try:
        await asyncio.wait([task, waiting], return_when=asyncio.FIRST_COMPLETED)
    finally:
        waiting.cancel()
    if task.done():
        task.result()


async def is_set_within(event: asyncio.Event, timeout_s: float) -> bool:
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(timeout_s):
            await event.wait()
    return event.is_set()


async def cancel(task: "asyncio.Task[None]") -> None:
    # Python 3.11 can lose a cancellation that comes together with a timeout.
    while not task.done():
        task.cancel()
        await asyncio.wait([task], timeout=0.5)


class Attempts:
    """A loop over this object runs at once, and again after each pause, until the time is up.

    Leave the loop when an attempt has succeeded. Code after it, or in its `else`, runs only if
    none did. It works with `for`, which blocks during the pauses, and with `async for`:

        for _ in Attempts(timeout_s=5, pause_s=0.1):
            if file.exists():
                return
        raise SetupError("The file did not appear.")
    """

    def __init__(
        self,
        timeout_s: float,
        pause_s: float,
        pause: Callable[[float], Awaitable[object]] = asyncio.sleep,
    ) -> None:
        """`async for` calls `pause` with the seconds to wait. It may return earlier."""
        self._pause = pause
        self._give_up_at = monotonic() + timeout_s
        self._pause_s = pause_s
        self._is_first = True

    @property
    def _seconds_left(self) -> float:
        return max(0.0, self._give_up_at - monotonic())

    def __iter__(self) -> Iterator[None]:
        yield
        while self._seconds_left:
            sleep(min(self._pause_s, self._seconds_left))
            yield

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> None:
        if self._is_first:
            self._is_first = False
        elif self._seconds_left:
            await self._pause(min(self._pause_s, self._seconds_left))
        else:
            raise StopAsyncIteration
