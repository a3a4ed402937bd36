"""These functions wait for a task, an event or a condition."""

import asyncio
import contextlib


async def until_stopped(task: "asyncio.Task[None]", stop: asyncio.Event) -> None:
    """Returns once `stop` is set, with the task still running. Raises if the task fails first."""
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
    while not task.done():  # Python 3.11 can swallow a cancellation that meets a timeout
        task.cancel()
        await asyncio.wait([task], timeout=0.5)
