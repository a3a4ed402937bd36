"""This module runs the robots' programs for one turn: five phases, and then repairs."""

from games.contract import Step
from games.roborally import messages
from games.roborally.cards import KIND_OF
from games.roborally.floor import Floor, Happening
from games.roborally.machinery import repair_and_irradiate, run_machines
from games.roborally.state import REGISTERS, Pose, Race


def execute_programs(race: Race, step: Step) -> None:
    step.announce(messages.Executing())
    race.poses = [_poses(race)]
    for phase in range(1, REGISTERS + 1):
        run_phase(race, phase, step)
        race.poses.append(_poses(race))
    floor = Floor(race.scenario.board, race.robots)
    repair_and_irradiate(floor)
    _record_eliminations(race, floor)
    _announce_effects(floor.take_reports(), step)
    announce_status(race, step)


def run_phase(race: Race, phase: int, step: Step) -> None:
    step.announce(messages.NewPhase(phase))
    floor = Floor(race.scenario.board, race.robots)
    drivers = [robot for robot in race.robots if robot.position and not robot.powered_down]
    drivers.sort(key=lambda robot: robot.registers[phase - 1], reverse=True)
    for robot in drivers:
        if robot.position:
            card = robot.registers[phase - 1]
            step.announce(messages.CardPlayed(step.names[robot.seat], card))
            floor.play(robot, KIND_OF[card])
    _announce_effects(floor.take_reports(), step)
    run_machines(floor, phase, drivers)
    _record_eliminations(race, floor)
    for seat in race.doomed:
        race.robots[seat].standing = "eliminated"
        race.finishers.append(seat)
        step.announce(messages.Eliminated(step.names[seat]))
    race.doomed = []
    for robot in floor.arrived:
        robot.standing, robot.position = "arrived", None
        race.finishers.append(robot.seat)
        step.announce(messages.Arrived(step.names[robot.seat]))
    _announce_effects(floor.take_reports(), step)
    announce_status(race, step)


def announce_status(race: Race, step: Step) -> None:
    for robot in race.racing():
        step.announce(
            messages.Status(
                step.names[robot.seat],
                robot.lives,
                robot.health,
                robot.checkpoints,
                robot.archive,
                robot.position,
                robot.facing,
                robot.announced,
                robot.powered_down,
            )
        )


def _record_eliminations(race: Race, floor: Floor) -> None:
    """Record the destroyed robots that have no lives left, so that they are eliminated."""
    race.doomed += [r.seat for r in floor.destroyed if not r.lives and r not in floor.arrived]


def _announce_effects(happenings: list[Happening], step: Step) -> None:
    for kind, seat, detail in happenings:
        step.announce(messages.Effect(kind, step.names[seat], detail))


def _poses(race: Race) -> list[Pose]:
    return [(robot.position, robot.facing, robot.health) for robot in race.robots]
