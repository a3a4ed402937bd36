"""This module erases a player's name from Redis and SQL.

It refuses while a connection, a match or a tournament could store the name again. Each check
returns such an obstacle as text, or None.
"""

import asyncio
import contextlib

from fastapi import HTTPException

from api_service._service_requests import ask, request_id
from api_service._teams import traffic
from api_service._teams.publishing import publish_and_wait
from api_service.context import Backends, after_waiting_results
from api_service.http import live
from api_service.storage import _teams as stored_teams
from api_service.storage import erasing
from api_service.storage._name_search import NameSearch
from api_service.storage.errors import NotStored
from api_service.tournaments import store
from shared._admin.admin_requests import EraseName
from shared._messages.common import MatchResult
from shared._process.waiting import Attempts
from shared._storage.lobby_records import Visitor
from shared._storage.matches import rules_of
from shared._storage.packing import Unpacker, pack
from shared.realms import REALMS
from shared.streams.layout import GATEWAYS, ONLY, collection_key, events_stream, stream
from shared.streams.link import linked
from shared.streams.scripts import DESPITE_FULL_MEMORY

_ARCHIVING_TIMEOUT_S = 3
_unpack_visitor, _unpack_result = Unpacker(Visitor), Unpacker(MatchResult)


async def erase(stack: Backends, name: str) -> int:
    """Erase the name, and return the number of matches in which it had a seat.

    It is safe to call this again after a failure.
    """
    name_search = NameSearch(name)
    for check in (
        _check_connections,
        _check_tournaments,
        _check_running_matches,
        _check_waiting_results,
    ):
        if obstacle := await check(stack, name_search):
            raise HTTPException(409, f"The name cannot be erased yet: {obstacle}.")
    await asyncio.gather(*(ask(stack, realm, EraseName(request_id(), name)) for realm in REALMS))
    matches = await asyncio.to_thread(erasing.begin, stack.engine, name)
    await _erase_team(stack, name)
    await _push_out_last_entries(stack)
    return matches


async def _erase_team(stack: Backends, name: str) -> None:
    """Remove the team of this name, if there is one, and all teams' traffic that has the name."""
    with contextlib.suppress(NotStored):
        await asyncio.to_thread(stored_teams.remove, stack.engine, name)
        await publish_and_wait(stack)
    await traffic.erase(stack, name)


async def _check_connections(stack: Backends, name_search: NameSearch) -> str | None:
    for realm in REALMS.values():
        key = collection_key("lobby", realm.name, "visitors")
        for visitor in await stack.reader.values(key, _unpack_visitor):
            if visitor.name and name_search.is_theirs(realm.games[0], visitor.name):
                return f"it is connected to {realm.title}; kick it first"
    return None


async def _check_tournaments(stack: Backends, name_search: NameSearch) -> str | None:
    async for _ in Attempts(_ARCHIVING_TIMEOUT_S, pause_s=0.1):
        with_name = [
            tournament
            for tournament in await store.headers(stack.reader)
            if name_search.without(tournament) != tournament
        ]
        if not with_name:
            return None
        if not with_name[0].is_over:
            break
    return f"it is in tournament {with_name[0].id}; let that end, or cancel it"


async def _check_running_matches(stack: Backends, name_search: NameSearch) -> str | None:
    running = await live.live_matches(stack.reader, await live.live_ids(stack.reader, None, None))
    partition = stack.reader.layout.game_partition
    heads = await stack.reader.pipeline(
        [("HGET", collection_key("game", str(partition(id_)), "replays"), id_) for id_ in running]
    )
    for (id_, match), head in zip(running.items(), heads, strict=True):
        if name_search.are_in_match(rules_of(id_).id, match.names, head):
            return f"it is in match {id_}; let that end, or abort it"
    return None


async def _check_waiting_results(stack: Backends, name_search: NameSearch) -> str | None:
    await after_waiting_results(stack)
    for waiting in ("unrecorded", "rejected"):
        key = collection_key("results", ONLY, waiting)
        for result in await stack.reader.values(key, _unpack_result):
            if name_search.are_in_match(rules_of(result.match).id, result.names, result.replay):
                return f"the result of match {result.match} is waiting for the database"
    return None


async def _push_out_last_entries(stack: Backends) -> None:
    """Add an empty entry to every stream, so that the entry before it can be deleted.

    A stream always keeps the entry that was read last, and that entry may hold the name.
    """
    partitions = stack.reader.layout.partitions
    keys = [stream(service, name) for service, names in partitions.items() for name in names]
    async with linked(stack.settings) as link:
        keys += [events_stream(int(id_)) for id_ in await link.call("HKEYS", GATEWAYS)]
        empty = ("NOMKSTREAM", "*", "m", pack([]))
        await link.confirm(*((*DESPITE_FULL_MEMORY, "XADD", key, *empty) for key in keys))
