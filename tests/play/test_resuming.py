"""Tests that a browser which gave a key can come back to its match, and that nobody else can."""

import json

import pytest

from api_service.play import _player_connection
from parlour.services import SERVICES
from tests.hanze.dialogue import EARLIER, YOUR_TURN, ended, logged_in, moved, pair, play
from tests.play.sockets import Browser
from tests.support.stacks import ThreadStack
from tests.support.waiting import until

KEY = "k" * 32
NO_MATCH = ["No match is waiting for this page here."]


@pytest.fixture
def browse(cleanup, monkeypatch):
    monkeypatch.setattr(_player_connection, "SEAT_KEPT_S", 3600)
    return lambda stack, query: cleanup(Browser(stack, query=query))


def lines_so_far(browser):
    return json.loads(browser.line().removeprefix("RESUMED "))["lines"]


def online(stack):
    return [one["player"] for one in stack.get("/api/online")["players"]]


def test_the_key_gives_the_match_to_one_browser_at_a_time(serve, browse):
    stack = serve(hanze=EARLIER)
    alice, bob = pair(browse(stack, f"key={KEY}").log_in("alice"), logged_in(stack, "bob"))
    running = stack.get("/api/play/match", game="tictactoe", player="alice")
    assert (running["players"], running["turn_seconds"]) == (["alice", "bob"], 120)
    play(alice, bob, [0])
    alice.close()
    assert browse(stack, f"resume={'x' * 32}").rest() == browse(stack, "resume=").rest() == NO_MATCH
    assert bob.ask("move 3") == "OK"
    bob.expect(moved("bob", 3))

    second = browse(stack, f"resume={KEY}")
    assert lines_so_far(second)[1:4] == [YOUR_TURN, moved("alice", 0), moved("bob", 3)]
    third = browse(stack, f"resume={KEY}")
    assert len(lines_so_far(third)) == 5
    assert second.rest()[-1] == "The match goes on in another tab."
    assert play(third, bob, [1, 4, 2]) == ended("LOSS", 1, -1)
    assert browse(stack, f"resume={KEY}").rest() == NO_MATCH
    third.close()
    until(lambda: online(stack) == ["bob"])


def test_a_seat_is_kept_only_for_a_long_key_and_only_while_the_match_runs(serve, browse):
    stack = serve(hanze=EARLIER)
    alice, bob = pair(browse(stack, "key=short").log_in("alice"), logged_in(stack, "bob"))
    alice.close()
    bob.expect(ended("WIN", comment="Client disconnected"))
    carol, _ = pair(browse(stack, f"key={KEY}").log_in("carol"), bob)
    carol.close()
    assert bob.ask("forfeit") == "OK"
    until(lambda: online(stack) == ["bob"])


def test_an_api_that_stops_during_a_reload_costs_nobody_a_match(make_settings, cleanup, browse):
    settings = make_settings(hanze=EARLIER)
    stack = cleanup(ThreadStack(settings, services=[name for name in SERVICES if name != "api"]))
    api = cleanup(ThreadStack(settings, services=["api"]))
    alice, bob = pair(browse(api, f"key={KEY}").log_in("alice"), logged_in(stack, "bob"))
    alice.close()
    api.stop()
    bob.skip_to("SVR GAME")
    cleanup(ThreadStack(settings, services=["api"])).recorded(1, status="aborted")
