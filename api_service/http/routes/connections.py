"""This admin route lists the connected clients, and the tournament entrants they play for."""

from pydantic import BaseModel, Field

from api_service.context import Backends, Limit, Offset, _InjectedBackends, realm_named
from api_service.http.admin_access import admin_router
from api_service.tournaments import store
from shared._storage.lobby_records import Origin, Visitor
from shared._storage.packing import Unpacker
from shared.streams.layout import collection_key
from shared.tournaments.records import Tournament

router = admin_router("/api/admin", "admin")
_unpack_visitor, _unpack_origin = Unpacker(Visitor), Unpacker(Origin)


class Candidate(BaseModel):
    """This is an entrant who is not connected, and whom a connection might belong to."""

    player: str
    address: str = Field(description="The entrant's last address; empty if it never connected")


class Connection(BaseModel):
    realm: str
    connection: int = Field(description="Its number in its realm, to kick or assign it by")
    player: str = Field(description="Empty until it has a name")
    address: str
    match: int | None
    tournament: int | None = Field(description="The tournament that is running in its realm")
    entrant: str | None = Field(description="The entrant for whom it plays in that tournament")
    could_be: list[Candidate] = Field(
        description="Entrants who are away: those from its address, or else some of the others"
    )


class Connections(BaseModel):
    total: int
    connections: list[Connection]


_MAX_CANDIDATES = 8


@router.get("/connections")
async def list_connections(
    stack: _InjectedBackends, realm: str | None = None, limit: Limit = 1000, offset: Offset = 0
) -> Connections:
    """List all connections, with or without a name, by realm and then oldest first."""
    realms = [realm_named(realm).name] if realm else stack.settings.enabled_realms()
    running = {
        store.realm_of(header.id): header
        for header in await store.headers(stack.reader)
        if not header.is_over
    }
    everyone = [
        (name, visitor)
        for name in realms
        for visitor in sorted(await _visitors(stack, name), key=lambda client: client.ordinal)
    ]
    page = everyone[offset : offset + limit]
    origins = await stack.reader.pipeline(
        [("HGET", collection_key("lobby", name, "origins"), client.conn) for name, client in page]
    )
    connections = [
        _describe(name, visitor, _unpack_origin(blob).address if blob else "", running.get(name))
        for (name, visitor), blob in zip(page, origins, strict=True)
    ]
    return Connections(total=len(everyone), connections=connections)


async def _visitors(stack: Backends, realm: str) -> list[Visitor]:
    return await stack.reader.values(collection_key("lobby", realm, "visitors"), _unpack_visitor)


def _describe(
    realm: str, visitor: Visitor, address: str, tournament: Tournament | None
) -> Connection:
    roster = list(zip(tournament.players, tournament.roster, strict=False)) if tournament else []
    entrant = next((name for name, record in roster if record.conn == visitor.conn), None)
    away = [
        (name, record.address)
        for name, record in roster
        if record.presence == "away" and not entrant
    ]
    likely = [candidate for candidate in away if candidate[1] == address] or away[:_MAX_CANDIDATES]
    return Connection(
        realm=realm,
        connection=visitor.ordinal,
        player=visitor.name,
        address=address,
        match=visitor.match or None,
        tournament=tournament.id if tournament else None,
        entrant=entrant,
        could_be=[Candidate(player=name, address=last) for name, last in likely],
    )
