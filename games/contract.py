"""This module defines `Rules`, which every game implements.

The rules affect the outside world only through a `Step`. A seat is a player's number in the match,
counted from 0.
"""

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
"""The audience of an event is a set of seats, with one bit for each. This value has all seats."""
NO_SEAT = -1
TIME_OUTS_IN_A_ROW = 3
"""After this many time-outs in a row, the server stops waiting for a seat.

That seat then times out at once, until its player acts again.
"""


class Placing(Struct, frozen=True, gc=False):
    """A placing is the result of one seat.

    If `verdict` is None, the match does not count in that player's statistics.
    """

    verdict: Verdict | None
    rank: int  # The best rank is 1. Equal ranks are a tie.
    score: int | None = None


class Outcome(Struct, frozen=True, gc=False):
    reason: str  # Examples are "played_out", "time_out" and "left".
    placings: tuple[Placing, ...]  # There is one placing for each seat, in seat order.
    # If this is true, the match is stored and shown, but counts for no rating or highscore.
    cheated: bool = False


class Step:
    """A step collects all effects of one input, such as an action, a time-out or a leave."""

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
        # The names are in seat order. A vacant seat keeps the name of its last player.
        self.names = names
        self.chance = chance
        self.events: list[tuple[int, Event]] = []
        self.restarts_clock = False
        self.clock_s: float | None = None
        self.outcome: Outcome | None = None
        self.changed = True
        # These are the seats whose time is up. See `Rules.awaited`.
        self.timed_out: Sequence[int] = ()

    def announce(self, event: Event) -> None:
        self.events.append((EVERYONE, event))

    def tell(self, seat: int, event: Event) -> None:
        self.events.append((1 << seat, event))

    def tell_others(self, *seats: int, event: Event) -> None:
        self.events.append((~sum(1 << seat for seat in set(seats)), event))

    def set_clock(self, seconds: float | None) -> None:
        """Restart the match's clock with `seconds`, or stop it if that is None.

        If a step does not call this method, the clock keeps running.
        """
        self.restarts_clock = True
        self.clock_s = seconds

    def finish(self, outcome: Outcome) -> None:
        self.outcome = outcome

    def change_nothing(self) -> None:
        """Mark this step as changing nothing, so its events are sent but not stored or replayed."""
        self.changed = False


class Rules(ABC, Generic[State, Options]):
    """A subclass of `Rules` is one game.

    Its methods change `state` in place, and report what happened through `step`. Given the same
    options, random generator and inputs, they must always do the same, because replays depend on
    that.
    """

    id: ClassVar[str]
    title: ClassVar[str]
    # The number is from 1 to 63. It must be unique and never change, since match ids contain it.
    number: ClassVar[int]
    seats: ClassVar[range]
    # This names the protocol that offers the game, unless a protocol lists it in `Realm.games`.
    realm: ClassVar[str] = ""
    # This is a JavaScript module that draws the result of `view`.
    board_script: ClassVar[Path | None] = None
    ranked_by: ClassVar[Literal["rating", "wins", "best_score"]] = "rating"
    low_score_is_best: ClassVar[bool] = False
    # If this is true, the players' refused lines stay secret until their match ends.
    hides_information: ClassVar[bool] = True
    # If this is false, nobody can take a vacant seat, so the clock does not wait for one.
    can_be_rejoined: ClassVar[bool] = False
    state_type: type[State]
    options_type: type[Options]

    @abstractmethod
    def start(self, options: Options, step: Step) -> State:
        """Set up a match for the players in `step.names`, and return its state."""

    @abstractmethod
    def act(self, state: State, seat: int, action: Action, step: Step) -> None:
        """Apply the action of the player in `seat`.

        This method may raise `Refusal`, but only before it changes the state or uses `step.chance`.
        Events that it gave to `step` before that are still delivered.
        """

    @abstractmethod
    def time_out(self, state: State, step: Step) -> None:
        """Handle the end of the time limit. The clock stays stopped unless this sets it again."""

    def awaited(self, state: State) -> Sequence[int]:
        """Return the seats for which the clock is running.

        A time-out counts against these seats, unless `time_out` clears `step.timed_out`.
        """
        return ()

    def hurry(self, state: State, step: Step) -> None:
        """Handle an early time-out, which comes when all awaited players keep timing out."""
        self.time_out(state, step)

    @abstractmethod
    def leave(self, state: State, seat: int, step: Step) -> None:
        """Handle that the player in `seat` has left.

        That player still gets the events that this step tells to that seat alone.
        """

    def join(self, state: State, seat: int, step: Step) -> None:
        """Handle that a new player takes a vacant seat."""
        raise NotImplementedError(f"{self.title} cannot be joined once it has started")

    @abstractmethod
    def abort(self, state: State, lost_seats: Sequence[int], step: Step) -> None:
        """Tell the players that the server cannot continue the match. Do not set an outcome.

        `lost_seats` are the seats that lost their connection because one of our gateways failed.
        """

    @abstractmethod
    def legal_actions(self, state: State, seat: int) -> Sequence[Action]: ...

    @abstractmethod
    def view(self, state: State, *, reveal: bool = False) -> dict[str, Any]:
        """Return the position as JSON-ready data. Include hidden information only if `reveal`."""
