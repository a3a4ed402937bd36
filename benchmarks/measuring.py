"""This module has what all benchmarks share: their plan, a measured run, and a report."""

import contextlib
from collections.abc import AsyncIterator, Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from statistics import median

from benchmarks.load import Crowd, Tally
from benchmarks.servers import Server

# These are the parts of the server that reports list. The others use almost no CPU time.
PARTS = ("gateway", "lobby", "game", "redis", "api")


@dataclass(frozen=True)
class Plan:
    """A plan says how long each run of a benchmark lasts, and how many runs there are."""

    seconds: float
    runs: int


@dataclass
class Report:
    title: str
    columns: Sequence[str]
    rows: list[Sequence[object]] = field(default_factory=list)

    def as_markdown(self) -> str:
        cells = [list(self.columns), *([_shown(cell) for cell in row] for row in self.rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        cells.insert(1, ["-" * width for width in widths])
        rows = (" | ".join(map(str.rjust, row, widths)) for row in cells)
        return "\n".join([self.title, "", *(f"| {row} |" for row in rows)])


def _shown(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    return f"{cell:.3g}" if isinstance(cell, float) and cell < 100 else f"{cell:,.0f}"


@dataclass
class Run:
    tally: Tally
    cpu_s: Mapping[str, float]  # The key is the name of a part of the server.

    def cpu_us_per_move(self, *parts: str) -> float:
        """Return the microseconds of CPU per move of the named parts, or else of all parts."""
        return sum(self.cpu_s.get(part, 0) for part in parts or self.cpu_s) / self.tally.moves * 1e6


@dataclass
class Bench:
    """A bench is a server under test together with the clients that play on it."""

    server: Server
    crowd: Crowd
    matches_played: int = 0

    async def run(self, game: str, matches: int, seconds: float, think_s: float = 0) -> Run:
        """Play matches. Count CPU time from the first subscription to the last stored result."""
        await self.crowd.log_in(2 * matches)
        before = self.server.cpu_s()
        tally = await self.crowd.play(game, matches, seconds, think_s)
        self.matches_played += tally.matches
        self.server.wait_until_recorded(self.matches_played)
        return Run(tally, used_since(before, self.server))


def used_since(before: Mapping[str, float], server: Server) -> dict[str, float]:
    return {part: now - before[part] for part, now in server.cpu_s().items()}


@contextlib.asynccontextmanager
async def warmed_up(start: AbstractContextManager[Server]) -> AsyncIterator[Bench]:
    """Start a server, and play on it briefly so that start-up costs are not measured."""
    with start as server, contextlib.closing(Crowd(server.port)) as crowd:
        bench = Bench(server, crowd)
        await bench.run("tictactoe", 1, 0.5)
        yield bench


def middle(runs: Iterable[Run], figure: Callable[[Run], float]) -> float:
    """Return the median of one figure over all runs."""
    return median(map(figure, runs))
