"""These admin routes start, list and stop the server's own bots."""

from fastapi import HTTPException
from pydantic import BaseModel, Field

from api_service._service_requests import post, request_id, require_served
from api_service._teams.publishing import published_teams
from api_service.context import _InjectedBackends, require_offered, rules_named
from api_service.http._bot_names import clash_with_teams
from api_service.http._bot_starting import online, start_bots, summonses
from api_service.http.admin_access import admin_router
from api_service.tournaments.schemas import Order
from games.registry import GAMES
from shared._messages.bot_requests import DismissBots, SummonBots
from shared.realms import REALM_OF_GAME, REALMS

router = admin_router("/api/admin/bots", "admin")
_LOGIN_TIMEOUT_S = 3


class NewBots(Order):
    game: str = Field(max_length=50)
    count: int = Field(default=1, ge=1, le=256)
    wait: bool = Field(default=False, description="They only log in, and wait for a tournament")
    name: str = Field(
        default="",
        pattern=r"^[A-Za-z0-9_]{0,20}$",
        description="The start of each name. Default: <game>bot",
    )
    think_seconds: float = Field(default=0.5, ge=0, le=60, description="The pause before each move")
    matches: int = Field(
        default=0, ge=0, le=10**6, description="How many to play; 0 means no limit"
    )
    table: str = Field(default="", pattern=r"^\P{Cc}{0,100}$", description="The table to join")
    dialect: str = Field(default="", max_length=50)
    profile: str = Field(default="", max_length=100, description="A level, or a program's name")


class AddedBots(BaseModel):
    names: list[str]
    online: list[str] = Field(description="Those that had logged in within three seconds")


class _Bot(BaseModel):
    name: str
    game: str
    connected: bool


@router.get("", name="list_bots")
async def _list_bots(stack: _InjectedBackends) -> list[_Bot]:
    """List the bots that the admin has added, and that have not left or been removed."""
    bots = []
    for realm in map(REALMS.__getitem__, stack.settings.enabled_realms()):
        added = [one for one in await summonses(stack, realm.name) if one.party == _party(one.game)]
        here = await online(stack, realm) if added else set()
        bots += [
            _Bot(name=name, game=one.game, connected=(realm.name, realm.name_key(name)) in here)
            for one in added
            for name in one.names
        ]
    return sorted(bots, key=lambda bot: (bot.game, len(bot.name), bot.name))


@router.post("")
async def add_bots(stack: _InjectedBackends, order: NewBots) -> AddedBots:
    """Start bots. They connect over TCP, like any other client.

    Built-in bots without a limit of `matches` come back after a restart, until they are removed.
    """
    game = rules_named(order.game).id
    require_offered(stack, game)
    require_served(stack, REALM_OF_GAME[game].name)
    if order.name and (clash := clash_with_teams(order.name, await published_teams(stack))):
        raise HTTPException(409, clash)
    summons = SummonBots(
        request_id(),
        game,
        (),
        party=_party(game),
        table=order.table,
        profile=order.profile,
        dialect=order.dialect,
        matches=order.matches,
        think_s=order.think_seconds,
        wait=order.wait,
        restarts=not order.matches,
    )
    has_logged_in = await start_bots(
        stack, summons, order.name or f"{game}bot", order.count, _LOGIN_TIMEOUT_S
    )
    return AddedBots(
        names=list(has_logged_in), online=[name for name in has_logged_in if has_logged_in[name]]
    )


@router.delete("", status_code=204)
async def remove_bots(stack: _InjectedBackends, game: str | None = None) -> None:
    """Stop the bots that the admin added, for one game or all. They lose their running matches."""
    for id_ in [rules_named(game).id] if game else GAMES:
        await post(stack, stack.reader.layout.bots, DismissBots(_party(id_)))


def _party(game: str) -> str:
    """Return the id under which the bots service groups the admin's bots for this game."""
    return f"admin/{game}"
