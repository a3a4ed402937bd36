"""This module runs the stages of a turn.

Each stage runs until it has asked the players a batch of questions.
"""

from typing import Any, cast

from games.contract import Step
from games.roborally import messages
from games.roborally.board import Position
from games.roborally.ending import end_race
from games.roborally.execution import execute_programs
from games.roborally.questions import ask, reveal
from games.roborally.spawning import spawn_directions, spawn_tiles
from games.roborally.state import FULL_HEALTH, REGISTERS, RESPAWN_HEALTH, Question, Race, Robot


def line_up(race: Race, step: Step) -> None:
    ask(race, "lining_up", [_which_direction(race, robot) for robot in race.robots], step)


def proceed(race: Race, step: Step) -> None:
    """Go on with the race until a player has to answer, or the race is over."""
    while step.outcome is None and all(q.answer is not None for q in race.questions):
        questions = reveal(race, step)
        picks: list[tuple[Robot, Any]] = [
            (race.robots[question.seat], question.answer[0])
            for question in questions
            if question.answer
        ]
        match race.stage:
            case "lining_up":
                for robot, facing in picks:
                    robot.facing = facing
                _begin_turn(race, step)
            case "placing":
                for robot, position in picks:
                    robot.position = position
                ask(race, "facing", [_which_direction(race, robot) for robot, _ in picks], step)
            case "facing":
                for robot, facing in picks:
                    robot.facing, robot.health = facing, RESPAWN_HEALTH
                    robot.lives -= 1
                _respawn_or_wake(race, step)
            case "waking":
                _note_announcements(picks)
                _deal(race, step)
            case "programming":
                _load_programs(race, questions, step)
            case "announcing":
                _note_announcements(picks)
                execute_programs(race, step)
                _begin_turn(race, step)


def _begin_turn(race: Race, step: Step) -> None:
    if not race.racing():
        end_race(race, "played_out", step)
    elif race.turn - race.heard_in_turn >= race.max_silent_turns:
        end_race(race, "silence", step)
    elif race.turn >= race.max_turns:
        end_race(race, "turn_limit", step)
    else:
        race.turn += 1
        step.announce(messages.NewTurn(race.turn))
        _respawn_or_wake(race, step)


def _respawn_or_wake(race: Race, step: Step) -> None:
    if destroyed := next(
        (robot for robot in race.racing() if robot.lives and not robot.health), None
    ):
        tiles = spawn_tiles(race.scenario.board, _taken(race), destroyed.archive)
        ask(race, "placing", [Question(destroyed.seat, "SPAWN_TILE", 1, tuple(tiles))], step)
    else:
        asleep = [robot for robot in race.racing() if robot.powered_down]
        ask(race, "waking", [_yes_or_no(robot, "REMAIN_POWERED_DOWN") for robot in asleep], step)


def _deal(race: Race, step: Step) -> None:
    for robot in race.racing():
        robot.powered_down, robot.announced = robot.announced, False
        if robot.powered_down and robot.position:
            robot.health = FULL_HEALTH
    # This includes finished robots, because their discarded cards affect what is dealt.
    for robot in race.robots:
        if not robot.powered_down:
            _discard_unlocked(race, robot)
    hands = [
        Question(
            robot.seat,
            "PROGRAMMING",
            robot.unlocked,
            tuple(race.deck.draw() for _ in range(robot.health - 1)),
        )
        for robot in race.racing()
        if not robot.powered_down
    ]
    ask(race, "programming", hands, step)


def _discard_unlocked(race: Race, robot: Robot) -> None:
    locked = REGISTERS - robot.unlocked
    count = max(0, len(robot.registers) - locked)
    race.deck.discards += robot.registers[:count]
    del robot.registers[:count]


def _load_programs(race: Race, hands: list[Question], step: Step) -> None:
    for hand in hands:
        program = cast(tuple[int, ...], hand.answer)
        race.robots[hand.seat].registers[:0] = program
        race.deck.discards += [card for card in hand.cards if card not in program]
    programmed = [race.robots[hand.seat] for hand in hands]
    ask(race, "announcing", [_yes_or_no(r, "ANNOUNCE_POWER_DOWN") for r in programmed], step)


def _note_announcements(picks: list[tuple[Robot, bool]]) -> None:
    for robot, announced in picks:
        robot.announced = announced


def _yes_or_no(robot: Robot, choice: str) -> Question:
    return Question(robot.seat, choice, 1, (True, False))


def _which_direction(race: Race, robot: Robot) -> Question:
    assert robot.position
    directions = spawn_directions(race.scenario.board, _taken(race), robot.position)
    return Question(robot.seat, "SPAWN_DIRECTION", 1, tuple(directions))


def _taken(race: Race) -> set[Position]:
    return {robot.position for robot in race.robots if robot.position}
