"""This module runs the board's machines, which act after the robots have played their cards."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from games.roborally.board import (
    BELTS,
    CURRENTS,
    GEAR_TURNS,
    REPAIRS,
    Position,
    beside,
    opposite,
    turned,
)
from games.roborally.floor import Floor, rotate
from games.roborally.state import FULL_HEALTH, Robot

_BENDS = {1: "ROTATE_RIGHT", 3: "ROTATE_LEFT"}


class _Move(NamedTuple):
    start: Position
    direction: str

    @property
    def target(self) -> Position:
        return beside(self.start, self.direction)


def run_machines(floor: Floor, phase: int, shooters: Sequence[Robot]) -> None:
    """Run all machines for one phase. The robots in `shooters` fire in the order given."""
    _convey(floor, "E")
    _convey(floor, *BELTS, *CURRENTS)
    _push(floor, phase)
    for position, robot in floor.row_by_row():
        for gear in floor.board.tiles[position].find("G"):
            _turn(floor, robot, GEAR_TURNS[gear.parameter])
    for position, robot in floor.row_by_row():
        if any(crusher.is_active(phase) for crusher in floor.board.tiles[position].find("CR")):
            floor.destroy(robot)
    for robot in shooters:
        at, facing = robot.position, robot.facing
        if at and facing and not floor.board.has_wall(at, facing):
            floor.fire(beside(at, facing), facing)
    for position, robot in floor.row_by_row():
        for hazard in floor.board.tiles[position].find("F", "DW", "DC", "RW"):
            if hazard.code != "F" or hazard.is_active(phase):
                floor.hurt(robot)
    for position, direction in floor.board.lasers:
        floor.fire(position, direction)


def repair_and_irradiate(floor: Floor) -> None:
    for position, robot in floor.row_by_row():
        tile = floor.board.tiles[position]
        for site in tile.find(*REPAIRS):
            robot.health = min(FULL_HEALTH, robot.health + REPAIRS[site.code])
            floor.report("ROBOT_REPAIRED", robot)
        for _ in tile.find("RA"):
            floor.hurt(robot)


def _turn(floor: Floor, robot: Robot, turn: str) -> None:
    rotate(robot, turn)
    floor.report(turn, robot)


def _convey(floor: Floor, *codes: str) -> None:
    moves = []
    for position, robot in floor.row_by_row():
        for conveyor in floor.board.tiles[position].find(*codes):
            move = _Move(position, conveyor.exit)
            moves.append(move)
            ahead = floor.board.tiles.get(move.target)
            same_kind = BELTS if conveyor.code in BELTS else CURRENTS
            for following in ahead.find(*same_kind) if ahead else ():
                for quarter_turns, turn in _BENDS.items():
                    bends = following.exit == turned(move.direction, quarter_turns)
                    if bends and opposite(move.direction) in following.entries:
                        _turn(floor, robot, turn)
    _move_together(floor, moves)


def _push(floor: Floor, phase: int) -> None:
    moves = [
        _Move(position, opposite(side))
        for position, _ in floor.row_by_row()
        for side, pusher in floor.board.tiles[position].on_edges("PU")
        if pusher.is_active(phase)
    ]
    _move_together(floor, moves)


def _move_together(floor: Floor, moves: list[_Move]) -> None:
    if not moves:
        return
    starts = Counter(move.start for move in moves)
    targets = Counter(move.target for move in moves)
    pending = {
        move.start: move
        for move in moves
        if starts[move.start] == targets[move.target] == 1
        and _Move(move.target, opposite(move.direction)) not in moves
    }

    def carry_out(start: Position) -> None:
        # In a closed ring of belts, the last robot is blocked by the first one, so no robot moves.
        if move := pending.pop(start, None):
            carry_out(move.target)
            robot = floor.occupants[start]
            if floor.shove(robot, move.direction):
                floor.report("ROBOT_MOVED", robot, move.direction)

    for start in list(pending):
        carry_out(start)
