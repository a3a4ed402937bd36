"""These are the requests that the API sends to a realm's lobby for the admin.

The lobby answers each of them by storing a `Receipt`.
"""

from typing import Any

from games.messages import Message, tagged
from shared._plugins.realm import RealmSettings
from shared.tournaments.records import Terms

# This maps each setting that the admin has changed to its new value.
Adjusted = dict[str, bool | float | None]


class AdminRequest(Message, frozen=True, tag=tagged("admin")):
    id: str  # The lobby stores its receipt under this id.


class StartTournament(AdminRequest, frozen=True):
    """This request starts a tournament. The value of its receipt is the new tournament's id."""

    terms: Terms
    players: list[str] | None = None
    include_busy: bool = False
    paused: bool = False
    # These bots leave after one player's match, so they are entered only if `players` names them.
    one_match_bots: tuple[str, ...] = ()


class SetTournamentClock(AdminRequest, frozen=True):
    """This request sets the time for a turn in those matches of a tournament that start later."""

    tournament: int
    turn_seconds: float


class MarkVoided(AdminRequest, frozen=True):
    """This request replaces a tournament's `voided` and `removed`, so it can safely be repeated."""

    tournament: int
    voided: list[int]
    removed: list[int]


class PauseTournament(AdminRequest, frozen=True):
    tournament: int


class ResumeTournament(AdminRequest, frozen=True):
    tournament: int
    force: bool = False  # If true, the tournament stops waiting for absent players.


class CancelTournament(AdminRequest, frozen=True):
    tournament: int


class AddEntrant(AdminRequest, frozen=True):
    """This request enters a player into a tournament that has already started."""

    tournament: int
    player: str


class WithdrawEntrant(AdminRequest, frozen=True):
    tournament: int
    player: str


class AssignEntrant(AdminRequest, frozen=True):
    """This request makes a connection play for an entrant, whatever name the connection has."""

    tournament: int
    player: str
    connection: int  # This is the connection's number, `Visitor.ordinal`.
    replace: bool = False  # If true, it replaces a connection that plays for the entrant already.


class UnassignEntrant(AdminRequest, frozen=True):
    """This request takes an entrant's place away from the connection that has it."""

    tournament: int
    player: str


class ForgetTournament(AdminRequest, frozen=True):
    """This request removes a tournament from Redis, once it is over and stored in SQL."""

    tournament: int


class Kick(AdminRequest, frozen=True):
    player: str


class KickConnection(AdminRequest, frozen=True):
    connection: int  # This is the connection's number, `Visitor.ordinal`.


class EraseName(AdminRequest, frozen=True):
    """This request erases a name from what the lobby keeps about players who have left.

    The lobby then passes the request on to the chat service.
    """

    player: str


class Abort(AdminRequest, frozen=True):
    match: int
    replay: bool = False  # If true, a tournament plays the aborted match again.
    advances: str | None = None  # In a knockout, this entrant goes on to the next round.


class Adjust(AdminRequest, frozen=True):
    """This request changes settings while the server runs.

    The lobby keeps the changes in its `adjusted` collection. The value None undoes a change, so
    that the configured setting holds again.
    """

    changes: Adjusted


def adjustable(settings: RealmSettings) -> dict[str, str]:
    """Return the realm's settings that the admin can change while the server runs.

    Each key is the name that the admin uses, and each value is the name of the field in `settings`.
    """
    switches = {name: name for name in ("subscriptions", "challenges")}
    fields = {"turn_seconds": settings.turn_setting, **switches}
    return {name: field for name, field in fields.items() if field in type(settings).model_fields}


def as_fields(settings: RealmSettings, adjusted: Adjusted) -> dict[str, Any]:
    """Return the admin's changes under the names that the fields have in `settings`."""
    named = adjustable(settings).items()
    return {field: adjusted[name] for name, field in named if adjusted.get(name) is not None}
