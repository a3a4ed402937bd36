import json
import random
from collections import Counter

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from games import causes
from games.chance import Chance
from games.contract import NO_SEAT, Placing, Step
from games.messages import Refusal
from games.okey import RULES
from games.okey import messages as okey
from games.okey.position import REVISION, OkeyOptions, Position
from games.okey.tiles import ALL_TILES, padded, wins
from tests.okey.dialogue import HANDS, NAMES, SPARE, WINNING, fix_deal, tiles


class Match:
    def __init__(self, seed=0, **options):
        self.step = Step(NAMES, Chance(seed))
        self.state = RULES.start(OkeyOptions(**options), self.step)

    def do(self, seat, cause):
        self.step = Step(self.step.names, self.step.chance)
        self.state = msgspec.msgpack.decode(msgspec.msgpack.encode(self.state), type=Position)
        causes.apply(RULES, self.state, seat, cause, self.step)

    def told(self, seat):
        return [event for audience, event in self.step.events if audience >> seat & 1]

    def move(self):
        self.do(self.state.to_move, RULES.legal_actions(self.state, self.state.to_move)[0])


@pytest.mark.parametrize(
    "rack",
    [
        "r4 J r6",
        "J r12 r13",
        "r4 J J r7",
        "r13 J J",
        "J r1 J",
        "J J r1 r2",
        "r11 r12 J J",
        "r5 b5 J",
    ],
)
def test_these_groups_are_valid(rack):
    assert wins(padded(tiles(rack)))


@pytest.mark.parametrize(
    "rack",
    [
        *("r12 r13 J", "r12 r13 r1", "r6 r5 r4", "r4 J r5", "r5 r5", "r5 b5 r5", "r1 b2 r3"),
        *("r5 b5 y5 k5 J", "r1 r2 r3 b1 b2 b3", ". . . . . . . . . . r1 r2 r3"),
    ],
)
def test_these_are_not(rack):
    assert not wins(padded(tiles(rack)))


@settings(max_examples=25)
@given(st.integers(0, 2**64 - 1))
def test_random_play_keeps_the_106_tiles_and_shows_no_rack_to_another(seed):
    match, chance = Match(seed), random.Random(seed)
    assert sorted(len(match.state.hand(seat)) for seat in range(4)) == [14, 14, 14, 15]
    while not match.step.outcome:
        state = match.state
        legal = RULES.legal_actions(state, state.to_move)
        cause = chance.choice([*legal, causes.TimeOut(), causes.Join("eel")])
        match.do(state.to_move, cause)
        state = match.state
        piles = [state.main, *state.exchanges, *map(state.hand, range(4))]
        assert Counter(tile for pile in piles for tile in pile) == Counter(ALL_TILES)
        for audience, event in match.step.events:
            if isinstance(event, okey.Dealt):
                assert audience == 1 << event.seat
            elif isinstance(event, okey.Drew):
                assert audience == 1 << state.to_move
        view = json.dumps(RULES.view(state))
        discarded = {tile for stack in state.exchanges for tile in stack}
        shown = {tile for tile in ALL_TILES if f'"{tile}"' in view}
        taken = state.last_move and state.last_move.kind == "draw_exchange"
        assert shown <= discarded | ({state.last_move.tile} if taken else set())
    assert match.step.outcome.reason == "stack_empty"


