"""This module says which streams there are, and names every key in Redis.

A service's state is divided into partitions. Each partition has one stream of commands.
"""

from shared._messages import bot_requests  # noqa: F401 - This defines the bots' messages.
from shared._settings.models import Settings
from shared.realms import REALMS

META = "parlour:meta"  # This hash has the fields `format` and `game_partitions`.
GATEWAYS = "parlour:gateways"  # This hash has the time of each gateway's last heartbeat.
DRAINING = "parlour:gateways.draining"  # This hash lists the gateways that take no new clients.
_LAST_GATEWAY_CHECK = "parlour:pulse"  # This is the time of the last search for dead gateways.
MARKS = "parlour:mark"  # `shared.streams.replicas` writes this counter. Its value is never used.
# This hash has the `GameFacts` of the last game that had each game number.
GAME_FACTS = "parlour:games"
_INSTALLED_GAMES = (
    # This sorted set lists each service with its games, by the time of its last report.
    "parlour:games.roll"
)
# Only gateways write this secret, so no bot sends it to a gateway that would not understand it.
_BOT_SECRET = "parlour:badge"
# A gateway's keys are this prefix, its id, and one of three endings. ":events" is its stream, and
# ":batch" is the number of its last batch. ":will" holds the commands that are posted when it is
# gone.
GATEWAY_PREFIX = "parlour:gateway:"
ONLY = "0"  # A service with only one partition gives it this name.


def stream(service: str, partition: str) -> str:
    return f"parlour:{service}:{partition}"


def collection_key(service: str, partition: str, collection: str) -> str:
    return f"{stream(service, partition)}:{collection}"


def service_key(service: str, name: str) -> str:
    """Return a key that a service's workers share.

    `leases`, `epochs`, `cursors` and `workers` are hashes, and `wake` is a stream.
    """
    return f"parlour:{service}.{name}"


def events_stream(gateway: int) -> str:
    return f"{GATEWAY_PREFIX}{gateway}:events"


def relay_key(gateway: int) -> str:
    """Return the key that holds the gateway's `Relay`. That key expires by itself."""
    return f"{GATEWAY_PREFIX}{gateway}:relay"


def gateway_of(conn: int) -> int:
    """Return the id of a connection's gateway. The lowest 32 bits of `conn` are a counter."""
    return conn >> 32


class Layout:
    def __init__(self, settings: Settings) -> None:
        self.game_partitions = count = settings.streams.game_partitions
        self.partitions: dict[str, list[str]] = {
            "lobby": list(REALMS),
            "chat": list(REALMS),
            "game": [str(number) for number in range(count)],
            "results": [ONLY],
            "bots": [ONLY],
        }
        self.results = stream("results", ONLY)
        self.bots = stream("bots", ONLY)
        self._game_streams = [stream("game", name) for name in self.partitions["game"]]

    def game_partition(self, match_id: int) -> int:
        # Ids share most of their low bits, so mix them before dividing.
        return (match_id * 0x9E3779B97F4A7C15 >> 44 & 0xFFFFF) * self.game_partitions >> 20

    def game(self, match_id: int) -> str:
        return self._game_streams[self.game_partition(match_id)]
