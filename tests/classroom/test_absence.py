"""Tests tournaments with entrants who are away, late, withdrawn or busy."""

from collections import Counter
from itertools import combinations, permutations
from time import monotonic

import pytest

from lobby_service.capacity import Capacity
from parlour import banner
from tests.catan.dialogue import get_ready, greeted
from tests.classroom.steps import arrive, connections, reasons_for, states
from tests.hanze.dialogue import logged_in, meet
from tests.hexchess.dialogue import Player, named
from tests.okey.dialogue import QUICK
from tests.support.stacks import ThreadStack
from tests.support.tournaments import Admin, BackgroundBots, TournamentClient, pairings, records
from tests.support.waiting import until

NAMES = ["ann", "bob", "cas", "dex"]


def statuses(tournament):
    return Counter(one["status"] for one in pairings(tournament))


def games(tournament):
    played = (one for one in pairings(tournament) if one["status"] == "played")
    return [tuple(seat["player"] for seat in one["players"]) for one in played]


def row_of(tournament, name):
    return next(row for row in tournament["standings"] if row["player"] == name)


def test_in_a_round_robin_the_others_play_on_and_the_returner_loses_nothing(serve, cleanup):
    admin = Admin(serve())
    crowd = cleanup(BackgroundBots(admin.stack, "tictactoe", 7))
    tournament = admin.start("tictactoe", players=[*crowd.names, "away1"])
    waiting = tournament.once(lambda now: now["progress"]["done"] == 21)
    assert (waiting["patience_seconds"], waiting["status"]) == (60, "running")
    assert waiting["waiting_for"] == waiting["not_connected"] == ["away1"]
    assert sum(one["waiting_for"] == ["away1"] for one in pairings(waiting)) >= 6
    cleanup(BackgroundBots(admin.stack, "tictactoe", 1, name="away"))
    assert statuses(tournament.finished()) == {"played": 28}


@pytest.mark.parametrize("game", ["okey", "hexchess", "catan"])
def test_at_tables_an_absentee_sits_out_and_the_others_play(serve, cleanup, game):
    admin = Admin(serve(okey=QUICK))
    crowd = cleanup(BackgroundBots(admin.stack, game, 3 if game == "hexchess" else 4))
    terms = {"rounds": 4, "move_limit": 4, "patience_seconds": 3}
    final = admin.start(game, players=[*crowd.names, "home"], **terms).finished()
    assert statuses(final) == {"played": 4, "absent": 4}
    assert (final["progress"]["done"], final["progress"]["total"]) == (4, 4)
    last = final["standings"][-1]
    assert (last["player"], last["points"], last["played"], last["absences"]) == ("home", -4, 0, 4)


def test_in_a_swiss_the_absent_get_no_bye_and_are_not_paired_again(serve, cleanup):
    admin = Admin(serve())
    crowd = cleanup(BackgroundBots(admin.stack, "tictactoe", 6))
    players = [*crowd.names, "home"]
    final = admin.start("tictactoe", format="swiss", players=players, patience_seconds=0).finished()
    assert statuses(final) == {"played": 8, "walkover": 1, "bye": 1, "absent": 2}
    assert (row_of(final, "home")["byes"], row_of(final, "home")["points"]) == (0, -3)


def test_it_pauses_while_fewer_than_half_are_connected_and_goes_on_by_itself(serve):
    admin = Admin(serve(hanze={"turn_seconds": 120}))
    clients = {name: logged_in(admin.stack, name) for name in NAMES}
    tournament = admin.start("reversi", format="knockout", players=NAMES, patience_seconds=0)
    tournament.steer("pause")
    for winner, loser in (("ann", "dex"), ("bob", "cas")):
        meet(clients, winner, loser)
        assert clients[loser].ask("forfeit") == "OK"
    for client in clients.values():
        client.close()
    tournament.once(lambda now: len(now["not_connected"]) == 4)
    tournament.steer("resume")
    paused = tournament.once(lambda now: now["paused_by"] == "absence")
    assert (paused["status"], paused["progress"]["done"]) == ("paused", 2)
    clients = {name: logged_in(admin.stack, name) for name in NAMES[:2]}
    meet(clients, "ann", "bob")
    assert tournament.now()["status"] == "running"


