"""This module has the command `parlour bench`."""

from typing import Annotated

import typer

from shared.errors import SetupError


def bench(
    scenarios: Annotated[
        list[str] | None, typer.Argument(help="Default: moves. `list` names them; `all` runs all.")
    ] = None,
    seconds: Annotated[float, typer.Option(min=0.1, max=600, help="Length of a run.")] = 5,
    runs: Annotated[int, typer.Option(min=1, max=99, help="Figures are medians of these.")] = 3,
) -> None:
    """Measure the speed of a private copy of the server, with real TCP clients."""
    from benchmarks.measuring import Plan
    from benchmarks.scenarios import SCENARIOS
    from parlour.services import run_loop

    names = list(SCENARIOS) if scenarios == ["all"] else scenarios or ["moves"]
    if names == ["list"]:
        print("\n".join(f"{name:<14}{run.__doc__}" for name, run in SCENARIOS.items()))
        return
    if unknown := [name for name in names if name not in SCENARIOS]:
        raise SetupError(f"There is no scenario {unknown[0]!r}; see `parlour bench list`.")
    for name in names:
        for report in run_loop(SCENARIOS[name](Plan(seconds, runs))):
            print(report.as_markdown(), end="\n\n", flush=True)


def register(app: typer.Typer) -> None:
    app.command()(bench)
