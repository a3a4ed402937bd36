"""Which streams there are, and the name of every key in Redis."""

from shared._messages import bot_requests  # noqa: F401  (defines the messages of the bots stream)
from shared._settings.models import Settings
from shared.realms import REALMS

META = "parlour:meta"  # hash: format, game_partitions
GATEWAYS = "parlour:gateways"  # hash: gateway id -> time of its last heartbeat
DRAINING = "parlour:gateways.draining"  # hash: the ids of those that take no new clients
_LAST_GATEWAY_CHECK = "parlour:pulse"  # when dead gateways were last looked for
MARKS = "parlour:mark"  # a counter that means nothing; see `shared.streams.replicas`
GAME_FACTS = "parlour:games"  # hash: number -> the `GameFacts` of the last game that had it
_INSTALLED_GAMES = (
    "parlour:games.roll"  # sorted set: each service and its games, by when it was last heard
)
# Only gateways write this secret, so no bot sends it to a gateway that would not understand it.
_BOT_SECRET = "parlour:badge"
GATEWAY_PREFIX = "parlour:gateway:"  # + id + ":events" (stream), ":batch", ":will" (hash)
ONLY = "0"  # the partition of a service that has just one


def stream(service: str, partition: str) -> str:
    return f"parlour:{service}:{partition}"


def collection_key(service: str, partition: str, collection: str) -> str:
    return f"{stream(service, partition)}:{collection}"


def service_key(service: str, name: str) -> str:
    """`leases`, `epochs`, `cursors` and `workers` are hashes; `wake` is a stream."""
    return f"parlour:{service}.{name}"


def events_stream(gateway: int) -> str:
    return f"{GATEWAY_PREFIX}{gateway}:events"


def relay_key(gateway: int) -> str:
    """It holds a `shared._network.relay.Relay`, and expires."""
    return f"{GATEWAY_PREFIX}{gateway}:relay"


def gateway_of(conn: int) -> int:
    """A connection id is its gateway's id and 32 bits of counter."""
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
