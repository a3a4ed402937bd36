"""The long work on SQL: recounts, erasures and the limit on replays.

It comes in short steps that store their progress, so any replica takes the next one, and results
are recorded in between.
"""

import asyncio
import contextlib
from collections.abc import Sequence

from sqlalchemy import Connection, Engine

from api_service.answers.registry import BY_REALM
from api_service.context import Backends
from api_service.storage import erasing, games, pruning, recount
from api_service.storage.database import SQL_AWAY
from shared._monitoring.logs import log
from shared._process.waiting import Attempts, is_set_within
from shared._settings.models import Settings

_IDLE_S = 5.0  # what another replica or a restore has left waits so long
_PRUNING_S = 1.0
_PAUSE_S = 0.01
_PATIENCE_S = 3.0


def correct(engine: Engine, settings: Settings) -> bool:
    """Takes a step of each kind of correction. False if none was left."""

    def on_dropping(connection: Connection, ids: Sequence[int]) -> None:
        for answers in BY_REALM.values():
            if answers.on_erasing:
                answers.on_erasing(connection, settings, ids)

    return recount.step(engine) | erasing.step(engine, on_dropping)


def limit_of(settings: Settings) -> int | None:
    """On replays, in bytes."""
    return round(settings.api.max_replay_mb * pruning.MB) if settings.api.max_replay_mb else None


async def catch_up(stack: Backends) -> None:
    """Works for a few seconds at most, in which a class's corrections are done.

    It leaves the rest to `keep_up`.
    """
    with contextlib.suppress(*SQL_AWAY):
        async for _ in Attempts(_PATIENCE_S, _PAUSE_S):
            if not await asyncio.to_thread(correct, stack.engine, stack.settings):
                return
    stack.has_maintenance_work.set()


async def keep_maintaining(stack: Backends) -> None:
    idle_s = _IDLE_S if limit_of(stack.settings) is None else _PRUNING_S
    while True:
        await is_set_within(stack.has_maintenance_work, idle_s)
        stack.has_maintenance_work.clear()
        try:
            with contextlib.suppress(*SQL_AWAY):
                if await asyncio.to_thread(_step, stack.engine, stack.settings):
                    await asyncio.sleep(_PAUSE_S)
                    stack.has_maintenance_work.set()
        except Exception:
            log.exception("the upkeep of the database has failed; it will be tried again")
            await asyncio.sleep(60)


def _step(engine: Engine, settings: Settings) -> bool:
    games.recall(engine)
    limit = limit_of(settings)
    has_pruned = limit is not None and pruning.step(engine, pruning.Rule(limit)).replays > 0
    return correct(engine, settings) or has_pruned
