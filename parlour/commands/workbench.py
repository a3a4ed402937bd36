"""This module has the commands `parlour check` and `parlour spar`."""

import contextlib
import io
import math
import shutil
import signal
import sys
from collections.abc import Callable, Coroutine, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from parlour._options import ConfigFile
from shared._process.importing import without_garbage_collection
from shared.errors import SetupError

if TYPE_CHECKING:
    from shared._bots.programs import Program
    from workbench._match_runner import Setup
    from workbench.check.explain import Result
    from workbench.spar.archive import Archive
    from workbench.spar.tally import Tally

_USUAL_MATCHES = 20

Game = Annotated[str, typer.Argument(help="A game, such as reversi.")]
Words = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[-- COMMAND...]", help="Starts your client. It may hold {host}, {port} and {name}."
    ),
]
Dialect = Annotated[str, typer.Option(help="Where a protocol has a port for each of several.")]
Clock = Annotated[
    float | None, typer.Option(min=0.05, max=3600, help="Seconds for a move. Default: 10.")
]
_StartTimeout = Annotated[
    int | None, typer.Option(min=1, max=86_400, help="Seconds for a client to start. Default: 20.")
]
Json = Annotated[bool, typer.Option("--json", help="Print the results as JSON.")]


def check(
    game: Game,
    command: Words = None,
    drill: Annotated[list[str] | None, typer.Option(help="Run only this; may be repeated.")] = None,
    as_json: Json = False,
    junit: Annotated[Path | None, typer.Option(help="Also write JUnit XML to this file.")] = None,
    keep: Annotated[Path | None, typer.Option(help="A folder for each drill's wire log.")] = None,
    dialect: Dialect = "",
    clock: Clock = None,
    timeouts: _StartTimeout = None,
    seed: Annotated[int, typer.Option(help="Another gives other deals and rivals' moves.")] = 0,
    config: ConfigFile = None,
) -> None:
    """Test a client in drills, and say what is wrong. Without a command, wait for a client."""
    with without_garbage_collection():
        from workbench.check import report
        from workbench.wirelog import write_lines

    setup = _set_up(game, config, dialect, clock, timeouts, is_by_hand=not command)
    results: list[Result] = []
    program = _typed(command) if command else None
    _run(_check(setup, program, drill or [], seed, keep, results, is_quiet=as_json))
    print(report.as_json(setup.rules.id, results) if as_json else report.tally(results))
    if junit:
        write_lines(junit, [report.as_junit(setup.rules.id, results)])
    raise typer.Exit(not all(result.passed for result in results))


async def _check(
    setup: "Setup",
    program: "Program | None",
    names: list[str],
    seed: int,
    keep: Path | None,
    results: "list[Result]",
    *,
    is_quiet: bool,
) -> None:
    from workbench._match_runner import open_match_runner
    from workbench.check.report import as_text
    from workbench.check.runner import Check, drills_of

    async with open_match_runner(setup) as match_runner:
        drills = drills_of(match_runner, names)
        contestant = await match_runner.enter("student", program)
        async for result in Check(match_runner, contestant, seed, keep, _say).run(drills):
            results.append(result)
            if not is_quiet:
                print(as_text(result, min(shutil.get_terminal_size().columns, 100)), flush=True)


