"""This module builds RoboRally boards on which an event happens whatever a program plays."""

from collections.abc import Mapping, Sequence

from games.roborally.board import Position
from games.roborally.scenario import Scenario, read_scenario

_SIDE = 12
_LAST = _SIDE - 1
# No robot can visit all of these checkpoints during a drill.
FAR_COURSE = ((_LAST, 0), (0, _LAST), (_LAST, _LAST))


def drill_board(
    starts: Sequence[Position],
    checkpoints: Sequence[Position] = FAR_COURSE,
    floor: str = "",
    centres: Mapping[Position, str] | None = None,
    edges: Mapping[Position, str] | None = None,
) -> Scenario:
    """Return a square board with a wall all round it.

    `starts` has the starting position of each seat. `floor` is put on every tile, and `centres` on
    single tiles. An entry of `edges` replaces all four edges of its tile.
    """
    marks = {at: f"SP{number}" for number, at in enumerate(starts, 1)}
    marks |= {at: f"CP{number}" for number, at in enumerate(checkpoints, 1)}

    def tile(x: int, y: int) -> str:
        elements = " ".join([marks.get((x, y), ""), floor, (centres or {}).get((x, y), "")]).split()
        centre = f"({' '.join(elements)})" if len(elements) > 1 else "".join(elements) or "_"
        walls = " ".join("_W"[is_rim] for is_rim in (y == 0, x == _LAST, y == _LAST, x == 0))
        return f"{centre}[{(edges or {}).get((x, y), walls)}]"

    rows = (" ".join(tile(x, y) for x in range(_SIDE)) for y in range(_SIDE))
    head = "Name: Practice Hall\nAuthor: Parlour\nDescription: For a drill.\nCourse:\n"
    return read_scenario(head + "\n".join(rows))
