"""These benchmarks measure a server with many slow players, with many logins, and with nobody."""

import asyncio
from statistics import median

from benchmarks import servers
from benchmarks.measuring import Bench, Plan, Report, used_since, warmed_up

_MATCHES = 5000


async def crowd(plan: Plan) -> list[Report]:
    """Play 5,000 matches on 10,000 connections, each at one move per second."""
    columns = ["Moves/s", "p50 ms", "p99 ms", "CPU µs/move", "Added KB/connection", "All MB"]
    runs = []
    for _ in range(plan.runs):
        async with warmed_up(servers.parlour()) as bench:
            runs.append(await _crowd_run(bench, max(plan.seconds, 15)))
    medians = [median(figures) for figures in zip(*runs, strict=True)]
    return [Report("10,000 connections", columns, [medians])]


async def _crowd_run(bench: Bench, seconds: float) -> list[float]:
    empty = bench.server.memory_bytes()
    await bench.crowd.log_in(2 * _MATCHES)
    playing = asyncio.create_task(bench.run("tictactoe", _MATCHES, seconds, think_s=1))
    await asyncio.sleep(seconds)
    rate = bench.crowd.tally.moves / seconds
    full = await asyncio.to_thread(bench.server.memory_bytes)
    run = await playing
    return [
        *(rate, run.tally.percentile_ms(50), run.tally.percentile_ms(99), run.cpu_us_per_move()),
        *((full - empty) / (2 * _MATCHES) / 1000, full / 1e6),
    ]


async def logins(plan: Plan) -> list[Report]:
    """Measure the CPU time per login while 1,000 and 10,000 players arrive."""
    costs: dict[int, list[float]] = {1000: [], 10_000: []}
    for _ in range(plan.runs):
        for players, runs in costs.items():
            async with warmed_up(servers.parlour()) as bench:
                before = bench.server.cpu_s()
                await bench.crowd.log_in(players)
                runs.append(sum(used_since(before, bench.server).values()) / players * 1e6)
    report = Report("Logins", ["Players", "CPU µs/login"])
    report.rows += [[players, median(runs)] for players, runs in costs.items()]
    return [report]


async def idle(plan: Plan) -> list[Report]:
    """Measure how long `parlour serve` takes to start, and what it uses when idle."""
    seconds, runs = max(plan.seconds, 20), []
    for _ in range(plan.runs):
        with servers.parlour() as server:
            server.wait_until_ready()
            start = [server.ready_s, server.total_cpu_s()]
            await asyncio.sleep(2)
            before = server.cpu_s()
            await asyncio.sleep(seconds)
            busy = 100 * sum(used_since(before, server).values()) / seconds
            runs.append([*start, busy, server.proportional_bytes() / 1e6])
    medians = [median(figures) for figures in zip(*runs, strict=True)]
    columns = ["Ready after s", "CPU s until ready", "% of a core", "PSS MB"]
    return [Report("The idle stack", columns, [medians])]
