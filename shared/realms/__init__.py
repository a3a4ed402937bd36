"""Each package here declares one realm: its messages, its settings and its `REALM`.

A realm is the part of the server for one protocol. `REALMS` also has those of installed plug-ins.
"""

import re
from dataclasses import replace

from games.discovery import cause_of, unusable
from games.registry import GAMES
from shared._plugins import discovery
from shared._plugins.realm import Realm
from shared.errors import SetupError

_NAME = re.compile(r"[a-z][a-z0-9]{0,29}")
_SECTIONS = (
    "api", "bots", "chat", "gateway", "host", "log", "ops", "play", "redis", "streams", "teams",
)  # fmt: skip


def _declared() -> dict[str, Realm]:
    realms = {name: module.REALM for name, module in discovery.own_modules(__name__).items()}
    for name, point in list(discovery.protocols().items()):
        try:
            module = discovery.part_of(point, "realm", "REALM")
            if fault := _fault_of(name, realm := module and module.REALM):
                raise SetupError(unusable(point, fault))
            realms[name] = realm
        except SetupError as error:
            discovery.FAULTS.append(str(error))
            del discovery.protocols()[name]
    return realms


def _fault_of(name: str, realm: object) -> str | None:
    if not isinstance(realm, Realm) or realm.name != name:
        return f"its REALM is no Realm called {name}, as its entry point is"
    if not _NAME.fullmatch(name) or name in _SECTIONS:
        return f"{name} cannot name a section of the settings"
    if missing := [game for game in realm.games if game not in GAMES]:
        return f"its game {missing[0]} is not installed"
    if not realm.games and not any(rules.realm == name for rules in GAMES.values()):
        return f"no game has {name} as its realm"
    try:
        realm.settings.model_validate({})
    except Exception as error:
        return f"its settings lack defaults ({cause_of(error)[:200]})"
    return None


def _with_their_games(realms: dict[str, Realm]) -> dict[str, Realm]:
    named = {game for realm in realms.values() for game in realm.games}
    for rules in [one for one in GAMES.values() if one.id not in named]:
        if realm := realms.get(rules.realm):
            realms[realm.name] = replace(realm, games=(*realm.games, rules.id))
        else:
            del GAMES[rules.id]
            discovery.FAULTS.append(
                f"The game {rules.id} in {type(rules).__module__} cannot be used: its realm "
                f"{rules.realm!r} is none of {', '.join(realms)}; correct it or uninstall it."
            )
    return realms


REALMS = _with_their_games(_declared())
REALM_OF_GAME = {game: realm for realm in REALMS.values() for game in realm.games}
