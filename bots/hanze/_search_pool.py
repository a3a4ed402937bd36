"""This module keeps the processes in which bots of the level `strong` search for moves.

The bots' own process therefore never waits for a search.

All strong bots of a process share the pool. The time for a move starts when the move is asked for.
So when many bots play, they look less far ahead and still answer in time.
"""

import asyncio
import contextlib
import json
import os
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import AsyncIterator
from time import monotonic
from weakref import WeakValueDictionary

from shared._monitoring.logs import log

_SECONDS_PER_MOVE = 0.45
# We give up on a frozen process after this long, which is well within Hanze's usual clock.
_MOVE_TIMEOUT_S = 3
_START_TIMEOUT_S = 30
_MAX_PROCESSES = min(4, max(1, (os.cpu_count() or 1) - 1))  # One core is left for the server.


class SearchPool:
    def __init__(self) -> None:
        self._users = 0
        self._running: set[Process] = set()
        self._starting: set[Process] = set()
        self._idle: list[Process] = []
        self._free_slots = asyncio.Semaphore(_MAX_PROCESSES)

    @contextlib.asynccontextmanager
    async def in_use(self) -> AsyncIterator[None]:
        """Count the caller as a user of the pool.

        Processes start when they are needed, and end when the last user leaves.
        """
        self._users += 1
        try:
            yield
        finally:
            self._users -= 1
            if not self._users:
                self._idle.clear()
                await asyncio.gather(*map(self._end, list(self._running)))

    async def warm_up(self) -> None:
        """Start a process early, so that its start takes no time from the first move."""
        with contextlib.suppress(OSError):
            async with asyncio.timeout(_START_TIMEOUT_S), self._borrow_process():
                pass

    async def best_move(self, game: str, mine: int, theirs: int, seed: int) -> int | None:
        """Return the best cell, or None if the process fails. The next move gets a new process."""
        due_at = monotonic() + _SECONDS_PER_MOVE
        try:
            async with asyncio.timeout(_MOVE_TIMEOUT_S), self._borrow_process() as process:
                assert process.stdin
                question = json.dumps([game, mine, theirs, seed, due_at - monotonic()])
                process.stdin.write(f"{question}\n".encode())
                return int(await _line_of(process))
        except OSError as error:
            log.warning("a search has failed, so this move is a casual one", cause=repr(error))
            return None

    @contextlib.asynccontextmanager
    async def _borrow_process(self) -> AsyncIterator[Process]:
        async with self._free_slots:
            self._running = {process for process in self._running if process.returncode is None}
            self._idle = [process for process in self._idle if process in self._running]
            if not self._idle:
                self._idle.append(new := await _start())
                self._running.add(new)
                self._starting.add(new)
            process = self._idle.pop()
            if process in self._starting:
                await self._until_ready(process)
            try:
                yield process
            # The process may still answer, and we would take that for the answer to the next
            # question.
            except BaseException:
                await self._end(process)
                raise
            self._idle.append(process)

    async def _until_ready(self, process: Process) -> None:
        try:
            await _line_of(process)
        # On a busy machine, a start can take longer than several moves.
        except asyncio.CancelledError:
            self._idle.append(process)
            raise
        except OSError:
            await self._end(process)
            raise
        self._starting.remove(process)

    async def _end(self, process: Process) -> None:
        self._running.discard(process)
        self._starting.discard(process)
        with contextlib.suppress(ProcessLookupError):
            process.kill()
        await process.wait()


async def _start() -> Process:
    # -P keeps a student's own `bots` or `games` folder from being imported. The process gets a
    # session of its own, so that Ctrl-C does not reach it.
    argv = (sys.executable, "-P", "-m", "bots.hanze._search_process")
    return await asyncio.create_subprocess_exec(
        *argv, stdin=PIPE, stdout=PIPE, start_new_session=True
    )


async def _line_of(process: Process) -> bytes:
    assert process.stdout
    if not (line := await process.stdout.readline()):
        raise ChildProcessError("it has ended")
    return line


_by_loop: WeakValueDictionary[asyncio.AbstractEventLoop, SearchPool] = WeakValueDictionary()


def shared_search_pool() -> SearchPool:
    return _by_loop.setdefault(asyncio.get_running_loop(), SearchPool())
