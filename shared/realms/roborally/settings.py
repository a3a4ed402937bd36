"""These are the settings of the section `roborally`."""

from pathlib import Path

from pydantic import Field, field_validator

from shared._plugins.realm import Port, RealmSettings, Seconds


class RoboRallySettings(RealmSettings):
    turn_setting = "programming_seconds"

    port: Port = Field(default=8888, description="TCP port")
    welcome: str = Field(
        default="Willkommen!", pattern=r"^[^\r\n]*$", description="The text of `WELCOME`"
    )
    password: str = Field(default="", repr=False, description="What `INTRODUCE` must give")
    admin_password: str = Field(
        default="", repr=False, description="Nobody can become admin if this is empty"
    )
    scenario_dir: Path | None = Field(default=None, description="A folder of further scenarios")
    built_in_scenarios: bool = Field(default=True, description="Whether Parlour's own are offered")
    replay_dir: Path | None = Field(
        default=None, description="Its replays are served too, and new ones are written there"
    )
    statistics: bool = Field(default=False, description="Write a ranking beside each replay file")
    max_listed_replays: int = Field(
        default=1000, ge=1, description="`LIST_REPLAYS` names this many of the newest"
    )
    ai_dir: Path | None = Field(default=None, description="A folder of further AI profiles")
    programming_seconds: Seconds = Field(default=300, description="Default time for `PROGRAMMING`")
    choice_seconds: Seconds = Field(default=60, description="Default time for any other choice")
    max_silent_turns: int = Field(
        default=3, ge=1, le=1000, description="A game ends after this many turns without an answer"
    )
    max_turns: int = Field(default=200, ge=1, le=1000, description="A game ends after this turn")
    max_games: int = Field(default=5000, ge=1, description="Open and running games")

    @field_validator("password", "admin_password")
    @classmethod
    def _can_be_sent(cls, password: str) -> str:
        if password != password.strip() or set(password) & set("|\r\n"):
            raise ValueError("no client can send a '|', a line end, or spaces at either end")
        return password
