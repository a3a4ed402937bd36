"""This module lists Okey's groups (sets and runs), and searches a hand for a winning layout."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from games.okey.tiles import COLOURS, NUMBERED, NUMBERS, ROW, Slot, Tile, is_joker, padded

Group = tuple[Tile, ...]

# A run of six or more tiles can be split into shorter runs, so it is not listed.
GROUPS: list[Group] = [
    *(
        tuple(f"{number}:{colour}" for number in NUMBERS[start : start + size])
        for size in (3, 4, 5)
        for colour in COLOURS
        for start in range(len(NUMBERS) - size + 1)
    ),
    *(
        tuple(f"{number}:{colour}" for colour in colours)
        for size in (3, 4)
        for colours in combinations(COLOURS, size)
        for number in NUMBERS
    ),
]
_GROUPS_WITH = {tile: [group for group in GROUPS if tile in group] for tile in NUMBERED}


def winning_move(hand: Sequence[Tile]) -> tuple[Tile, list[Slot]] | None:
    """Return which of 15 tiles to discard and how to lay out the rest, or None if none wins."""
    for spare in dict.fromkeys(hand):
        kept = list(hand)
        kept.remove(spare)
        jokers = [tile for tile in kept if is_joker(tile)]
        groups = _split(Counter(tile for tile in kept if not is_joker(tile)), jokers)
        if groups is not None:
            return spare, _lay_out(groups)
    return None


def _split(tiles: Counter[Tile], jokers: list[Tile]) -> list[list[Tile]] | None:
    if not tiles:
        return None if jokers else []
    for group in _GROUPS_WITH[next(iter(tiles))]:
        if sum(tile not in tiles for tile in group) <= len(jokers):
            left = list(jokers)
            laid = [tile if tile in tiles else left.pop() for tile in group]
            if (others := _split(tiles - Counter(group), left)) is not None:
                return [laid, *others]
    return None


def _lay_out(groups: list[list[Tile]]) -> list[Slot]:
    """Put the groups on the rack. 14 tiles make at most four groups, and any two fit in a row."""
    rack: list[Slot] = []
    for pair in (groups[:2], groups[2:]):
        rack += padded([slot for group in pair for slot in (*group, None)], ROW)
    return rack
