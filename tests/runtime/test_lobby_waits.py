"""Tests that an outage or a pause does not use up the lobbies' waits, which use the wall clock."""

import time

import pytest

from shared.tournaments.records import Pairing
from tests.catan.dialogue import get_ready, greeted
from tests.classroom.test_absence import in_a_game_of_its_own
from tests.hexchess.dialogue import named
from tests.okey.dialogue import QUICK, in_game, logged_in
from tests.support.tournaments import Admin, stored
from tests.support.waiting import until


@pytest.fixture
def lose_an_hour(redis_server, monkeypatch):
    def lose(stack, module):
        lobby = stack.services["lobby"]
        redis_server.kill()
        until(lambda: not lobby.ready)
        monkeypatch.setattr(f"lobby_service.{module}.time", lambda: time.time() + 3600)
        redis_server.start()
        until(lambda: lobby.ready and stack.is_ready())

    return lose


def test_an_okey_game_still_waits_for_its_fourth(serve, lose_an_hour):
    stack = serve(okey=QUICK)
    ant, bee, *_ = in_game(stack)
    assert ant.request("LLOB") == ["t"]
    lose_an_hour(stack, "realms.okey.expiry")
    assert logged_in(stack, "eel").request("JLOB", "1")[0] == "t"
    assert not any(line.startswith("EMPT") for line in bee.unread())


def test_ready_catan_players_still_wait_for_the_last(serve, lose_an_hour):
    stack = serve()
    *early, late = (greeted(stack) for _ in range(4))
    for guest in early:
        get_ready(guest)
    lose_an_hour(stack, "realms.catan.lobby")
    get_ready(late)
    (match,) = until(lambda: stack.get("/api/matches")["matches"])
    assert len(match["players"]) == 4


def test_an_entrants_other_match_still_has_time_to_finish(serve, lose_an_hour):
    stack = serve()
    tournament = in_a_game_of_its_own(Admin(stack))
    tournament.once(lambda now: now["paused_by"] == "busy")
    lose_an_hour(stack, "tournaments._store")
    # Once this is answered, the lobby has checked its waits for the first time.
    named(stack, "eve")
    assert not any(one.interrupted for one in stored(stack, "hexchess", "pairings", Pairing))
