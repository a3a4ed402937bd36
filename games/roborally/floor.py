"""This module moves robots on the board, and handles pushing, damage and the tiles' effects."""

from collections.abc import Sequence

from games.roborally.board import CURRENTS, REPAIRS, Board, Position, beside, opposite, turned
from games.roborally.cards import QUARTER_TURNS, STEPS
from games.roborally.state import Robot

_SLOWING = ("WA", "DW", *CURRENTS)  # A robot that starts in water moves one step less.

# A happening is one effect to report: its kind, the robot's seat and a detail.
Happening = tuple[str, int, str]


class Floor:
    """A floor tracks the robots on the board during one phase, or during the end of one turn."""

    def __init__(self, board: Board, robots: Sequence[Robot]) -> None:
        self.board = board
        self.occupants = {robot.position: robot for robot in robots if robot.position}
        self.arrived: list[Robot] = []
        self.destroyed: list[Robot] = []
        self._happenings: list[Happening] = []

    def report(self, kind: str, robot: Robot, detail: str = "") -> None:
        self._happenings.append((kind, robot.seat, detail))

    def take_reports(self) -> list[Happening]:
        happenings, self._happenings = self._happenings, []
        return happenings

    def row_by_row(self) -> list[tuple[Position, Robot]]:
        return sorted(self.occupants.items(), key=lambda item: item[0][::-1])

    def play(self, robot: Robot, card_kind: str) -> None:
        assert robot.position and robot.facing
        if card_kind in QUARTER_TURNS:
            self.report("EXECUTE_MOVEMENT", robot, card_kind)
            rotate(robot, card_kind)
            self.report("MOVEMENT_SUCCESSFUL", robot, card_kind)
            return
        steps = STEPS[card_kind] - bool(self.board.tiles[robot.position].find(*_SLOWING))
        if card_kind == "BACK":
            self._drive(robot, opposite(robot.facing), steps, "BACK", robot.facing)
        else:
            self._drive(robot, robot.facing, steps, "FORWARD", robot.facing)

    def shove(self, robot: Robot, direction: str) -> bool:
        """Push the robot one step without reporting it, and return true if it left its tile."""
        before, reported = robot.position, len(self._happenings)
        self._drive(robot, direction, 1, "", None)
        del self._happenings[reported:]
        return robot.position != before

    def hurt(self, robot: Robot) -> None:
        if robot.position:
            self.report("ROBOT_DAMAGED", robot, "1")
            robot.health -= 1
            if not robot.health:
                self.destroy(robot)

    def destroy(self, robot: Robot) -> None:
        self.report("ROBOT_DESTROYED", robot)
        self._remove_destroyed(robot)

    def fire(self, start: Position, direction: str) -> None:
        """Fire a laser, which damages the first robot in its way. Laser hits are never reported."""
        for position in self.board.beam(start, direction):
            if robot := self.occupants.get(position):
                robot.health -= 1
                if not robot.health:
                    self._remove_destroyed(robot)
                return

    def _remove_destroyed(self, robot: Robot) -> None:
        assert robot.position
        del self.occupants[robot.position]
        robot.position, robot.health, robot.health_when_wrecked = None, 0, robot.health
        self.destroyed.append(robot)

    def _drive(
        self, robot: Robot, direction: str, steps: int, detail: str, pushing: str | None
    ) -> None:
        for remaining in range(steps, 0, -1):
            if (start := robot.position) is None:
                return
            self._apply_tile(start)
            target = beside(start, direction)
            if self.board.has_wall(start, direction):
                for _ in range(remaining):
                    self.report("MOVEMENT_BLOCKED", robot)
                for _ in range(self.board.spikes(start, direction)):
                    self.hurt(robot)
                self._apply_tile(target)
                return
            self.report("EXECUTE_MOVEMENT", robot, detail)
            if target not in self.board.tiles:
                self.destroy(robot)
                return
            other = self.occupants.get(target)
            if other and pushing and self.shove(other, pushing):
                self.report("PUSH_ROBOT", other, pushing)
            if target in self.occupants:
                self.report("MOVEMENT_BLOCKED", robot, detail)
            else:
                self.occupants[target] = self.occupants.pop(start)
                robot.position = target
                self.report("MOVEMENT_SUCCESSFUL", robot, detail)
            self._apply_tile(target)

    def _apply_tile(self, position: Position) -> None:
        """Apply a pit, a checkpoint or an archive point to the robot at this position, if any."""
        robot = self.occupants.get(position)
        if robot is None or not (tile := self.board.tiles[position]).centre:
            return
        if tile.find("P"):
            self.destroy(robot)
            return
        if self.board.checkpoints.get(robot.checkpoints + 1) == position:
            self.report("CHECKPOINT_REACHED", robot)
            if not robot.powered_down:
                robot.checkpoints += 1
                if robot.checkpoints == len(self.board.checkpoints):
                    self.arrived.append(robot)
        if tile.find(*REPAIRS):
            self.report("ARCHIVE_REACHED", robot)
            if not robot.powered_down:
                robot.archive = position


def rotate(robot: Robot, turn: str) -> None:
    assert robot.facing
    robot.facing = turned(robot.facing, QUARTER_TURNS[turn])
