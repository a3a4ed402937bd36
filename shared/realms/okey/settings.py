"""These are the settings of the section `okey`."""

from pydantic import Field

from shared._plugins.realm import Port, RealmSettings, Seconds


class OkeySettings(RealmSettings):
    port: Port = Field(default=8091, description="TCP port")
    line_gap_ms: float = Field(
        default=20, ge=0, le=500, description="Least time between two lines to one client; 0 is off"
    )
    ping_seconds: Seconds = Field(default=1, description="Time between two `PING`s")
    idle_seconds: Seconds = Field(
        default=15, description="A client that sends no line for this long is closed"
    )
    comma_lists: bool = Field(
        default=False, description="`+LGAM r` and `+LGAM f` as the original client reads them"
    )
    allow_winc: bool = Field(default=True, description="Whether the cheat `WINC` works")
    turn_seconds: float = Field(
        default=0, ge=0, le=86_400, description="Time for a draw and a discard; 0 is no clock"
    )
    move_limit: int = Field(
        default=0, ge=0, le=1_000_000, description="Discards until a game is drawn; 0 is no limit"
    )
    empty_lobby_seconds: Seconds = Field(
        default=600, description="How long a lobby with no player and no game is kept"
    )
    abandoned_game_seconds: Seconds = Field(
        default=600, description="How long a game waits for a vacant seat to be taken"
    )
    max_empty_lobbies: int = Field(
        default=1000, ge=1, description="Beyond this, empty lobbies expire early"
    )
    max_highscores: int = Field(
        default=1000, ge=1, le=100_000, description="The most entries in `+HIGH`"
    )
