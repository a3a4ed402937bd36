"""This module draws a scenario in plain ASCII, for a terminal."""

from games.roborally.board import BELTS, CURRENTS, DIRECTIONS, Board, Element, Position, opposite
from games.roborally.scenario import Scenario

_ARROWS = dict(zip(DIRECTIONS, "^>v<", strict=True))
_LEGEND = "| and - wall, # spiked wall, ^ > v < the way that a belt, laser or pusher acts"


def describe(scenario: Scenario) -> list[str]:
    board = scenario.board
    return [
        f"{scenario.name}, by {scenario.author or 'an unnamed author'}",
        *filter(None, [scenario.description]),
        f"{board.width} x {board.height} tiles, {len(board.checkpoints)} checkpoint(s), "
        f"{scenario.min_players} to {scenario.max_players} players, "
        f"{scenario.difficulty.lower()}, {scenario.length.lower()}",
        "",
        *draw(board),
        "",
        _LEGEND,
        *(
            f"Warning: {element.code} at {position} has no phase digits, so it is never active."
            for position, tile in board.tiles.items()
            for group in (tile.centre, *tile.edges.values())
            for element in group
            if element.code in ("CR", "F", "PU") and not element.parameter
        ),
    ]


def draw(board: Board) -> list[str]:
    """Draw the board, with a tile's elements one below the other and walls between the tiles."""
    labels = {position: _labels(board, position) for position in board.tiles}
    width = max(len(label) for stack in labels.values() for label in stack) + 2
    columns = range(board.width)
    lines = [_boundary(board, 0, "NORTH", width)]
    for y in range(board.height):
        for level in range(max(1, *(len(labels[x, y]) for x in columns))):
            cells = (
                "".join(labels[x, y][level : level + 1]).center(width)
                + _wall(board, (x, y), "EAST", "|")
                for x in columns
            )
            lines.append((_wall(board, (0, y), "WEST", "|") + "".join(cells)).rstrip())
        lines.append(_boundary(board, y, "SOUTH", width))
    return lines


def _boundary(board: Board, y: int, side: str, width: int) -> str:
    return "+" + "".join(_wall(board, (x, y), side, "-") * width + "+" for x in range(board.width))


def _wall(board: Board, position: Position, side: str, plain: str) -> str:
    if board.spikes(position, side):
        return "#"
    return plain if board.has_wall(position, side) else " "


def _labels(board: Board, position: Position) -> list[str]:
    tile = board.tiles[position]
    return [*map(_label, tile.centre)] + [
        element.code + element.parameter + _ARROWS[opposite(side)]
        for code in ("L", "PU")
        for side, element in tile.on_edges(code)
    ]


def _label(element: Element) -> str:
    is_conveyor = element.code in BELTS + CURRENTS
    return element.code + (_ARROWS[element.exit] if is_conveyor else element.parameter)
