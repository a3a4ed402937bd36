"""This module makes the choices of RoboRally's built-in bots, as indices into the options."""

import random
from functools import lru_cache
from heapq import heappop, heappush

from msgspec import structs

from games.roborally.board import (
    BELTS,
    CURRENTS,
    DIRECTIONS,
    Board,
    Position,
    beside,
    opposite,
    turned,
)
from games.roborally.cards import KIND_OF
from games.roborally.floor import Floor
from games.roborally.machinery import repair_and_irradiate, run_machines
from games.roborally.state import REGISTERS, Robot

_FAR = 200
_CHECKPOINT_WORTH = 1000
_POWER_DOWN_AT_HEALTH = 5  # At this health or below, registers are locked.
_BEAM_WIDTH = 60


class RandomTactics:
    def __init__(self, board: Board, chance: random.Random) -> None:
        self.board = board
        self.chance = chance

    def choose(self, robot: Robot, choice: str, picks: int, options: list[str]) -> list[int]:
        return self.chance.sample(range(len(options)), picks)


class Planner(RandomTactics):
    """The planner tries out sequences of cards on the real rules, and ignores other robots."""

    def choose(self, robot: Robot, choice: str, picks: int, options: list[str]) -> list[int]:
        poses: list[tuple[Position | None, str | None]]
        match choice:
            case "PROGRAMMING":
                return self._program(robot, picks, [card_of(option) for option in options])
            case "ANNOUNCE_POWER_DOWN":
                return [options.index(str(robot.health <= _POWER_DOWN_AT_HEALTH).lower())]
            case "REMAIN_POWERED_DOWN":
                return [options.index(str(robot.health < _POWER_DOWN_AT_HEALTH).lower())]
            case "SPAWN_DIRECTION":
                poses = [(robot.position, facing) for facing in options]
            case _:
                poses = [(position_of(tile), robot.facing) for tile in options]
        costs = [self._way_to_go(robot.checkpoints, *pose) for pose in poses]
        return [costs.index(min(costs))]

    def _program(self, robot: Robot, picks: int, hand: list[int]) -> list[int]:
        locked = [KIND_OF[card] for card in robot.registers[picks:]]
        kinds = [KIND_OF[card] for card in hand]
        beam: list[tuple[Robot, tuple[int, ...]]] = [(robot, ())]
        for phase in range(1, picks + len(locked) + 1):
            found = {}
            for before, used in beam:
                if phase > picks:
                    plays = {locked[phase - picks - 1]: used}
                else:
                    plays = {kind: (*used, at) for at, kind in enumerate(kinds) if at not in used}
                for kind, now_used in plays.items():
                    after = self._after(before, kind, phase)
                    pose = (after.position, after.facing, after.health, after.checkpoints)
                    found[pose, frozenset(now_used)] = (after, now_used)
            beam = sorted(found.values(), key=lambda plan: self._cost(plan[0]))[:_BEAM_WIDTH]
        return list(beam[0][1])

    def _after(self, before: Robot, kind: str, phase: int) -> Robot:
        if before.position is None or before.checkpoints == len(self.board.checkpoints):
            return before
        robot = structs.replace(before)
        floor = Floor(self.board, [robot])
        floor.play(robot, kind)
        run_machines(floor, phase, ())
        if phase == REGISTERS:
            repair_and_irradiate(floor)
        return robot

    def _cost(self, robot: Robot) -> float:
        if robot.checkpoints == len(self.board.checkpoints):
            return -_CHECKPOINT_WORTH * (robot.checkpoints + 1)
        way = self._way_to_go(robot.checkpoints, robot.position, robot.facing)
        wreck = 2 * _CHECKPOINT_WORTH * (robot.position is None)
        return way + wreck - _CHECKPOINT_WORTH * robot.checkpoints - 0.7 * robot.health

    def _way_to_go(self, checkpoints: int, position: Position | None, facing: str | None) -> int:
        goal = self.board.checkpoints[min(checkpoints + 1, len(self.board.checkpoints))]
        if position is None or facing is None:
            return _FAR
        return _distances(self.board, goal).get((position, facing), _FAR)


PROFILES = {"planner": Planner, "random": RandomTactics}


@lru_cache(maxsize=64)
def _distances(board: Board, goal: Position) -> dict[tuple[Position, str], int]:
    """Return how many steps and quarter turns lead to the goal from each position and facing.

    The way goes around walls and pits. A step against a belt costs more.
    """
    distances: dict[tuple[Position, str], int] = {}
    queue = [(0, goal, facing) for facing in sorted(DIRECTIONS)]
    while queue:
        distance, position, facing = heappop(queue)
        if (position, facing) in distances:
            continue
        distances[position, facing] = distance
        for quarter_turns in (1, 3):
            heappush(queue, (distance + 1, position, turned(facing, quarter_turns)))
        behind = beside(position, opposite(facing))
        if board.is_safe_floor(behind) and not board.has_wall(behind, facing):
            belts = board.tiles[behind].find(*BELTS, *CURRENTS)
            cost = 1 + any(belt.exit != facing for belt in belts)
            heappush(queue, (distance + cost, behind, facing))
    return distances


def card_of(text: str) -> int:
    return int(text.strip("(").partition(",")[0])


def position_of(text: str) -> Position | None:
    x, y = text.strip("()").split(",")
    return None if x == "null" else (int(x), int(y))
