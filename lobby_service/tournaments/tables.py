"""Seats one round of a game for more than two, evening out byes, opponents and seats."""

import math
import random
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, islice, permutations, product

from lobby_service.tournaments.duels import Group

_PASSES = 3  # of swapping; the lobby does nothing else meanwhile


def table_sizes(players: int, fewest: int, most: int) -> list[int]:
    """As few tables as seat as many as can be, at most one apart in size."""
    tables = math.ceil(players / most)
    if players < tables * fewest:
        return [most] * (tables - 1)
    return [(players + index) // tables for index in reversed(range(tables))]


def seat_round(
    players: int,
    sizes: Sequence[int],
    earlier: Sequence[Group],
    chance: random.Random,
    among: Sequence[int] | None = None,
) -> list[Group]:
    """The tables, each in seat order, and then each who has a bye, alone.

    With `among`, only those take part. Whoever has played most sits out first.
    """
    field = list(range(players) if among is None else among)
    tables_so_far = [group for group in earlier if len(group) > 1]
    games = Counter(one for table in tables_so_far for one in table)
    queue = iter(sorted(chance.sample(field, len(field)), key=games.__getitem__))
    tables = [list(islice(queue, size)) for size in sizes]
    meetings = [[0] * players for _ in range(players)]
    for table in tables_so_far:
        for one, other in permutations(table, 2):
            meetings[one][other] += 1
    for _ in range(_PASSES):
        if not sum(_swap_apart(*two, meetings) for two in combinations(tables, 2)):
            break
    taken = Counter((one, seat) for table in tables_so_far for seat, one in enumerate(table))
    return [_in_seat_order(table, taken) for table in tables] + [[one] for one in queue]


def _swap_apart(left: Group, right: Group, meetings: list[list[int]]) -> bool:
    """Swaps players between two tables wherever that brings fewer old opponents together."""

    def familiarity(player: int, table: Group, without: int) -> int:
        return sum([meetings[player][other] for other in table if other != without])

    swapped = False
    for here, there in product(range(len(left)), range(len(right))):
        one, other = left[here], right[there]
        now = familiarity(one, left, one) + familiarity(other, right, other)
        if now and familiarity(one, right, other) + familiarity(other, left, one) < now:
            left[here], right[there], swapped = other, one, True
    return swapped


def _in_seat_order(table: Group, taken: Counter[tuple[int, int]]) -> Group:
    """The order in which its players have least often had their seats, found seat by seat."""
    best: dict[frozenset[int], tuple[int, Group]] = {frozenset(): (0, [])}
    for seat in range(len(table)):
        shorter, best = best, {}
        for (seated, (cost, order)), player in product(shorter.items(), table):
            if player not in seated:
                option = (cost + taken[player, seat], [*order, player])
                best[seated | {player}] = min(option, best.get(seated | {player}, option))
    return best[frozenset(table)][1]
