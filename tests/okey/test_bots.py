import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from benchmarks.okey_bots import winning_round
from bots.okey.groups import GROUPS, winning_move
from bots.okey.tactics import choose_discard, wants
from games.okey.tiles import same_tiles, wins
from shared.errors import SetupError
from shared.realms.okey.tokens import decode
from tests.okey.dialogue import QUICK, connect, seated, tiles
from tests.support.stacks import run_bots
from tests.support.waiting import until


@pytest.mark.parametrize("jokers", [0, 1, 2])
def test_the_bot_lays_out_any_hand_that_can_win(jokers):
    chance = random.Random(jokers)
    for _ in range(60):
        shape = chance.choice([(3, 3, 4, 4), (3, 3, 3, 5), (4, 5, 5)])
        groups = [chance.choice([g for g in GROUPS if len(g) == size]) for size in shape]
        hand = chance.sample([tile for group in groups for tile in group], 14 - jokers)
        hand = chance.sample([*hand, *["0:BLUE", "0:RED"][:jokers], "9:RED"], 15)
        spare, rack = winning_move(hand)
        assert wins(rack) and len(rack) == 24 and same_tiles([spare, *rack], hand)


def test_the_bot_keeps_what_fits_and_takes_what_helps():
    hand = tiles("r1 r2 r3 b5 b6 b7 y9 k9 r9 k3 k4 y12 y13 J")
    assert choose_discard([*hand, *tiles("b11")], Counter())[0] == "11:BLUE"
    assert wants(hand, "11:YELLOW", Counter())
    assert not wants(hand, "11:BLUE", Counter())


def test_most_tables_of_bots_end_in_a_win():
    assert sum(winning_round(seed) is not None for seed in range(6)) >= 5


def test_bots_that_know_nothing_of_each_other_fill_tables_and_enter_the_highscores(serve):
    stack = serve(okey=QUICK)
    run_bots([replace(one, index=0, count=1) for one in stack.bot_options("okey", 8, matches=2)])
    seats = [seat for match in stack.recorded(4) for seat in match["players"]]
    won = sorted((seat["score"], seat["player"]) for seat in seats if seat["verdict"] == "win")
    listed = [decode(entry) for entry in decode(connect(stack).request("HIGH")[0])]
    assert won and sorted((int(score), name) for name, _, score in listed) == won
    entries = stack.get("/api/highscores", game="okey")["entries"]
    assert [entry["played"] for entry in entries] == [2] * 8
    assert entries[0]["best_score"] == won[0][0]


def test_bots_that_are_slower_than_the_clock_still_finish(serve):
    stack = serve(okey=QUICK | {"turn_seconds": 0.04, "move_limit": 20})
    run_bots(stack.bot_options("okey", 4, matches=1, think_s=0.025))
    stack.recorded(1)


def test_bots_play_on_after_an_aborted_match(serve):
    stack = serve(okey=QUICK | {"abandoned_game_seconds": 0.1, "move_limit": 8})
    (human,) = seated(stack, ["human"], "5")
    with ThreadPoolExecutor() as pool:
        bots = pool.submit(run_bots, stack.bot_options("okey", 3, matches=2, table="5"), 30)
        human.send("REDY")
        human.await_deal()
        human.close()
        until(lambda: stack.get("/api/matches", status="aborted")["total"])
        run_bots(stack.bot_options("okey", 1, name="late", matches=1, table="5"), 30)
        bots.result()
    stack.recorded(1)


def test_a_table_that_is_no_number_is_explained(serve):
    with pytest.raises(SetupError, match="lobby is a number"):
        run_bots(serve().bot_options("okey", 1, table="red"))
