"""Tests HexChess matches over TCP."""

from contextlib import closing

import pytest

from games.hexchess import rules
from tests.hexchess.dialogue import (
    Player,
    announced,
    framed,
    in_game,
    named,
    play,
    sit_down,
    verdict,
)
from tests.hexchess.positions import KINGS, board_of


def results(stack):
    (match,) = stack.recorded(1)
    seats = [(seat["player"], seat["verdict"], seat["rank"]) for seat in match["players"]]
    return match["reason"], seats


def test_a_refused_move_gets_its_verdict_and_then_the_table_hears_it(stack):
    table = ant, bee, _ = in_game(stack)
    for mover, name, move, text in [
        (bee, "bee", "99 0 0 0", "not your turn"),
        (ant, "ant", "8 8 99 0", "not your color"),
        (ant, "ant", "0 1 0 1", " not a valid move"),
        (ant, "ant", "0 1 0 4", " too far"),
        (ant, "ant", "4 2 3 3", "nothing to capture"),
        (ant, "ant", "0 0 0 3", " not a valid move blocked"),
    ]:
        mover.say("Mov", f"* {move}")
        mover.expect(*verdict(text))
        for player in table:
            player.expect(f"{name}: {move}\n")
    for move in ("0 9 0 0", "0 0 -1 0", "0 1 0 x"):
        assert ant.ask("Mov", f"* {move}") == "wrong Syntax"
    assert play(ant, "0 1 0 2", table) == "w turn"


def test_the_last_king_wins_and_the_lobby_is_free_again(stack, monkeypatch):
    monkeypatch.setattr(rules, "OPENING", board_of(KINGS | {(16, 8): "b rook", (8, 0): "b rook"}))
    table = ant, bee, cat = in_game(stack)
    ant.say("Mov", "* 16 8 16 0")
    ant.expect(*announced("White has lost"), *verdict("valid move"), *announced("r turn"))
    for player in table:
        assert "wKing" not in player.skip_to("Fld")
        player.expect("ant: 16 8 16 0\n")
    assert play(cat, "8 16 8 15", table) == "b turn"

    ant.send(framed("Mov", "* 8 0 8 15"), framed("Mov", "* 0 0 0 1"), framed("Get", "#highscores"))
    for player in table:
        player.expect(*announced("Red has lost"), *announced("Black has won"))
    ant.expect(*verdict("valid move"), "#1  -----  ant:  1")
    assert bee.listing("#lobbies")[0] == "Lobby 0: []"
    assert results(stack) == (
        "played_out",
        [("ant", "win", 1), ("bee", "loss", 3), ("cat", "loss", 2)],
    )
    sit_down([cat, bee, ant])


def test_a_game_goes_on_without_one_leaver_and_ends_with_the_second(stack):
    ant, bee, cat = in_game(stack)
    assert ant.ask("Lob", "L") == "You have left the game!"
    for player in (bee, cat):
        player.expect("ant left the game! Next's turn!", *announced("Black has lost"))
        player.expect(*announced("w turn"))
        field = player.field()
        assert field.startswith("0 0 0 0.") and " b" not in field
    assert ant.listing("#lobbies")[0] == "Lobby 0: [LEFT, bee, cat]"
    assert ant.listing("#status")[0] == "Lobby 0: Ongoing..."
    assert ant.ask("Lob", "0") == "Lobby's full. Please choose another one!"
    assert ant.ask("Lob", "1") == "You have joined lobby number: 1"

    cat.close()
    bee.expect("cat left the game! Next's turn!", *announced("Red has lost"))
    bee.expect(*announced("White has won"))
    assert bee.listing("#lobbies")[:2] == ["Lobby 0: []", "Lobby 1: [ant]"]
    assert results(stack) == ("left", [("ant", "loss", 3), ("bee", "win", 1), ("cat", "loss", 2)])


def test_quitting_out_of_turn_gets_no_reply_and_announces_no_turn(serve):
    ant, bee, cat = in_game(serve())
    bee.send("QUI")
    assert bee.rest() == b""
    for player in (ant, cat):
        player.expect("bee left the game! Next's turn!", *announced("White has lost"))
        assert " w" not in player.field()
    assert play(ant, "0 1 0 2", [ant, cat]) == "r turn"


