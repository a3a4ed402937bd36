import asyncio
from itertools import count, islice
from time import monotonic

from pydantic import BaseModel, Field

from api_service.admin_access import admin_router
from api_service.asking import post, request_id, require_served, summon
from api_service.context import Backends, Stack, rules_named
from api_service.tournaments.schemas import Order
from games.registry import GAMES
from shared.packing import Unpacker
from shared.realm import Realm
from shared.realms import REALM_OF_GAME
from shared.records import Visitor
from shared.streams.layout import collection_key
from shared.summons import DismissBots, SummonBots

router = admin_router("/api/admin/bots", "admin")
_ARRIVAL_S = 3
_unpack_visitor = Unpacker(Visitor)


class NewBots(Order):
    game: str = Field(max_length=50)
    count: int = Field(default=1, ge=1, le=256)
    wait: bool = Field(default=False, description="They only log in, and wait for a tournament")
    name: str = Field(
        default="", pattern=r"^[A-Za-z0-9_]{0,20}$", description="Numbered. Default: <game>bot"
    )
    think_seconds: float = Field(default=0.5, ge=0, le=60, description="Before each move")
    matches: int = Field(default=0, ge=0, le=10**6, description="Then they leave; 0 plays on")
    table: str = Field(default="", pattern=r"^\P{Cc}{0,100}$", description="The one to join")
    dialect: str = Field(default="", max_length=50)
    profile: str = Field(default="", max_length=100, description="A level, or a program's name")


class AddedBots(BaseModel):
    names: list[str]
    online: list[str] = Field(description="Those that had logged in within three seconds")


@router.post("")
async def add_bots(stack: Stack, order: NewBots) -> AddedBots:
    """They connect over TCP, like any client."""
    realm = REALM_OF_GAME[rules_named(order.game).id]
    require_served(stack, realm.name)
    taken = await _name_keys_online(stack, realm)
    numbered = (f"{order.name or order.game + 'bot'}{number}" for number in count(1))
    names = list(islice((one for one in numbered if realm.name_key(one) not in taken), order.count))
    summons = SummonBots(
        request_id(),
        order.game,
        tuple(names),
        party=_party(order.game),
        table=order.table,
        profile=order.profile,
        dialect=order.dialect,
        matches=order.matches,
        think_s=order.think_seconds,
        wait=order.wait,
    )
    await summon(stack, summons)
    give_up_at, online = monotonic() + _ARRIVAL_S, set[str]()
    while len(online) < len(names) and monotonic() < give_up_at:  # so that they can be entered
        await asyncio.sleep(0.05)
        keys = await _name_keys_online(stack, realm)
        online.update(name for name in names if realm.name_key(name) in keys)
    return AddedBots(names=names, online=[name for name in names if name in online])


@router.delete("", status_code=204)
async def remove_bots(stack: Stack, game: str | None = None) -> None:
    """Ends those that were added here, of one game or of all. They lose their running matches."""
    for id_ in [rules_named(game).id] if game else GAMES:
        await post(stack, stack.reader.layout.bots, DismissBots(_party(id_)))


def _party(game: str) -> str:
    return f"admin/{game}"


async def _name_keys_online(stack: Backends, realm: Realm) -> set[str]:
    key = collection_key("lobby", realm.name, "visitors")
    return {realm.name_key(one.name) for one in await stack.reader.values(key, _unpack_visitor)}
