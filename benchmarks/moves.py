"""These benchmarks measure closed-loop play, in which every client moves as soon as it may."""

from collections.abc import Sequence
from functools import partial
from statistics import median

from benchmarks import servers
from benchmarks.measuring import PARTS, Bench, Plan, Report, Run, middle, warmed_up

_FIGURES = ("Moves/s", "p50 ms", "p99 ms", "CPU µs/move")


async def moves(plan: Plan) -> list[Report]:
    """Compare moves per second, round trip and CPU per move with the baseline."""
    cases = [("tictactoe", 1), ("tictactoe", 50), ("tictactoe", 500), ("reversi", 500)]
    columns = ["Server", "Game", "Matches", *_FIGURES]
    speed = Report("Closed-loop play", [*columns, "Against baseline"])
    shares = Report("CPU µs per move, by part", ["Game", "Matches", *PARTS])
    async with warmed_up(servers.baseline()) as bare, warmed_up(servers.parlour()) as ours:
        for game, matches in cases:
            theirs, mine = [], []
            # The servers take turns, so that other load affects both alike.
            for _ in range(plan.runs):
                theirs.append(await bare.run("tictactoe", matches, plan.seconds))
                mine.append(await ours.run(game, matches, plan.seconds))
            ratio = middle(mine, Run.cpu_us_per_move) / middle(theirs, Run.cpu_us_per_move)
            speed.rows.append(["baseline", "tictactoe", matches, *_figures(theirs), ""])
            speed.rows.append(["Parlour", game, matches, *_figures(mine), f"{ratio:.2f}x"])
            by_part = [median(run.cpu_us_per_move(part) for run in mine) for part in PARTS]
            shares.rows.append([game, matches, *by_part])
    return [speed, shares]


async def many_matches(plan: Plan) -> list[Report]:
    """Measure the CPU time per move at 500 and at 5,000 matches."""
    runs: dict[int, list[Run]] = {500: [], 5000: []}
    async with warmed_up(servers.parlour()) as bench:
        for _ in range(plan.runs):
            for matches, so_far in runs.items():
                so_far.append(await bench.run("tictactoe", matches, plan.seconds))
    rows: list[Sequence[object]] = [[matches, *_figures(of)] for matches, of in runs.items()]
    return [Report("Tic-tac-toe at scale", ["Matches", *_FIGURES], rows)]


def _figures(runs: list[Run]) -> list[float]:
    return [
        middle(runs, lambda run: run.tally.moves / run.tally.seconds),
        middle(runs, lambda run: run.tally.percentile_ms(50)),
        middle(runs, lambda run: run.tally.percentile_ms(99)),
        middle(runs, Run.cpu_us_per_move),
    ]


async def workers(plan: Plan) -> list[Report]:
    """Measure how 1, 2, 4 and 8 game workers share 500 matches."""
    columns = ["Workers", "Moves/s", "Workers' µs/move", "All µs/move", "Least share %", "Most %"]
    report = Report("Game workers at 500 Tic-tac-toe matches", columns)
    for count in (1, 2, 4, 8):
        async with warmed_up(servers.parlour(game_workers=count)) as bench:
            report.rows.append([count, *await _measure_shares(bench, plan)])
    return [report]


async def _measure_shares(bench: Bench, plan: Plan) -> list[float]:
    play = partial(bench.run, "tictactoe", 500)
    await play(2)  # This gives the last worker time to get its share of the matches.
    before = bench.server.worker_cpu_s()
    runs = [await play(plan.seconds) for _ in range(plan.runs)]
    used = [now - then for now, then in zip(bench.server.worker_cpu_s(), before, strict=True)]
    return [
        _figures(runs)[0],
        middle(runs, lambda run: run.cpu_us_per_move("game")),
        middle(runs, Run.cpu_us_per_move),
        100 * min(used) / sum(used),
        100 * max(used) / sum(used),
    ]
