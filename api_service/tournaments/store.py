"""This module finds tournaments in Redis and SQL.

It looks in Redis first, because a tournament is removed from Redis only after SQL has it.
"""

import asyncio
from operator import attrgetter

from fastapi import HTTPException

from api_service.context import Backends
from api_service.storage import tournaments as archive
from api_service.storage._tournament_record import Record, Summary
from shared._storage.matches import rules_of
from shared._storage.packing import Unpacker
from shared.realms import REALM_OF_GAME, REALMS
from shared.streams.layout import collection_key
from shared.streams.reader import Reader
from shared.tournaments.records import Pairing, Tournament
from shared.tournaments.standings import standings

_unpack_tournament = Unpacker(Tournament)
_unpack_pairing = Unpacker(Pairing)


def realm_of(id_: int) -> str:
    """Return the realm of a tournament. Its id contains the number of its game."""
    try:
        return REALM_OF_GAME[rules_of(id_).id].name
    except KeyError:
        raise _unknown(id_) from None


async def headers(reader: Reader) -> list[Tournament]:
    """Return all tournaments that are in Redis, without their pairings (planned matches)."""
    keys = [collection_key("lobby", realm, "tournaments") for realm in REALMS]
    answers = await reader.pipeline([("HVALS", key) for key in keys])
    return [_unpack_tournament(blob) for blobs in answers for blob in blobs]


async def from_redis(reader: Reader, id_: int) -> Record | None:
    tournaments = collection_key("lobby", realm_of(id_), "tournaments")
    if await reader.pipeline([("HEXISTS", tournaments, id_)]) == [0]:
        return None
    read_pairings = ("HVALS", collection_key("lobby", realm_of(id_), "pairings"))
    *_, (header, blobs) = await reader.pipeline(
        [("MULTI",), ("HGET", tournaments, id_), read_pairings, ("EXEC",)]
    )
    if header is None:
        return None
    tournament = _unpack_tournament(header)
    pairings = [pairing for pairing in map(_unpack_pairing, blobs) if pairing.tournament == id_]
    pairings.sort(key=attrgetter("order"))
    return Record(tournament, pairings, standings(tournament, pairings))


async def find(stack: Backends, id_: int) -> Record:
    record = await from_redis(stack.reader, id_)
    record = record or await asyncio.to_thread(archive.find, stack.engine, id_)
    if record is None:
        raise _unknown(id_)
    return record


async def page(
    stack: Backends, game: str | None, limit: int, offset: int
) -> tuple[int, list[Summary]]:
    """Return the number of tournaments, and one page of them.

    The running tournaments come first and then the others, each newest first.
    """
    found = [header for header in await headers(stack.reader) if game in (None, header.terms.game)]
    ids = [header.id for header in sorted(found, key=lambda header: (header.is_over, -header.id))]
    recent = [(await find(stack, id_)).summary() for id_ in ids[offset : offset + limit]]
    sql_limit, sql_offset = limit - len(recent), max(0, offset - len(ids))
    total, archived = await asyncio.to_thread(
        archive.newest, stack.engine, game, ids, sql_limit, sql_offset
    )
    return len(ids) + total, recent + archived


async def ids(stack: Backends, game: str | None) -> list[int]:
    """Return the ids of all tournaments, in the order that `page` uses."""
    found = [header for header in await headers(stack.reader) if game in (None, header.terms.game)]
    recent = [
        header.id for header in sorted(found, key=lambda header: (header.is_over, -header.id))
    ]
    archived = await asyncio.to_thread(archive.ids, stack.engine, game)
    return recent + sorted(set(archived) - set(recent), reverse=True)


def _unknown(id_: int) -> HTTPException:
    return HTTPException(404, f"There is no tournament {id_}.")
