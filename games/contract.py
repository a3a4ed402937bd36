"""What every game offers, and the one way in which it acts on the world: a `Step`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar, Generic, Literal, TypeVar

from msgspec import Struct

from games.chance import Chance
from games.messages import Action, Event

State = TypeVar("State", bound=Struct)
Options = TypeVar("Options", bound=Struct)
Verdict = Literal["win", "draw", "loss"]

EVERYONE = -1
"""An audience is a set of seats, one bit each. This one has them all."""
NO_SEAT = -1
TIME_OUTS_IN_A_ROW = 3
"""After so many, the clock plays for a seat at once, until its player acts again."""


class Placing(Struct, frozen=True, gc=False):
    """How one seat did. Without a verdict, the match leaves that player's record alone."""

    verdict: Verdict | None
    rank: int  # from 1; equal ranks tie
    score: int | None = None


class Outcome(Struct, frozen=True, gc=False):
    reason: str  # "played_out", "time_out", "left", ...
    placings: tuple[Placing, ...]  # by seat
    cheated: bool = False  # stored and shown, but it counts for no rating or highscore


class Step:
    """Collects all that one action, timeout, leave or join causes."""

    __slots__ = (
        "chance",
        "changed",
        "clock_s",
        "events",
        "names",
        "outcome",
        "restarts_clock",
        "timed_out",
    )

    def __init__(self, names: Sequence[str], chance: Chance) -> None:
        self.names = names  # by seat; a vacated seat keeps its last player's name
        self.chance = chance
        self.events: list[tuple[int, Event]] = []
        self.restarts_clock = False
        self.clock_s: float | None = None
        self.outcome: Outcome | None = None
        self.changed = True
        self.timed_out: Sequence[int] = ()  # the seats whose time is up; see `Rules.awaited`

    def announce(self, event: Event) -> None:
        self.events.append((EVERYONE, event))

    def tell(self, seat: int, event: Event) -> None:
        self.events.append((1 << seat, event))

    def tell_others(self, *seats: int, event: Event) -> None:
        self.events.append((~sum(1 << seat for seat in set(seats)), event))

    def set_clock(self, seconds: float | None) -> None:
        """Replaces the running clock; None stops it. Without this call it keeps running."""
        self.restarts_clock = True
        self.clock_s = seconds

    def finish(self, outcome: Outcome) -> None:
        self.outcome = outcome

    def change_nothing(self) -> None:
        """Marks a mere question: its events are delivered, but neither stored nor replayed."""
        self.changed = False


class Rules(ABC, Generic[State, Options]):
    """A game. Its methods change `state` in place and report through `step`.

    Given the same options, chance and inputs they must do the same: replays rely on it.
    """

    id: ClassVar[str]
    title: ClassVar[str]
    number: ClassVar[int]  # 1 to 63, unique and never changed: it is part of every match id
    seats: ClassVar[range]
    realm: ClassVar[str] = ""  # the protocol that offers it, unless one names it in `Realm.games`
    board_script: ClassVar[Path | None] = None  # a JavaScript module that draws its `view`
    ranked_by: ClassVar[Literal["rating", "wins", "best_score"]] = "rating"
    low_score_is_best: ClassVar[bool] = False
    hides_information: ClassVar[bool] = True  # then refused lines are secret until a match ends
    can_be_rejoined: ClassVar[bool] = False  # if not, no clock waits for a vacated seat
    state_type: type[State]
    options_type: type[Options]

    @abstractmethod
    def start(self, options: Options, step: Step) -> State:
        """Sets up a match for `step.names`."""

    @abstractmethod
    def act(self, state: State, seat: int, action: Action, step: Step) -> None:
        """May raise `Refusal`, before it changes the state or uses chance.

        Events that it gave to `step` before refusing are still delivered.
        """

    @abstractmethod
    def time_out(self, state: State, step: Step) -> None:
        """The clock has run out. It stays stopped unless this sets it again."""

    def awaited(self, state: State) -> Sequence[int]:
        """The seats for which the clock is running.

        A time-out counts against them, unless `time_out` clears `step.timed_out`.
        """
        return ()

    def hurry(self, state: State, step: Step) -> None:
        """All who are awaited are unresponsive, so their time is up early."""
        self.time_out(state, step)

    @abstractmethod
    def leave(self, state: State, seat: int, step: Step) -> None:
        """The leaver still gets the events that this step tells to that seat alone."""

    def join(self, state: State, seat: int, step: Step) -> None:
        """A new player takes a vacated seat."""
        raise NotImplementedError(f"{self.title} cannot be joined once it has started")

    @abstractmethod
    def abort(self, state: State, lost_seats: Sequence[int], step: Step) -> None:
        """Tells the players that a match which we cannot continue is over. Sets no outcome.

        `lost_seats` are those whose connections went down with one of our gateways.
        """

    @abstractmethod
    def legal_actions(self, state: State, seat: int) -> Sequence[Action]: ...

    @abstractmethod
    def view(self, state: State, *, reveal: bool = False) -> dict[str, Any]:
        """The position as JSON-ready data. Only with `reveal` may it hold anything hidden."""
