"""Runs an operator's program as a player, and leaves nothing of it behind."""

import asyncio
from dataclasses import dataclass
from time import monotonic

from bots._running_program import RunningProgram
from bots.client import BotOptions
from shared._bots.programs import Program
from shared._monitoring.logs import log

_GRACE_S = 1.0  # for a dismissed program to read the end of its game and leave by itself
_START_S = 10.0  # a program that ends sooner has died at its start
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
    started_at = monotonic()
    running = RunningProgram(program, options, merges_output=True)
    try:
        try:
            await running.wait(max_seconds)
        except asyncio.CancelledError:
            await running.wait(_GRACE_S)
            raise
        code, output = running.poll(), running.stdout.text()
        if options.password:
            output = output.replace(options.password, "…")
        return End(code, monotonic() - started_at, output)
    finally:
        await running.stop()
