"""Tests the schedule and the standings of whole tournaments, without a server."""

import random
from collections import Counter
from itertools import combinations, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from games.contract import Placing
from games.messages import Refusal
from lobby_service.tournaments import duels, schedule, tables
from shared.tournaments.records import Pairing, Terms, Tournament
from shared.tournaments.standings import standings

quickly = settings(max_examples=40)
seeds = st.integers(0, 2**32)


def play_out(count, format_, ranks_of, **terms):
    names = [f"p{number}" for number in range(count)]
    tournament, pairings = schedule.plan(1, Terms("reversi", format_, **terms), names), []
    while tournament.round < tournament.rounds:
        round_ = schedule.next_round(tournament, pairings)
        tournament.round += 1
        seated = [player for pairing in round_ for player in pairing.players]
        assert len(seated) == len(set(seated))
        for pairing in round_:
            while pairing:
                pairings.append(pairing)
                if not pairing.is_open:
                    break
                pairing.match = len(pairings)
                placings = [Placing(None, rank) for rank in ranks_of(pairing.players)]
                pairing = schedule.decide(tournament, pairing, placings)
    games = [pairing for pairing in pairings if pairing.status != "bye"]
    assert sum(game.leg == 1 for game in games) == tournament.matches
    return [tuple(game.players) for game in games], standings(tournament, pairings)


def at_random(seed):
    chance = random.Random(seed)
    return lambda _: chance.choice([(1, 2), (2, 1), (1, 1)])


def by_seeding(players):
    return (1, 2) if players[0] < players[1] else (2, 1)


def table_of(format_, count, *results):
    """Return the standings as (rank, player, points) rows.

    Each result lists the players and then their ranks.
    """
    tournament = Tournament(1, Terms("reversi", format_), ["?"] * count, 1, 1)
    pairings = [
        Pairing(1, 1, 0, list(players), status="played" if ranks else "bye", ranks=list(ranks))
        for players, ranks in results
    ]
    return [(row.rank, row.player, row.points) for row in standings(tournament, pairings)]


@quickly
@given(st.integers(2, 33), seeds)
def test_in_a_round_robin_each_pair_meets_once_and_sides_even_out(count, seed):
    games, rows = play_out(count, "round_robin", at_random(seed))
    assert sorted(map(sorted, games)) == list(map(list, combinations(range(count), 2)))
    starts = Counter(first for first, _ in games)
    assert all(abs(2 * starts[player] - (count - 1)) <= 1 for player in range(count))
    assert {row.byes for row in rows} == {count % 2}
    assert sum(row.points for row in rows) == 0
    assert [row.points for row in rows] == sorted((row.points for row in rows), reverse=True)


@quickly
@given(st.integers(2, 16))
def test_played_twice_each_pair_meets_from_both_sides(count):
    games, rows = play_out(count, "round_robin", by_seeding, twice=True)
    assert sorted(games) == list(permutations(range(count), 2))
    assert [row.player for row in rows] == list(range(count))
    assert rows[0].against == dict.fromkeys(range(1, count), 2)


