"""Does a short run of the fault harness, and proves that its checker can fail."""

import copy

import pytest

from tests.faults.checker import Checker
from tests.faults.faults import BASIC_FAULTS
from tests.faults.harness import Plan, plan_rounds, run
from tests.faults.players import BOTS_PER_GAME

PATIENT_CLOCK_S = 30  # On a busy machine a bot may really be late.


def problems_after(tamper, result):
    stored, taps = copy.copy(result.stored), copy.deepcopy(result.taps)
    tamper(stored, [tap for tap in taps if tap.options.game == "reversi"])
    return " ".join(Checker(stored, taps, result.gateway_kills, result.settings).check().problems)


def first_move(taps):
    return next(
        (tap.received, index)
        for tap in taps
        for index, (_, data) in enumerate(tap.received)
        if b"SVR GAME MOVE" in data
    )


def lose_a_move(stored, taps):
    chunks, index = first_move(taps)
    del chunks[index]


def swap_two_moves(stored, taps):
    chunks, index = first_move(taps)
    chunks.insert(index + 1, chunks.pop(index))


def close_a_connection(stored, taps):
    taps[0].closed_at = taps[0].opened_at


def count_a_win_twice(stored, taps):
    first, *others = stored.standings
    stored.standings = [first._replace(played=first.played + 1, wins=first.wins + 1), *others]


def lose_a_result(stored, taps):
    stored.matches = stored.matches[1:]


def abort_a_match(stored, taps):
    first, *others = stored.matches
    stored.matches = [first._replace(status="aborted", reason="data_lost"), *others]


TAMPERINGS = {
    lose_a_move: "where match",
    swap_two_moves: "where match",
    close_a_connection: "the server closed",
    count_a_win_twice: "standings differ",
    lose_a_result: "totals differ",
    abort_a_match: "lost no gateway",
}


@pytest.mark.timeout(400)
def test_bots_of_all_games_lose_nothing_to_every_kind_of_fault(tmp_path):
    plan = Plan(
        plan_rounds(len(BASIC_FAULTS), seed=1, at_once=(6,)), clock_s=PATIENT_CLOCK_S, turns=5
    )
    result = run(plan, tmp_path)

    assert result.findings.problems == []
    finished = {match.game for match in result.stored.matches if match.status == "finished"}
    assert finished == set(BOTS_PER_GAME)
    assert result.findings.frames and result.findings.whispers
    print(result.pauses().as_markdown())
    for tamper, complaint in TAMPERINGS.items():
        assert complaint in problems_after(tamper, result), tamper.__name__


@pytest.mark.parametrize(
    ("mutation", "fault", "complaint"),
    [
        ("fencing", "worker's write arrives late", "where match"),
        ("deduplication", "gateway's write unanswered", "answers to"),
    ],
)
def test_the_checker_fails_without_a_safeguard(tmp_path, mutation, fault, complaint):
    plan = Plan([[fault]], games=("tictactoe",), mutation=mutation)
    assert complaint in " ".join(run(plan, tmp_path).findings.problems)


def test_nothing_is_lost_with_the_primary(tmp_path):
    plan = Plan([["primary killed"]], clock_s=PATIENT_CLOCK_S, turns=5, has_sentinels=True)
    result = run(plan, tmp_path)
    assert result.findings.problems == []
    assert len(result.promotions) == 1 and result.findings.frames and result.findings.whispers


def test_the_checker_fails_without_the_wait_for_replicas(tmp_path):
    plan = Plan([["primary cut off"]], games=("tictactoe",), has_sentinels=True, replicas=0)
    assert "the server closed" in " ".join(run(plan, tmp_path).findings.problems)


def test_a_seed_fixes_the_faults_and_their_order():
    rounds = plan_rounds(200, seed=7, at_once=(1, 3))
    assert (
        rounds
        == plan_rounds(200, seed=7, at_once=(1, 3))
        != plan_rounds(200, seed=8, at_once=(1, 3))
    )
    assert sum(map(len, rounds)) >= 200
