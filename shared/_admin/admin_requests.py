"""What the admin can ask of a realm's lobby."""

from typing import Any

from games.messages import Message, tagged
from shared._plugins.realm import RealmSettings
from shared.tournaments.records import Terms

Adjusted = dict[str, bool | float | None]


class AdminRequest(Message, frozen=True, tag=tagged("admin")):
    id: str  # the receipt is stored under it


class StartTournament(AdminRequest, frozen=True):
    """The receipt has the tournament's id."""

    terms: Terms
    players: list[str] | None = None
    include_busy: bool = False
    paused: bool = False


class PauseTournament(AdminRequest, frozen=True):
    tournament: int


class ResumeTournament(AdminRequest, frozen=True):
    tournament: int
    force: bool = False  # stop waiting for anyone


class CancelTournament(AdminRequest, frozen=True):
    tournament: int


class AddEntrant(AdminRequest, frozen=True):
    tournament: int
    player: str


class WithdrawEntrant(AdminRequest, frozen=True):
    tournament: int
    player: str


class AssignEntrant(AdminRequest, frozen=True):
    tournament: int
    player: str
    connection: int  # a visitor's ordinal
    replace: bool = False  # also if the entrant is connected


class ForgetTournament(AdminRequest, frozen=True):
    """It is over, and safe in SQL."""

    tournament: int


class Kick(AdminRequest, frozen=True):
    player: str


class KickConnection(AdminRequest, frozen=True):
    connection: int  # a visitor's ordinal


class EraseName(AdminRequest, frozen=True):
    """From what the lobby keeps of players who have gone. It hands this on to the chat."""

    player: str


class Abort(AdminRequest, frozen=True):
    match: int
    replay: bool = False  # if it is a tournament's


class Adjust(AdminRequest, frozen=True):
    """The lobby keeps these in its `adjusted` collection. None follows the settings again."""

    changes: Adjusted


def adjustable(settings: RealmSettings) -> dict[str, str]:
    """The realm's own settings that can change while it runs, by the admin's name for each."""
    switches = {name: name for name in ("subscriptions", "challenges")}
    fields = {"turn_seconds": settings.turn_setting, **switches}
    return {name: field for name, field in fields.items() if field in type(settings).model_fields}


def as_fields(settings: RealmSettings, adjusted: Adjusted) -> dict[str, Any]:
    named = adjustable(settings).items()
    return {field: adjusted[name] for name, field in named if adjusted.get(name) is not None}