def spar(
    game: Game,
    command: Words = None,
    program: Annotated[
        list[Path] | None, typer.Option(help="A TOML file with a command; may be repeated.")
    ] = None,
    against: Annotated[str, typer.Option(help="The built-in bots' level. Default: casual.")] = "",
    matches: Annotated[
        int | None,
        typer.Option(min=1, max=1_000_000, help="In all. Default: 20, or what evens seats out."),
    ] = None,
    as_json: Json = False,
    keep: Annotated[
        Path | None, typer.Option(help="A new folder for wire logs and replays.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="Repeats the dice and shuffles.")] = None,
    dialect: Dialect = "",
    clock: Clock = None,
    timeouts: _StartTimeout = None,
    scenario: Annotated[str | None, typer.Option(help="Where a game has several boards.")] = None,
    config: ConfigFile = None,
) -> None:
    """Play many matches against built-in bots, or between programs, and report the score."""
    with without_garbage_collection():
        import secrets

        from shared._games.levels import level_named
        from workbench.spar import report

    setup = replace(_set_up(game, config, dialect, clock, timeouts), scenario=scenario)
    tallies: list[Tally] = []
    programs, level = _programs(command, program or []), level_named(setup.rules.id, against)
    seed = secrets.randbelow(1_000_000) if seed is None else seed
    try:
        _run(_spar(setup, programs, level, matches, seed, keep, tallies))
    finally:  # The matches that were played before a Ctrl-C are still reported.
        if any(tally.matches for tally in tallies):
            rules = setup.rules
            print(
                report.as_json(rules.id, seed, tallies)
                if as_json
                else report.as_text(seed, tallies)
            )
            if keep:
                _say(f"To watch the replays: parlour serve --data-dir {keep}")


async def _spar(
    setup: "Setup",
    programs: "dict[str, Program]",
    level: str,
    matches: int | None,
    seed: int,
    keep: Path | None,
    tallies: "list[Tally]",
) -> None:
    from workbench._match_runner import open_match_runner
    from workbench.spar.runner import Spar
    from workbench.spar.schedule import cycle

    async with open_match_runner(setup) as match_runner:
        entered = {name: await match_runner.enter(name, one) for name, one in programs.items()}
        even = cycle(len(programs), match_runner.table_size)
        matches = matches or math.ceil(_USUAL_MATCHES / even) * even
        if matches % even:
            _say(f"Seats and opponents even out only over a multiple of {even} matches.")
        with contextlib.ExitStack() as stack:
            archive = (
                stack.enter_context(contextlib.closing(_archive(keep, setup))) if keep else None
            )
            sparring = Spar(match_runner, entered, level, seed, archive)
            tallies += sparring.tallies
            show = stack.enter_context(_progress(setup.rules.title, matches))
            async for number in sparring.run(matches):
                show(number)


@contextlib.contextmanager
def _progress(title: str, matches: int) -> Iterator[Callable[[int], None]]:
    """Show the progress as a bar on a terminal, or as ten lines in a log."""

    def say(number: int) -> None:
        if number * 10 % matches < 10:
            _say(f"{number}/{matches} matches")

    if not sys.stderr.isatty():
        yield say
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task(title, total=matches)
        yield lambda number: bar.update(task, completed=number)


def _archive(folder: Path, setup: "Setup") -> "Archive":
    from workbench.spar.archive import Archive

    return Archive(folder, setup.settings)


def _programs(command: list[str] | None, files: list[Path]) -> "dict[str, Program]":
    """Return the programs under unique names. Two versions of one bot often have the same name."""
    from shared._bots.programs import load_program

    programs: dict[str, Program] = {}
    for one in [*([_typed(command)] if command else []), *map(load_program, files)]:
        names = (one.name + f" ({n})" * (n > 1) for n in range(1, len(files) + 2))
        programs[next(name for name in names if name not in programs)] = one
    if not programs:
        raise SetupError("Give a command after --, or a file with --program.")
    return programs


def _typed(command: list[str]) -> "Program":
    from shared._bots.programs import typed_program

    return typed_program("student", command)


def _set_up(
    game: str,
    config: Path | None,
    dialect: str,
    clock_s: float | None,
    start_s: int | None,
    *,
    is_by_hand: bool = False,
) -> "Setup":
    with without_garbage_collection():
        from parlour.checks.plugins import require_game
        from shared._monitoring.logs import configure_logs
        from shared._settings.loading import load_settings
        from shared._settings.models import LogSettings
        from workbench._match_runner import Setup
        from workbench._timeouts import FOR_MANUAL_START, Timeouts

    if sys.platform == "win32":
        raise SetupError("This command does not run on Windows; use WSL.")
    rules = require_game(game)
    if clock_s is not None and math.isnan(clock_s):
        raise SetupError("--clock takes a number of seconds.")
    # The locale may lack characters that a program prints.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    configure_logs(LogSettings(level="error", format="text"), "workbench")
    timeouts = FOR_MANUAL_START if is_by_hand else Timeouts()
    timeouts = replace(timeouts, start_s=start_s or timeouts.start_s)
    return Setup(rules, load_settings(config), dialect.strip().lower(), clock_s, timeouts=timeouts)


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _run(work: Coroutine[Any, Any, None]) -> None:
    """Run the work. Only the first signal cancels it, so that it can stop its programs in peace."""
    import asyncio

    caught: list[int] = []

    async def main() -> None:
        task = asyncio.create_task(work)

        def interrupt(number: int) -> None:
            if not caught:
                task.cancel()
            caught.append(number)

        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            # `nohup` has SIGHUP ignored, and that must stay so.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                asyncio.get_running_loop().add_signal_handler(number, interrupt, number)
        with contextlib.suppress(asyncio.CancelledError):
            await task

    asyncio.run(main())
    if caught:
        raise typer.Exit(128 + caught[0])


def register(app: typer.Typer) -> None:
    app.command()(check)
    app.command()(spar)
