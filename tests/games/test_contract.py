"""Tests that the contract check passes our games, and finds each fault that it promises to find."""

import random

import pytest

from games.catan.state import CatanOptions
from games.hexchess.rules import HexChessOptions
from games.mirror import Mirror
from games.okey.position import OkeyOptions
from games.registry import GAMES
from games.roborally.state import RaceOptions
from games.tictactoe.rules import TicTacToe
from parlour.plugin import DuelRules, Refusal, check_rules

SHORT = {
    "catan": CatanOptions(turn_seconds=9, max_turns=12),
    "hexchess": HexChessOptions(turn_seconds=9, move_limit=30),
    "okey": OkeyOptions(turn_seconds=9, move_limit=20),
    "roborally": RaceOptions(max_turns=2),
}


@pytest.mark.parametrize("game", GAMES)
def test_a_game_keeps_the_contract(game):
    check_rules(GAMES[game], SHORT.get(game), matches=3)


class Endless(TicTacToe):
    def placed(self, mine, theirs, cell):
        return mine, theirs


class Moody(TicTacToe):
    def scores(self, pieces, winner):
        return random.getrandbits(40), 0


class Unpackable(TicTacToe):
    def start(self, options, step):
        state = super().start(options, step)
        state.last_cell = "none"
        return state


class Hasty(TicTacToe):
    def act(self, state, seat, action, step):
        state.turn_seconds = (state.turn_seconds or 0) + 1
        super().act(state, seat, action, step)


class Picky(TicTacToe):
    def act(self, state, seat, action, step):
        if state.pieces[0] and action in self.legal_actions(state, seat):
            raise Refusal("no", "never")
        super().act(state, seat, action, step)


class Lax(TicTacToe):
    def open_cells(self, mine, theirs):
        return super().open_cells(mine, theirs) & ~0o020


class BadBot(TicTacToe):
    def suggest(self, state, chance):
        return "4"


class NumberBot(TicTacToe):
    def suggest(self, state, chance):
        return 4


class Halves(TicTacToe):
    def scores(self, pieces, winner):
        return 0.5, 0.5


@pytest.mark.parametrize(
    ("rules", "finding"),
    [
        (Endless, "random play does not end"),
        (Moody, "the replay differs"),
        (Unpackable, "does not survive packing"),
        (Hasty, "refusing .* changes the state"),
        (Picky, "is refused"),
        (Lax, "`placed` and `open_cells` differ on 4"),
        (BadBot, "suggests '4', which is illegal"),
        (NumberBot, "suggests 4, which is not text"),
        (Halves, "does not survive packing .Expected `int"),
    ],
)
def test_a_fault_is_found(rules, finding):
    with pytest.raises(AssertionError, match=finding):
        check_rules(rules(), max_steps=50)


def test_a_winner_that_is_no_seat_is_named():
    with pytest.raises(ValueError, match="`winner` of tictactoe gives 2, and not 0, 1 or None"):
        check_rules(type("Third", (TicTacToe,), {"winner": lambda self, pieces: 2})())


class LastCells(DuelRules):
    """Allows moves only in the last four cells."""

    id, title, number = "last", "Last cells", 40

    def open_cells(self, mine, theirs):
        return 0b1111 << self.cell_count - 4 & ~(mine | theirs)

    def winner(self, pieces):
        return int(pieces[1] > pieces[0])


@pytest.mark.parametrize("size", [{"side": 8}, {"side": 19}, {"columns": 13, "rows": 5}])
def test_a_grid_may_have_any_number_of_cells(size):
    rules = type("Sized", (LastCells,), size)()
    check_rules(rules, matches=3)
    mirror = Mirror(rules)
    for back in (1, 2):
        mirror.play(rules.cell_count - back)
    assert rules.view(mirror.state)["cells"][-3:] == [None, 1, 0]
    assert rules.why_not(0) == "cell 0 cannot be played now"
