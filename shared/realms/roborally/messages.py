"""These messages pass between RoboRally's protocol, its lobby and the store of replays.

The messages of a running race are in `games.roborally.messages`.
"""

from games.messages import Event, Message, tagged
from games.roborally.scenario import Scenario
from shared._messages.common import Query

TERMINATED_AT = "terminated_at_ms"  # This is a key in the lobby's collection `marks`.


class RoboRallyCommand(Message, frozen=True, tag=tagged("roborally")):
    pass


class Request(RoboRallyCommand, frozen=True):
    """A client has sent one of `commands.COMMANDS`, with a valid number of parameters."""

    command: str
    parameters: tuple[str, ...] = ()


class Guess(RoboRallyCommand, frozen=True):
    """A client has sent a command with a password, which the gateway has checked.

    Only the result is sent on, so that the password is never stored.
    """

    command: str
    correct: bool


class Miscounted(RoboRallyCommand, frozen=True):
    """A command had the wrong number of parameters.

    The lobby refuses it, because a command in the wrong state must be reported first.
    """

    command: str
    given: int


class SeeOff(RoboRallyCommand, frozen=True):
    """A match sends this back to the lobby once the sender of `CLOSE_CONNECTION` has left it."""


class AnnounceDeparture(RoboRallyCommand, frozen=True):
    """A match sends this back to the lobby once it has told its players that one has gone."""

    name: str


class ListReplays(Query, frozen=True, tag="roborally.ListReplays"):
    pass


class GetReplay(Query, frozen=True, tag="roborally.GetReplay"):
    name: str


class RoboRallyEvent(Event, frozen=True, tag=tagged("roborally")):
    pass


class Notice(RoboRallyEvent, frozen=True):
    """A notice is any message from the lobby to a client. It is a name and some text fields."""

    name: str
    fields: tuple[str, ...] | None = None  # An empty list is not sent like a missing list.


class ScenarioShown(RoboRallyEvent, frozen=True):
    scenario: Scenario


class ReplayShown(RoboRallyEvent, frozen=True):
    lines: list[str]


def notice(name: str, *fields: str) -> Notice:
    return Notice(name, fields)
