"""This module defines resources, development cards and pieces.

A `Counts` maps each kind of card to a number, and never holds a zero.
"""

from collections import Counter
from typing import Literal

from games.chance import Chance

Counts = dict[str, int]
Piece = Literal["road", "settlement", "city"]

RESOURCES = ("lumber", "brick", "wool", "grain", "ore")
CARDS_PER_RESOURCE = 19
DECK = {"knight": 14, "road_building": 2, "monopoly": 2, "year_of_plenty": 2, "victory_point": 5}
CARD_COST = {"wool": 1, "grain": 1, "ore": 1}
COSTS: dict[Piece, Counts] = {
    "road": {"lumber": 1, "brick": 1},
    "settlement": {"lumber": 1, "brick": 1, "wool": 1, "grain": 1},
    "city": {"grain": 2, "ore": 3},
}
STOCK: dict[Piece, int] = {"road": 15, "settlement": 5, "city": 4}


def total(counts: Counts) -> int:
    return sum(counts.values())


def covers(held: Counts, wanted: Counts) -> bool:
    """Return true if `held` has at least the cards in `wanted`."""
    return all(held.get(kind, 0) >= count for kind, count in wanted.items())


def add(held: Counts, more: Counts) -> None:
    for kind, count in more.items():
        held[kind] = held.get(kind, 0) + count


def remove(held: Counts, fewer: Counts) -> None:
    for kind, count in fewer.items():
        held[kind] -= count
        if not held[kind]:
            del held[kind]


def pick(held: Counts, count: int, chance: Chance) -> Counts:
    """Return `count` random cards from `held`, without removing them."""
    cards = sorted(Counter(held).elements())
    return dict(Counter(cards.pop(chance.below(len(cards))) for _ in range(count)))
