"""Tests how entrants are recognised: by name, by address, and by the admin's assignment."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.classroom.steps import (
    GAME_OF,
    aliases,
    arrive,
    connections,
    is_given,
    reasons_for,
    seat_class,
    states,
)
from tests.hanze.dialogue import meet
from tests.hexchess.dialogue import in_game
from tests.okey.dialogue import QUICK
from tests.roborally.dialogue import ADMIN, promote, registered
from tests.support.tournaments import Admin, names_online, pairings, records
from tests.support.waiting import until

NAMES = ["ann", "bob", "cas", "dex"]
WITH_UNIQUE_NAMES = ["hanze", "okey", "hexchess", "roborally"]
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs all of 127.0.0.0/8")


def paused_class(admin, realm, **terms):
    clients = seat_class(admin.stack, realm, NAMES)
    return clients, admin.start(GAME_OF[realm], paused=True, **terms)


def leave(tournament, clients, *names):
    for name in names:
        clients[name].close()
    tournament.once(lambda now: set(names) <= set(now["not_connected"]))


def test_in_every_realm_a_name_whose_link_has_died_goes_to_who_asks_for_it(serve):
    admin = Admin(serve(okey=QUICK))
    stack, realms = admin.stack, [*WITH_UNIQUE_NAMES, "catan"]
    held = [paused_class(admin, realm) for realm in realms]
    old = {one["connection"] for one in connections(admin) if one["player"] == "ann"}
    for clients, _ in held:
        clients["ann"].vanish()
    arrive(stack, "catan", "ann", machine=1)
    with ThreadPoolExecutor() as pool:
        assert all(pool.map(lambda realm: is_given(stack, realm, "ann"), WITH_UNIQUE_NAMES))

    def playing_for_ann():
        return [one["connection"] for one in connections(admin) if one["entrant"] == "ann"]

    until(lambda: len(found := playing_for_ann()) == len(realms) and old.isdisjoint(found))


def test_a_link_that_died_under_a_random_name_is_replaced_too(serve):
    admin = Admin(serve())
    clients, tournament = paused_class(admin, "hanze")
    clients["bob"].vanish()
    arrive(admin.stack, "hanze", "bob4711", machine=2)
    tournament.once(lambda now: aliases(now) == {"bob": "bob4711"})


@pytest.mark.parametrize("realm", WITH_UNIQUE_NAMES)
def test_a_holder_that_is_alive_keeps_its_name_however_that_is_disguised(admin, realm):
    arrive(admin.stack, realm, "bob")
    (before,) = connections(admin)
    assert not is_given(admin.stack, realm, "bob\u200b")
    assert connections(admin)[0] == before


def test_a_holder_that_has_stopped_reading_is_not_taken_for_dead(serve):
    stack = serve()
    hung = arrive(stack, "hanze", "ann")
    hung.send(*["help"] * 2000)
    for _ in range(2):  # By the second time the client's buffer is full, and TCP sends few probes.
        assert not is_given(stack, "hanze", "ann")
    hung.send("get playerlist")
    assert hung.skip_to("SVR PLAYERLIST") == 'SVR PLAYERLIST ["ann"]'


@pytest.mark.parametrize("realm", GAME_OF)
def test_an_unknown_newcomer_is_the_one_absent_entrant_from_its_address(admin, realm):
    clients, tournament = paused_class(admin, realm)
    leave(tournament, clients, "ann", "bob")
    arrive(admin.stack, realm, "elsewhere", machine=9)
    arrive(admin.stack, realm, "beside_cas", machine=3)
    arrive(admin.stack, realm, "random17", machine=2)
    now = tournament.now()
    assert aliases(now) == {"bob": "random17"} and now["not_connected"] == ["ann"]
    assert "you are not entered" in reasons_for(admin.stack, "elsewhere")
    for path in (tournament.path, "/api/tournaments", "/api/online", "/api/refusals"):
        assert "127.0.2." not in admin.stack.http.get(path).text
    assert admin.stack.http.get("/api/admin/connections").status_code == 401


def test_guessing_by_address_can_be_switched_off(admin):
    clients, tournament = paused_class(admin, "hanze", assign_by_address=False)
    leave(tournament, clients, "bob")
    arrive(admin.stack, "hanze", "random17", machine=2)
    assert tournament.now()["not_connected"] == ["bob"]


def test_of_two_absent_from_one_address_the_admin_chooses_and_gets_the_result_right(admin):
    clients = {name: arrive(admin.stack, "hanze", name) for name in NAMES[:3]}
    tournament = admin.start("reversi", players=["cas", "ann", "bob"], paused=True)
    leave(tournament, clients, "ann", "bob")
    for name in ("x1", "x2"):
        clients[name] = arrive(admin.stack, "hanze", name)
    _, first, second = connections(admin)
    assert [one["player"] for one in first["could_be"]] == ["ann", "bob"] and not first["entrant"]
    path = f"{tournament.path}/assign"
    assert admin.refusal(path, player="cas", connection=first["connection"])[0] == 409
    assert admin.refusal(path, player="nobody", connection=first["connection"])[0] == 404
    assert admin.refusal(path, player="ann", connection=999)[0] == 404
    admin.do(path, player="BOB", connection=first["connection"])
    admin.do(path, player="ann", connection=second["connection"])
    tournament.steer("resume")
    meet(clients, "x1", "x2")
    assert clients["x1"].ask("forfeit") == "OK"
    (match,) = admin.stack.recorded(1)
    assert {s["player"]: s["verdict"] for s in match["players"]} == {"ann": "win", "bob": "loss"}


def test_a_latecomer_who_was_taken_for_an_absent_entrant_becomes_itself_when_added(admin):
    clients, tournament = paused_class(admin, "hanze")
    leave(tournament, clients, "bob")
    arrive(admin.stack, "hanze", "eve", machine=2)
    now = admin.do(f"{tournament.path}/entrants", player="eve")
    assert (aliases(now), now["not_connected"], states(now)["eve"]) == ({}, ["bob"], "present")


def test_catan_clients_that_name_themselves_by_colour_are_told_apart_by_address(admin):
    names = {1: "Rot", 2: "Blau", 3: "Rot"}
    guests = [arrive(admin.stack, "catan", name, machine) for machine, name in names.items()]
    tournament = admin.start("catan", paused=True)
    for guest in guests:
        guest.close()
    tournament.once(lambda now: len(now["not_connected"]) == 3)
    for machine, name in {3: "Blau", 2: "Rot", 1: "Weiß"}.items():
        arrive(admin.stack, "catan", name, machine)
    assert [one["entrant"] for one in connections(admin)] == ["Rot (2)", "Blau", "Rot"]


def test_a_catan_namesake_neither_displaces_an_entrant_nor_slips_in_between_its_games(admin):
    clients = {name: arrive(admin.stack, "catan", name) for name in NAMES}
    tournament = admin.start("catan", paused=True)
    arrive(admin.stack, "catan", "ann")
    assert "another connection plays" in reasons_for(admin.stack, "ann")
    admin.do("/api/admin/realms/catan/kick", connection=1)
    clients["ann"].rest()
    assert tournament.now()["not_connected"] == ["ann"]
    arrive(admin.stack, "catan", "ann")
    assert [one["entrant"] for one in connections(admin)][-2:] == [None, "ann"]


@pytest.mark.parametrize("in_tournament", [False, True])
def test_the_result_goes_to_whoever_took_the_seat(admin, in_tournament):
    if in_tournament:
        ann, bob, _ = seat_class(admin.stack, "hexchess", NAMES[:3]).values()
        tournament = admin.start("hexchess", rounds=1)
    else:
        ann, bob, _ = in_game(admin.stack, NAMES[:3])
    ann.say("Nam", "dora")
    until(lambda: "dora" in names_online(admin.stack, "hexchess"))
    ann.close()
    until(lambda: "dora" not in names_online(admin.stack, "hexchess"))
    bob.close()
    (match,) = admin.stack.recorded(1)
    ranks = {seat["player"]: seat["rank"] for seat in match["players"]}
    assert ranks == {"ann": 3, "bob": 2, "cas": 1}
    highscores = {"standings": admin.stack.get("/api/highscores", game="hexchess")["entries"]}
    assert records(highscores)["ann"] == (0, 0, 1) and "dora" not in records(highscores)
    assert not in_tournament or records(tournament.finished()) == records(highscores)


def test_an_admins_connection_is_entered_only_by_name(serve):
    admin = Admin(serve(roborally=ADMIN))
    *_, boss = registered(admin.stack, "ann", "bob", "boss")
    promote(boss)
    unasked = admin.start("roborally", paused=True).steer("cancel")
    assert sorted(unasked["players"]) == ["ann", "bob"]
    assert unasked["left_out"] == [{"player": "boss", "reason": "admin"}]
    asked = admin.start("roborally", players=["ann", "boss"]).now()
    assert pairings(asked)[0]["status"] == "playing"
    assert asked["left_out"] == [{"player": "bob", "reason": "not_listed"}]


def test_entrants_names_are_compared_by_the_one_rule_and_a_game_is_found_by_title(admin):
    clients = seat_class(admin.stack, "hanze", ["Ann", "Jose\u0301"])
    tournament = admin.start("TIC-tac-toe", players=["ann ", "Jos\u00e9\u200b"])
    assert (tournament.now()["game"], tournament.now()["players"]) == ("tictactoe", list(clients))
    meet(clients, *clients)


@pytest.mark.parametrize(
    ("realm", "name"),
    [
        ("hanze", "a:b"),
        ("okey", "ann b"),
        ("hexchess", "LEFT"),
        ("roborally", "a|b"),
        ("catan", "x" * 65),
        ("catan", " \u200b"),
    ],
)
def test_a_name_that_no_client_could_have_is_refused(admin, realm, name):
    status, detail = admin.refusal("/api/tournaments", game=GAME_OF[realm], players=[*NAMES, name])
    assert status == 422 and repr(name.strip()) in detail
    tournament = admin.start(GAME_OF[realm], players=NAMES, paused=True)
    assert admin.refusal(f"{tournament.path}/entrants", player=name)[0] == 422


def test_a_client_with_an_empty_name_is_not_taken_for_an_entrant_who_has_yet_to_come(admin):
    tournament = admin.start("catan", players=NAMES, paused=True)
    arrive(admin.stack, "catan", "", machine=9)
    assert tournament.now()["not_connected"] == NAMES


def test_an_entrant_who_is_recognised_late_is_never_told_that_it_is_not_entered(admin):
    clients, tournament = paused_class(admin, "catan")
    leave(tournament, clients, "ann")
    arrive(admin.stack, "catan", "ann", machine=9)
    until(lambda: "you are recognised, and play as entrant ann" in reasons_for(admin.stack, "ann"))
    assert "another connection" not in reasons_for(admin.stack, "ann")

    arrive(admin.stack, "catan", "bob_again", machine=2)
    reasons = until(lambda: reasons_for(admin.stack, "bob_again"))
    assert "not recognised as an entrant so far" in reasons and "not entered" not in reasons
