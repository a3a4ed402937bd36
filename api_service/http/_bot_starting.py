"""Names bots, has them started, and waits until they have logged in."""

from itertools import count, islice

from msgspec import structs

from api_service._service_requests import summon
from api_service.context import Backends
from shared._messages.bot_requests import SummonBots
from shared._plugins.realm import Realm
from shared._process.waiting import Attempts
from shared._storage.lobby_records import Visitor
from shared._storage.packing import Unpacker
from shared.realms import REALM_OF_GAME
from shared.streams.layout import collection_key

_unpack_visitor = Unpacker(Visitor)
_on_their_way: set[tuple[str, str]] = set()  # realm and name key


async def start_bots(
    stack: Backends, summons: SummonBots, stem: str, how_many: int, timeout_s: float
) -> dict[str, bool]:
    """Gives `summons` its names, `stem` and a free number. Says for each if it came in time."""
    realm = REALM_OF_GAME[summons.game]
    taken = await _online(stack, realm) | _on_their_way
    numbered = (f"{stem}{number}" for number in count(1))
    free = (name for name in numbered if (realm.name, realm.name_key(name)) not in taken)
    keys = {name: (realm.name, realm.name_key(name)) for name in islice(free, how_many)}
    _on_their_way.update(keys.values())
    try:
        await summon(stack, structs.replace(summons, names=tuple(keys)))
        missing = set(keys.values())
        async for _ in Attempts(timeout_s, pause_s=0.05):
            missing -= await _online(stack, realm)
            if not missing:
                break
    finally:
        _on_their_way.difference_update(keys.values())
    return {name: key not in missing for name, key in keys.items()}


async def _online(stack: Backends, realm: Realm) -> set[tuple[str, str]]:
    key = collection_key("lobby", realm.name, "visitors")
    visitors = await stack.reader.values(key, _unpack_visitor)
    return {(realm.name, realm.name_key(one.name)) for one in visitors}
