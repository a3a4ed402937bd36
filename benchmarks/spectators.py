"""This benchmark measures what spectators cost the server."""

import asyncio
import contextlib
import random
from statistics import median

from benchmarks import servers
from benchmarks.measuring import Bench, Plan, Report, Run, warmed_up
from shared._process.waiting import cancel

_SPECTATORS = 200


class _Audience:
    """Each spectator follows a running match as a browser does, and then picks another."""

    def __init__(self, server: servers.Server) -> None:
        self.positions = 0
        self._server = server
        self._running: list[int] = []

    async def watch(self, members: int) -> None:
        if members:
            await asyncio.gather(self._list_matches(), *(self._follow() for _ in range(members)))

    async def _list_matches(self) -> None:
        while True:
            page = await asyncio.to_thread(self._server.get, "/api/matches?status=live")
            self._running = [match["id"] for match in page["matches"]]
            await asyncio.sleep(0.5)

    async def _follow(self) -> None:
        while True:
            await asyncio.sleep(0.1)
            if self._running:
                await self._read_stream(random.choice(self._running))

    async def _read_stream(self, match: int) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", self._server.settings.api.port)
        with contextlib.closing(writer):
            writer.write(b"GET /api/live?match=%d HTTP/1.0\r\n\r\n" % match)
            async for line in reader:
                self.positions += line.startswith(b"event: position")


async def spectators(plan: Plan) -> list[Report]:
    """Play 500 Reversi matches with 200 spectators and with none."""
    columns = ["Spectators", "Moves/s", "Positions pushed/s", "Gateway and workers µs/move"]
    runs: dict[int, list[list[float]]] = {0: [], _SPECTATORS: []}
    async with warmed_up(servers.parlour()) as bench:
        for _ in range(plan.runs):
            for members, figures in runs.items():
                run, positions = await _watched_run(bench, members, plan.seconds)
                rates = [count / run.tally.seconds for count in (run.tally.moves, positions)]
                playing = run.cpu_us_per_move("gateway", "lobby", "game")
                figures.append([*rates, playing, run.cpu_us_per_move()])
    report = Report("500 Reversi matches, watched", [*columns, "All µs/move"])
    report.rows += [[count, *map(median, zip(*of, strict=True))] for count, of in runs.items()]
    return [report]


async def _watched_run(bench: Bench, members: int, seconds: float) -> tuple[Run, int]:
    audience = _Audience(bench.server)
    watching = asyncio.create_task(audience.watch(members))
    run = await bench.run("reversi", 500, seconds)
    if watching.done():
        watching.result()
    await cancel(watching)
    return run, audience.positions
