"""Plays races on the rules alone, without a server."""

import msgspec

from games.causes import Leave, TimeOut, apply
from games.chance import Chance
from games.contract import Step
from games.roborally import RULES
from games.roborally.cards import KIND_OF
from games.roborally.execution import run_phase
from games.roborally.messages import Answer
from games.roborally.scenario import read_scenario
from games.roborally.state import Race, RaceOptions
from shared.realms.roborally.wire import lines_of

NAMES = ["Ada", "Bo", "Cy", "Di", "Ed", "Fay", "Gus", "Hal"]


def course(*rows):
    return read_scenario("\n".join(["Name: Test", "Course:", *rows]))


class Table:
    """Runs one race, and keeps the lines that each seat has heard.

    It stores and reloads the state at every step.
    """

    def __init__(self, scenario, names=None, seed=1, **options):
        self.names = names or NAMES[: scenario.max_players]
        self.heard = [[] for _ in self.names]
        self.chance = Chance(seed)
        self.outcome = self.clock_s = None
        step = Step(self.names, self.chance)
        self.race = RULES.start(RaceOptions(scenario, **options), step)
        self._conclude(step)

    def _conclude(self, step):
        self.race = msgspec.msgpack.decode(msgspec.msgpack.encode(self.race), type=Race)
        self.outcome = step.outcome
        self.clock_s = step.clock_s if step.restarts_clock else self.clock_s
        news = [[] for _ in self.names]
        for audience, event in step.events:
            lines = lines_of(event)
            for seat, heard in enumerate(news):
                heard += lines if audience >> seat & 1 else []
        for heard, lines in zip(self.heard, news, strict=True):
            heard += lines
        return news

    def cause(self, seat, cause):
        """Apply the cause, and return the new lines of each seat."""
        step = Step(self.names, self.chance)
        apply(RULES, self.race, seat, cause, step)
        return self._conclude(step)

    def answer(self, seat, *indices):
        return self.cause(seat, Answer(self.race.open_question(seat).choice, indices))

    def time_out(self):
        return self.cause(-1, TimeOut())

    def leave(self, seat):
        return self.cause(seat, Leave())

    def waiting(self):
        return [question for question in self.race.questions if question.answer is None]

    def answer_all(self, *indices):
        for question in self.waiting():
            self.answer(question.seat, *indices)

    def phase(self, *moves, number=1):
        """Run one phase, and return its effects.

        Each robot gets "FACING CARD". A robot that gets only a facing is powered down.
        """
        cards = sorted(KIND_OF, reverse=True)
        for robot, move in zip(self.race.robots, moves, strict=True):
            robot.facing, _, kind = move.partition(" ")
            robot.powered_down = not kind
            if kind:
                robot.registers = [next(card for card in cards if KIND_OF[card] == kind)] * 5
                cards.remove(robot.registers[0])
        step = Step(self.names, self.chance)
        run_phase(self.race, number, step)
        effects = [line for line in self._conclude(step)[0] if line.startswith("EFFECT")]
        return [line.removeprefix("EFFECT_OCCURRED | ") for line in effects]

    def of_robots(self, attribute):
        return [getattr(robot, attribute) for robot in self.race.robots]
