"""This module pairs the players for one round of a two-player game.

Players are numbers, and 0 is the best seed. The first player of a pair moves first. A group of one
player is a bye, which means that the player has no opponent in this round.
"""

from collections.abc import Sequence

from lobby_service.tournaments.swiss import History, pair_round

Group = list[int]


def round_robin(players: int, round_: int) -> list[Group]:
    """Return the pairs of one round of a round robin, by the circle method.

    Once everyone has met everyone, the rounds repeat with the sides swapped.
    """
    circle = players - 1 + players % 2
    lap, turn = divmod(round_ - 1, circle)
    pairs = [[turn, circle] if turn % 2 else [circle, turn]]
    for step in range(1, circle // 2 + 1):
        pair = [(turn + step) % circle, (turn - step) % circle]
        pairs.append(pair if step % 2 else pair[::-1])
    groups = [[player for player in pair if player < players] for pair in pairs]
    return sorted((group[::-1] if lap % 2 else group for group in groups), key=len, reverse=True)


def bracket(players: int) -> list[Group]:
    """Return the pairs of a knockout's first round.

    The best seeds get the byes, and meet each other as late as possible.
    """
    order = [0]
    while len(order) < players:
        order = [
            seed
            for earlier_seed in order
            for seed in (earlier_seed, 2 * len(order) - 1 - earlier_seed)
        ]
    pairs = zip(order[::2], order[1::2], strict=True)
    return [[seed for seed in pair if seed < players] for pair in pairs]


def next_in_bracket(winners: Sequence[int]) -> list[Group]:
    return [sorted(pair) for pair in zip(winners[::2], winners[1::2], strict=True)]


def swiss(ranking: Sequence[int], earlier: Sequence[Group]) -> list[Group]:
    """Return the pairs of a Swiss round in which all players have the same score.

    See `swiss.pair_round` for the general case.
    """
    return pair_round(dict.fromkeys(ranking, 0), History.of(earlier, played=earlier))
