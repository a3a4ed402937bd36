"""What the admin can ask of a realm's lobby, and how the lobby answers."""

from typing import Any

from msgspec import Struct

from games.messages import Message, tagged
from shared.realm import RealmSettings
from shared.tournaments.records import Terms

Adjusted = dict[str, bool | float | None]


class AdminRequest(Message, frozen=True, tag=tagged("admin")):
    id: str  # the answer is stored under it


class AdminAnswer(Struct, gc=False):
    """In the lobby's `answers` collection for a short while, and committed with what it reports."""

    at_ms: int
    value: int = 0
    refusal: str = ""  # "invalid", "not_found", "conflict" or "unavailable"
    reason: str = ""


class StartTournament(AdminRequest, frozen=True):
    """Answered with the tournament's id."""

    terms: Terms
    players: list[str] | None = None
    include_busy: bool = False
    paused: bool = False


class PauseTournament(AdminRequest, frozen=True):
    tournament: int


class ResumeTournament(AdminRequest, frozen=True):
    tournament: int
    force: bool = False  # stop waiting for those whom an outage has cut off


class CancelTournament(AdminRequest, frozen=True):
    tournament: int


class ForgetTournament(AdminRequest, frozen=True):
    """It is over, and safe in SQL."""

    tournament: int


class Kick(AdminRequest, frozen=True):
    player: str


class Abort(AdminRequest, frozen=True):
    match: int
    replay: bool = False  # if it is a tournament's


class Adjust(AdminRequest, frozen=True):
    """The lobby keeps these in its `adjusted` collection. None follows the settings again."""

    changes: Adjusted


def adjustable(settings: RealmSettings) -> dict[str, str]:
    """The realm's own settings that can change while it runs, by the admin's name for each."""
    fields = {name: name for name in ("turn_seconds", "subscriptions", "challenges")}
    return {name: field for name, field in fields.items() if field in type(settings).model_fields}


def as_fields(settings: RealmSettings, adjusted: Adjusted) -> dict[str, Any]:
    named = adjustable(settings).items()
    return {field: adjusted[name] for name, field in named if adjusted.get(name) is not None}
