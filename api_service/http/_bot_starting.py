"""This module names new bots, asks the bots service to start them, and waits for their logins.

It also finds out which bots that service is running. A realm is the part of the server for one
protocol, and a visitor is a client in its lobby.
"""

from itertools import islice

from msgspec import structs

from api_service._service_requests import summon
from api_service._teams.publishing import published_teams
from api_service.context import Backends
from api_service.http._bot_names import possible_names
from shared._messages.bot_requests import SUMMONSES, SummonBots
from shared._plugins.realm import Realm
from shared._process.waiting import Attempts
from shared._storage.lobby_records import Visitor
from shared._storage.packing import Unpacker
from shared.realms import REALM_OF_GAME
from shared.streams.layout import ONLY, collection_key

_unpack_visitor, _unpack_summons = Unpacker(Visitor), Unpacker(SummonBots)
# Each item is the realm and the name key of a bot that is being started. A name key is the form
# in which the realm compares names.
_reserved_names: set[tuple[str, str]] = set()


async def start_bots(
    backends: Backends, summons: SummonBots, stem: str, how_many: int, timeout_s: float
) -> dict[str, bool]:
    """Start bots, and return for each bot's name whether it logged in within the timeout.

    `summons` is the request to the bots service. The names start with `stem`.
    """
    realm = REALM_OF_GAME[summons.game]
    teams = await published_teams(backends)
    # A bot that is about to be started again is not online, but its name is not free.
    of_bots = {
        (realm.name, realm.name_key(name))
        for earlier in await summonses(backends, realm.name)
        if earlier.restarts
        for name in earlier.names
    }
    taken = await online(backends, realm) | of_bots | _reserved_names
    allowed = (name for name in possible_names(stem, how_many) if not teams.resembling(name))
    free = (name for name in allowed if (realm.name, realm.name_key(name)) not in taken)
    keys = {name: (realm.name, realm.name_key(name)) for name in islice(free, how_many)}
    _reserved_names.update(keys.values())
    try:
        await summon(backends, structs.replace(summons, names=tuple(keys)))
        missing = set(keys.values())
        async for _ in Attempts(timeout_s, pause_s=0.05):
            missing -= await online(backends, realm)
            if not missing:
                break
    finally:
        _reserved_names.difference_update(keys.values())
    return {name: key not in missing for name, key in keys.items()}


async def summonses(backends: Backends, realm: str) -> list[SummonBots]:
    """Return the requests that started a realm's bots, with the names of those that are left."""
    stored = await backends.reader.values(collection_key("bots", ONLY, SUMMONSES), _unpack_summons)
    games = backends.settings.games_of(realm)
    return [summons for summons in stored if summons.game in games]


async def one_match_bots(backends: Backends, realm: str) -> tuple[str, ...]:
    """Return the names of the bots that players have asked for. They leave after one match."""
    of_players = [one for one in await summonses(backends, realm) if one.guest or one.asker]
    return tuple(name for summons in of_players for name in summons.names)


async def online(backends: Backends, realm: Realm) -> set[tuple[str, str]]:
    """Return the realm's name and the key of the client's name, for each connection."""
    key = collection_key("lobby", realm.name, "visitors")
    visitors = await backends.reader.values(key, _unpack_visitor)
    return {(realm.name, realm.name_key(visitor.name)) for visitor in visitors}
