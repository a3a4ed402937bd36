"""This module defines Okey's tiles and racks, and decides whether a rack wins."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

Tile = str
"""A tile is written `number:COLOUR`, such as `7:RED`. Number 0 is a joker, in any colour."""
Slot = Tile | None  # A slot is a place on a rack. It is None if it is empty.

COLOURS = ("RED", "BLUE", "YELLOW", "BLACK")
NUMBERS = range(1, 14)
JOKER = "0:RED"
NUMBERED = tuple(f"{number}:{colour}" for colour in COLOURS for number in NUMBERS)
ALL_TILES = (*NUMBERED, *NUMBERED, "0:BLUE", JOKER)
_AS_ONE_JOKER = {f"0:{colour}": JOKER for colour in COLOURS}
ROW = 12
RACK = 2 * ROW
HAND = 14  # A player holds this many tiles between turns.


def number_of(tile: Tile) -> int:
    return int(tile.partition(":")[0])


def colour_of(tile: Tile) -> str:
    return tile.partition(":")[2]


def is_joker(tile: Tile) -> bool:
    return tile.startswith("0:")


def tiles_on(rack: Iterable[Slot]) -> list[Tile]:
    return [tile for tile in rack if tile]


def padded(slots: Sequence[Slot], length: int = RACK) -> list[Slot]:
    return [*slots, *[None] * (length - len(slots))]


def same_tiles(one: Iterable[Slot], other: Iterable[Slot]) -> bool:
    """Return true if both hold the same tiles. Order and the colours of jokers are ignored."""
    return _in_order(one) == _in_order(other)


def _in_order(rack: Iterable[Slot]) -> list[Tile]:
    return sorted([_AS_ONE_JOKER.get(tile, tile) for tile in rack if tile])


def wins(rack: Sequence[Slot]) -> bool:
    """Return true if the rack wins as it is arranged. No other arrangement is tried."""
    return all(len(group) >= 3 and (_is_set(group) or _is_run(group)) for group in _groups(rack))


def _groups(rack: Sequence[Slot]) -> Iterator[list[Tile]]:
    for row in (rack[:ROW], rack[ROW:]):
        yield from (tiles_on(slots) for filled, slots in groupby(row, key=bool) if filled)


def _is_set(group: list[Tile]) -> bool:
    numbered = [tile for tile in group if not is_joker(tile)]
    return (
        len(group) <= len(COLOURS)
        and len(set(map(number_of, numbered))) <= 1
        and len(set(numbered)) == len(numbered)
    )


def _is_run(group: list[Tile]) -> bool:
    """Return true if the tiles have one colour and consecutive numbers.

    As in the original server, a joker may stand for a number outside 1 to 13, unless it follows a
    13.
    """
    starts = {
        (colour_of(tile), number_of(tile) - place)
        for place, tile in enumerate(group)
        if not is_joker(tile)
    }
    return len(starts) <= 1 and NUMBERS[-1] not in map(number_of, group[:-1])
