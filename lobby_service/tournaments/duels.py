"""Pairs one round of a two-player game. The first of a pair moves first; one alone has a bye."""

from collections import Counter
from collections.abc import Sequence

Group = list[int]


def round_robin(players: int, round_: int) -> list[Group]:
    """The circle method. Once everyone has met, the rounds come again with sides swapped."""
    circle = players - 1 + players % 2
    lap, turn = divmod(round_ - 1, circle)
    pairs = [[turn, circle] if turn % 2 else [circle, turn]]
    for step in range(1, circle // 2 + 1):
        pair = [(turn + step) % circle, (turn - step) % circle]
        pairs.append(pair if step % 2 else pair[::-1])
    groups = [[one for one in pair if one < players] for pair in pairs]
    return sorted((group[::-1] if lap % 2 else group for group in groups), key=len, reverse=True)


def bracket(players: int) -> list[Group]:
    """A knockout's first round. The best seeds get the byes, and meet as late as can be."""
    order = [0]
    while len(order) < players:
        order = [seed for one in order for seed in (one, 2 * len(order) - 1 - one)]
    pairs = zip(order[::2], order[1::2], strict=True)
    return [[seed for seed in pair if seed < players] for pair in pairs]


def next_in_bracket(winners: Sequence[int]) -> list[Group]:
    return [sorted(pair) for pair in zip(winners[::2], winners[1::2], strict=True)]


def swiss(ranking: Sequence[int], earlier: Sequence[Group]) -> list[Group]:
    """Neighbours in the ranking who have not met. The bye goes to the lowest who had none."""
    met = {frozenset(group) for group in earlier}
    byes = Counter(group[0] for group in earlier if len(group) == 1)
    fewest = min(byes[player] for player in ranking)
    choices = [[one] for one in reversed(ranking) if byes[one] == fewest]
    attempts = []
    for bye in choices if len(ranking) % 2 else [[]]:
        pairs = _match_up([player for player in ranking if player not in bye], met)
        rematches = sum(frozenset(pair) in met for pair in pairs)
        attempts.append((rematches, pairs, bye))
        if not rematches:
            break
    _, pairs, bye = min(attempts, key=lambda attempt: attempt[0])
    starts = Counter(group[0] for group in earlier if len(group) == 2)
    starts.subtract(group[1] for group in earlier if len(group) == 2)
    return [sorted(pair, key=lambda one: starts[one]) for pair in pairs] + [bye] * len(bye)


def _match_up(ranking: list[int], met: set[frozenset[int]]) -> list[Group]:
    """Greedy, and then two who are left over swap partners with the lowest pair that allows it.

    While nobody has met half the field, there always is such a pair (Dirac's argument).
    """

    def is_new(one: int, other: int) -> bool:
        return frozenset((one, other)) not in met

    pairs, left_over = [], []
    while ranking:
        player = ranking.pop(0)
        opponent = next((other for other in ranking if is_new(player, other)), None)
        if opponent is None:
            left_over.append(player)
        else:
            ranking.remove(opponent)
            pairs.append([player, opponent])
    for one, other in zip(left_over[::2], left_over[1::2], strict=True):
        swaps = (
            (index, [[first, one], [second, other]])
            for index in reversed(range(len(pairs)))
            for first, second in (pairs[index], pairs[index][::-1])
            if is_new(first, one) and is_new(second, other)
        )
        index, replacement = next(swaps, (len(pairs), [[one, other]]))
        pairs[index : index + 1] = replacement
    return pairs
