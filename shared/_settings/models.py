"""These are the settings that belong to no realm. `loading` says where their values come from."""

from pathlib import Path
from typing import Literal, TypeVar

from pydantic import Field, field_validator

from games.registry import find_game
from shared._plugins.realm import Port, RealmSettings, Seconds, Section
from shared._settings.web_origins import Origins
from shared.realms import REALMS

SENTINEL_SCHEMES = ("redis+sentinel://", "rediss+sentinel://")
S = TypeVar("S", bound=RealmSettings)


class GatewaySettings(Section):
    max_connections: int = Field(default=15_000, ge=1, description="Connections per gateway")
    max_per_address: int = Field(
        default=2_000, ge=1, description="Connections from one address, other than localhost"
    )
    max_unread_bytes: int = Field(
        default=262_144,
        ge=1024,
        description="Output that may pile up for a client before it is dropped",
    )
    keepalive_seconds: int = Field(
        default=60,
        ge=4,
        le=7200,
        description="How long a peer that has vanished keeps its connection",
    )
    drain_seconds: float = Field(
        default=120, ge=0, description="How long a stopping gateway waits for running matches"
    )


class StreamSettings(Section):
    game_partitions: int = Field(
        default=8,
        ge=1,
        le=1024,
        description="The most game workers that get work; fixed at first start",
    )
    lease_seconds: Seconds = Field(
        default=2.5, description="Silence after which a worker is replaced"
    )
    gateway_lapse_seconds: Seconds = Field(
        default=6, description="Silence after which a gateway counts as dead"
    )
    replicas: int | None = Field(
        default=None,
        ge=0,
        le=100,
        description="Replicas of Redis that must have what is announced; 1 under Sentinel, else 0",
    )
    max_unrecorded_results: int = Field(
        default=100_000,
        ge=1,
        description="Results that may wait for SQL before new matches are refused",
    )


class EmbeddedRedisSettings(Section):
    fsync: Literal["no", "always"] = Field(
        default="no", description="`always` survives a power cut too, at a cost in speed"
    )
    max_memory_mb: int = Field(
        default=1024, ge=4, description="New matches are refused from 90% of this"
    )


class ChatSettings(Section):
    enabled: bool = Field(default=True, description="Whether players may chat")
    per_second: float = Field(default=10, gt=0, description="Messages per player, sustained")
    burst: int = Field(default=50, ge=1, description="Messages per player, at once")
    history: int = Field(default=100, ge=1, description="Public messages kept per realm")


class BotSettings(Section):
    gateway_host: str = Field(
        default="", description="Where summoned bots connect; empty means this machine"
    )
    max_built_in: int = Field(default=200, ge=0, description="Built-in bots running at once")
    max_programs: int = Field(default=16, ge=0, description="Operators' programs running at once")
    max_program_seconds: Seconds = Field(
        default=21_600, description="A program is ended after this long, game over or not"
    )


class ApiSettings(Section):
    port: Port = Field(default=8000, description="HTTP port")
    trusted_proxies: str = Field(
        default="", description="Addresses or networks whose `X-Forwarded-For` is believed"
    )
    allowed_origins: Origins = Field(
        default=(), description="Sites whose pages may read the public routes; `*` is any"
    )
    max_replay_mb: float = Field(
        default=0, ge=0, le=10**9, description="Beyond it the oldest replays go; 0 keeps all"
    )


class PlaySettings(Section):
    enabled: bool = Field(default=True, description="Whether people can play at /play")
    turn_seconds: int = Field(
        default=300, ge=1, le=3600, description="Time for one move in the page's challenges"
    )
    allowed_origins: Origins = Field(
        default=(), description="Other sites whose pages may play; `*` is any"
    )
    max_players: int = Field(default=500, ge=1, le=2000, description="WebSockets per API process")
    max_bots: int = Field(default=100, ge=0, description="Of `bots.max_built_in`, those for /play")
    max_bots_per_address: int = Field(
        default=40, ge=0, description="Of `max_bots`, those for one address, other than localhost"
    )
    relay_port: int = Field(
        default=0, ge=0, le=65535, description="Where the API reaches a gateway; 0 is any free port"
    )


