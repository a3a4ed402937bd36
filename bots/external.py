"""This module runs an operator's program as a player, and ends all its processes afterwards."""

import asyncio
from dataclasses import dataclass
from time import monotonic

from bots._running_program import RunningProgram
from bots.client import BotOptions
from shared._bots.programs import Program
from shared._monitoring.logs import log

# A program that is to stop has this long to read the end of its game and exit by itself.
_GRACE_S = 1.0
_START_S = 10.0  # A program that ends sooner than this has failed to start.
_LOGGED_CHARACTERS = 2000


@dataclass(frozen=True)
class End:
    """This describes how a program's run ended."""

    code: int | None  # The exit code is None if the program ran for too long.
    seconds: float
    # This is the end of its standard output and error, without the server's password.
    output: str

    @property
    def summary(self) -> str:
        if self.code is None:
            return f"was stopped after {self.seconds:.0f} s"
        how = f"by signal {-self.code}" if self.code < 0 else f"with exit code {self.code}"
        return f"ended after {self.seconds:.1f} s {how}"

    @property
    def error_line(self) -> str:
        """Return the line of the output that most likely names the error.

        That is the last line which is not indented, because Java and Python indent the other lines
        of a stack trace.
        """
        lines = [line for line in self.output.splitlines() if line.strip()]
        errors = [line for line in lines if not line[0].isspace()]
        return (errors or lines or [""])[-1].strip()


async def run_program(program: Program, options: BotOptions, max_seconds: float) -> str | None:
    """Run the program until it ends, or until this call is cancelled.

    If the program fails, return the reason, in words that any player may read.
    """
    end = await run_to_end(program, options, max_seconds)
    at_start = end.seconds < _START_S
    if end.code == 0:
        if not at_start:
            return None
        # If a short game has just ended, this call is about to be cancelled.
        await asyncio.sleep(_GRACE_S)
    output = end.output[-_LOGGED_CHARACTERS:]
    log.warning(f"a program {end.summary}", ai=program.name, code=end.code, output=output)
    # The program may have printed the password. Even a gap in its place could give it away.
    if options.password:
        return f"it {end.summary}; the server's log has its last output"
    # Later output is not shown, because it may hold a player's cards or a private message.
    return f"it {end.summary}" + (f": {end.error_line}" if at_start and end.error_line else "")


async def run_to_end(program: Program, options: BotOptions, max_seconds: float) -> End:
    """Run the program, and return how it ended. All processes that it started end with it."""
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
