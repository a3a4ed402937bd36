"""This benchmark lets the built-in bots play Okey, HexChess, RoboRally and Catan."""

import asyncio
from statistics import median

from sqlmodel import Session, select

from api_service.storage.database import open_database
from api_service.storage.tables import MatchRow
from benchmarks import servers
from benchmarks.measuring import PARTS, Plan, Report, used_since
from bots.client import BotOptions
from bots.registry import BOTS
from games.messages import Action
from games.registry import GAMES
from shared._storage.packing import steps_of, unpack_replay
from shared.realms import REALM_OF_GAME

_TABLES = {"okey": 50, "hexchess": 10, "roborally": 5, "catan": 10}


async def other_games(plan: Plan) -> list[Report]:
    """Measure CPU per action in Okey, HexChess, RoboRally and Catan.

    A run is one match per table.
    """
    report = Report("CPU µs per action", ["Game", "Tables", "Actions", "All", *PARTS])
    for game, tables in _TABLES.items():
        runs = [await _play(game, tables) for _ in range(plan.runs)]
        report.rows.append([game, tables, *map(median, zip(*runs, strict=True))])
    return [report]


async def _play(game: str, tables: int) -> list[float]:
    with servers.parlour(catan={"min_players": 4}) as server:
        port = server.settings.realm(REALM_OF_GAME[game].name).port
        count = tables * GAMES[game].seats[-1]
        bot_options = [
            BotOptions(game, "127.0.0.1", port, f"bot{index}", matches=1, index=index, count=count)
            for index in range(count)
        ]
        before = server.cpu_s()
        await asyncio.wait_for(asyncio.gather(*map(BOTS[game], bot_options)), 600)
        server.wait_until_recorded(tables)
        used, actions = used_since(before, server), _stored_actions(server)
    seconds = [sum(used.values()), *(used[part] for part in PARTS)]
    return [actions, *(cpu_s / actions * 1e6 for cpu_s in seconds)]


def _stored_actions(server: servers.Server) -> int:
    engine = open_database(server.settings)
    with Session(engine) as sql:
        replays = [unpack_replay(blob) for blob in sql.exec(select(MatchRow.replay))]
    engine.dispose()
    return sum(isinstance(step.cause, Action) for replay in replays for step in steps_of(replay))