def test_force_goes_on_with_those_who_are_there(serve, cleanup):
    admin = Admin(serve())
    crowd = cleanup(BackgroundBots(admin.stack, "tictactoe", 2))
    tournament = admin.start("tictactoe", players=[*crowd.names, *NAMES], patience_seconds=600)
    tournament.once(lambda now: now["paused_by"] == "absence")
    tournament.steer("resume?force=true")
    assert statuses(tournament.finished(30)) == {"played": 1, "walkover": 14}


def in_a_game_of_its_own(admin):
    """Put an entrant into a match outside the tournament.

    It sits down before it has a name, so the lobby does not know that a tournament holds it.
    """
    for name in NAMES[1:3]:
        named(admin.stack, name)
    tournament = admin.start("hexchess", players=NAMES[:3], patience_seconds=1, paused=True)
    table = [admin.stack.connect("hexchess", kind=Player) for _ in range(3)]
    for player in table:
        player.ask("Lob", "0")
    table[0].skip_to("Fld")
    table[0].say("Nam", "ann")
    tournament.once(lambda now: not now["not_connected"])
    tournament.steer("resume")
    return tournament


def test_a_wait_for_another_match_shows_as_a_pause_that_force_ends(serve):
    admin = Admin(serve())
    tournament = in_a_game_of_its_own(admin)
    assert tournament.once(lambda now: now["paused_by"] == "busy")["waiting_for"] == ["ann"]
    tournament.steer("resume?force=true")
    assert admin.stack.recorded(1, "aborted")[0]["reason"] == "for_tournament"
    tournament.once(lambda now: now["live_matches"])


def test_that_wait_also_ends_by_itself(serve, monkeypatch):
    monkeypatch.setattr("lobby_service.tournaments.waits._OTHER_MATCH_MS", 0)
    in_a_game_of_its_own(Admin(serve())).once(lambda now: now["live_matches"])


@pytest.mark.parametrize("twice", [False, True])
def test_a_latecomer_to_a_round_robin_meets_everyone(admin, cleanup, twice):
    crowd = cleanup(BackgroundBots(admin.stack, "tictactoe", 4, think_s=0.02))
    tournament = admin.start("tictactoe", twice=twice)
    tournament.steer("pause")
    tournament.once(lambda now: now["progress"]["done"] >= 2)
    assert states(admin.do(f"{tournament.path}/entrants", player="late1"))["late1"] == "away"
    assert admin.refusal(f"{tournament.path}/entrants", player="LATE1 ")[0] == 409
    cleanup(BackgroundBots(admin.stack, "tictactoe", 1, name="late"))
    tournament.steer("resume")
    final, names = tournament.finished(), [*crowd.names, "late1"]
    if twice:
        assert sorted(games(final)) == list(permutations(names, 2))
    else:
        assert sorted(map(sorted, games(final))) == list(map(list, combinations(names, 2)))
    assert final["progress"]["done"] == final["progress"]["total"]


def test_a_swiss_round_that_has_not_begun_is_paired_again_when_the_field_changes(admin, cleanup):
    crowd = cleanup(BackgroundBots(admin.stack, "tictactoe", 5))
    tournament = admin.start("tictactoe", format="swiss", players=crowd.names[:3], paused=True)
    for name in crowd.names[3:]:
        admin.do(f"{tournament.path}/entrants", player=name)
    assert states(admin.do(f"{tournament.path}/entrants/BOT1", "DELETE"))["bot1"] == "withdrawn"
    tournament.steer("resume")
    final = tournament.finished()
    assert statuses(final) == {"played": 4} and final["standings"][-1]["player"] == "bot1"


