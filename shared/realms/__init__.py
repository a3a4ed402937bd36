"""Every package here is a realm: its messages, its settings and its `REALM`."""

from shared.plugins import collect
from shared.realm import Realm

REALMS: dict[str, Realm] = collect(__name__, "REALM")
REALM_OF_GAME = {game: realm for realm in REALMS.values() for game in realm.games}
