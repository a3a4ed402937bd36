"""These are the messages that all realms share.

A message travels to a service inside a `Command`, and to a client inside a `Delivery`. Everywhere,
`conn` is the id of a client's connection, and `match` is the id of a match.
"""

from typing import Any, Generic, Literal, TypeVar

from msgspec import Struct

from games.contract import Outcome
from games.messages import Event, Message, Refused

__all__ = ["Event", "Message", "Refused"]

M = TypeVar("M")


class Command(Struct, Generic[M], array_like=True, gc=False):
    """A command carries one message to a service."""

    conn: int  # This connection waits for the command to be done. It is 0 if none waits.
    body: M
    match: int = 0
    then: M | None = None  # After the command, the game service sends this message to the lobby.


class Delivery(Struct, Generic[M], array_like=True, gc=False):
    """A delivery carries all that one batch has for one connection back to its gateway."""

    conn: int
    events: list[M]
    done: bool = False  # If true, the connection's current command is finished.
    # If true, the events include a prompt, and the client's time to answer starts now.
    starts_clock: bool = False
    # The gateway sends the client's actions to this match from now on. A negated id ends that.
    route: int = 0
    close: bool = False
    # This match id and clock serial ask the gateway for a `ClockReading`.
    clock_check: tuple[int, int] | None = None
    refusal: int = 0  # This says which event, counted from 1, refuses the current command.
    # If true, the gateway tests the connection. It drops a dead one, and else sends `LinkAlive`.
    probe: bool = False


# A gateway sends the following messages to the lobby.


class Connect(Message, frozen=True):
    address: str = ""


class LinkAlive(Message, frozen=True):
    """The gateway has tested this connection, and the client is still there."""

    conn: int


class Disconnect(Message, frozen=True):
    our_fault: bool = False
    reason: str = "gateway_stopped"  # If it was our fault, the match is aborted with this reason.


class GatewayGone(Message, frozen=True):
    gateway: int


class RefusalNote(Message, frozen=True):
    """This note keeps a refused line for the student who sent it. Anyone can read the note."""

    conn: int
    line: str  # This is empty if the refusal was not caused by a line.
    reason: str
    match: int = 0


# The following messages go to a match in the game service.


class StartMatch(Message, frozen=True):
    conns: list[int]
    names: list[str]
    options: dict[str, Any]
    label: str = ""
    tournament: int = 0
    # If the results go to other names than `names`, this has one for each seat.
    credited: tuple[str, ...] = ()
    # For each seat, this counts the time-outs in a row that ended its last match.
    time_outs: tuple[int, ...] = ()
    addresses: tuple[str, ...] = ()  # Each seat's player has connected from this address.


class LeaveMatch(Message, frozen=True):
    conn: int


class JoinMatch(Message, frozen=True):
    conn: int
    seat: int
    name: str
    address: str = ""


class RenamePlayer(Message, frozen=True):
    conn: int
    name: str
    # If true, the player sat down without a name, so the result goes to this one.
    is_first: bool = False


class AbortMatch(Message, frozen=True):
    reason: str
    lost_conns: tuple[int, ...] = ()
    # This is true after Redis has lost data, and perhaps the match too.
    record_if_unknown: bool = False


class ClockReading(Message, frozen=True):
    """A gateway says with this message how long a client has had its current prompt."""

    conn: int
    serial: int
    elapsed_s: float


# A match sends the following messages to the lobby or to the recorder of results.


class MatchEnded(Message, frozen=True):
    match: int
    conns: list[int]  # There is one for each seat. It is 0 if the player had left.
    names: list[str]
    outcome: Outcome | None  # This is None if the match was aborted.
    label: str = ""
    tournament: int = 0


class TimeOuts(Message, frozen=True):
    """A tournament's match reports that a player's number of time-outs in a row has changed."""

    conn: int
    in_a_row: int


class MatchResult(Message, frozen=True):
    match: int
    names: list[str]
    outcome: Outcome | None
    reason: str
    ended_ms: int
    replay: bytes  # This is a packed `Replay`. It is empty if Redis has lost the match.
    label: str = ""
    tournament: int = 0
    # Each seat was played from this address. Several addresses are separated by spaces.
    addresses: tuple[str, ...] = ()


class BotsStarted(Message, frozen=True):
    """The bots service tells the recorder these names, so that highscores can leave bots out."""

    game: str
    names: tuple[str, ...]
    # If true, a player chose the names. A name that has results is then not marked as a bot, or a
    # student could hide a classmate.
    by_player: bool = False


class Query(Message, frozen=True):
    """A query asks about stored results. It waits behind new results, so a winner sees the win."""


# The following messages belong to the chat.

Scope = Literal["all", "table", "private"]


class Said(Event, frozen=True):
    droppable = True

    scope: Scope
    sender: str
    text: str
    target: str = ""
    seat: int = 0  # Some protocols name the speaker by this number.


class Say(Message, frozen=True):
    """The lobby has chosen the audience, and asks the chat service to deliver the message."""

    said: Said
    audience: list[int]


class ChatSent(Event, frozen=True):
    """The speaker gets this event after the audience has got the message."""

    said: Said


class SwitchChat(Message, frozen=True):
    """This message overrides the setting `chat.enabled` for one realm. None ends the override."""

    enabled: bool | None