def test_nobody_waits_for_the_withdrawn_and_a_knockout_takes_no_latecomer(admin):
    clients = {name: logged_in(admin.stack, name) for name in ("a/b", "bob", "cas")}
    tournament = admin.start("reversi", format="knockout", players=[*clients, "dex"])
    status, detail = admin.refusal(f"{tournament.path}/entrants", player="eve")
    assert status == 409 and "bracket" in detail
    assert admin.refusal(f"{tournament.path}/entrants/eve", "DELETE")[0] == 404
    admin.do(f"{tournament.path}/entrants/dex", "DELETE")
    tournament.once(lambda now: records(now)["a/b"] == (1, 0, 0))
    admin.do(f"{tournament.path}/entrants/a%2Fb", "DELETE")
    meet(clients, "bob", "cas")
    assert clients["cas"].ask("forfeit") == "OK"
    assert tournament.finished()["winners"] == ["bob"]


def test_after_a_restart_newcomers_and_the_teacher_are_told_what_waits(make_settings, cleanup):
    settings = make_settings()
    stack = ThreadStack(settings)
    for name in NAMES[:2]:
        logged_in(stack, name)
    id_ = Admin(stack).start("reversi").id
    stack.stop()
    cleanup(stack)

    stack = cleanup(ThreadStack(settings))
    assert f"Tournament {id_} (Reversi) is waiting" in banner.text(settings, demo=False)
    clients = {name: logged_in(stack, name) for name in NAMES[2:]}
    for name, client in clients.items():
        assert client.ask("subscribe Reversi") == "OK"
        until(lambda name=name: "other matches wait" in reasons_for(stack, name))
    TournamentClient(Admin(stack), id_).steer("cancel")
    meet(clients, "cas", "dex")
    assert "is waiting" not in banner.text(settings, demo=False)


@pytest.mark.parametrize("mutes", [1, 2])
def test_ready_catan_players_start_without_those_who_only_said_hello(serve, mutes):
    stack = serve(forgetful=True, catan={"ready_seconds": 0.5})
    guests = [greeted(stack) for _ in range(mutes + 3)][mutes:]
    for number, guest in enumerate(guests):
        get_ready(guest, f"p{number}")
    for guest in guests:
        while not guest.known.has_started:
            guest.message()
    (match,) = stack.get("/api/matches")["matches"]
    assert [seat["player"] for seat in match["players"]] == ["p0", "p1", "p2"]


def test_the_admin_can_kick_a_connection_without_a_name(admin):
    mute, *guests = (greeted(admin.stack) for _ in range(4))
    for guest in guests:
        get_ready(guest)
    (nameless,) = (one for one in connections(admin) if not one["player"])
    assert admin.refusal("/api/admin/realms/catan/kick", player="p2", connection=1)[0] == 422
    admin.do("/api/admin/realms/catan/kick", connection=nameless["connection"])
    mute.rest()
    until(lambda: admin.stack.get("/api/matches")["total"] == 1)


def test_a_wait_for_room_shows_as_a_pause_and_uses_up_nobodys_patience(serve, monkeypatch):
    admin = Admin(serve(hanze={"turn_seconds": 120}))
    clients = {"ann": logged_in(admin.stack, "ann")}
    tournament = admin.start("reversi", players=NAMES[:2], patience_seconds=3, paused=True)
    with monkeypatch.context() as full:
        full.setattr(Capacity, "shortage", property(lambda _: "full", lambda *_: None), False)
        tournament.steer("resume")
        out_of_patience = monotonic() + 3.5
        assert tournament.once(lambda now: now["paused_by"] == "capacity")["status"] == "paused"
        until(lambda: monotonic() > out_of_patience)
    tournament.once(lambda now: now["waiting_for"] == ["bob"])
    clients["bob"] = logged_in(admin.stack, "bob")
    meet(clients, "ann", "bob")


def test_force_ends_the_wait_for_a_connection_that_cannot_be_seated(admin):
    for name in NAMES[:3]:
        arrive(admin.stack, "catan", name)
    greeted(admin.stack)
    tournament = admin.start("catan", players=NAMES, patience_seconds=600)
    admin.do(f"{tournament.path}/assign", player="dex", connection=4)
    tournament.once(lambda now: now["waiting_for"] == ["dex"])
    tournament.steer("resume?force=true")
    tournament.once(lambda now: now["live_matches"])
