import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from bots.hexchess.tactics import _MOVES_BEFORE_RESIGNING, choose, should_resign
from bots.hexchess.threats import attackers, king_of
from games.hexchess import rules
from games.hexchess.grid import CELL_AT, PLACES
from games.hexchess.movement import legal_moves, moved
from games.hexchess.pieces import ARMIES, EMPTY, OPENING
from shared.errors import SetupError
from tests.hexchess.dialogue import named
from tests.hexchess.positions import KINGS, board_of
from tests.support.stacks import run_bots
from tests.support.waiting import until


def choices(pieces):
    moves = (choose(board_of(pieces), 0, random.Random(seed)) for seed in range(5))
    return {(PLACES[origin], PLACES[target]) for origin, target in moves}


def test_it_takes_a_king_before_a_queen():
    assert choices(KINGS | {(16, 5): "b rook", (16, 8): "w queen"}) == {((16, 5), (16, 0))}


def test_it_takes_a_loose_piece_before_a_guarded_one():
    pieces = {(4, 5): "b rook", (4, 8): "w knight", (4, 10): "w rook", (1, 5): "r knight"}
    assert choices(KINGS | pieces) == {((4, 5), (1, 5))}


def test_it_saves_its_king_before_it_takes_anything():
    pieces = {(0, 5): "w rook", (6, 3): "b rook", (6, 9): "r queen"}
    assert {origin for origin, _ in choices(KINGS | pieces)} == {(0, 0)}


def test_only_the_weakest_resigns_and_only_in_a_deadlock():
    board = board_of(KINGS | {(4, 4): "b pawn", (6, 6): "r pawn"})
    assert [should_resign(board, seat, _MOVES_BEFORE_RESIGNING) for seat in range(3)] == [
        False,
        True,
        False,
    ]
    assert not should_resign(board, 1, _MOVES_BEFORE_RESIGNING - 1)


@pytest.mark.parametrize("seat", range(3))
def test_it_beats_two_random_movers_and_sees_every_capture(seat):
    board, chance = OPENING, random.Random(seat)
    for turn in range(900):
        if king_of(board, mover := turn % 3) < 0:
            continue
        moves = legal_moves(board, mover)
        prey = [c for c, piece in enumerate(board) if piece not in ARMIES[mover] + EMPTY]
        seen = {c for c in prey if set(attackers(board, c)) & set(ARMIES[mover])}
        assert seen == {target for _, target in moves if board[target] != EMPTY}
        board = moved(
            board, *choose(board, seat, chance) if mover == seat else chance.choice(moves)
        )
        if len(kings := [other for other in range(3) if king_of(board, other) >= 0]) == 1:
            break
    assert kings == [seat]


def test_three_bots_finish_matches_that_show_in_both_highscores(serve):
    stack = serve()
    run_bots(stack.bot_options("hexchess", 3, matches=2, seed=1))

    stack.recorded(2, game="hexchess")
    entries = stack.get("/api/highscores", game="hexchess", sort="wins")["entries"]
    assert [entry["played"] for entry in entries] == [2, 2, 2]
    wins = {f"{entry['player']}:  {entry['wins']}" for entry in entries if entry["wins"]}
    asker = named(stack, "asker")
    asker.say("Get", "#highscores")
    assert {line.split("-----  ")[1] for line in asker.lines(len(wins))} == wins != set()


def test_bots_of_one_name_that_know_nothing_of_each_other_fill_the_tables(serve):
    stack = serve(hexchess={"move_limit": 6})
    run_bots(stack.bot_options("hexchess", 1, matches=1) * 9)
    players = [seat["player"] for match in stack.recorded(3) for seat in match["players"]]
    assert len(set(players)) == 9


def test_a_waiting_bot_moves_to_a_fuller_table(serve):
    stack = serve(hexchess={"move_limit": 3})
    (options,), watcher = stack.bot_options("hexchess", 1, matches=1), named(stack, "watcher")
    with ThreadPoolExecutor() as pool:
        alone = pool.submit(run_bots, [options], 30)
        until(lambda: watcher.listing("#lobbies")[0] == "Lobby 0: [bot1]")
        run_bots([replace(options, name=name, table="7") for name in ("a", "b")], 30)
        alone.result()
    assert stack.recorded(1)[0]["label"] == "Lobby 7"


def test_a_bot_without_a_legal_move_leaves(serve, monkeypatch):
    # Black's pawns fill the right-hand corner, where none can advance, and wall their king in.
    corner = {place: "b pawn" for place in PLACES if place[1] + max(0, place[0] - 8) >= 14}
    board = board_of(corner | {(8, 16): "b king", (0, 0): "w king", (16, 0): "r king"})
    assert board[CELL_AT[8, 16]] in ARMIES[0] and not legal_moves(board, 0)
    monkeypatch.setattr(rules, "OPENING", board)
    stack = serve(hexchess={"move_limit": 2})
    run_bots(stack.bot_options("hexchess", 3, matches=1))
    assert [seat["rank"] for seat in stack.recorded(1)[0]["players"]] == [3, 1, 1]


def test_bots_survive_an_aborted_match(serve, monkeypatch):
    monkeypatch.setattr(rules, "moved", None)
    stack = serve()
    run_bots(stack.bot_options("hexchess", 3, matches=2))
    stack.recorded(2, status="aborted")


@pytest.mark.parametrize("table", ["10", "first"])
def test_a_bot_sent_to_no_lobby_says_so(serve, table):
    with pytest.raises(SetupError, match=table):
        run_bots(serve().bot_options("hexchess", 1, table=table))
