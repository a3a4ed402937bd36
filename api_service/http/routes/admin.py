"""These admin routes check the token, change settings, kick players and abort matches."""

from typing import Annotated

from fastapi import HTTPException, Path, Query
from pydantic import BaseModel, Field, ValidationError

from api_service._service_requests import ask, post, request_id, require_served
from api_service.context import Backends, _InjectedBackends
from api_service.http import live
from api_service.http._bot_starting import summonses
from api_service.http._validation import sentence_for
from api_service.http.admin_access import admin_router
from api_service.tournaments.schemas import Order
from shared._admin import admin_requests
from shared._messages.bot_requests import DismissBot
from shared._storage.lobby_records import Visitor
from shared._storage.matches import rules_of
from shared._storage.packing import Unpacker
from shared.realms import REALM_OF_GAME, REALMS
from shared.streams.layout import collection_key

router = admin_router("/api/admin", "admin")
_unpack_adjusted = Unpacker(admin_requests.Adjusted)
_unpack_visitor = Unpacker(Visitor)


class Kicked(Order):
    """Give either the player's name or the number of the connection to close."""

    player: str | None = Field(default=None, min_length=1, max_length=20_000)
    connection: int | None = Field(
        default=None, ge=1, lt=2**63, description="The connection's number"
    )


class Changes(Order):
    """A field that is left out stays as it is. Null restores the server's configured value."""

    turn_seconds: float | None = Field(
        default=None, description="For matches and tournaments that start later"
    )
    chat: bool | None = None
    subscriptions: bool | None = None
    challenges: bool | None = None


class RealmState(BaseModel):
    """These are a realm's current settings. A setting that its protocol lacks is null."""

    realm: str
    title: str
    turn_seconds: float | None = Field(default=None, description="0 means no time limit")
    chat: bool
    subscriptions: bool | None = None
    challenges: bool | None = None
    changed: list[str] = Field(description="The settings that the admin has changed")


@router.get("/token", status_code=204)
async def check_token() -> None:
    """Succeed if the admin token is right."""


@router.get("/settings")
async def list_settings(stack: _InjectedBackends) -> list[RealmState]:
    """List the settings of every realm (protocol) that the server offers."""
    return [await _state_of(stack, realm) for realm in stack.settings.enabled_realms()]


@router.patch("/realms/{realm}/settings")
async def change_settings(stack: _InjectedBackends, realm: str, order: Changes) -> RealmState:
    """Change a realm's settings. The changes are stored, so they survive a restart."""
    require_served(stack, realm)
    section, changes = stack.settings.realm(realm), order.model_dump(exclude_unset=True)
    for name, value in changes.items():
        if value is not None and name not in ("chat", *admin_requests.adjustable(section)):
            raise HTTPException(422, f"`{name}` is not a setting of {REALMS[realm].title}.")
        try:
            type(section).model_validate(admin_requests.as_fields(section, {name: value}))
        except ValidationError as invalid:
            raise HTTPException(422, sentence_for(invalid.errors()[0], name)) from None
    await ask(stack, realm, admin_requests.Adjust(request_id(), changes))
    return await _state_of(stack, realm)


@router.post("/realms/{realm}/kick", status_code=204)
async def kick_player(stack: _InjectedBackends, realm: str, order: Kicked) -> None:
    """Close a player's connection, which counts as leaving its match. The player may return.

    A bot that the admin has added does not return.
    """
    require_served(stack, realm)
    dismissals = await _dismissals_for(stack, realm, order)
    match order.player, order.connection:
        case str(player), None:
            await ask(stack, realm, admin_requests.Kick(request_id(), player))
        case None, int(connection):
            await ask(stack, realm, admin_requests.KickConnection(request_id(), connection))
        case _:
            raise HTTPException(422, "Give either `player` or `connection`.")
    for dismissal in dismissals:
        await post(stack, stack.reader.layout.bots, dismissal)


async def _dismissals_for(stack: Backends, realm: str, order: Kicked) -> list[DismissBot]:
    """Return the messages that keep the bots service from starting a kicked bot again."""
    key = REALMS[realm].name_key
    visitors = await stack.reader.values(
        collection_key("lobby", realm, "visitors"), _unpack_visitor
    )
    names = [order.player or "", *(one.name for one in visitors if one.ordinal == order.connection)]
    return [
        DismissBot(summons.id, name)
        for summons in await summonses(stack, realm)
        for name in summons.names
        if summons.restarts and key(name) in map(key, names)
    ]


@router.post("/matches/{match_id}/abort", status_code=204)
async def abort_match(
    stack: _InjectedBackends,
    match_id: Annotated[int, Path(ge=0, lt=2**63)],
    replay: Annotated[bool, Query(description="Have its tournament play it again")] = False,
    advances: Annotated[
        str | None, Query(max_length=300, description="In a knockout: the entrant who advances")
    ] = None,
) -> None:
    """Abort a running match. It then counts for no rating, and gives no points.

    A knockout needs a winner, so give `replay` or `advances`. Otherwise the better seed advances.
    """
    if replay and advances is not None:
        raise HTTPException(422, "Give either `replay` or `advances`, not both.")
    if not await live.live_matches(stack.reader, [match_id]):
        raise HTTPException(404, f"Match {match_id} is not running.")
    realm = REALM_OF_GAME[rules_of(match_id).id].name
    await ask(stack, realm, admin_requests.Abort(request_id(), match_id, replay, advances))


async def _state_of(stack: Backends, realm: str) -> RealmState:
    key = collection_key("lobby", realm, "adjusted")
    (blob,) = await stack.reader.pipeline([("HGET", key, "settings")])
    adjusted, section = _unpack_adjusted(blob) if blob else {}, stack.settings.realm(realm)
    configured = {
        name: getattr(section, of) for name, of in admin_requests.adjustable(section).items()
    }
    values = {"chat": stack.settings.chat.enabled, **configured, **adjusted}
    about = {"realm": realm, "title": REALMS[realm].title, "changed": sorted(adjusted)}
    return RealmState.model_validate(values | about)
