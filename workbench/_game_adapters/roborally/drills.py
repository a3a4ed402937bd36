"""This module has the drills for RoboRally's rare situations. Each has a board of its own."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from games.causes import TimeOut
from games.contract import Step
from games.messages import Action, Message
from games.roborally.board import Position
from games.roborally.cards import KIND_OF, QUARTER_TURNS
from games.roborally.messages import Answer
from games.roborally.scenario import Scenario
from games.roborally.state import REGISTERS, Question, Race, RaceOptions
from workbench._game_adapters.roborally.drill_boards import FAR_COURSE, drill_board
from workbench.drill import Drill
from workbench.script import _Scorer

_MOST_TURNS = 8
_OWN_START = (0, 0)
_RIVALS_STARTS = ((3, 0), (5, 0), (7, 0))  # These places are at the northern wall.


class OnDrillBoard(Drill[Race]):
    """In these drills the rivals face the northern wall, and play so as to stay where they are."""

    moves_for_rivals = is_long = True
    moves_after, tries = 3, 3
    powers_down = False

    def board(self) -> Scenario:
        return self.drill_board()

    def drill_board(self, next_rival: Position = _RIVALS_STARTS[0], **features: Any) -> Scenario:
        starts = dict(zip(self.rivals, (next_rival, *_RIVALS_STARTS[1:]), strict=True))
        return drill_board(
            [starts.get(seat, _OWN_START) for seat in range(len(starts) + 1)], **features
        )

    def adjust(self, options: RaceOptions) -> None:
        options.scenario, options.max_turns = self.board(), _MOST_TURNS

    def move(self, seat: int) -> Action | None:
        question = self.state.open_question(seat)
        if question is None:
            return None
        order = sorted(range(len(question.options)), key=lambda at: self._rank(question, at))
        return Answer(question.choice, tuple(order[: question.picks]))

    def _rank(self, question: Question, index: int) -> int:
        option = question.options[index]
        if question.cards:  # A rival first drives into the wall, and turns only afterwards.
            kind = KIND_OF[question.cards[index]]
            return 2 if kind == "BACK" else kind in QUARTER_TURNS
        return option not in ("NORTH", self.powers_down)

    def asked(self, choice: str, seat: int | None = None) -> Question | None:
        seat = self.me if seat is None else seat
        return next((q for q in self.state.questions if (q.seat, q.choice) == (seat, choice)), None)


class LockedRegisters(OnDrillBoard):
    """In this drill the program's robot is damaged until some of its registers are locked."""

    def board(self) -> Scenario:
        return self.drill_board(floor="RW")  # This floor does five points of damage in a turn.

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if (question := self.asked("PROGRAMMING")) and 0 < question.picks < REGISTERS:
            self.complete()


class Respawn(OnDrillBoard):
    """In this drill the program's robot is destroyed, and must choose where it returns.

    A crusher destroys it in the first phase, and then a rival is pushed onto its archive tile. The
    robot cannot escape, because the only way out is blocked by that rival, who stands against a
    wall.
    """

    moves_after = 4

    def board(self) -> Scenario:
        edges = {_OWN_START: "W _ W W", (1, 0): "W (W PU5) _ _"}
        return self.drill_board((1, 0), centres={_OWN_START: "CR1"}, edges=edges)

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if self.state.robots[self.me].position is None:
            self.begin()
        if self.asked("SPAWN_TILE"):
            self.complete()


class RivalsPowerDown(OnDrillBoard):
    """In this drill the rivals power their robots down."""

    powers_down, moves_after = True, 4

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if any(self.state.robots[rival].powered_down for rival in self.rivals):
            self.complete()


class OwnPowerDown(OnDrillBoard):
    """In this drill the program's robot is powered down.

    If the program says no, we hold its answer back until the clock runs out. The server then
    answers at random, and we make that answer a yes.
    """

    _has_stalled = False

    def on_action(self, seat: int, action: Action, pass_on: Callable[[], None]) -> None:
        question = self.state.open_question(self.me)
        is_asked = question is not None and question.choice == "ANNOUNCE_POWER_DOWN"
        declines = isinstance(action, Answer) and action.indices == (1,)
        if is_asked and declines and not (self._has_stalled or self.has_begun):
            self._has_stalled = True
            self.advice += " Here the server chose the power-down, as it may for a late answer."
            self.practice_match.let_time_out(self.me, pass_on)
        else:
            pass_on()

    def dice_scorer(self, seat: int, cause: Message) -> _Scorer[Race] | None:
        if self._has_stalled and isinstance(cause, TimeOut):
            return lambda after, _: after.robots[self.me].powered_down
        return None

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        if self.state.robots[self.me].powered_down:
            self.complete()


@dataclass
class RivalFinishes(OnDrillBoard):
    """In this drill a rival reaches the last checkpoint (`arrives`), or loses its last life."""

    arrives: bool = False

    @property
    def marker_text(self) -> str:
        return "PLAYER_ARRIVED" if self.arrives else "PLAYER_DESTROYED"

    def board(self) -> Scenario:
        if self.arrives:  # A belt carries the rival to the only checkpoint.
            return self.drill_board((11, 11), checkpoints=[(11, 10)], centres={(11, 11): "Cn"})
        return self.drill_board((9, 0), checkpoints=FAR_COURSE[::-1], centres={(9, 0): "CR12345"})

    def observe(self, seat: int, cause: Message, step: Step) -> None:
        standing = self.state.robots[self.rivals[0]].standing
        if standing == ("arrived" if self.arrives else "eliminated") and step.outcome is None:
            self.complete()
