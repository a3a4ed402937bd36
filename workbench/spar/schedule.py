"""This module decides who plays in each match of `parlour spar`."""

import math
import random
from collections.abc import Iterator
from itertools import count

from lobby_service.tournaments.duels import round_robin
from lobby_service.tournaments.tables import seat_round

# A table lists the programs' numbers in the order of their seats. None is a built-in bot.
Table = list[int | None]


def tables(programs: int, size: int, chance: random.Random) -> Iterator[Table]:
    """Yield the players of one match after another, without end.

    Within each `cycle`, all programs get the same number of matches in each seat.
    """
    if programs <= size:
        yield from _rotations([*range(programs), *[None] * (size - programs)], forever=True)
    elif size == 2:
        for round_ in count(1):
            for pair in round_robin(programs, round_):
                if len(pair) == 2:
                    yield [*pair]
    else:
        earlier: list[list[int]] = []
        while True:
            groups = seat_round(programs, [size] * (programs // size), earlier, chance)
            earlier += groups
            for group in groups:
                yield from _rotations(list(group), forever=False) if len(group) > 1 else ()


def cycle(programs: int, size: int) -> int:
    """Return after how many matches all programs have had each seat equally often."""
    if programs <= size:
        return size
    if size == 2:
        return programs * (programs - 1)
    at_once = programs // size * size
    return at_once * programs // math.gcd(programs, at_once)


def _rotations(table: Table, *, forever: bool) -> Iterator[Table]:
    for turn in count() if forever else range(len(table)):
        shift = -turn % len(table)
        yield table[shift:] + table[:shift]
