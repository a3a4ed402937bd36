"""This module defines the state that is stored for a race."""

from typing import Literal, cast

from msgspec import Struct, field

from games.roborally.board import Position
from games.roborally.cards import Deck
from games.roborally.messages import CHOICES, Option
from games.roborally.scenario import Scenario, built_in_scenarios

FULL_HEALTH = 10
RESPAWN_HEALTH = 8
REGISTERS = 5

# The stage says what the players are being asked: their first direction (lining_up), where a
# destroyed robot comes back (placing) and its direction (facing), whether to stay powered down
# (waking), their cards (programming), or whether to power down in the next turn (announcing).
Stage = Literal["lining_up", "placing", "facing", "waking", "programming", "announcing"]
Pose = tuple[Position | None, str | None, int]  # A pose is a position, a direction and health.


def default_timeouts_ms() -> dict[str, int]:
    return dict.fromkeys(CHOICES, 60_000) | {"PROGRAMMING": 300_000}


class RaceOptions(Struct):
    scenario: Scenario = field(default_factory=lambda: built_in_scenarios()["Grand Assembly"])
    game: str = ""
    rng_seed: int | None = None  # The seed fixes how the cards are dealt, and nothing else.
    timeouts_ms: dict[str, int] = field(default_factory=default_timeouts_ms)
    max_turns: int = 200
    max_silent_turns: int = 3
    # The players were sent these lines before the start. Only replays use them.
    prelude: list[str] = []


class Robot(Struct, array_like=True, gc=False):
    seat: int
    # The robot comes back at this position after it is destroyed.
    archive: Position
    position: Position | None  # This is None while the robot is off the board.
    facing: str | None = None
    health: int = FULL_HEALTH
    lives: int = 3  # The robot can come back this many more times.
    checkpoints: int = 0
    # This is true if the player has announced a power-down.
    announced: bool = False
    powered_down: bool = False
    # These are the cards of the robot's program. While its player chooses new cards, only the
    # locked ones are here.
    registers: list[int] = []
    standing: Literal["racing", "arrived", "eliminated", "left"] = "racing"
    present: bool = True  # This is true until the robot's player leaves.
    # This keeps the health from before the robot was destroyed, because a fall or a crusher locks
    # no registers.
    health_when_wrecked: int = 0

    @property
    def unlocked(self) -> int:
        """Return how many registers can get a new card. Damage locks the others."""
        return max(0, min(REGISTERS, (self.health or self.health_when_wrecked) - 1))


class Question(Struct, array_like=True, gc=False):
    seat: int
    choice: str
    picks: int
    options: tuple[Option, ...]
    answer: tuple[Option, ...] | None = None

    @property
    def cards(self) -> tuple[int, ...]:
        return cast(tuple[int, ...], self.options) if self.choice == "PROGRAMMING" else ()

    @property
    def settles_itself(self) -> bool:
        """Return true if there is nothing to choose, so that no answer is needed."""
        return self.picks == 0 or len(self.options) == 1


class Race(Struct, gc=False):
    scenario: Scenario
    timeouts_ms: dict[str, int]
    max_turns: int
    max_silent_turns: int
    deck: Deck
    robots: list[Robot]  # The robots are in seat order.
    stage: Stage = "lining_up"
    questions: list[Question] = []  # These questions were asked together, and have one deadline.
    turn: int = 0
    heard_in_turn: int = 0  # This is the latest turn in which any player answered.
    finishers: list[int] = []  # These are seats, in order of arrival or elimination.
    # These seats have lost their last life, which has not been announced yet.
    doomed: list[int] = []
    # These are the robots' poses before the last executed turn, and after each of its phases.
    poses: list[list[Pose]] = []

    def racing(self) -> list[Robot]:
        return [robot for robot in self.robots if robot.standing == "racing"]

    def open_question(self, seat: int) -> Question | None:
        return next((q for q in self.questions if q.seat == seat and q.answer is None), None)
