import math
import random
import sys
from collections import Counter
from itertools import islice, permutations
from pathlib import Path

import pytest

from shared._bots.programs import Program
from shared.errors import SetupError
from tests.workbench.in_process import Flaw, hanze, spar
from workbench.spar.schedule import cycle, tables
from workbench.spar.tally import Tally

BROKEN = Program("broken", (sys.executable, "-S", "-c", "raise KeyError('x')", "{port}"), Path())


def record(tally):
    return tally.wins, tally.draws, tally.losses


def incidents(tally):
    return [(incident.match, incident.kind) for incident in tally.incidents]


def test_two_programs_of_one_name_are_told_apart_and_take_turns_to_start():
    programs = {name: hanze("tictactoe", name="bot") for name in ("old", "new")}
    old, new = spar("tictactoe", programs, 5)  # Whoever starts takes the cells 0, 2, 4 and 6.
    assert (record(old), record(new)) == ((3, 0, 2), (2, 0, 3))
    assert old.incidents == new.incidents == []
    assert (old.moves, new.moves) == (18, 17)


def test_a_class_is_graded_whatever_its_programs_do():
    habits = ("sound", "blunders", "waits")
    programs = {habit: hanze("tictactoe", habit) for habit in habits} | {"broken": BROKEN}
    sound, blunders, waits, broken = spar("tictactoe", programs, 12)
    assert record(sound) == record(waits) == (5, 0, 1)
    assert (record(blunders), blunders.counts) == ((2, 0, 4), {"illegal_move": 4})
    assert (record(broken), broken.counts) == ((0, 0, 6), {"absent": 6})
    assert "KeyError: 'x'" in broken.incidents[0].stderr


def test_a_crashed_program_loses_that_match_and_is_started_again():
    [tally] = spar("tictactoe", {"one": hanze("tictactoe", "crashes-later")}, 5, exit_s=5)
    assert incidents(tally) == [(2, "crash"), (4, "crash")]
    assert "RuntimeError: bad luck" in tally.incidents[0].stderr
    assert tally.matches == 5 and tally.losses >= 2


def test_a_hung_program_times_out_and_is_started_again():
    [tally] = spar("reversi", {"one": hanze("reversi", "ponders")}, 2, clock_s=1)
    assert (record(tally), incidents(tally)) == ((0, 0, 2), [(1, "time_out"), (2, "time_out")])
    assert tally.moves > 20


@pytest.mark.parametrize("manner", ["subscribes", "waits"])
def test_quitting_after_a_match_is_no_crash(manner):
    once, always = (hanze("tictactoe", manner, *more) for more in (["one-match"], []))
    tallies = spar("tictactoe", {"once": once, "always": always}, 4, ask_s=0.05, exit_s=5)
    assert [(record(tally), tally.incidents) for tally in tallies] == [((2, 0, 2), [])] * 2


def test_a_lone_program_that_never_connects_gets_one_sentence():
    with pytest.raises(SetupError, match=r"crashed \(exit status 1\) before .* KeyError: 'x'"):
        spar("reversi", {"broken": BROKEN}, 100)


def test_a_seed_repeats_the_deals(built_in, monkeypatch):
    deals = []

    class Noting(Flaw):
        def hear(self, text):
            deals.extend(line for line in text.splitlines() if line.startswith("STRT"))
            return text

    for seed in (5, 5, 6):
        spar("okey", {"bot": built_in(Noting())}, 2, level="casual", seed=seed)
    assert deals[:2] == deals[2:4] and len(set(deals)) == 4
    assert [deal[-1] for deal in deals[:2]] == ["0", "1"]


@pytest.mark.parametrize("game", ["hexchess", "catan", "roborally"])
def test_two_bots_and_stand_ins_finish_matches_at_a_table(game, built_in):
    tallies = spar(game, {"bot": built_in(), "bot (2)": built_in()}, 2, level="casual")
    assert [tally.matches for tally in tallies] == [2, 2]
    assert all(tally.moves and not tally.counts["crash"] for tally in tallies)


@pytest.mark.parametrize(
    ("game", "line"), [("okey", "^STAT"), ("catan", "Bauvorgang"), ("roborally", "^NEW_TURN")]
)
def test_a_crash_at_a_table_comes_last_and_holds_nobody_up(game, line, built_in):
    [tally] = spar(game, {"bot": built_in(Flaw(crashes_on=line))}, 1, "casual", clock_s=3600)
    assert (record(tally), tally.score, incidents(tally)) == ((0, 0, 1), 0, [(1, "crash")])


@pytest.mark.parametrize("size", [2, 3, 4])
@pytest.mark.parametrize("programs", [1, 2, 3, 4, 5, 6, 9, 14])
def test_a_cycle_gives_everyone_each_seat_equally_often(programs, size):
    played = list(islice(tables(programs, size, random.Random(1)), cycle(programs, size)))
    seats = Counter((one, seat) for table in played for seat, one in enumerate(table))
    assert len({seats[one, seat] for one in range(programs) for seat in range(size)}) == 1
    if size == 2 <= programs:
        assert sorted(map(tuple, played)) == list(permutations(range(programs), 2))


def test_the_score_counts_each_opponent_and_has_wilsons_interval():
    table = Tally("one")
    for rank, others in [(1, [2, 3, 4]), (1, [1, 3, 3]), (3, [1, 2, 4]), (math.inf, [1, 2, 3])]:
        table.add_match(rank, others)
    assert record(table) == (1, 1, 2)
    assert table.score == pytest.approx((1 + 5 / 6 + 1 / 3 + 0) / 4)
    assert Tally("", 81, 0, 182, 81).interval == pytest.approx((0.2553, 0.3662), abs=1e-4)
    assert Tally("", 20, 0, 0, 20).interval == pytest.approx((0.8389, 1), abs=1e-4)
