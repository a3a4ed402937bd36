from pydantic import BaseModel, Field

from api_service.context import Backends, Limit, Offset, Stack, realm_named
from api_service.http.admin_access import admin_router
from api_service.tournaments import store
from shared._storage.lobby_records import Origin, Visitor
from shared._storage.packing import Unpacker
from shared.streams.layout import collection_key
from shared.tournaments.records import Tournament

router = admin_router("/api/admin", "admin")
_unpack_visitor, _unpack_origin = Unpacker(Visitor), Unpacker(Origin)


class Candidate(BaseModel):
    player: str
    address: str = Field(description="That it last had; empty if it has not been here")


class Connection(BaseModel):
    realm: str
    connection: int = Field(description="Its number in its realm, to kick or assign it by")
    player: str = Field(description="Empty until it has a name")
    address: str
    match: int | None
    tournament: int | None = Field(description="The one that is on in its realm")
    entrant: str | None = Field(description="For whom it plays there")
    could_be: list[Candidate] = Field(
        description="Entrants who are away: those from its address, or else some of the others"
    )


class Connections(BaseModel):
    total: int
    connections: list[Connection]


_MOST_CANDIDATES = 8


@router.get("/connections")
async def list_connections(
    stack: Stack, realm: str | None = None, limit: Limit = 1000, offset: Offset = 0
) -> Connections:
    """With or without a name, by realm and in order of connection."""
    realms = [realm_named(realm).name] if realm else stack.settings.enabled_realms()
    on = {
        store.realm_of(one.id): one for one in await store.headers(stack.reader) if not one.is_over
    }
    everyone = [
        (name, visitor)
        for name in realms
        for visitor in sorted(await _visitors(stack, name), key=lambda one: one.ordinal)
    ]
    page = everyone[offset : offset + limit]
    origins = await stack.reader.pipeline(
        [("HGET", collection_key("lobby", name, "origins"), one.conn) for name, one in page]
    )
    connections = [
        _describe(name, visitor, _unpack_origin(blob).address if blob else "", on.get(name))
        for (name, visitor), blob in zip(page, origins, strict=True)
    ]
    return Connections(total=len(everyone), connections=connections)


async def _visitors(stack: Backends, realm: str) -> list[Visitor]:
    return await stack.reader.values(collection_key("lobby", realm, "visitors"), _unpack_visitor)


def _describe(realm: str, visitor: Visitor, address: str, on: Tournament | None) -> Connection:
    roster = list(zip(on.players, on.roster, strict=False)) if on else []
    entrant = next((name for name, one in roster if one.conn == visitor.conn), None)
    away = [(name, one.address) for name, one in roster if one.presence == "away" and not entrant]
    likely = [one for one in away if one[1] == address] or away[:_MOST_CANDIDATES]
    return Connection(
        realm=realm,
        connection=visitor.ordinal,
        player=visitor.name,
        address=address,
        match=visitor.match or None,
        tournament=on.id if on else None,
        entrant=entrant,
        could_be=[Candidate(player=name, address=last) for name, last in likely],
    )
