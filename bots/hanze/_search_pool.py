"""The processes in which strong bots search, so that the bots' own process never waits for one.

All strong bots of a process share them. A move's time runs from when it is asked for, so in a
crowd the bots look less far ahead, and still answer in time.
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
_PATIENCE_S = 3  # for a process that has been frozen; well within Hanze's usual clock
_PATIENCE_AT_START_S = 30
_MOST = min(4, max(1, (os.cpu_count() or 1) - 1))  # a core is left for the server


class SearchPool:
    def __init__(self) -> None:
        self._users = 0
        self._running: set[Process] = set()
        self._starting: set[Process] = set()
        self._idle: list[Process] = []
        self._room = asyncio.Semaphore(_MOST)

    @contextlib.asynccontextmanager
    async def in_use(self) -> AsyncIterator[None]:
        """They start when they are needed, and end when their last user leaves."""
        self._users += 1
        try:
            yield
        finally:
            self._users -= 1
            if not self._users:
                self._idle.clear()
                await asyncio.gather(*map(self._end, list(self._running)))

    async def warm_up(self) -> None:
        """Starts one now, so that its start takes nothing from a first move."""
        with contextlib.suppress(OSError):
            async with asyncio.timeout(_PATIENCE_AT_START_S), self._one():
                pass

    async def best_move(self, game: str, mine: int, theirs: int, seed: int) -> int | None:
        """None if the process fails. The next move gets a new one."""
        due_at = monotonic() + _SECONDS_PER_MOVE
        try:
            async with asyncio.timeout(_PATIENCE_S), self._one() as process:
                assert process.stdin
                question = json.dumps([game, mine, theirs, seed, due_at - monotonic()])
                process.stdin.write(f"{question}\n".encode())
                return int(await _line_of(process))
        except OSError as error:
            log.warning("a search has failed, so this move is a casual one", cause=repr(error))
            return None

    @contextlib.asynccontextmanager
    async def _one(self) -> AsyncIterator[Process]:
        async with self._room:
            self._running = {one for one in self._running if one.returncode is None}
            self._idle = [one for one in self._idle if one in self._running]
            if not self._idle:
                self._idle.append(new := await _start())
                self._running.add(new)
                self._starting.add(new)
            process = self._idle.pop()
            if process in self._starting:
                await self._until_ready(process)
            try:
                yield process
            except BaseException:  # its answer may yet come, and be taken for the next one's
                await self._end(process)
                raise
            self._idle.append(process)

    async def _until_ready(self, process: Process) -> None:
        try:
            await _line_of(process)
        except asyncio.CancelledError:  # on a busy machine, a start can outlast several moves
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
    # -P keeps a student's own `bots` or `games` folder from being imported. A session of its own
    # keeps Ctrl-C from it.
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
