"""Plays Tic-tac-toe against `parlour serve`, and checks whether its memory keeps growing."""

import contextlib

import redis

from benchmarks.load import Crowd
from benchmarks.measuring import Report
from benchmarks.servers import parlour

PARTS = ("gateway", "lobby", "game", "chat", "api", "redis")
_MATCHES_AT_ONCE = 100
_SAMPLES = 10
_MIB = 1 << 20
_NOISE_MIB = 3  # From the 50,000th match to the 80,000th, this allows 105 bytes for each match.


async def soak(matches):
    """Play the matches, and return a report with one row after each tenth of them.

    A row is measured once all results so far are in SQL.
    """
    columns = ("matches", *(f"{part} MiB" for part in PARTS), "Redis data MiB", "Redis keys")
    report, played = Report("Resident memory, and what Redis holds", columns), 0
    with parlour() as server, contextlib.closing(Crowd(server.port)) as crowd:
        processes = dict(server._parts())
        store = redis.Redis.from_url(server.redis_url, protocol=2)
        for sample in range(1, _SAMPLES + 1):
            while played < matches * sample / _SAMPLES:
                played += (await crowd.play("tictactoe", _MATCHES_AT_ONCE, seconds=1)).matches
            server.wait_until_recorded(played)
            resident = [processes[part].memory_info().rss / _MIB for part in PARTS]
            held = store.info("memory")["used_memory"] / _MIB
            report.rows.append((played, *resident, held, store.dbsize()))
    return report


def growth(report):
    """Describe each column that has grown.

    A column has grown if its least value in the last three samples exceeds its peak in the first
    half.
    """
    early, late = report.rows[: _SAMPLES // 2], report.rows[-3:]
    return [
        f"{name} has grown by {grown:.1f}"
        for index, name in enumerate(report.columns[1:], 1)
        if (grown := min(r[index] for r in late) - max(r[index] for r in early)) > _NOISE_MIB
    ]
