"""Pairs one round of a two-player game. The first of a pair moves first; one alone has a bye."""

from collections.abc import Sequence

from lobby_service.tournaments.swiss import History, pair_round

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
    """A Swiss round among players of equal score. See `pair_round`."""
    return pair_round(dict.fromkeys(ranking, 0), History.of(earlier, played=earlier))
