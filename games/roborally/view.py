"""This module describes a race as data for the web page."""

from typing import Any

from games.roborally.board import BELTS, CURRENTS, GEAR_TURNS, Board, Element, Position
from games.roborally.cards import KIND_OF
from games.roborally.state import FULL_HEALTH, REGISTERS, Race, Robot

ELEMENT_NAMES = {
    "SP": "start",
    "CP": "checkpoint",
    "R": "repair",
    "U": "double_repair",
    "P": "pit",
    "C": "belt",
    "E": "express_belt",
    "G": "gear",
    "CR": "crusher",
    "F": "flamer",
    "WA": "water",
    "DW": "deep_water",
    "CU": "current",
    "DC": "deep_current",
    "RW": "waste",
    "RA": "radiation",
    "W": "wall",
    "S": "spiked_wall",
    "L": "laser",
    "PU": "pusher",
}


def view_of(race: Race, reveal: bool) -> dict[str, Any]:
    scenario = race.scenario
    facts = ("name", "author", "description", "difficulty", "length")
    return {
        "scenario": {fact: getattr(scenario, fact) for fact in facts},
        "board": _board(scenario.board),
        "turn": race.turn,
        "choice": race.questions[0].choice if race.questions else None,
        "waiting_for": [question.seat for question in race.questions if question.answer is None],
        "robots": [_robot(race, robot, reveal) for robot in race.robots],
        "finishers": list(race.finishers),
        "last_turn": [
            [
                {"position": _xy(at), "facing": facing, "health": health}
                for at, facing, health in row
            ]
            for row in race.poses
        ],
    }


def _robot(race: Race, robot: Robot, reveal: bool) -> dict[str, Any]:
    shown: dict[str, Any] = {
        "seat": robot.seat,
        "standing": robot.standing,
        "position": _xy(robot.position),
        "facing": robot.facing,
        "archive": _xy(robot.archive),
        "health": robot.health,
        "max_health": FULL_HEALTH,
        "lives": robot.lives,
        "checkpoints": robot.checkpoints,
        "announced_power_down": robot.announced,
        "powered_down": robot.powered_down,
        "registers": [None] * (REGISTERS - len(robot.registers)) + [*map(_card, robot.registers)],
        "locked_registers": REGISTERS - robot.unlocked,
    }
    if reveal:
        shown["hand"] = [_card(c) for q in race.questions if q.seat == robot.seat for c in q.cards]
    return shown


def _board(board: Board) -> dict[str, Any]:
    tiles = []
    for (x, y), tile in board.tiles.items():
        elements = [_element(element) for element in tile.centre]
        for side, group in tile.edges.items():
            elements += [_element(element) | {"side": side} for element in group]
        if elements:
            tiles.append({"x": x, "y": y, "elements": elements})
    return {
        "width": board.width,
        "height": board.height,
        "checkpoints": len(board.checkpoints),
        "tiles": tiles,
        "beams": [
            {"from": _xy(start), "to": _xy([*board.beam(start, way)][-1]), "direction": way}
            for start, way in board.lasers
        ],
    }


def _element(element: Element) -> dict[str, Any]:
    shown: dict[str, Any] = {"type": ELEMENT_NAMES[element.code]}
    if element.code in BELTS + CURRENTS:
        shown |= {"exit": element.exit, "entries": element.entries}
    elif element.code in ("SP", "CP"):
        shown["number"] = int(element.parameter)
    elif element.code in ("CR", "F", "PU"):
        shown["phases"] = [int(digit) for digit in element.parameter]
    elif element.code == "G":
        shown["turn"] = GEAR_TURNS[element.parameter]
    return shown


def _card(priority: int) -> dict[str, Any]:
    return {"priority": priority, "kind": KIND_OF[priority]}


def _xy(position: Position | None) -> list[int] | None:
    return None if position is None else list(position)
