"""This benchmark measures the API when many matches are stored.

It requests pages, and then has all results counted again while new matches are played.
"""

import contextlib
import random
import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from statistics import median
from time import perf_counter

from api_service.storage.database import migrate, open_database
from api_service.storage.recording import MAX_RESULTS, record
from benchmarks import servers
from benchmarks.load import Crowd
from benchmarks.measuring import Plan, Report
from benchmarks.servers import Server
from games.contract import Outcome, Placing
from shared._messages.common import MatchResult
from shared._settings.loading import AllSettings
from shared._storage.matches import next_match_id
from shared.errors import SetupError

_MATCHES, _PLAYERS = 1_000_000, 100_000
_FIRST = next_match_id(0, "tictactoe", 0)
_OUTCOME = Outcome("played_out", (Placing("win", 1, 1), Placing("loss", 2, -1)))
_HIGHSCORES = "/api/highscores?game=tictactoe"
_PAGES = (
    _HIGHSCORES,
    *(
        f"{_HIGHSCORES}&{query}"
        for query in ("sort=wins", "bots=false", "min_played=20", "around=player7")
    ),
    "/api/matches?game=tictactoe",
    "/api/players/player7",
    "/api/head-to-head?game=tictactoe&player=player7",
    "/api/players?search=YER7",
)
_TOKEN = "bench"


async def history(plan: Plan) -> list[Report]:
    """Measure pages and a recount with 1,000,000 matches of 100,000 players."""
    with _serving(_MATCHES, _PLAYERS) as large:
        with _serving(_MATCHES // 100, _PLAYERS // 100) as small:
            pages = _compare_pages(small, large, 100 * plan.runs)
        return [pages, await _recount(large)]


@contextlib.contextmanager
def _serving(matches: int, players: int) -> Iterator[Server]:
    with tempfile.TemporaryDirectory(prefix="parlour-bench-") as folder:
        url = f"sqlite:///{Path(folder, 'history.sqlite')}"
        fill(url, matches, players)
        with servers.parlour(database_url=url, admin_token=_TOKEN) as server:
            yield server


def fill(url: str, matches: int, players: int, replay_bytes: int = 0) -> None:
    """Store that many made-up results in the database at `url`."""
    names = [f"player{number}" for number in range(players)]
    chance, ids = random.Random(1), iter(range(_FIRST, _FIRST + 64 * matches, 64))
    engine = open_database(AllSettings(database_url=url))
    migrate(engine)
    while results := [
        MatchResult(
            id_, chance.sample(names, 2), _OUTCOME, "played_out", 0, chance.randbytes(replay_bytes)
        )
        for id_ in islice(ids, MAX_RESULTS)
    ]:
        record(engine, results)
    engine.dispose()


def _compare_pages(small: Server, large: Server, requests: int) -> Report:
    """Time each page on both servers, in random order so that other load affects both alike."""
    columns = ["Page", "CPU: a hundredth", "all", "ratio", "Median: a hundredth", "all", "ratio"]
    report, chance, both = Report("Pages, in ms", columns), random.Random(1), (small, large)
    for page in _PAGES:
        for server in both:
            server.get(page)
        times_ms: tuple[list[float], ...] = ([], [])
        before_s = [server.cpu_s()["api"] for server in both]
        for which in chance.sample([0, 1] * requests, 2 * requests):
            times_ms[which].append(_page_ms(both[which], page))
        few, many = ((both[n].cpu_s()["api"] - before_s[n]) * 1000 / requests for n in (0, 1))
        quick, slow = map(median, times_ms)
        report.rows.append([page, few, many, many / few, quick, slow, slow / quick])
    return report


def _page_ms(server: Server, page: str) -> float:
    started_at = perf_counter()
    server.get(page)
    return (perf_counter() - started_at) * 1000


async def _recount(server: Server) -> Report:
    """Void the first match, so that all are counted again, and kill the API half-way through."""
    stored, started_at, api_cpu_s = server.recorded(), perf_counter(), -server.cpu_s()["api"]
    backlog = server.ask(f"/api/admin/matches/{_FIRST}/void", method="POST")
    played, waits_s, has_killed = 0, [], False
    with contextlib.closing(Crowd(server.port)) as crowd:
        await crowd.log_in(20)
        while backlog["recounting"]:
            if kills := not has_killed and backlog["matches_to_recount"] < stored / 2:
                api_cpu_s += server.cpu_s()["api"]
                server.kill("api")
                has_killed = True
            played += (await crowd.play("tictactoe", 10, 1, 0.05)).matches
            if kills:
                server.wait_until_ready()
            ended_at = perf_counter()
            server.wait_until_recorded(stored + played)
            waits_s.append(perf_counter() - ended_at)
            backlog = server.ask("/api/admin/corrections")
    figures = [perf_counter() - started_at, api_cpu_s + server.cpu_s()["api"], played]
    if (counted := _seats_counted(server) / 2) != stored + played - 1:
        raise SetupError(f"The recount found {counted} of {stored + played - 1} matches.")
    columns = ["Seconds", "API's CPU s", "Matches played meanwhile", "Result waits s: p50", "max"]
    title = f"A recount of {stored:,} matches" + (", killed half-way" if has_killed else "")
    return Report(title, columns, [[*figures, median(waits_s or [0]), max(waits_s, default=0)]])


def _seats_counted(server: Server) -> int:
    seats, cursor = 0, ""
    while cursor is not None:
        page = server.get(f"{_HIGHSCORES}&limit=1000&cursor={cursor}")
        seats += sum(entry["played"] for entry in page["entries"])
        cursor = page["next_cursor"]
    return seats
