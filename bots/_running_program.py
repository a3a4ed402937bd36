"""This module runs someone else's program. The bots service and the workbench both use it.

Only the end of the program's output is kept, and none of its processes outlives ours.
"""

import asyncio
import contextlib
import os
import signal
import subprocess
from typing import IO

import psutil

from bots.client import BotOptions
from shared._bots.programs import Program
from shared._process.orphan_killer import start_orphan_killer
from shared._process.waiting import Attempts
from shared.errors import SetupError

_KEPT_BYTES = 32_768
_READ_BYTES = 1 << 20


class OutputTail:
    """This class keeps the end of a pipe's output, and reads at once so that no program waits."""

    def __init__(self, pipe: IO[bytes] | None) -> None:
        self._pipe = pipe
        self._kept = b""
        if pipe:
            os.set_blocking(pipe.fileno(), False)
            asyncio.get_running_loop().add_reader(pipe.fileno(), self._read)

    @property
    def is_open(self) -> bool:
        return self._pipe is not None

    def text(self) -> str:
        self._read()
        return self._kept.decode(errors="replace")

    def close(self) -> None:
        if self._pipe:
            asyncio.get_running_loop().remove_reader(self._pipe.fileno())
            self._pipe.close()
            self._pipe = None

    def _read(self) -> None:
        if self._pipe:
            with contextlib.suppress(BlockingIOError):
                data = os.read(self._pipe.fileno(), _READ_BYTES)
                self._kept = (self._kept + data)[-_KEPT_BYTES:]
                if not data:
                    self.close()


class RunningProgram:
    """The program starts when this object is made. Its owner must call `stop` or `kill`."""

    def __init__(
        self,
        program: Program,
        options: BotOptions,
        *,
        keeps_input_open: bool = False,
        merges_output: bool = False,
    ) -> None:
        """Start the program. With `merges_output`, its standard error goes to `stdout` too."""
        self._orphan_killer = start_orphan_killer()
        streams = subprocess.PIPE if keeps_input_open else subprocess.DEVNULL
        try:
            group = self._orphan_killer.pid
            self._process = spawn(program, options, group, streams, merged_output=merges_output)
        except BaseException:
            self._kill_group()
            raise
        self.stdout = OutputTail(self._process.stdout)
        self.stderr = OutputTail(self._process.stderr)

    def poll(self) -> int | None:
        """Return the exit status of the program's first process, or None while that runs."""
        return self._process.poll()

    async def wait(self, timeout_s: float) -> None:
        """Return when the program's first process has ended, or when the time is up."""
        await _wait_for_exit(self._process, timeout_s)

    async def stop(self) -> None:
        """Ask all of the program's processes to end. Those that do not are killed after 1 s."""
        assert self._orphan_killer.stdin
        self._orphan_killer.stdin.close()
        if self.poll() is None:
            with contextlib.suppress(asyncio.CancelledError):
                await _wait_for_exit(self._orphan_killer, 5)
        else:
            # The orphan killer lives a second longer than the program. Nobody needs to wait for it.
            asyncio.get_running_loop().run_in_executor(None, self._orphan_killer.wait)
        self._clean_up()

    def kill(self) -> None:
        """Kill all of the program's processes at once, also those that have left its group."""
        descendants: list[psutil.Process] = []
        if self.poll() is None:
            with contextlib.suppress(psutil.Error):
                descendants = psutil.Process(self._process.pid).children(recursive=True)
        self._kill_group()
        for descendant in descendants:
            with contextlib.suppress(psutil.Error):
                descendant.kill()
        self._clean_up()

    def _kill_group(self) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._orphan_killer.pid, signal.SIGKILL)
        self._orphan_killer.communicate()

    def _clean_up(self) -> None:
        self._process.kill()  # It may have left the group.
        self._process.wait()
        if self._process.stdin:
            self._process.stdin.close()
        self.stdout.close()
        self.stderr.close()


def spawn(
    program: Program,
    options: BotOptions,
    group: int,
    streams: int = subprocess.DEVNULL,
    *,
    merged_output: bool = False,
) -> "subprocess.Popen[bytes]":
    """Start the program in the process group `group`.

    `streams` says what becomes of its standard input, output and error. With `merged_output`,
    the last two go into one pipe instead.
    """
    values = {
        "host": options.host,
        "port": str(options.port),
        "name": options.name,
        "game": options.table,
        "password": options.password,
    }
    # Our own variables hold the admin's secrets, and the program may be a student's.
    inherited = {k: v for k, v in os.environ.items() if not k.upper().startswith("PARLOUR_")}
    try:
        return subprocess.Popen(
            program.argv(values),
            cwd=program.folder,
            env=inherited | {"PARLOUR_BOT_PASSWORD": options.password},
            stdin=streams,
            stdout=subprocess.PIPE if merged_output else streams,
            stderr=subprocess.STDOUT if merged_output else streams,
            process_group=group,
        )
    except OSError as error:
        raise SetupError(f"{program.words[0]} cannot be started ({error.strerror}).") from None


async def _wait_for_exit(process: "subprocess.Popen[bytes]", timeout_s: float) -> None:
    # We poll, because uvloop's own subprocesses cannot be put into a process group.
    async for _ in Attempts(timeout_s, pause_s=0.1):
        if process.poll() is not None:
            return
