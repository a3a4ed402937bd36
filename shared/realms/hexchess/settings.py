"""These are the settings of the section `hexchess`."""

from pydantic import Field

from shared._plugins.realm import Port, RealmSettings


class HexChessSettings(RealmSettings):
    port: Port = Field(default=8090, description="TCP port")
    lobbies: int = Field(
        default=10, ge=1, le=1000, description="Lobbies; the original client can join the first ten"
    )
    turn_seconds: float = Field(
        default=0, ge=0, le=31_536_000, description="Time for one move; 0 sets no limit"
    )
    move_limit: int = Field(
        default=0,
        ge=0,
        le=1_000_000,
        description="Moves of all players after which material decides; 0 sets no limit",
    )
    max_highscores: int = Field(
        default=1000, ge=1, le=10_000, description="Winners that `#highscores` lists"
    )
