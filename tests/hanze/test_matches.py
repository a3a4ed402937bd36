import pytest

from tests.hanze.dialogue import EARLIER, YOUR_TURN, ended, in_match, logged_in, moved, play
from tests.support.stacks import run_bots


@pytest.fixture(params=[False, True], ids=["plain", "forgetful"])
def stack(serve, request):
    return serve(hanze=EARLIER, forgetful=request.param)


def test_the_second_player_can_win(stack):
    alice, bob = in_match(stack)
    assert play(alice, bob, [0, 3, 1, 4, 8, 5]) == ended("LOSS", -1, 1)
    bob.expect(ended("WIN", -1, 1))


@pytest.mark.parametrize(("typed", "echoed"), [("9", "9"), ("-1", "-1"), ('a", X: {b}', "a X b")])
def test_an_illegal_move_is_echoed_harmlessly_and_loses(stack, typed, echoed):
    alice, bob = in_match(stack)
    assert alice.ask(f"move {typed}") == "OK"
    alice.expect(moved("alice", echoed, "Illegal move"), ended("LOSS", -1, 1, "Illegal move"))
    bob.expect(moved("alice", echoed, "Illegal move"), ended("WIN", -1, 1, "Illegal move"))


def test_an_illegal_reversi_move_is_scored_by_the_discs_before_it(stack):
    alice, bob = in_match(stack, "Reversi")
    play(alice, bob, [19])
    bob.send("move 0")
    alice.expect(moved("bob", 0, "Illegal move"), ended("WIN", 4, 1, "Illegal move"))


def test_a_lost_connection_loses_the_match_after_its_last_move(stack):
    alice, bob = in_match(stack)
    alice.send("move 4")
    alice.close()
    bob.expect(moved("alice", 4), YOUR_TURN, ended("WIN", comment="Client disconnected"))
    assert stack.recorded(1)[0]["reason"] == "left"


def test_a_move_sent_with_the_subscription_waits_for_the_match(stack):
    alice, bob = logged_in(stack, "alice"), logged_in(stack, "bob")
    assert alice.ask("subscribe Tic-tac-toe") == "OK"
    bob.send("subscribe Tic-tac-toe", "move 4", "forfeit", "move 4")
    assert [line.split(" {")[0] for line in bob.lines(6)] == [
        *("OK", "SVR GAME MATCH", "ERR Not your turn", "OK", "SVR GAME LOSS"),
        "ERR Player is not in a match currently",
    ]


def test_refused_moves_do_not_stop_the_clock(serve):
    alice, bob = in_match(serve(hanze=EARLIER | {"turn_seconds": 1}))
    while (answer := bob.ask("move 4")) == "ERR Not your turn":
        pass
    assert answer == ended("WIN", comment="Turn timelimit reached")
    alice.expect(ended("LOSS", comment="Turn timelimit reached"))


@pytest.mark.parametrize("game", ["tictactoe", "reversi"])
def test_bots_play_their_matches_out(stack, game):
    run_bots(stack.bot_options(game, 2, matches=2))
    assert {match["reason"] for match in stack.recorded(2, game=game)} == {"played_out"}
