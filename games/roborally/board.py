"""This module describes the board and the elements on its tiles. A race never changes them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

Position = tuple[int, int]  # A position is x, counted from the left, and y, counted from the top.

DIRECTIONS = ("NORTH", "EAST", "SOUTH", "WEST")
DIRECTION_OF_LETTER = dict(zip("nesw", DIRECTIONS, strict=True))
_OFFSETS = dict(zip(DIRECTIONS, ((0, -1), (1, 0), (0, 1), (-1, 0)), strict=True))

# These are the codes of normal and express belts, and of normal and deep water currents.
BELTS = ("C", "E")
CURRENTS = ("CU", "DC")
# These elements repair this much health. They are also the archive points, where a destroyed robot
# comes back.
REPAIRS = {"CP": 1, "R": 1, "U": 2}
GEAR_TURNS = {"l": "ROTATE_LEFT", "r": "ROTATE_RIGHT", "t": "TURN_AROUND"}


def turned(direction: str, quarter_turns: int) -> str:
    return DIRECTIONS[(DIRECTIONS.index(direction) + quarter_turns) % 4]


def opposite(direction: str) -> str:
    return turned(direction, 2)


def beside(position: Position, direction: str) -> Position:
    dx, dy = _OFFSETS[direction]
    return position[0] + dx, position[1] + dy


class Element(NamedTuple):
    """An element is one thing on a tile, such as a belt or a wall.

    `ELEMENT_NAMES` in `games.roborally.view` says what each code means.
    """

    code: str
    parameter: str = ""

    @property
    def exit(self) -> str:
        """Return the direction in which a belt or a current moves a robot."""
        return DIRECTION_OF_LETTER[self.parameter[0]]

    @property
    def entries(self) -> list[str]:
        """Return the sides from which other belts or currents lead into this one."""
        return [DIRECTION_OF_LETTER[letter] for letter in self.parameter[1:]]

    def is_active(self, phase: int) -> bool:
        return str(phase) in self.parameter


@dataclass(frozen=True, slots=True)
class Tile:
    centre: tuple[Element, ...]
    edges: dict[str, tuple[Element, ...]]  # The keys are all of `DIRECTIONS`, in that order.

    def find(self, *codes: str) -> list[Element]:
        return [element for element in self.centre if element.code in codes]

    def on_edges(self, code: str) -> Iterator[tuple[str, Element]]:
        for side, elements in self.edges.items():
            yield from ((side, element) for element in elements if element.code == code)


class Board:
    def __init__(self, rows: Sequence[Sequence[Tile]]) -> None:
        self.width, self.height = len(rows[0]), len(rows)
        self.tiles = {(x, y): tile for y, row in enumerate(rows) for x, tile in enumerate(row)}
        self.starts = self._numbered("SP")
        self.checkpoints = self._numbered("CP")
        self._walls = self._on_boundaries("W", "S")
        self._spikes = self._on_boundaries("S")
        self.lasers = [
            (position, opposite(side))
            for position, tile in self.tiles.items()
            for side, _ in tile.on_edges("L")
        ]

    def has_wall(self, position: Position, direction: str) -> bool:
        return (position, direction) in self._walls

    def spikes(self, position: Position, direction: str) -> int:
        return self._spikes.get((position, direction), 0)

    def is_safe_floor(self, position: Position) -> bool:
        return position in self.tiles and not self.tiles[position].find("P")

    def beam(self, position: Position, direction: str) -> Iterator[Position]:
        """Yield the positions that a laser passes, from `position` up to the first wall."""
        while position in self.tiles:
            yield position
            if self.has_wall(position, direction):
                return
            position = beside(position, direction)

    def _numbered(self, code: str) -> dict[int, Position]:
        return {
            int(element.parameter): position
            for position, tile in self.tiles.items()
            for element in tile.find(code)
        }

    def _on_boundaries(self, *codes: str) -> dict[tuple[Position, str], int]:
        """Count these elements on each tile edge. Each counts for the tiles on both sides."""
        counts: dict[tuple[Position, str], int] = {}
        for position, tile in self.tiles.items():
            for side in (side for code in codes for side, _ in tile.on_edges(code)):
                for key in ((position, side), (beside(position, side), opposite(side))):
                    counts[key] = counts.get(key, 0) + 1
        return counts
