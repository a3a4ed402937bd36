"""Runs an operator's program as a player, and leaves nothing of it behind."""

import asyncio
import contextlib
import os
import subprocess
from dataclasses import dataclass
from time import monotonic
from typing import IO

from bots.client import BotOptions
from shared._bots.programs import Program
from shared._monitoring.logs import log
from shared._process.orphan_killer import start_orphan_killer
from shared.errors import SetupError

_GRACE_S = 1.0  # for a dismissed program to read the end of its game and leave by itself
_START_S = 10.0  # a program that ends sooner has died at its start
_KEPT_BYTES = 16_384
_LOGGED_CHARACTERS = 2000


@dataclass(frozen=True)
class End:
    code: int | None  # None if it overran
    seconds: float
    output: str  # the end of its standard output and error, without the server's password

    @property
    def summary(self) -> str:
        if self.code is None:
            return f"was stopped after {self.seconds:.0f} s"
        how = f"by signal {-self.code}" if self.code < 0 else f"with exit code {self.code}"
        return f"ended after {self.seconds:.1f} s {how}"

    @property
    def last_words(self) -> str:
        """Java's and Python's stack traces indent every line but those that name the error."""
        lines = [line for line in self.output.splitlines() if line.strip()]
        errors = [line for line in lines if not line[0].isspace()]
        return (errors or lines or [""])[-1].strip()


class _Tail:
    """Reads a pipe as fast as it fills, so that no program waits for us, and keeps the end."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self._pipe = pipe
        self._kept = b""
        os.set_blocking(pipe.fileno(), False)
        asyncio.get_running_loop().add_reader(pipe.fileno(), self._read)

    def text(self) -> str:
        self._read()
        return self._kept.decode(errors="replace")

    def close(self) -> None:
        asyncio.get_running_loop().remove_reader(self._pipe.fileno())
        self._pipe.close()

    def _read(self) -> None:
        with contextlib.suppress(BlockingIOError):
            data = os.read(self._pipe.fileno(), 1 << 20)
            self._kept = (self._kept + data)[-_KEPT_BYTES:]
            if not data:
                asyncio.get_running_loop().remove_reader(self._pipe.fileno())


async def run_program(program: Program, options: BotOptions, max_seconds: float) -> str | None:
    """Cancel it to end the program. If that ends badly by itself, returns why, for all to read."""
    end = await run_to_end(program, options, max_seconds)
    at_start = end.seconds < _START_S
    if end.code == 0:
        if not at_start:
            return None
        await asyncio.sleep(_GRACE_S)  # if a short game is over, its dismissal is on the way
    output = end.output[-_LOGGED_CHARACTERS:]
    log.warning(f"a program {end.summary}", ai=program.name, code=end.code, output=output)
    if options.password:  # it may have printed that, and a gap in its place would tell it too
        return f"it {end.summary}; the server's log has its last output"
    # Later output may well show a hand or a whisper.
    return f"it {end.summary}" + (f": {end.last_words}" if at_start and end.last_words else "")


async def run_to_end(program: Program, options: BotOptions, max_seconds: float) -> End:
    """However it ends, so do any processes that the program has started."""
    orphan_killer = start_orphan_killer()
    process = tail = None
    try:
        started_at = monotonic()
        process = spawn(program, options, orphan_killer.pid, merged_output=True)
        assert process.stdout
        tail = _Tail(process.stdout)
        try:
            await _exit_of(process, max_seconds)
        except asyncio.CancelledError:
            await _exit_of(process, _GRACE_S)
            raise
        output = tail.text().replace(options.password, "…") if options.password else tail.text()
        return End(process.returncode, monotonic() - started_at, output)
    finally:
        assert orphan_killer.stdin
        orphan_killer.stdin.close()
        if process is None or process.returncode is None:
            with contextlib.suppress(asyncio.CancelledError):
                await _exit_of(orphan_killer, 5)
        else:  # it outlives the program by a second, which nobody need wait for
            asyncio.get_running_loop().run_in_executor(None, orphan_killer.wait)
        if process:
            process.kill()  # in case it has left the group
            process.wait()
        if tail:
            tail.close()


def spawn(
    program: Program,
    options: BotOptions,
    group: int,
    streams: int = subprocess.DEVNULL,
    *,
    merged_output: bool = False,
) -> "subprocess.Popen[bytes]":
    """`streams` is what becomes of its standard input, output and error, unless the last two are
    merged into one pipe.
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


async def _exit_of(process: "subprocess.Popen[bytes]", timeout_s: float) -> None:
    """Polls, because uvloop's subprocesses cannot be put into a process group."""
    give_up_at = monotonic() + timeout_s
    while True:
        if process.poll() is not None or monotonic() >= give_up_at:
            return
        await asyncio.sleep(0.1)
