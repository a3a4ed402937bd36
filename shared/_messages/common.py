"""The messages that all realms share, and the two envelopes in which messages travel."""

from typing import Any, Generic, Literal, TypeVar

from msgspec import Struct

from games.contract import Outcome
from games.messages import Event, Message, Refused

__all__ = ["Event", "Message", "Refused"]

M = TypeVar("M")


class Command(Struct, Generic[M], array_like=True, gc=False):
    """On its way to a service."""

    conn: int  # the connection that waits for this command to be done, or 0
    body: M
    match: int = 0
    then: M | None = None  # the game service hands this back to the lobby afterwards


class Delivery(Struct, Generic[M], array_like=True, gc=False):
    """All that one commit has for one connection."""

    conn: int
    events: list[M]
    done: bool = False  # the command in flight is finished
    starts_clock: bool = False
    route: int = 0  # a match id to send actions to from now on; negated, to stop doing so
    close: bool = False
    clock_check: tuple[int, int] | None = None  # match id and clock serial; see `ClockReading`
    refusal: int = 0  # which event, counted from 1, refuses the command in flight
    probe: bool = False  # drop the connection if its link is dead, or else say `LinkAlive`


# From a gateway to the lobby


class Connect(Message, frozen=True):
    address: str = ""


class LinkAlive(Message, frozen=True):
    conn: int


class Disconnect(Message, frozen=True):
    our_fault: bool = False
    reason: str = "gateway_stopped"  # for which its match is then aborted


class GatewayGone(Message, frozen=True):
    gateway: int


class RefusalNote(Message, frozen=True):
    """A refused line, kept for the student who sent it. Anyone can read it and its reason."""

    conn: int
    line: str  # empty if no line was the cause
    reason: str
    match: int = 0


# To a match


class StartMatch(Message, frozen=True):
    conns: list[int]
    names: list[str]
    options: dict[str, Any]
    label: str = ""
    tournament: int = 0
    credited: tuple[str, ...] = ()  # by seat: who gets the result, if that is not just `names`
    time_outs: tuple[int, ...] = ()  # by seat: in a row, at the end of its last match


class LeaveMatch(Message, frozen=True):
    conn: int


class JoinMatch(Message, frozen=True):
    conn: int
    seat: int
    name: str


class RenamePlayer(Message, frozen=True):
    conn: int
    name: str
    is_first: bool = False  # it took its seat without one, so the result goes to this name


class AbortMatch(Message, frozen=True):
    reason: str
    lost_conns: tuple[int, ...] = ()
    record_if_unknown: bool = False  # Redis lost data, and perhaps the match with it


class ClockReading(Message, frozen=True):
    """A gateway's answer to a clock check: how long this client has had the current prompt."""

    conn: int
    serial: int
    elapsed_s: float


# From a match


class MatchEnded(Message, frozen=True):
    match: int
    conns: list[int]  # by seat; 0 where the player had left
    names: list[str]
    outcome: Outcome | None  # None if aborted
    label: str = ""
    tournament: int = 0


class TimeOuts(Message, frozen=True):
    """How many a player in a tournament's match has had in a row, whenever that changes."""

    conn: int
    in_a_row: int


class MatchResult(Message, frozen=True):
    match: int
    names: list[str]
    outcome: Outcome | None
    reason: str
    ended_ms: int
    replay: bytes  # a packed `shared._storage.matches.Replay`, or empty if the match was lost
    label: str = ""
    tournament: int = 0


class BotsStarted(Message, frozen=True):
    """From the bots service to the results, so that highscores can leave these names out."""

    game: str
    names: tuple[str, ...]
    by_player: bool = False  # who must not turn a classmate into a bot by choosing the name


class Query(Message, frozen=True):
    """A question about stored results. It queues behind them, so a winner sees the win."""


# Chat

Scope = Literal["all", "table", "private"]


class Said(Event, frozen=True):
    droppable = True

    scope: Scope
    sender: str
    text: str
    target: str = ""
    seat: int = 0  # for protocols that name a speaker by number


class Say(Message, frozen=True):
    """The lobby knows who is meant; the chat service limits, keeps and delivers."""

    said: Said
    audience: list[int]


class ChatSent(Event, frozen=True):
    """To the speaker, after the audience has been told."""

    said: Said


class SwitchChat(Message, frozen=True):
    """Overrides the `chat.enabled` setting for one realm; None follows the setting again."""

    enabled: bool | None
