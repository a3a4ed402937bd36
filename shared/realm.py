"""A realm is one protocol's world: its own names, tables, chat and settings."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

from shared.names import name_key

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


class RealmSettings(Section):
    turn_setting: ClassVar[str] = "turn_seconds"  # the field that the admin sets as turn time

    enabled: bool = Field(default=True, description="Whether the protocol is served")
    port: Port
    max_clients: int = Field(default=0, ge=0, description="Clients per gateway; 0 sets no limit")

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
    games: tuple[str, ...]
    settings: type[RealmSettings]
    names_ignore_case: bool = False
    names_are_shared: bool = False  # several connections can have the same
    enters_the_busy: bool = False  # whether a tournament does, unless it is told otherwise

    def name_key(self, name: str) -> str:
        """Two names are the same player's if their keys are equal."""
        return name_key(name, ignore_case=self.names_ignore_case)
