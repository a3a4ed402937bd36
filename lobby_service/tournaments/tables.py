"""This module seats one round of a game for more than two players.

It spreads opponents, seats and byes (rounds in which a player sits out) as evenly as it can.
"""

import math
import random
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, islice, permutations, product

from lobby_service.tournaments.duels import Group

_SWAP_PASSES = 3  # The number is small because the lobby can do nothing else during the swapping.


def table_sizes(players: int, fewest: int, most: int) -> list[int]:
    """Return the sizes of the fewest tables that seat as many players as possible.

    The sizes differ by at most one.
    """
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
    """Return the tables in seat order, followed by a group of one for each player with a bye.

    If `among` is given, only those players take part. The players who have played most are the
    first to get a bye.
    """
    field = list(range(players) if among is None else among)
    tables_so_far = [group for group in earlier if len(group) > 1]
    games = Counter(player for table in tables_so_far for player in table)
    queue = iter(sorted(chance.sample(field, len(field)), key=games.__getitem__))
    tables = [list(islice(queue, size)) for size in sizes]
    meetings = [[0] * players for _ in range(players)]
    for table in tables_so_far:
        for one, other in permutations(table, 2):
            meetings[one][other] += 1
    for _ in range(_SWAP_PASSES):
        if not sum(_swap_apart(*two, meetings) for two in combinations(tables, 2)):
            break
    taken = Counter((player, seat) for table in tables_so_far for seat, player in enumerate(table))
    return [_in_seat_order(table, taken) for table in tables] + [[player] for player in queue]


def _swap_apart(left: Group, right: Group, meetings: list[list[int]]) -> bool:
    """Swap players between two tables wherever fewer former opponents then meet again.

    Return true if any players were swapped.
    """

    def earlier_meetings(player: int, table: Group, without: int) -> int:
        return sum([meetings[player][other] for other in table if other != without])

    swapped = False
    for here, there in product(range(len(left)), range(len(right))):
        one, other = left[here], right[there]
        now = earlier_meetings(one, left, one) + earlier_meetings(other, right, other)
        if now and earlier_meetings(one, right, other) + earlier_meetings(other, left, one) < now:
            left[here], right[there], swapped = other, one, True
    return swapped


def _in_seat_order(table: Group, taken: Counter[tuple[int, int]]) -> Group:
    """Return the seat order in which the players have least often had the same seats before.

    The search fills one seat at a time, and keeps the best order for each set of seated players.
    """
    best: dict[frozenset[int], tuple[int, Group]] = {frozenset(): (0, [])}
    for seat in range(len(table)):
        shorter, best = best, {}
        for (seated, (cost, order)), player in product(shorter.items(), table):
            if player not in seated:
                option = (cost + taken[player, seat], [*order, player])
                best[seated | {player}] = min(option, best.get(seated | {player}, option))
    return best[frozenset(table)][1]
