"""A realm is one protocol's world: its own names, tables, chat and settings."""

import json
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, field_validator
from pydantic_settings import NoDecode

from shared._names.name_keys import name_key

Port = Annotated[int, Field(ge=1, le=65535)]
Seconds = Annotated[float, Field(gt=0, le=31_536_000)]


class Section(BaseModel):
    """A table of the settings file. Give each field a description: the docs are checked on it."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _read_choices_leniently(cls, value: Any, info: ValidationInfo) -> Any:
        """`dialect = 2021` and `dialect = "Classic"` mean what they say."""
        annotation = cls.model_fields[info.field_name or ""].annotation
        if get_origin(annotation) is Literal and str(value).strip().lower() in get_args(annotation):
            return str(value).strip().lower()
        return value


def _listed(given: object) -> object:
    """A variable lists them with commas, or as JSON."""
    if not isinstance(given, str):
        return given
    return json.loads(given) if given.startswith("[") else [*filter(str.strip, given.split(","))]


@dataclass(frozen=True)
class BotNeeds:
    """A realm whose bots need one of these declares a setting of the same name and type."""

    password: str = field(default="", repr=False)
    ai_dir: Path | None = None  # the operator's programs


class RealmSettings(Section):
    turn_setting: ClassVar[str] = "turn_seconds"  # the field that the admin sets as turn time

    enabled: bool = Field(default=True, description="Whether the protocol is served")
    port: Port
    max_clients: int = Field(default=0, ge=0, description="Clients per gateway; 0 sets no limit")
    games: Annotated[tuple[str, ...], NoDecode, BeforeValidator(_listed)] = Field(
        default=(), description="The games that are offered; empty offers all that are installed"
    )

    def bot_needs(self) -> BotNeeds:
        return BotNeeds(**self.model_dump(include={one.name for one in fields(BotNeeds)}))

    def ports(self) -> dict[str, int]:
        """The ports to listen on, each under the name of the variant spoken there."""
        return {"": self.port}

    @classmethod
    def port_fields(cls) -> list[str]:
        return [name for name in cls.model_fields if name.startswith("port")]


@dataclass(frozen=True)
class Realm:
    name: str  # of its packages and of its section in the settings
    title: str
    games: tuple[str, ...]  # in `REALMS`, followed by those whose rules name this realm
    settings: type[RealmSettings]
    names_ignore_case: bool = False
    names_are_shared: bool = False  # several connections can have the same
    enters_the_busy: bool = False  # whether a tournament does, unless it is told otherwise

    def name_key(self, name: str) -> str:
        """Two names are the same player's if their keys are equal."""
        return name_key(name, ignore_case=self.names_ignore_case)
