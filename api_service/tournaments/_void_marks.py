"""This module tells a lobby which matches of its tournament are voided.

SQL decides that, but the lobby needs to know it too: a Swiss round is paired by the standings, and
a running tournament must be shown while SQL is away.
"""

import asyncio

from fastapi import HTTPException

from api_service._service_requests import ask, request_id
from api_service.context import Backends
from api_service.storage._tournament_voids import marked
from api_service.tournaments import store
from shared._admin.admin_requests import MarkVoided
from shared.streams.link import LINK_ERRORS
from shared.tournaments.records import Tournament


async def copy_to_lobbies(backends: Backends) -> bool:
    """Update each tournament in Redis that differs from SQL. Return false if that has failed.

    A correction calls this at once. It is also called every second, which completes a correction
    after a crash, and repairs the result of two corrections that overtook each other.
    """

    def read_marks(tournament: Tournament) -> Tournament:
        with backends.engine.connect() as sql:
            return marked(sql, tournament)

    try:
        for stored in await store.headers(backends.reader):
            if (wanted := await asyncio.to_thread(read_marks, stored)) != stored:
                request = MarkVoided(request_id(), stored.id, wanted.voided, wanted.removed)
                await ask(backends, store.realm_of(stored.id), request)
    except (HTTPException, *LINK_ERRORS):
        return False
    return True
