"""Pages over a long history."""

import random
import tempfile
from itertools import islice
from pathlib import Path
from statistics import median
from time import perf_counter

from api_service.storage.database import migrate, open_database
from api_service.storage.recording import MAX_RESULTS, record
from benchmarks import servers
from benchmarks.measuring import Plan, Report
from games.contract import Outcome, Placing
from shared.config import AllSettings
from shared.matches import next_match_id
from shared.messages import MatchResult

_PLAYERS = [f"player{number}" for number in range(1000)]
_OUTCOME = Outcome("played_out", (Placing("win", 1, 1), Placing("loss", 2, -1)))
_PAGES = ("/api/highscores?game=tictactoe", "/api/matches?game=tictactoe", "/api/players/player7")


async def history(plan: Plan) -> list[Report]:
    """Pages with 10,000 and with 1,000,000 stored matches among 1,000 players."""
    report = Report("Page times in ms, SQLite", ["Stored matches", *_PAGES])
    chance, ids = random.Random(1), iter(range(next_match_id(0, "tictactoe", 0), 2**53, 64))
    with tempfile.TemporaryDirectory(prefix="parlour-bench-") as folder:
        url = f"sqlite:///{Path(folder, 'history.sqlite')}"
        engine, stored = open_database(AllSettings(database_url=url)), 0
        migrate(engine)
        for wanted in (10_000, 1_000_000):
            while stored < wanted:
                results = [
                    MatchResult(id_, chance.sample(_PLAYERS, 2), _OUTCOME, "played_out", 0, b"")
                    for id_ in islice(ids, MAX_RESULTS)
                ]
                stored += record(engine, results)
            with servers.parlour(database_url=url) as server:
                times = [_page_ms(server, page, 100 * plan.runs) for page in _PAGES]
                report.rows.append([server.recorded(), *times])
        engine.dispose()
    return [report]


def _page_ms(server: servers.Server, page: str, requests: int) -> float:
    times = []
    for _ in range(requests):
        started_at = perf_counter()
        server.get(page)
        times.append(perf_counter() - started_at)
    return median(times) * 1000
