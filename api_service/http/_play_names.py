"""These routes tell /play about teams, for which the Hanze protocol has no words."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from api_service.context import _InjectedBackends
from api_service.storage import _teams as stored_teams
from shared._names.mentions import caseless
from shared._network.relay import REALM
from shared._storage.lobby_records import Visitor
from shared._storage.packing import Unpacker
from shared.streams.layout import collection_key

router = APIRouter()  # The router of /api/play includes this one.
_unpack_visitor = Unpacker(Visitor)


class GuestRule(BaseModel):
    guests: Literal["rated", "unrated", "refused"] | None = Field(
        description="The setting `teams.guests`, or null if the server has no teams"
    )


class OnlineNames(BaseModel):
    names: list[str]


@router.get("/guests")
def show_guest_rule(stack: _InjectedBackends) -> GuestRule:
    """Say how the server treats a player who has no team's login."""
    with stack.engine.connect() as sql:
        return GuestRule(guests=stack.settings.teams.guests if stored_teams.count(sql) else None)


@router.get("/names")
async def find_online_names(
    stack: _InjectedBackends, start: Annotated[str, Query(min_length=1, max_length=100)]
) -> OnlineNames:
    """List the names of the Hanze players that start with a text, in upper or lower case.

    Unlike `/api/online`, this is never out of date. So a client that has just logged in can see
    whether it plays under the name that it typed, or as a team.
    """
    key = collection_key("lobby", REALM, "visitors")
    names = [visitor.name for visitor in await stack.reader.values(key, _unpack_visitor)]
    return OnlineNames(names=sorted(n for n in names if caseless(n).startswith(caseless(start))))
