"""All that is stored of a race."""

from typing import Literal, cast

from msgspec import Struct, field

from games.roborally.board import Position
from games.roborally.cards import Deck
from games.roborally.messages import CHOICES, Option
from games.roborally.scenario import Scenario, built_in_scenarios

FULL_HEALTH = 10
RESPAWN_HEALTH = 8
REGISTERS = 5

Stage = Literal["lining_up", "placing", "facing", "waking", "programming", "announcing"]
Pose = tuple[Position | None, str | None, int]  # position, facing, health


def default_timeouts_ms() -> dict[str, int]:
    return dict.fromkeys(CHOICES, 60_000) | {"PROGRAMMING": 300_000}


class RaceOptions(Struct):
    scenario: Scenario = field(default_factory=lambda: built_in_scenarios()["Grand Assembly"])
    game: str = ""
    rng_seed: int | None = None  # fixes the deal, and nothing else
    timeouts_ms: dict[str, int] = field(default_factory=default_timeouts_ms)
    max_turns: int = 200
    max_silent_turns: int = 3
    prelude: list[str] = []  # what the table heard before the start; only replays read it


class Robot(Struct, array_like=True, gc=False):
    seat: int
    archive: Position
    position: Position | None  # None while it is off the board
    facing: str | None = None
    health: int = FULL_HEALTH
    lives: int = 3  # respawns left
    checkpoints: int = 0
    announced: bool = False
    powered_down: bool = False
    registers: list[int] = []  # only the locked ones, while a hand is being programmed
    standing: Literal["racing", "arrived", "eliminated", "left"] = "racing"
    present: bool = True  # its player is still at the table
    health_when_wrecked: int = 0  # a fall or a crusher locks no registers

    @property
    def unlocked(self) -> int:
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
        return self.picks == 0 or len(self.options) == 1


class Race(Struct, gc=False):
    scenario: Scenario
    timeouts_ms: dict[str, int]
    max_turns: int
    max_silent_turns: int
    deck: Deck
    robots: list[Robot]  # by seat
    stage: Stage = "lining_up"
    questions: list[Question] = []  # the current batch
    turn: int = 0
    heard_in_turn: int = 0  # the latest in which anyone answered
    finishers: list[int] = []  # seats, in order of arrival or elimination
    doomed: list[int] = []  # destroyed for good, but not yet announced
    poses: list[list[Pose]] = []  # before the last executed turn and after each of its phases

    def racing(self) -> list[Robot]:
        return [robot for robot in self.robots if robot.standing == "racing"]

    def open_question(self, seat: int) -> Question | None:
        return next((q for q in self.questions if q.seat == seat and q.answer is None), None)
