"""Tests the outages that a tournament survives.

`TOURNAMENT_BOTS=64` runs the first test at full size.
"""

import os
from itertools import combinations

import pytest

from tests.hanze.dialogue import first_wins, logged_in, meet
from tests.support.stacks import ThreadStack
from tests.support.tournaments import Admin, BackgroundBots, TournamentClient, pairings, records
from tests.support.waiting import until

BOTS = int(os.environ.get("TOURNAMENT_BOTS", "8"))
NAMES = ["ann", "bob", "cas", "dex"]


@pytest.mark.timeout(180 + BOTS**2)
def test_with_the_lobby_killed_midway_each_pairing_is_played_once(serve_processes, cleanup):
    stack, total = serve_processes(), BOTS * (BOTS - 1) // 2
    crowd = cleanup(BackgroundBots(stack, "reversi", BOTS, think_s=0.04 / BOTS))
    tournament = Admin(stack).start("reversi", turn_seconds=60)
    tournament.once(lambda now: now["progress"]["done"] >= total * 0.4, BOTS**2)
    stack.kill("lobby")
    assert tournament.now()["progress"]["done"] < total
    stack.start("lobby")
    final = tournament.finished(60 + BOTS**2)

    until(lambda: stack.get("/api/matches", status="finished")["total"] == total)
    pages = [stack.get("/api/matches", limit=1000, offset=n) for n in range(0, total, 1000)]
    matches = [match for page in pages for match in page["matches"]]
    met = sorted(sorted(seat["player"] for seat in match["players"]) for match in matches)
    assert met == sorted(map(sorted, combinations(crowd.names, 2)))
    assert {match["reason"] for match in matches} == {"played_out"}
    assert {match["id"] for match in matches} == {one["match"] for one in pairings(final)}
    highscores = stack.get("/api/highscores", game="reversi", limit=1000)["entries"]
    assert records(final) == records({"standings": highscores})


def test_after_a_restart_it_waits_for_its_players_and_goes_on_by_itself(make_settings, cleanup):
    settings = make_settings(hanze={"turn_seconds": 120})
    stack = ThreadStack(settings)
    clients = {name: logged_in(stack, name) for name in NAMES[:2]}
    tournament = Admin(stack).start("tictactoe", twice=True, players=list(clients))
    first_wins(*meet(clients, "ann", "bob"))
    meet(clients, "ann", "bob")
    before = tournament.now()
    stack.stop()
    cleanup(stack)

    stack = cleanup(ThreadStack(settings, forgetful=True))
    tournament = TournamentClient(Admin(stack), tournament.id)
    waiting = tournament.once(lambda now: now["status"] == "paused")
    assert (waiting["paused_by"], waiting["waiting_for"]) == ("outage", ["ann", "bob"])
    assert tournament.steer("resume")["standings"] == before["standings"]
    clients = {name: logged_in(stack, name) for name in clients}
    first_wins(*meet(clients, "ann", "bob"))
    final = tournament.finished()
    assert records(final) == {"ann": (1, 0, 1), "bob": (1, 0, 1)}
    assert pairings(final)[1]["aborted_matches"] == before["live_matches"]


def test_a_dead_gateway_costs_no_match_until_the_admin_stops_waiting(serve_processes):
    stack = serve_processes(streams={"gateway_lapse_seconds": 3}, hanze={"turn_seconds": 120})
    for name in NAMES:
        logged_in(stack, name)
    tournament = Admin(stack).start("reversi", format="knockout", players=NAMES)
    stack.replace("gateway")
    waiting = tournament.once(lambda now: now["waiting_for"] == NAMES)
    assert waiting["paused_by"] == "outage" and waiting["progress"]["done"] == 0
    until(stack.is_ready)
    logged_in(stack, "dex")
    assert tournament.now()["waiting_for"] == NAMES[:3]
    tournament.steer("resume?force=true")
    assert tournament.finished()["winners"] == ["dex"]


def test_a_request_that_the_lobby_missed_is_refused_and_never_obeyed(make_settings, cleanup):
    settings = make_settings(streams={"lease_seconds": 1})
    admin = Admin(cleanup(ThreadStack(settings, services=("api",))))
    order = {"game": "reversi", "players": NAMES, "paused": True}
    status, detail = admin.refusal("/api/tournaments", **order)
    assert status == 503 and "lobby" in detail
    cleanup(ThreadStack(settings, services=("lobby",)))
    started = admin.start(**order)
    assert [one["id"] for one in admin.stack.get("/api/tournaments")["tournaments"]] == [started.id]
