"""These are the settings of the section `hanze`."""

from typing import Literal

from pydantic import Field

from shared._plugins.realm import Port, RealmSettings, Seconds

_ONE_LINE = r"^[^\r\n]*$"


class HanzeSettings(RealmSettings):
    port: Port = Field(default=7789, description="TCP port")
    dialect: Literal["2021", "classic"] = Field(
        default="2021", description="Whose greeting and error texts are sent"
    )
    greeting: str = Field(
        default="", pattern=_ONE_LINE, description="Replaces the first greeting line"
    )
    copyright: str = Field(
        default="", pattern=_ONE_LINE, description="Replaces the second greeting line"
    )
    first_mover: Literal["random", "earlier"] = Field(
        default="random", description="`earlier`: the earlier subscriber or the challenger starts"
    )
    turn_seconds: Seconds = Field(default=10, description="Time for one move")
    subscriptions: bool = Field(default=True, description="Whether `subscribe` is allowed")
    challenges: bool = Field(default=True, description="Whether `challenge` is allowed")
    private_messages: bool = Field(
        default=False, description="Deliver private messages; the event crashes some clients"
    )
