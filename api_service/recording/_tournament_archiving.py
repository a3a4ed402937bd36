"""This module moves finished tournaments from Redis to SQL.

Several API processes can safely do this at the same time.
"""

import asyncio
import contextlib

from api_service._service_requests import post, request_id
from api_service.context import Backends
from api_service.storage import tournaments as archive
from api_service.storage.database import _SQL_OUTAGE_ERRORS
from api_service.tournaments import store
from api_service.tournaments._void_marks import copy_to_lobbies
from shared._admin.admin_requests import ForgetTournament
from shared._monitoring.logs import log
from shared.streams.layout import stream
from shared.streams.link import LINK_ERRORS

_INTERVAL_S = 1


async def keep_archiving(backends: Backends) -> None:
    """Archive finished tournaments, until the task is cancelled.

    The lobby keeps a tournament until SQL has it, and meanwhile the routes read it from Redis.
    So this loop also keeps the lobby's list of voided matches up to date.
    """
    # These tournaments are in SQL but still in Redis. The set makes sure that a lobby that is down
    # is told only once to forget each of them.
    archived: set[int] = set()
    while True:
        await asyncio.sleep(_INTERVAL_S)
        try:
            with contextlib.suppress(*LINK_ERRORS, *_SQL_OUTAGE_ERRORS):
                over = {
                    header.id for header in await store.headers(backends.reader) if header.is_over
                }
                archived &= over
                for id_ in over - archived:
                    await _archive(backends, id_)
                    archived.add(id_)
                await copy_to_lobbies(backends)
        except Exception:
            log.exception("a tournament cannot be archived; it stays in Redis")
            await asyncio.sleep(60)


async def _archive(backends: Backends, id_: int) -> None:
    if record := await store.from_redis(backends.reader, id_):
        await asyncio.to_thread(archive.keep, backends.engine, record)
        await post(
            backends, stream("lobby", store.realm_of(id_)), ForgetTournament(request_id(), id_)
        )