@pytest.mark.usefixtures("main_stack")
class TestWithAKnownDeal:
    @pytest.mark.parametrize(
        ("seat", "action", "code"),
        [
            (1, okey.Draw(None), "draw_out_of_turn"),
            (0, okey.Draw(None), "already_drawn"),
            (1, okey.Discard(None, []), "discard_out_of_turn"),
            (0, okey.Discard(None, HANDS[0]), "wrong_tiles"),
            (0, okey.Discard("0:RED", WINNING), "wrong_tiles"),
            (0, okey.Cheat(), "cheat_disabled"),
        ],
    )
    def test_a_refusal_changes_nothing(self, seat, action, code):
        match = Match(allow_cheat=False)
        with pytest.raises(Refusal) as refusal:
            match.do(seat, action)
        assert refusal.value.event.code == code
        assert match.state == Match(allow_cheat=False).state

    def test_a_rack_is_judged_as_it_is_laid_out(self):
        match = Match()
        match.do(0, okey.Discard(SPARE, padded(HANDS[0][:-1])))
        assert match.step.outcome is None

    def test_the_winner_scores_the_round_and_the_others_nothing(self):
        match = Match()
        match.do(0, okey.Discard(SPARE, padded(WINNING)))
        assert match.step.outcome.placings == (Placing("win", 1, 1), *[Placing("loss", 2)] * 3)
        assert RULES.view(match.state, reveal=True)["racks"][0] == padded(WINNING)

    def test_a_joker_may_be_discarded_under_any_colour(self):
        match = Match()
        match.move()
        match.do(1, okey.Draw("exchange"))
        match.do(1, okey.Discard("0:BLACK", padded([*HANDS[1][:-1], HANDS[0][0]])))
        assert match.state.tops()[2] == "0:RED"

    def test_who_has_moved_to_another_seat_is_counted_once(self):
        match = Match()
        for seat, cause in ((1, causes.Leave()), (2, causes.Leave()), (2, causes.Join("bee"))):
            match.do(seat, cause)
        match.do(0, okey.Discard(SPARE, padded(WINNING)))
        assert [one.verdict for one in match.step.outcome.placings] == ["win", None, "loss", "loss"]

    def test_the_clock_leaves_a_hand_as_it_was_before_the_turn(self, main_stack):
        match = Match(turn_seconds=5)
        match.do(-1, causes.TimeOut())
        assert match.told(0)[0] == okey.Dealt(padded(HANDS[0][:-1]), 0)
        match.do(-1, causes.TimeOut())
        assert match.told(1) == [okey.Stacks([None, SPARE, main_stack[0], None], 2)]
        match.do(2, okey.Draw("main"))
        assert not match.step.restarts_clock
        match.do(-1, causes.TimeOut())
        assert match.told(2)[0] == okey.Dealt(padded(HANDS[2]), 2)
        assert match.step.clock_s == 5

    def test_the_clock_can_discard_from_a_cheated_rack(self):
        match = Match()
        match.move()
        match.move()
        match.do(1, okey.Cheat())
        match.do(-1, causes.TimeOut())
        assert len(match.state.hand(1)) == 14


@pytest.mark.parametrize(("revision", "kind"), [(1, okey.Dealt), (REVISION, okey.RackChanged)])
def test_a_rack_that_the_clock_has_changed_is_shown_as_its_revision_did(revision, kind):
    match = Match(turn_seconds=5, revision=revision)
    seat = match.state.to_move
    match.do(NO_SEAT, causes.TimeOut())
    assert type(match.told(seat)[0]) is kind


@pytest.mark.parametrize(("cheater", "is_void"), [(0, True), (1, False)])
def test_a_cheat_voids_only_the_cheaters_own_win(monkeypatch, cheater, is_void):
    fix_deal(monkeypatch)
    match = Match()
    match.do(cheater, okey.Cheat())
    rack = list(match.state.racks[0])
    spare, kept = (rack[19], rack[:19]) if cheater == 0 else (SPARE, WINNING)
    match.do(0, okey.Discard(spare, padded(kept)))
    assert (match.state.winner, match.step.outcome.cheated) == (0, is_void)


def test_time_to_arrive_is_given_until_a_player_is_there_and_runs_out_only_once(monkeypatch):
    fix_deal(monkeypatch)
    match = Match(turn_seconds=5, arrival_seconds=30)
    assert match.step.clock_s == 35
    match.do(0, causes.Leave())
    match.do(0, causes.Join("ant"))
    assert match.step.clock_s == 5
    match.do(0, causes.Join("ant"))
    assert not match.step.restarts_clock
    match.do(1, causes.Join("bee"))
    match.move()
    assert match.step.clock_s == 5
    match.do(NO_SEAT, causes.TimeOut())
    assert (match.state.to_move, match.step.clock_s) == (2, 35)
    match.do(NO_SEAT, causes.TimeOut())
    assert (match.state.to_move, match.step.clock_s) == (3, 5)


def test_an_unresponsive_rival_does_not_use_up_the_time_to_arrive(monkeypatch):
    fix_deal(monkeypatch)
    match = Match(turn_seconds=5, arrival_seconds=30)
    match.do(NO_SEAT, causes.TimeOut(early=True))
    assert (match.state.to_move, match.step.clock_s) == (1, 35)
