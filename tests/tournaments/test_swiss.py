"""Tests the Swiss pairing rules without a server.

For a few players, the result is compared with every possible pairing.
"""

import random
from collections import Counter
from itertools import chain

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lobby_service.tournaments.swiss import History, pair_round

seeds = st.integers(0, 2**32)


def rounds_of(count, rounds, seed, draws=True):
    """Yield each round, with the points and the groups from before it."""
    chance, points, earlier = random.Random(seed), dict.fromkeys(range(count), 0), []
    for _ in range(rounds):
        groups = pair_round(points, History.of(earlier, earlier))
        assert sorted(chain(*groups)) == list(range(count))
        yield groups, dict(points), list(earlier)
        for group in groups:
            result = chance.choice([1, -1, 0][: 2 + draws]) if len(group) == 2 else 1
            for player, sign in zip(group, (1, -1), strict=False):
                points[player] += sign * result
        earlier += groups


def repeats(groups, earlier):
    met = Counter(map(frozenset, earlier))
    return sum(met[frozenset(group)] for group in groups if len(group) == 2)


def earlier_byes(groups, earlier):
    return sum(earlier.count(group) for group in groups if len(group) == 1)


def breaks_sides(group, earlier):
    games = [one for one in (*earlier, group) if len(one) == 2]
    for player in group if len(group) == 2 else ():
        sides = [1 if game[0] == player else -1 for game in games if player in game]
        if abs(sum(sides)) > 2 or abs(sum(sides[-3:])) == 3:
            return True
    return False


def every_pairing(players):
    if len(players) % 2:
        for bye in players:
            yield from ([*rest, [bye]] for rest in every_pairing([p for p in players if p != bye]))
    elif not players:
        yield []
    else:
        for other in players[1:]:
            for rest in every_pairing([player for player in players[1:] if player != other]):
                yield [[players[0], other], *rest]


@pytest.mark.parametrize("count", range(4, 65))
def test_in_round_one_the_top_half_meets_the_bottom_half_and_sides_alternate(count):
    ((groups, _, _),) = rounds_of(count, 1, seed=0)
    half = count // 2
    folded = [[top, top + half][:: -1 if top % 2 else 1] for top in range(half)]
    assert groups == folded + [[count - 1]] * (count % 2)


@settings(max_examples=30)
@given(st.integers(4, 64), seeds)
def test_a_swiss_of_the_usual_length_keeps_every_rule(count, seed):
    for groups, _, earlier in rounds_of(count, (count - 1).bit_length(), seed):
        assert repeats(groups, earlier) == earlier_byes(groups, earlier) == 0
        assert count <= 8 or not any(breaks_sides(group, earlier) for group in groups)


@settings(max_examples=40)
@given(st.integers(4, 9), seeds)
def test_however_long_it_lasts_a_rule_is_broken_only_if_no_pairing_keeps_it(count, seed):
    for groups, _, earlier in rounds_of(count, count, seed):

        def faults(groups, earlier=earlier):
            return repeats(groups, earlier), earlier_byes(groups, earlier)

        choices = list(every_pairing(list(range(count))))
        assert faults(groups) == min(map(faults, choices))
        if any(breaks_sides(group, earlier) for group in groups):
            for choice in filter(lambda one: faults(one) == faults(groups), choices):
                assert any(
                    breaks_sides(g, earlier) and breaks_sides(g[::-1], earlier) for g in choice
                )


@settings(max_examples=30)
@given(st.sampled_from([8, 16, 32, 64]), seeds)
def test_in_each_score_group_the_top_half_meets_the_bottom_half(count, seed):
    *_, (groups, points, _) = rounds_of(count, 2, seed, draws=False)
    for group in groups:
        level = [player for player in points if points[player] == points[group[0]]]
        assert min(group) in level[: len(level) // 2] and max(group) in level[len(level) // 2 :]


def test_the_bye_goes_to_the_lowest_who_is_there():
    points = {0: 1, 1: -1, 2: 1, 3: -1, 4: 0}
    assert pair_round(points, History.of([], []))[-1] == [3]
    assert pair_round(points, History.of([], []), away={3})[-1] == [1]
    assert pair_round(points, History.of([[3]], []), away={1})[-1] == [4]
