"""This module chooses which tiles the Okey bot draws and discards.

A plan is a winning hand that the bot's hand could become. Each plan has a weight, which falls with
each tile that is missing. It falls more if few copies of that tile are left. The bot discards the
tile for which the plans that do not need it have the highest total weight.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Sequence
from math import prod
from operator import itemgetter

from bots.okey.groups import GROUPS, winning_move
from games.okey.tiles import NUMBERED, Slot, Tile, is_joker, padded

# These are all the ways to split 14 tiles into groups of 3 to 5.
_SHAPES = ((3, 3, 4, 4), (3, 3, 3, 5), (4, 5, 5))
_PLANS_KEPT = 40
_CHANCE_PER_COPY = 0.03
# This is added to the number of copies that are left of each tile, because a joker can replace it.
_COPIES_FOR_A_JOKER = 0.3
# The bot takes the offered tile only if that makes its plans this many times better than they are
# without it, because a tile from the main stack may be good too.
_GAIN_TO_TAKE = 3.0

# A hand is stored as an integer. The low bits stand for the first copy of each tile, and the high
# bits for the second.
_BIT = {tile: 1 << index for index, tile in enumerate(NUMBERED)}
_SECOND_COPY_SHIFT = len(NUMBERED)


def wants(hand: Sequence[Tile], offered: Tile, gone: Counter[Tile]) -> bool:
    """Return whether to take the top of the exchange stack. `gone` has the other discards."""
    tiles = [*hand, offered]
    if is_joker(offered) or winning_move(tiles):
        return True
    weights = _weights_without(tiles, gone)
    return max(weights.values()) > weights[offered] * _GAIN_TO_TAKE


def choose_discard(hand: Sequence[Tile], gone: Counter[Tile]) -> tuple[Tile, list[Slot]]:
    """Return the tile to discard, and the layout of the other tiles."""
    if move := winning_move(hand):
        return move
    weights = _weights_without(hand, gone)
    tile = max(weights, key=weights.__getitem__)
    kept = list(hand)
    kept.remove(tile)
    return tile, padded(kept)


def _weights_without(hand: Sequence[Tile], gone: Counter[Tile]) -> dict[Tile, float]:
    held = Counter(tile for tile in hand if not is_joker(tile))
    bits = sum(_BIT[tile] | (_BIT[tile] << _SECOND_COPY_SHIFT) * (held[tile] > 1) for tile in held)
    parts = _parts(held, gone)
    weights = dict.fromkeys(held, 0.0)
    for shape in _SHAPES:
        plans = {bits: 1.0}  # The key of a plan is the tiles that it does not use.
        for size in shape:
            plans = _extend(plans, parts[size])
        for unused, weight in plans.items():
            for tile in held:
                if unused & _BIT[tile]:
                    weights[tile] += weight
    return weights


def _parts(held: Counter[Tile], gone: Counter[Tile]) -> dict[int, dict[int, float]]:
    """Return the sets of held tiles that could share a group, with the chance to complete it.

    The outer key is the size of the group.
    """
    chance = {
        tile: (max(0, 2 - held[tile] - gone[tile]) + _COPIES_FOR_A_JOKER) * _CHANCE_PER_COPY
        for tile in NUMBERED
    }
    parts: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for group in GROUPS:
        present = [tile for tile in group if tile in held]
        bits = sum(_BIT[tile] for tile in present)
        weight = prod(chance[tile] for tile in group if tile not in held)
        parts[len(group)][bits] += weight
        for tile in present:  # Another group may need this tile more.
            parts[len(group)][bits - _BIT[tile]] += weight * chance[tile]
    return parts


def _extend(plans: dict[int, float], parts: dict[int, float]) -> dict[int, float]:
    longer: dict[int, float] = defaultdict(float)
    for unused, weight in plans.items():
        for part, chance in parts.items():
            if unused & part == part:
                # The second copy of a tile is used up first.
                second_copies = unused >> _SECOND_COPY_SHIFT & part
                first_copies = part - second_copies
                longer[unused - (second_copies << _SECOND_COPY_SHIFT) - first_copies] += (
                    weight * chance
                )
    return dict(heapq.nlargest(_PLANS_KEPT, longer.items(), key=itemgetter(1)))
