"""This module does the slow work on the SQL database.

It recounts leaderboards, erases names, and deletes old addresses and the replays that exceed the
size limit. The work is done in short steps. So any API process can take the next step, and results
are recorded between the steps.
"""

import asyncio
import contextlib
from collections.abc import Sequence

from sqlalchemy import Connection, Engine

from api_service.answers.registry import BY_REALM
from api_service.context import Backends
from api_service.storage import erasing, games, pruning, recount
from api_service.storage._addresses import AddressExpiry
from api_service.storage.database import _SQL_OUTAGE_ERRORS
from shared._monitoring.logs import log
from shared._process.waiting import Attempts, is_set_within
from shared._settings.models import Settings

# Work that another API process or a restore has left is noticed after at most this time.
_IDLE_S = 5.0
_PRUNING_INTERVAL_S = 1.0
_PAUSE_S = 0.01
_MAX_CATCH_UP_S = 3.0


def correct(engine: Engine, settings: Settings) -> bool:
    """Do one step of recounting and one of erasing. Return false if there was nothing to do."""

    def on_dropping(connection: Connection, ids: Sequence[int]) -> None:
        for answers in BY_REALM.values():
            if answers.on_erasing:
                answers.on_erasing(connection, settings, ids)

    return recount.step(engine) | erasing.step(engine, on_dropping)


def limit_of(settings: Settings) -> int | None:
    """Return the limit on the total size of replays in bytes, or None if there is no limit."""
    return round(settings.api.max_replay_mb * pruning.MB) if settings.api.max_replay_mb else None


async def catch_up(backends: Backends) -> None:
    """Work on corrections for a few seconds at most, which is enough for one class's results.

    Any remaining work is left to `keep_maintaining`.
    """
    with contextlib.suppress(*_SQL_OUTAGE_ERRORS):
        async for _ in Attempts(_MAX_CATCH_UP_S, _PAUSE_S):
            if not await asyncio.to_thread(correct, backends.engine, backends.settings):
                return
    backends.has_maintenance_work.set()


async def keep_maintaining(backends: Backends) -> None:
    idle_s = _IDLE_S if limit_of(backends.settings) is None else _PRUNING_INTERVAL_S
    expiry = AddressExpiry(backends.settings.teams.address_days)
    while True:
        await is_set_within(backends.has_maintenance_work, idle_s)
        backends.has_maintenance_work.clear()
        try:
            with contextlib.suppress(*_SQL_OUTAGE_ERRORS):
                if await asyncio.to_thread(_step, backends.engine, backends.settings, expiry):
                    await asyncio.sleep(_PAUSE_S)
                    backends.has_maintenance_work.set()
        except Exception:
            log.exception("the upkeep of the database has failed; it will be tried again")
            await asyncio.sleep(60)


def _step(engine: Engine, settings: Settings, expiry: AddressExpiry) -> bool:
    games.recall(engine)
    limit = limit_of(settings)
    has_pruned = limit is not None and pruning.step(engine, pruning.Rule(limit)).replays > 0
    return correct(engine, settings) | expiry.step(engine) | has_pruned
