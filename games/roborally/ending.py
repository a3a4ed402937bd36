"""This module ranks the robots, and sends the last events of a race."""

from games.contract import Outcome, Placing, Step, Verdict
from games.roborally.messages import Left, Over
from games.roborally.state import Race, Robot


def end_race(race: Race, reason: str, step: Step) -> None:
    race.questions = []
    keys = [_ranking_key(race, robot) for robot in race.robots]
    ranks = [1 + sum(other > key for other in keys) for key in keys]
    in_order = sorted(race.robots, key=lambda robot: ranks[robot.seat])
    if reason != "abandoned":
        dismiss(race, [robot for robot in in_order if robot.present], step)
    has_arrival = any(robot.standing == "arrived" for robot in race.robots)
    counts = len(ranks) > 1 and (reason != "abandoned" or has_arrival)
    placings = [
        Placing(_verdict(rank, ranks) if counts else None, rank, robot.checkpoints)
        for robot, rank in zip(race.robots, ranks, strict=True)
    ]
    step.finish(Outcome(reason, tuple(placings)))


def dismiss(race: Race, ranking: list[Robot], step: Step) -> None:
    """Announce that the race is over, and that each player leaves.

    The players leave in seat order, so each of them sees only the departures up to their own.
    """
    step.announce(Over(tuple(step.names[robot.seat] for robot in ranking)))
    for robot in race.robots:
        if robot.present:
            step.tell_others(*range(robot.seat), event=Left(step.names[robot.seat]))


def _ranking_key(race: Race, robot: Robot) -> tuple[int, int, int]:
    """Return a key that is larger for a robot with a better result."""
    match robot.standing:
        case "arrived":
            return 2, 0, -race.finishers.index(robot.seat)
        # The race was cut short. This robot beats an eliminated one with as many checkpoints.
        case "racing":
            return 1, robot.checkpoints, len(race.robots)
        case "eliminated":
            return 1, robot.checkpoints, race.finishers.index(robot.seat)
        case "left":
            return 0, 0, 0


def _verdict(rank: int, ranks: list[int]) -> Verdict:
    if rank > 1:
        return "loss"
    return "win" if ranks.count(1) == 1 else "draw"
