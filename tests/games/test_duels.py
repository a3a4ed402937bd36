import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from games.chance import Chance
from games.contract import Step
from games.duel import Duel, DuelOptions, Place, YourTurn, cells_of
from games.messages import Refusal
from games.registry import GAMES

REVERSI, TICTACTOE = GAMES["reversi"], GAMES["tictactoe"]


def new_step():
    return Step(["x", "o"], Chance(0))


def position(*rows, to_move=0):
    cells = "".join(rows)
    pieces = [sum(1 << n for n, cell in enumerate(cells) if cell == mark) for mark in "XO"]
    return Duel(pieces, to_move=to_move)


def place(rules, state, cell):
    step = new_step()
    rules.act(state, state.to_move, Place(cell, str(cell)), step)
    return step


def lines_of_play(rules, mine, theirs, depth):
    cells = cells_of(rules.open_cells(mine, theirs))
    if depth == 1:
        return len(cells)
    return sum(lines_of_play(rules, *rules.placed(mine, theirs, c)[::-1], depth - 1) for c in cells)


def test_reversi_has_the_known_move_counts_from_the_opening():
    counts = [lines_of_play(REVERSI, *REVERSI.opening, depth) for depth in range(1, 8)]
    assert counts == [4, 12, 56, 244, 1396, 8200, 55092]


def test_tictactoe_has_the_known_number_of_games():
    def games(mine, theirs):
        cells = cells_of(TICTACTOE.open_cells(mine, theirs))
        return sum(games(theirs, mine | 1 << cell) for cell in cells) or 1

    assert games(0, 0) == 255_168


def test_black_opens_on_one_of_four_cells():
    state = REVERSI.start(DuelOptions(), new_step())
    assert [move.cell for move in REVERSI.legal_actions(state, 0)] == [19, 26, 37, 44]
    assert REVERSI.legal_actions(state, 1) == []


def test_a_player_without_a_move_is_passed_over_in_silence():
    state = position("XO......", "........", "XO......")
    step = place(REVERSI, state, 2)
    assert step.events[-1] == (1 << 0, YourTurn())


def test_reversi_ends_when_neither_can_move_and_empty_cells_count_for_nobody():
    state = position("XO......", *["........"] * 6, ".......O")
    placings = place(REVERSI, state, 2).outcome.placings
    assert [(p.verdict, p.score) for p in placings] == [("win", 3), ("loss", 1)]


def test_a_run_does_not_wrap_round_the_edge():
    state = position("......XO", "........")
    assert place(REVERSI, state, 8).outcome.reason == "illegal_move"


def test_a_line_made_with_the_last_cell_wins():
    state = position("XOX", "OXO", "OX.")
    assert place(TICTACTOE, state, 8).outcome.placings[0].verdict == "win"


def test_a_move_out_of_turn_changes_nothing():
    state, step = position("...", "...", "..."), new_step()
    with pytest.raises(Refusal, match="opponent's turn"):
        TICTACTOE.act(state, 1, Place(4, "4"), step)
    assert (state.pieces, step.events) == ([0, 0], [])


@given(st.sampled_from([REVERSI, TICTACTOE]), st.integers())
def test_in_random_games_the_listed_moves_are_exactly_those_accepted(rules, seed):
    chance, step = random.Random(seed), new_step()
    state = rules.start(DuelOptions(), step)
    while step.outcome is None:
        legal = [move.cell for move in rules.legal_actions(state, state.to_move)]
        probe = chance.randrange(-1, rules.side**2 + 1)
        tried = place(rules, Duel(list(state.pieces), to_move=state.to_move), probe).outcome
        assert (tried is None or tried.reason == "played_out") == (probe in legal)
        discs = sum(side.bit_count() for side in state.pieces)
        step = place(rules, state, chance.choice(legal))
        assert (state.pieces[0] | state.pieces[1]).bit_count() == discs + 1
        assert not state.pieces[0] & state.pieces[1]
    assert step.outcome.reason == "played_out"


def test_chance_is_splitmix64():
    chance = Chance(0)
    assert [chance.below(2**64) for _ in range(2)] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


def test_every_game_has_a_number_of_its_own_that_fits_a_match_id():
    numbers = [rules.number for rules in GAMES.values()]
    assert len(set(numbers)) == len(numbers) and all(0 < number < 64 for number in numbers)
