"""A realm is the part of the server for one protocol, with its own names, tables and chat.

Each protocol declares its realm and its settings with the classes of this module.
"""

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
    """A section is one table of the settings file.

    Give each field a description, because a test compares the docs with it.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _read_choices_leniently(cls, value: Any, info: ValidationInfo) -> Any:
        """Accept a choice as a number or in another case, as in `dialect = 2021`."""
        annotation = cls.model_fields[info.field_name or ""].annotation
        if get_origin(annotation) is Literal and str(value).strip().lower() in get_args(annotation):
            return str(value).strip().lower()
        return value


def _listed(given: object) -> object:
    """Split a list that an environment variable gives with commas or as JSON."""
    if not isinstance(given, str):
        return given
    return json.loads(given) if given.startswith("[") else [*filter(str.strip, given.split(","))]


@dataclass(frozen=True)
class BotNeeds:
    """A realm whose bots need one of these values declares a setting of the same name and type."""

    password: str = field(default="", repr=False)
    ai_dir: Path | None = None  # This folder holds the operator's programs.


class RealmSettings(Section):
    turn_setting: ClassVar[str] = "turn_seconds"  # The admin's "turn time" changes this field.

    enabled: bool = Field(default=True, description="Whether the protocol is served")
    port: Port
    max_clients: int = Field(default=0, ge=0, description="Clients per gateway; 0 sets no limit")
    games: Annotated[tuple[str, ...], NoDecode, BeforeValidator(_listed)] = Field(
        default=(), description="The games that are offered; empty offers all that are installed"
    )

    def bot_needs(self) -> BotNeeds:
        return BotNeeds(**self.model_dump(include={one.name for one in fields(BotNeeds)}))

    def ports(self) -> dict[str, int]:
        """Return the ports to listen on. Each key names the dialect on that port."""
        return {"": self.port}

    @classmethod
    def port_fields(cls) -> list[str]:
        return [name for name in cls.model_fields if name.startswith("port")]


@dataclass(frozen=True)
class Realm:
    name: str  # The realm's packages and its section of the settings have this name.
    title: str
    # These are the ids of its games. `REALMS` adds the games whose rules name this realm.
    games: tuple[str, ...]
    settings: type[RealmSettings]
    names_ignore_case: bool = False
    names_are_shared: bool = False  # If true, several connections can have the same name.
    # If true, a new tournament by default also enters players who are in a match.
    enters_the_busy: bool = False
    # No team can have one of these names, because they have a meaning in the protocol.
    reserved_names: tuple[str, ...] = ()

    def name_key(self, name: str) -> str:
        """Return the key by which a name is compared. Names with equal keys are the same player."""
        return name_key(name, ignore_case=self.names_ignore_case)
