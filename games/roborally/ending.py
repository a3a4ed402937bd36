"""The ranking, and the last words of a race."""

from games.contract import Outcome, Placing, Step, Verdict
from games.roborally.messages import Left, Over
from games.roborally.state import Race, Robot


def end_race(race: Race, reason: str, step: Step) -> None:
    race.questions = []
    merits = [_merit(race, robot) for robot in race.robots]
    ranks = [1 + sum(other > merit for other in merits) for merit in merits]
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
    """The players leave in seat order, so each sees only the departures up to their own."""
    step.announce(Over(tuple(step.names[robot.seat] for robot in ranking)))
    for robot in race.robots:
        if robot.present:
            step.tell_others(*range(robot.seat), event=Left(step.names[robot.seat]))


def _merit(race: Race, robot: Robot) -> tuple[int, int, int]:
    match robot.standing:
        case "arrived":
            return 2, 0, -race.finishers.index(robot.seat)
        case "racing":  # the race was cut short; it has outlasted the eliminated
            return 1, robot.checkpoints, len(race.robots)
        case "eliminated":
            return 1, robot.checkpoints, race.finishers.index(robot.seat)
        case "left":
            return 0, 0, 0


def _verdict(rank: int, ranks: list[int]) -> Verdict:
    if rank > 1:
        return "loss"
    return "win" if ranks.count(1) == 1 else "draw"
