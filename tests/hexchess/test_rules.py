import json
import random

import msgspec
import pytest

from games.chance import Chance
from games.contract import Step
from games.hexchess import RULES
from games.hexchess import messages as said
from games.hexchess.grid import CELL_AT, PLACES
from games.hexchess.movement import fault, legal_moves, targets
from games.hexchess.pieces import ARMIES, OPENING, material
from games.hexchess.rules import Game, HexChessOptions
from games.messages import Accepted
from tests.hexchess.positions import KINGS, board_of


def new_step():
    return Step(["ant", "bee", "cat"], Chance(0))


def game_of(pieces, **options):
    return Game(HexChessOptions(**options), board_of(pieces), [])


def act(game, *squares):
    step = new_step()
    RULES.act(game, game.to_move, said.Move(squares), step)
    return step


def events(step):
    return [event for _, event in step.events]


def placings(step):
    return [(placing.verdict, placing.rank) for placing in step.outcome.placings]


def test_the_three_armies_start_alike():
    assert len(OPENING) == 217
    assert [[OPENING.count(piece) for piece in army] for army in ARMIES] == [
        [1, 1, 2, 3, 2, 19]
    ] * 3
    assert [material(OPENING, seat) for seat in range(3)] == [53] * 3


@pytest.mark.parametrize(
    ("kind", "moves"), [("king", 12), ("knight", 12), ("rook", 48), ("bishop", 24), ("queen", 72)]
)
def test_a_piece_in_the_centre_of_an_empty_board_has_its_number_of_moves(kind, moves):
    assert len(set(targets(board_of({(8, 8): f"b {kind}"}), CELL_AT[8, 8]))) == moves


@pytest.mark.parametrize(
    ("piece", "origin", "target", "others", "code"),
    [
        ("b rook", (8, 8), (8, 8), {}, "wrong_direction"),
        ("b rook", (0, 0), (1, 5), {}, "wrong_direction"),
        ("b rook", (8, 8), (8, 11), {(8, 10): "w pawn"}, "blocked"),
        ("b rook", (8, 8), (8, 10), {(8, 10): "w pawn"}, None),
        ("b rook", (8, 8), (8, 10), {(8, 10): "b pawn"}, "blocked"),
        ("b bishop", (4, 4), (5, 6), {(4, 5): "w pawn", (5, 5): "w pawn"}, None),
        ("b king", (8, 8), (8, 10), {}, "too_far"),
        ("b knight", (2, 2), (4, 8), {}, "too_far"),
        ("b pawn", (4, 1), (4, 3), {(4, 2): "w pawn"}, None),
        ("b pawn", (4, 3), (4, 5), {}, "too_far"),
        ("b pawn", (10, 1), (10, 3), {}, "too_far"),
        ("b pawn", (4, 3), (4, 4), {(4, 4): "w pawn"}, "blocked"),
        ("b pawn", (4, 3), (3, 4), {}, "nothing_to_capture"),
        ("b pawn", (4, 3), (3, 4), {(3, 4): "r rook"}, None),
        ("b pawn", (4, 3), (3, 4), {(3, 4): "b rook"}, "blocked"),
        ("b pawn", (4, 3), (2, 5), {(2, 5): "r rook"}, "too_far"),
        ("r pawn", (4, 5), (2, 4), {(2, 4): "b rook"}, "wrong_direction"),
        ("w pawn", (14, 3), (12, 5), {}, None),
    ],
)
def test_a_move_is_judged_by_direction_then_reach_then_what_is_in_the_way(
    piece, origin, target, others, code
):
    refused = fault(board_of({origin: piece} | others), CELL_AT[origin], CELL_AT[target])
    assert (refused and refused.code) == code


@pytest.mark.parametrize("seed", range(3))
def test_judging_and_listing_agree_and_the_state_survives_storing_through_a_random_game(seed):
    chance, step = random.Random(seed), new_step()
    game = RULES.start(HexChessOptions(move_limit=400), step)
    while step.outcome is None:
        board, seat = game.board, game.to_move
        if game.moves % 40 == 0:
            own = [cell for cell, piece in enumerate(board) if piece in ARMIES[seat]]
            judged = [(a, b) for a in own for b in range(len(PLACES)) if not fault(board, a, b)]
            assert sorted(legal_moves(board, seat)) == judged
        step = act(game, *chance.choice(RULES.legal_actions(game, seat)).squares)
        assert Accepted() in events(step)
        assert msgspec.msgpack.decode(msgspec.msgpack.encode(game), type=Game) == game
    assert game.moves <= 400
    assert [RULES.legal_actions(game, seat) for seat in range(3)] == [[], [], []]


def test_a_captured_king_takes_its_army_along_and_its_turn_is_skipped():
    game = game_of(KINGS | {(16, 5): "b rook", (4, 4): "w queen"})
    step = act(game, 16, 5, 16, 0)

    assert events(step)[:3] == [said.Lost(1), Accepted(), said.Turn(2)]
    assert game.board == board_of({(0, 0): "b king", (8, 16): "r king", (16, 0): "b rook"})


def test_a_refused_move_changes_nothing_and_leaves_the_clock_running():
    game = game_of(KINGS, turn_seconds=5)
    step = act(game, 0, 0, 0, 2)

    assert game == game_of(KINGS, turn_seconds=5)
    assert not step.changed and not step.restarts_clock


def test_the_first_out_ranks_last():
    game, step = game_of(KINGS), new_step()
    RULES.leave(game, 2, step)
    assert not step.restarts_clock, "it was not the leaver's turn"
    RULES.leave(game, 0, step)
    assert placings(step) == [("loss", 2), ("win", 1), ("loss", 3)]


@pytest.mark.parametrize(
    ("extra", "expected", "winner"),
    [
        ({(4, 4): "w rook", (6, 6): "r pawn"}, [("loss", 3), ("win", 1), ("loss", 2)], 1),
        ({(4, 4): "w rook"}, [("loss", 2), ("win", 1), ("loss", 2)], 1),
        ({(4, 4): "w knight", (6, 6): "r bishop"}, [("loss", 3), ("draw", 1), ("draw", 1)], None),
    ],
)
def test_material_decides_at_the_move_limit(extra, expected, winner):
    step = act(game_of(KINGS | extra, move_limit=1), 0, 0, 0, 1)

    assert (step.outcome.reason, placings(step)) == ("move_limit", expected)
    assert events(step)[-2:] == [said.Won(winner), Accepted()]


def test_the_view_is_plain_data_that_shows_the_last_move():
    game = game_of(KINGS)
    act(game, 0, 0, 0, 1)
    view = RULES.view(game)

    assert json.loads(json.dumps(view)) == view
    assert view["pieces"][0] == {"row": 0, "col": 1, "seat": 0, "kind": "king"}
    assert (view["to_move"], view["last_move"]) == (1, {"from": [0, 0], "to": [0, 1]})


def test_a_player_on_a_reused_board_is_told_its_colour_at_its_first_turn_only():
    step, reminders = new_step(), []
    state = RULES.start(HexChessOptions(reused_boards=(0, 2)), step)
    for number in range(1, 7):
        step = Step(step.names, step.chance)
        RULES.act(state, state.to_move, RULES.legal_actions(state, state.to_move)[0], step)
        reminders += [(number, *told) for told in step.events if type(told[1]) is said.YourColour]
    assert reminders == [(2, 1 << 2, said.YourColour(2))]
