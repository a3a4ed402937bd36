"""Moves tournaments that are over from Redis to SQL. Replicas may do so side by side."""

import asyncio
import contextlib

from api_service._service_requests import post, request_id
from api_service.context import Backends
from api_service.storage import tournaments as archive
from api_service.storage.database import SQL_AWAY
from api_service.tournaments import store
from shared._admin.admin_requests import ForgetTournament
from shared._monitoring.logs import log
from shared.streams.layout import stream
from shared.streams.link import LINK_ERRORS

_INTERVAL_S = 1


async def keep_archiving(stack: Backends) -> None:
    """Until SQL has one, the lobby keeps it and the routes show it from there."""
    archived: set[int] = set()  # and still in Redis: a lobby that is away is told only once
    while True:
        await asyncio.sleep(_INTERVAL_S)
        try:
            with contextlib.suppress(*LINK_ERRORS, *SQL_AWAY):
                over = {one.id for one in await store.headers(stack.reader) if one.is_over}
                archived &= over
                for id_ in over - archived:
                    await _archive(stack, id_)
                    archived.add(id_)
        except Exception:
            log.exception("a tournament cannot be archived; it stays in Redis")
            await asyncio.sleep(60)


async def _archive(stack: Backends, id_: int) -> None:
    if record := await store.from_redis(stack.reader, id_):
        await asyncio.to_thread(archive.keep, stack.engine, record)
        await post(stack, stream("lobby", store.realm_of(id_)), ForgetTournament(request_id(), id_))
