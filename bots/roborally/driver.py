"""This module follows the bot's robot through the server's lines, and answers its choices."""

import random

from bots.roborally.tactics import PROFILES, RandomTactics, card_of, position_of
from games.roborally.messages import CHOICES
from games.roborally.notation import board_of
from games.roborally.state import RESPAWN_HEALTH, Robot

_FIELDS_BEFORE_ROWS = 9


class Driver:
    """A driver plays one race for one bot."""

    def __init__(self, name: str, profile: str, chance: random.Random) -> None:
        self._name = name
        self._profile = profile
        self._chance = chance
        self._tactics: RandomTactics | None = None
        self._robot = Robot(0, (0, 0), None)

    def note(self, fields: list[str]) -> None:
        robot = self._robot
        match fields:
            case ["GAME_STATUS", *scenario]:
                rows = tuple(row for row in scenario[_FIELDS_BEFORE_ROWS:] if row)
                self._tactics = PROFILES[self._profile](board_of(rows), self._chance)
            case ["ROBOT_STATUS", self._name, _, health, _, _, checkpoints, _, at, facing, *_]:
                robot.health, robot.checkpoints = int(health), int(checkpoints)
                robot.position = position_of(at)
                robot.facing = None if facing == "null" else facing
            case ["CHOSEN", self._name, "SPAWN_TILE", tile]:
                robot.position, robot.health = position_of(tile), RESPAWN_HEALTH
            case ["CHOSEN", self._name, "SPAWN_DIRECTION", facing]:
                robot.facing = facing
            case ["CHOSEN", self._name, "PROGRAMMING", *cards]:
                program = [card_of(card) for card in cards if card]
                robot.registers[: len(program)] = program

    def is_asked(self, fields: list[str]) -> bool:
        """Return whether this line asks the bot to choose.

        The server makes a choice by itself if there is nothing to pick, or only one option.
        """
        is_own = fields[0] == "CHOOSE" and fields[1] in CHOICES
        return is_own and fields[2] != "0" and len(fields[3:]) > 1

    def answer(self, fields: list[str]) -> str:
        assert self._tactics
        _, choice, picks, *options = fields
        indices = self._tactics.choose(self._robot, choice, int(picks), options)
        return f"GAME_CHOICE | {choice} | {','.join(map(str, indices))}"
