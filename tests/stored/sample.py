"""Takes a sample of what this release stores: `python -m tests.stored.sample FOLDER`.

Do that once for each new format, and never change the samples of earlier ones.
"""

import asyncio
import contextlib
import gzip
import sqlite3
import sys
import tempfile
from pathlib import Path

import msgspec

from bots.registry import BOTS
from games.registry import GAMES
from tests.support.redis_server import RedisServer
from tests.support.stacks import ThreadStack, run_bots, settings_on_free_ports
from tests.support.waiting import until

SEATS = {game: min(rules.seats[-1], 4) for game, rules in GAMES.items()}


def _options(stack, **options):
    return [
        one for game in GAMES for one in stack.bot_options(game, SEATS[game], name=game, **options)
    ]


def _hold_tournament(stack):
    bots = stack.bot_options("tictactoe", 2, name="entrant", wait=True, matches=1)
    terms = {"game": "tictactoe", "format": "round_robin", "players": [one.name for one in bots]}
    terms |= {"pause_seconds": 0, "patience_seconds": 30}
    headers = {"Authorization": f"Bearer {stack.settings.admin_token}"}
    stack.http.post("/api/tournaments", json=terms, headers=headers).raise_for_status()
    run_bots(bots)
    until(lambda: 'INSERT INTO "tournaments"' in _sql(stack))


def _sql(stack):
    with contextlib.closing(sqlite3.connect(stack.settings.data_dir / "parlour.sqlite")) as sql:
        return "\n".join(sql.iterdump())


async def _hashes_in_mid_play(stack, redis):
    playing = [asyncio.create_task(BOTS[one.game](one)) for one in _options(stack, think_s=1)]
    await asyncio.sleep(5)
    await asyncio.to_thread(until, lambda: stack.get("/api/matches", status="live")["total"] == 6)
    # One script, so that it is one moment. Leases and streams are left out: they do not last.
    hashes = redis.eval(
        "local all = {} for _, key in ipairs(redis.call('KEYS', 'parlour:*')) do "
        "if redis.call('TYPE', key).ok == 'hash' and not key:find('%.') then "
        "table.insert(all, {key, redis.call('HGETALL', key)}) end end return all",
        0,
    )
    sql = _sql(stack)
    for task in playing:
        task.cancel()
    return hashes, sql


def take(folder):
    with tempfile.TemporaryDirectory() as data, contextlib.closing(RedisServer()) as redis:
        settings = settings_on_free_ports(
            redis_url=redis.url,
            data_dir=data,
            admin_token="sample",
            gateway={"drain_seconds": 0},
            hexchess={"move_limit": 30},
            catan={"min_players": 4, "max_turns": 24},
        )
        with contextlib.closing(ThreadStack(settings)) as stack:
            _hold_tournament(stack)
            run_bots(_options(stack, matches=1))
            hashes, sql = asyncio.run(_hashes_in_mid_play(stack, redis.client))
    folder.mkdir(exist_ok=True)
    (folder / "redis.msgpack.gz").write_bytes(gzip.compress(msgspec.msgpack.encode(hashes)))
    (folder / "results.sql.gz").write_bytes(gzip.compress(sql.encode()))


if __name__ == "__main__":
    take(Path(sys.argv[1]))
