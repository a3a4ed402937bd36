"""Between RoboRally's protocol, its lobby and its replays. A race's own are in its game."""

from games.messages import Event, Message, tagged
from games.roborally.scenario import Scenario
from shared._messages.common import Query

TERMINATED_AT = "terminated_at_ms"  # in the lobby's `marks` collection


class RoboRallyCommand(Message, frozen=True, tag=tagged("roborally")):
    pass


class Request(RoboRallyCommand, frozen=True):
    """One of `commands.COMMANDS`, with a number of parameters that it takes."""

    command: str
    parameters: tuple[str, ...] = ()


class Guess(RoboRallyCommand, frozen=True):
    """A command with a password. The gateway has compared it, so that it travels no further."""

    command: str
    correct: bool


class Miscounted(RoboRallyCommand, frozen=True):
    """It goes to the lobby because a wrong state is reported first."""

    command: str
    given: int


class SeeOff(RoboRallyCommand, frozen=True):
    """Comes back from the match that the sender of `CLOSE_CONNECTION` had to leave first."""


class AnnounceDeparture(RoboRallyCommand, frozen=True):
    """Comes back from a match once it has told its table that a vanished player has left."""

    name: str


class ListReplays(Query, frozen=True, tag="roborally.ListReplays"):
    pass


class GetReplay(Query, frozen=True, tag="roborally.GetReplay"):
    name: str


class RoboRallyEvent(Event, frozen=True, tag=tagged("roborally")):
    pass


class Notice(RoboRallyEvent, frozen=True):
    """A message of the lobby. They are all just a name and some words."""

    name: str
    fields: tuple[str, ...] | None = None  # an empty list is not the same as no list


class ScenarioShown(RoboRallyEvent, frozen=True):
    scenario: Scenario


class ReplayShown(RoboRallyEvent, frozen=True):
    lines: list[str]


def notice(name: str, *fields: str) -> Notice:
    return Notice(name, fields)
