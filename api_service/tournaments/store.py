"""Finds tournaments where the lobby keeps them."""

from dataclasses import dataclass
from operator import attrgetter

from fastapi import HTTPException
from msgspec import Struct

from api_service.context import Backends
from shared.matches import rules_of
from shared.packing import Unpacker
from shared.realms import REALM_OF_GAME, REALMS
from shared.streams.layout import collection_key
from shared.streams.reader import Reader
from shared.tournaments.records import Pairing, Tournament
from shared.tournaments.standings import Standing, standings

_unpack_tournament = Unpacker(Tournament)
_unpack_pairing = Unpacker(Pairing)


class Summary(Struct):
    tournament: Tournament
    done: int
    playing: int
    extra_games: int
    winners: list[int]


@dataclass(frozen=True)
class Record:
    tournament: Tournament
    pairings: list[Pairing]  # in order
    standings: list[Standing]

    def summary(self) -> Summary:
        games = [one for one in self.pairings if one.status != "bye" and one.reason != "cancelled"]
        is_finished = self.tournament.status == "finished"
        return Summary(
            self.tournament,
            done=sum(not game.is_open for game in games),
            playing=sum(game.status == "playing" for game in games),
            extra_games=sum(game.leg > 1 for game in games),
            winners=[row.player for row in self.standings if row.rank == 1 and is_finished],
        )


def realm_of(id_: int) -> str:
    try:
        return REALM_OF_GAME[rules_of(id_).id].name
    except KeyError:
        raise _unknown(id_) from None


async def headers(reader: Reader) -> list[Tournament]:
    """All that are in Redis, without their pairings."""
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
    pairings = [one for one in map(_unpack_pairing, blobs) if one.tournament == id_]
    pairings.sort(key=attrgetter("order"))
    return Record(tournament, pairings, standings(tournament, pairings))


async def find(stack: Backends, id_: int) -> Record:
    record = await from_redis(stack.reader, id_)
    if record is None:
        raise _unknown(id_)
    return record


async def page(
    stack: Backends, game: str | None, limit: int, offset: int
) -> tuple[int, list[Summary]]:
    """How many there are, and some of them, newest first."""
    ids = [one.id for one in await headers(stack.reader) if game in (None, one.terms.game)]
    records = [await from_redis(stack.reader, id_) for id_ in sorted(ids, reverse=True)]
    return len(ids), [record.summary() for record in records if record][offset : offset + limit]


def _unknown(id_: int) -> HTTPException:
    return HTTPException(404, f"There is no tournament {id_}.")