def test_a_player_without_a_name_plays_under_its_ordinal_and_can_take_one_midway(stack):
    first = stack.connect("hexchess", kind=Player)
    first.expect_nothing()
    table = sit_down([first, named(stack, "bee"), named(stack, "cat")])
    assert first.listing("#lobbies")[0] == "Lobby 0: [1, bee, cat]"
    first.say("Mov", "* 0 1 0 4")
    first.expect(*verdict(" too far"), "1: 0 1 0 4\n")
    assert first.ask("Nam", "ant") == "Your username is : ant"
    first.say("Mov", "* 0 1 0 4")
    table[1].expect("1: 0 1 0 4\n", "ant: 0 1 0 4\n")


def test_a_player_out_of_time_is_eliminated_and_watches_on(serve):
    stack = serve(hexchess={"turn_seconds": 0.3})
    for player in in_game(stack):
        player.expect(*announced("Black has lost"), *announced("w turn"))
        assert " b" not in player.field()
        player.expect(*announced("White has lost"), *announced("Red has won"))
    assert results(stack)[0] == "time_out"


def test_equal_material_at_the_move_limit_is_nobodys_win(serve):
    stack = serve(hexchess={"move_limit": 2})
    table = ant, bee, _ = in_game(stack)
    play(ant, "0 1 0 2", table)
    bee.say("Mov", "* 14 1 13 1")
    for player in table:
        player.expect(*announced("Nobody has won"))
    assert results(stack) == ("move_limit", [(name, "draw", 1) for name in ("ant", "bee", "cat")])
    ant.say("Get", "#highscores")
    ant.expect_nothing()


def test_a_match_whose_rules_fail_closes_the_boards_and_counts_for_nobody(serve, monkeypatch):
    stack = serve()
    table = in_game(stack)
    monkeypatch.setattr(rules, "moved", None)
    table[0].say("Mov", "* 0 1 0 2")
    for player in table:
        player.expect(*announced("Nobody has won"))
    stack.recorded(1, status="aborted")
    assert stack.get("/api/highscores", game="hexchess")["total"] == 0
    sit_down(table)


@pytest.mark.parametrize("database", ["sqlite", "postgres"])
def test_highscores_go_by_wins_as_numbers_and_then_by_name_descending(serve, request, database):
    url = request.getfixturevalue("postgres").new_database() if database == "postgres" else ""
    stack = serve(database_url=url, hexchess={"max_highscores": 4})
    for name, wins in {"ten": 10, "two": 2, "Zed": 1, "ant": 1, "bee": 1}.items():
        with closing(named(stack, name)) as winner:
            for _ in range(wins):
                losers = [stack.connect("hexchess", kind=Player) for _ in range(2)]
                sit_down([winner, *losers])
                for loser in losers:
                    loser.close()
                while winner.line() != ("Ckm", "Black has won"):
                    pass
    asker = named(stack, "asker")
    asker.say("Get", "#highscores")
    asker.expect("#1  -----  ten:  10", "#2  -----  two:  2")
    asker.expect("#3  -----  bee:  1", "#4  -----  ant:  1")
    asker.expect_nothing()


def test_a_match_outlives_a_killed_game_worker_and_a_killed_lobby(serve_processes):
    stack = serve_processes()
    table = ant, bee, cat = in_game(stack)
    play(ant, "0 1 0 2", table)
    stack.replace("game")
    assert play(bee, "14 1 13 1", table) == "r turn"
    stack.replace("lobby")
    assert play(cat, "4 10 4 8", table) == "b turn"
    assert ant.listing("#lobbies")[0] == "Lobby 0: [ant, bee, cat]"

    assert bee.ask("Lob", "L") == "You have left the game!"
    assert ant.skip_to("Fld").startswith("0 0 0 0. bRock empty bPawn")
    cat.send("QUI")
    ant.expect("cat left the game! Next's turn!", *announced("Red has lost"))
    ant.expect(*announced("Black has won"))
    assert ant.ask("Get", "#highscores") == "#1  -----  ant:  1"
    assert ant.listing("#lobbies")[0] == "Lobby 0: []"