class _TeamSettings(Section):
    guests: Literal["rated", "unrated", "refused"] = Field(
        default="rated", description="How players without a team's login are treated"
    )
    traffic_mb: float = Field(
        default=64, ge=0, le=100_000, description="Redis's memory for the lines on teams' pages"
    )
    address_days: float = Field(
        default=30, ge=0, le=3650, description="How long the address of each seat is kept"
    )


class OpsSettings(Section):
    port: int = Field(
        default=0, ge=0, le=65535, description="Health and metrics of one `parlour run`; 0 is off"
    )


class LogSettings(Section):
    level: Literal["debug", "info", "warning", "error"] = Field(
        default="info", description="Least shown"
    )
    format: Literal["json", "text"] = Field(
        default="json", description="`parlour serve` prefers `text`"
    )


class Settings(Section):
    """The subclass that `loading` makes of this class also has a section for each realm."""

    host: str = Field(
        default="127.0.0.1", min_length=1, description="Address that all ports bind to"
    )
    data_dir: Path = Field(
        default=Path("parlour-data"), description="Embedded Redis, SQLite, admin token"
    )
    redis_url: str = Field(
        default="", repr=False, description="`serve` embeds a Redis if this is empty"
    )
    database_url: str = Field(
        default="", repr=False, description="SQLite in `data_dir` if this is empty"
    )
    admin_token: str = Field(
        default="", repr=False, description="Generated at first start if empty"
    )
    game_workers: int = Field(default=1, ge=1, le=64, description="Game workers under `serve`")
    gateway: GatewaySettings = GatewaySettings()
    streams: StreamSettings = StreamSettings()
    redis: EmbeddedRedisSettings = EmbeddedRedisSettings()
    chat: ChatSettings = ChatSettings()
    bots: BotSettings = BotSettings()
    api: ApiSettings = ApiSettings()
    play: PlaySettings = PlaySettings()
    teams: _TeamSettings = _TeamSettings()
    ops: OpsSettings = OpsSettings()
    log: LogSettings = LogSettings()

    @field_validator("redis_url")
    @classmethod
    def _is_redis(cls, url: str) -> str:
        if url and not url.startswith(("redis://", "rediss://", "unix://", *SENTINEL_SCHEMES)):
            raise ValueError(
                "it must start with redis://, rediss://, unix://, "
                "redis+sentinel:// or rediss+sentinel://"
            )
        return url

    @field_validator("database_url")
    @classmethod
    def _is_supported_sql(cls, url: str) -> str:
        if url and not url.startswith(("sqlite:///", "postgres://", "postgresql")):
            raise ValueError("it must start with sqlite:/// or postgresql://")
        return url

    @property
    def has_sentinels(self) -> bool:
        return self.redis_url.startswith(SENTINEL_SCHEMES)

    @property
    def replicas(self) -> int:
        chosen = self.streams.replicas
        return int(self.has_sentinels) if chosen is None else chosen

    def realm(self, name: str) -> RealmSettings:
        section: RealmSettings = getattr(self, name)
        return section

    def section(self, kind: type[S]) -> S:
        return next(section for name in REALMS if isinstance(section := self.realm(name), kind))

    def games_of(self, realm: str) -> tuple[str, ...]:
        """Return the ids of the realm's games, in the order of its `games` setting."""
        installed, chosen = REALMS[realm].games, self.realm(realm).games
        named = dict.fromkeys(rules.id for rules in map(find_game, chosen) if rules)
        return tuple(game for game in named if game in installed) if chosen else installed

    def enabled_realms(self) -> list[str]:
        return [name for name in REALMS if self.realm(name).enabled]
