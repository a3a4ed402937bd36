"""Runs `check` and `spar` in the test's own process, with short waits."""

import asyncio
import contextlib
import re
import sys
from dataclasses import replace
from pathlib import Path

from bots.registry import BOTS
from games.registry import GAMES
from shared._bots.programs import Program
from shared._settings.loading import AllSettings
from workbench._match_runner import Setup, open_match_runner
from workbench._timeouts import Timeouts
from workbench.check.runner import Check, drills_of
from workbench.spar.runner import Spar

CLIENT = Path(__file__).with_name("hanze_client.py")
# The fixture `built_in` returns this program.
STAND_IN = Program("bot", (sys.executable, "{port}"), Path())
_PATIENCE = Timeouts(start_s=60, ask_s=0.5, return_s=2, quiet_s=0.05, head_start_s=0, exit_s=0.05)


def hanze_words(game, *habits, port="{port}", name="{name}"):
    return (sys.executable, "-S", str(CLIENT), game, str(port), name, *habits)


def hanze(game, *habits, **address):
    return Program("student", hanze_words(game, *habits, **address), Path())


def setup_for(game, clock_s=None, dialect="", settings=None, **timeouts):
    settings = settings or AllSettings(okey={"line_gap_ms": 0})
    return Setup(GAMES[game], settings, dialect, clock_s, None, replace(_PATIENCE, **timeouts))


def check(game, program, *drills, seed=0, keep=None, **setup):
    """Run the drills, and return their results by name."""

    async def run():
        async with open_match_runner(setup_for(game, **setup)) as match_runner:
            checking = Check(match_runner, await match_runner.enter("student", program), seed, keep)
            return {one.name: one async for one in checking.run(drills_of(match_runner, drills))}

    return asyncio.run(run())


def spar(game, programs, matches, level="random", seed=1, archive=None, **setup):
    async def run():
        async with open_match_runner(setup_for(game, **setup)) as match_runner:
            entered = {name: await match_runner.enter(name, one) for name, one in programs.items()}
            sparring = Spar(match_runner, entered, level, seed, archive)
            async for _ in sparring.run(matches):
                pass
            return sparring.tallies

    return asyncio.run(run())


def failures(results):
    return {name: one.detail for name, one in results.items() if one.skipped or not one.passed}


class Flaw:
    """Gives a built-in bot a bug, by changing the traffic between it and the server."""

    def __init__(self, crashes_on=None, misses=None, says=None):
        self._crashes_on, self._misses, self._says = crashes_on, misses, says

    def hear(self, text):
        if self._crashes_on and re.search(self._crashes_on, text, re.MULTILINE):
            raise LookupError(self._crashes_on)
        return re.sub(self._misses, "", text, flags=re.MULTILINE) if self._misses else text

    def say(self, text):
        return re.sub(*self._says, text) if self._says else text


class _Lines(list):
    def lines(self):
        return list(self)


class BotInProcess:
    """Runs a built-in bot in this process, because a new one would spend its time on imports."""

    def __init__(self, options, flaw, wait):
        self.stdout, self.stderr, self.exit_status = _Lines(), _Lines(), None
        self._flaw, self._writers = flaw, []
        self._task = asyncio.create_task(self._run(replace(options, table="", wait=wait, seed=1)))

    def ending(self):
        return "crashed (exit status 1)" if self.exit_status else ""

    def stop(self):
        self._task.cancel()
        for writer in self._writers:
            writer.transport.abort()

    async def _run(self, options):
        if self._flaw is None:
            await BOTS[options.game](options)
            return
        self._address = options.host, options.port
        with contextlib.closing(await asyncio.start_server(self._relay, "127.0.0.1", 0)) as relay:
            await BOTS[options.game](replace(options, port=relay.sockets[0].getsockname()[1]))

    async def _relay(self, from_bot, to_bot):
        from_server, to_server = await asyncio.open_connection(*self._address)
        self._writers += [to_bot, to_server]
        with contextlib.suppress(asyncio.CancelledError, ConnectionError):
            await asyncio.gather(
                self._pass(from_server, to_bot, self._flaw.hear),
                self._pass(from_bot, to_server, self._flaw.say),
            )

    async def _pass(self, reader, writer, spoil):
        try:
            while data := await reader.read(1 << 20):
                writer.write(spoil(data.decode()).encode())
            spoil("(closed)")
        except LookupError as error:
            self.stderr.append(f"LookupError: {error}")
            self.exit_status = 1
            self.stop()
        writer.close()