@quickly
@given(st.integers(2, 40), seeds)
def test_a_swiss_of_up_to_half_as_many_rounds_as_players_repeats_no_match_or_bye(count, seed):
    games, rows = play_out(count, "swiss", at_random(seed), rounds=count // 2)
    assert len(set(map(frozenset, games))) == len(games)
    assert max(row.byes for row in rows) == count % 2


@pytest.mark.parametrize("count", [2, 8, 32])
def test_a_swiss_of_the_usual_length_leaves_one_player_unbeaten(count):
    _, rows = play_out(count, "swiss", by_seeding)
    assert [row.player for row in rows if not row.losses] == [rows[0].player] == [0]


def test_a_swiss_that_runs_out_of_new_opponents_goes_on_with_old_ones():
    games, _ = play_out(4, "swiss", by_seeding, rounds=5)
    assert len(games) == 10 and len(set(map(frozenset, games[:6]))) == 6


@quickly
@given(st.integers(2, 70), seeds)
def test_a_knockout_has_one_winner_who_never_lost(count, seed):
    _, rows = play_out(count, "knockout", at_random(seed))
    assert [row.rank for row in rows[:2]] == [1, 2]
    assert rows[0].losses == 0 and max(row.losses for row in rows) <= 1


def test_the_best_seeds_get_the_byes_and_meet_last():
    assert duels.bracket(6) == [[0], [3, 4], [1], [2, 5]]
    games, _ = play_out(13, "knockout", by_seeding)
    assert games[-3:] == [(0, 3), (1, 2), (0, 1)]


@pytest.mark.parametrize(
    ("players", "fewest", "most", "sizes"),
    [(5, 3, 4, [4]), (6, 3, 4, [3, 3]), (7, 3, 4, [4, 3]), (11, 4, 4, [4, 4]), (9, 2, 8, [5, 4])],
)
def test_tables_seat_as_many_as_they_can_and_are_even(players, fewest, most, sizes):
    assert tables.table_sizes(players, fewest, most) == sizes


def seat_rounds(count, sizes, rounds, seed):
    groups = []
    for _ in range(rounds):
        round_ = tables.seat_round(count, sizes, groups, random.Random(seed))
        assert sorted(player for group in round_ for player in group) == list(range(count))
        assert [len(group) for group in round_ if len(group) > 1] == sizes
        groups += round_
    return groups


@quickly
@given(st.integers(4, 30), st.sampled_from([(3, 3), (3, 4), (4, 4), (2, 8)]), seeds)
def test_nobody_sits_out_twice_before_everyone_has_once(count, limits, seed):
    groups = seat_rounds(count, tables.table_sizes(count, *limits), 5, seed)
    byes = [groups.count([player]) for player in range(count)]
    assert max(byes) - min(byes) <= 1


@quickly
@given(st.integers(2, 6), seeds)
def test_at_a_single_table_everyone_gets_every_seat(size, seed):
    groups = seat_rounds(size, [size], size, seed)
    assert len({place for group in groups for place in enumerate(group)}) == size * size


@quickly
@given(seeds)
def test_with_room_enough_players_meet_new_opponents_in_each_round(seed):
    groups = seat_rounds(40, [4] * 10, 4, seed)
    meetings = Counter(frozenset(two) for group in groups for two in combinations(group, 2))
    assert max(meetings.values()) == 1


def test_a_tie_in_a_round_robin_goes_to_the_winner_of_their_own_match():
    won = [(1, 0), (0, 2), (0, 3), (1, 2), (3, 1), (2, 3)]
    rows = table_of("round_robin", 4, *((pair, (1, 2)) for pair in won))
    assert rows == [(1, 1, 1), (2, 0, 1), (3, 2, -1), (4, 3, -1)]


def test_players_whom_nothing_separates_share_a_rank():
    rows = table_of("round_robin", 3, *((pair, (1, 2)) for pair in [(0, 1), (1, 2), (2, 0)]))
    assert rows == [(1, 0, 0), (1, 1, 0), (1, 2, 0)]


def test_a_swiss_bye_is_a_point_and_a_tie_goes_to_the_stronger_opposition():
    results = [((0, 2), (1, 2)), ((1, 3), (1, 2)), ((3,), ())]
    assert table_of("swiss", 4, *results) == [(1, 1, 1), (2, 0, 1), (3, 3, 0), (4, 2, -1)]


def test_a_table_of_any_size_is_worth_from_minus_one_to_one():
    rows = table_of("tables", 7, ((0, 1, 2, 3), (1, 2, 2, 4)), ((4, 5, 6), (2, 1, 3)))
    assert {player: points for _, player, points in rows} == dict(
        enumerate([1, 0, 0, -1, 0, 1, -1])
    )


def test_two_who_are_both_absent_both_lose_and_in_a_knockout_the_better_seed_goes_on():
    tournament = schedule.plan(1, Terms("reversi", "knockout"), ["ann", "bob"])
    pairing = Pairing(1, 1, 0, [1, 0], absent=[1, 0])
    assert schedule.decide(tournament, pairing, []) is None
    rows = standings(tournament, [pairing])
    assert [(row.player, row.rank, row.losses) for row in rows] == [(0, 1, 1), (1, 2, 1)]


@pytest.mark.parametrize(("count", "words"), [(1, "2 to 256"), (257, "2 to 256"), (142, "10,011")])
def test_too_few_or_too_many_are_refused(count, words):
    with pytest.raises(Refusal, match=words):
        schedule.plan(1, Terms("reversi", "round_robin"), ["?"] * count)
