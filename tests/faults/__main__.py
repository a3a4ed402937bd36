"""Provides `python -m tests.faults run` and `memory`. docs/faults.md explains the method."""

import os
import tempfile
import time
from pathlib import Path
from typing import Annotated

import typer
import uvloop

from tests.faults import harness, soak
from tests.faults.faults import BASIC_FAULTS, LONG_OUTAGE, SENTINEL_FAULTS

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


@app.command()
def run(
    faults: Annotated[int, typer.Option(min=1, help="At least this many.")] = 200,
    seed: Annotated[int, typer.Option(help="Fixes the faults and their order.")] = 1,
    clock: Annotated[float, typer.Option(min=0.1, help="Seconds for a turn.")] = 2,
    sentinel: Annotated[bool, typer.Option(help="With replicas, Sentinels and failovers.")] = False,
):
    """Let bots of all games play through faults, and check what they saw."""
    rounds = [
        *harness.plan_rounds(faults, seed, (1, 3), SENTINEL_FAULTS if sentinel else BASIC_FAULTS),
        [LONG_OUTAGE],
    ]
    plan = harness.Plan(rounds, seed, clock_s=clock, turns=30, has_sentinels=sentinel)
    folder, started_at = Path(tempfile.mkdtemp(prefix="parlour-faults-")), time.monotonic()
    print(f"The services log to {folder / 'services.log'}.\n", flush=True)
    result = harness.run(plan, folder)
    findings = result.findings
    print(result.pauses().as_markdown(), result.matches().as_markdown(), sep="\n\n")
    if sentinel:
        print(f"\n{result.resumptions().as_markdown()}\n\n{len(result.promotions)} failovers.")
    print(
        f"\n{sum(map(len, plan.rounds))} faults in {time.monotonic() - started_at:.0f} s; "
        f"{findings.frames:,} frames and {findings.whispers:,} whispers compared."
    )
    _conclude(findings.problems)


@app.command()
def memory(matches: Annotated[int, typer.Option(min=1)] = 100_000):
    """Play Tic-tac-toe, and check that no process and nothing in Redis keeps growing."""
    report = uvloop.run(soak.soak(matches))
    print(report.as_markdown(), end="\n\n")
    _conclude(soak.growth(report))


def _conclude(problems):
    print("Load average: {:.1f}, {:.1f}, {:.1f}.".format(*os.getloadavg()))
    print(*problems or ["No problems."], sep="\n")
    raise typer.Exit(bool(problems))


app(prog_name="python -m tests.faults")
