"""Tests that an exception in a timer does no more harm than one in a command."""

from lobby_service.realms.hanze.lobby import HanzeLobby
from tests.hanze.dialogue import logged_in
from tests.support.tournaments import Admin, BackgroundBots
from tests.support.waiting import until


def fail_after_starting_a_pairing(monkeypatch, times):
    start_pairing, failures = HanzeLobby.start_pairing, []

    def faulty(*arguments):
        match = start_pairing(*arguments)
        if len(failures) < times:
            failures.append(match)
            raise ZeroDivisionError
        return match

    monkeypatch.setattr(HanzeLobby, "start_pairing", faulty)
    return failures


def test_a_match_whose_start_failed_halfway_is_played_and_rated_once(serve, cleanup, monkeypatch):
    failures = fail_after_starting_a_pairing(monkeypatch, times=1)
    stack = serve()
    cleanup(BackgroundBots(stack, "tictactoe", 2))
    Admin(stack).start("tictactoe").finished()
    stack.recorded(1)
    entries = stack.get("/api/highscores", game="tictactoe")["entries"]
    assert len(failures) == 1 and [entry["played"] for entry in entries] == [1, 1]


def test_a_timer_that_always_fails_holds_no_command_up(serve, cleanup, monkeypatch):
    failures = fail_after_starting_a_pairing(monkeypatch, times=1000)
    stack = serve()
    cleanup(BackgroundBots(stack, "tictactoe", 2))
    Admin(stack).start("tictactoe")
    until(lambda: len(failures) >= 2)
    assert logged_in(stack, "late").ask("get playerlist") == "OK"
    assert stack.get("/api/matches")["total"] == 0 and len(failures) < 10
