"""This module finds where a robot may enter the board, and which way it may face."""

from collections.abc import Collection, Iterator

from games.roborally.board import DIRECTIONS, Board, Position, beside


def spawn_directions(board: Board, taken: Collection[Position], at: Position) -> list[str]:
    return _clear_directions(board, taken, at) or list(DIRECTIONS)


def spawn_tiles(board: Board, taken: Collection[Position], archive: Position) -> list[Position]:
    if archive not in taken:
        return [archive]
    # These free tiles are used only if no free tile has a direction without a robot.
    surrounded: list[Position] = []
    for ring in _rings(board, archive):
        free = [at for at in ring if at not in taken and board.is_safe_floor(at)]
        if clear := [at for at in free if _clear_directions(board, taken, at)]:
            return clear
        surrounded = surrounded or free
    # This list is never empty, because each robot has a start tile that is not a pit.
    return surrounded


def _clear_directions(board: Board, taken: Collection[Position], at: Position) -> list[str]:
    return [way for way in DIRECTIONS if beside(at, way) not in taken or board.has_wall(at, way)]


def _rings(board: Board, centre: Position) -> Iterator[list[Position]]:
    seen, ring = {centre}, [centre]
    while ring:
        around = dict.fromkeys(beside(at, way) for at in ring for way in DIRECTIONS)
        ring = [at for at in around if at in board.tiles and at not in seen]
        seen.update(ring)
        yield ring
