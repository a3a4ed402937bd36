"""Erases a name from every store, once nothing that is running would store it again."""

import asyncio

from fastapi import HTTPException

from api_service._service_requests import ask, request_id
from api_service.context import Backends, after_waiting_results
from api_service.http import live
from api_service.storage import erasing
from api_service.storage._name_search import NameSearch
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

_ARCHIVING_S = 3
_unpack_visitor, _unpack_result = Unpacker(Visitor), Unpacker(MatchResult)


async def erase(stack: Backends, name: str) -> int:
    """Returns in how many matches it had a seat. After a failure it can be asked for again."""
    name_search = NameSearch(name)
    for check in (_connection, _tournament, _running_match, _waiting_result):
        if obstacle := await check(stack, name_search):
            raise HTTPException(409, f"The name cannot be erased yet: {obstacle}.")
    await asyncio.gather(*(ask(stack, realm, EraseName(request_id(), name)) for realm in REALMS))
    matches = await asyncio.to_thread(erasing.begin, stack.engine, name)
    await _push_out_last_entries(stack)
    return matches


async def _connection(stack: Backends, name_search: NameSearch) -> str | None:
    for realm in REALMS.values():
        key = collection_key("lobby", realm.name, "visitors")
        for visitor in await stack.reader.values(key, _unpack_visitor):
            if visitor.name and name_search.is_theirs(realm.games[0], visitor.name):
                return f"it is connected to {realm.title}; kick it first"
    return None


async def _tournament(stack: Backends, name_search: NameSearch) -> str | None:
    async for _ in Attempts(_ARCHIVING_S, pause_s=0.1):
        theirs = [
            one for one in await store.headers(stack.reader) if name_search.without(one) != one
        ]
        if not theirs:
            return None
        if not theirs[0].is_over:
            break
    return f"it is in tournament {theirs[0].id}; let that end, or cancel it"


async def _running_match(stack: Backends, name_search: NameSearch) -> str | None:
    running = await live.live_matches(stack.reader, await live.live_ids(stack.reader, None, None))
    partition = stack.reader.layout.game_partition
    heads = await stack.reader.pipeline(
        [("HGET", collection_key("game", str(partition(id_)), "replays"), id_) for id_ in running]
    )
    for (id_, match), head in zip(running.items(), heads, strict=True):
        if name_search.are_in_match(rules_of(id_).id, match.names, head):
            return f"it is in match {id_}; let that end, or abort it"
    return None


async def _waiting_result(stack: Backends, name_search: NameSearch) -> str | None:
    await after_waiting_results(stack)
    for waiting in ("unrecorded", "rejected"):
        key = collection_key("results", ONLY, waiting)
        for result in await stack.reader.values(key, _unpack_result):
            if name_search.are_in_match(rules_of(result.match).id, result.names, result.replay):
                return f"the result of match {result.match} is waiting for the database"
    return None


async def _push_out_last_entries(stack: Backends) -> None:
    """A stream keeps the entry that was read last, so each gets an empty one."""
    partitions = stack.reader.layout.partitions
    keys = [stream(service, name) for service, names in partitions.items() for name in names]
    async with linked(stack.settings) as link:
        keys += [events_stream(int(id_)) for id_ in await link.call("HKEYS", GATEWAYS)]
        empty = ("NOMKSTREAM", "*", "m", pack([]))
        await link.confirm(*((*DESPITE_FULL_MEMORY, "XADD", key, *empty) for key in keys))
