from unittest.mock import ANY

import pytest

from tests.catan.dialogue import get_ready, greeted, summarise
from tests.support.tournaments import Admin, BackgroundBots, pairings


def test_bots_that_only_give_their_names_finish_a_tournament(serve, cleanup):
    admin = Admin(serve())
    cleanup(BackgroundBots(admin.stack, "catan", 7))
    final = admin.start("catan", rounds=2, move_limit=6, patience_seconds=600).finished()
    assert [len(one["players"]) for one in pairings(final)] == [4, 3, 4, 3]
    assert {match["reason"] for match in admin.stack.recorded(4)} == {"turn_limit"}


def in_red(stack, name):
    guest = greeted(stack)
    assert guest.request("Spieler", Name=name, Farbe="Rot") == "OK"
    return guest


def await_start(guest):
    heard = []
    while not guest.known.has_started:
        heard.append(guest.message())
    return heard


def table_seen_in(messages):
    """Return each name with its id and colour, according to the latest message about each id."""
    updates = (one["Statusupdate"]["Spieler"] for one in messages if "Statusupdate" in one)
    latest = {player["id"]: player for player in updates}.values()
    here = (player for player in latest if player["Status"] != "Verbindung verloren")
    return {player["Name"]: (player["id"], player["Farbe"]) for player in here}


def test_those_who_connect_for_a_match_keep_their_ids_and_get_different_colours(admin):
    names = ["ant", "bee", "cat"]
    tournament = admin.start("catan", players=names, rounds=2, patience_seconds=600)
    for _ in range(2):
        guests = [in_red(admin.stack, name) for name in names]
        for guest in guests:
            heard = await_start(guest)
            assert "Willkommen" not in summarise(heard)
            assert table_seen_in(heard) == {"ant": (1, ANY), "bee": (2, ANY), "cat": (3, ANY)}
            assert len({colour for _, colour in table_seen_in(heard).values()}) == 3
            assert guest.request("Spiel starten") == "OK"
        admin.do(f"/api/admin/matches/{tournament.now()['live_matches'][0]}/abort")
        for guest in guests:
            guest.rest()
    assert [one["status"] for one in pairings(tournament.finished())] == ["void"] * 2


def test_of_two_with_the_same_id_one_is_welcomed_anew(admin):
    guests = [in_red(admin.stack, f"p{number}") for number in range(5)]
    assert guests[0].known.id == guests[4].known.id
    admin.start("catan", players=["p0", "p1", "p4"])
    heard = {number: await_start(guests[number]) for number in (0, 1, 4)}
    assert sum(summarise(messages).count("Willkommen") for messages in heard.values()) == 1
    seated = {f"p{number}": (guests[number].known.id, ANY) for number in heard}
    assert [table_seen_in(messages) for messages in heard.values()] == [seated] * 3
    assert list(table_seen_in(guests[2].news())) == ["p3"]


def test_those_who_came_during_a_tournament_play_together_after_it(admin):
    tournament = admin.start("catan", players=["x", "y", "z"], paused=True)
    guests = [greeted(admin.stack) for _ in range(3)]
    for guest in guests:
        get_ready(guest)
    assert admin.stack.get("/api/matches")["total"] == 0
    tournament.steer("cancel")
    for guest in guests:
        assert "Willkommen" not in summarise(await_start(guest))


@pytest.mark.parametrize("came_first", [0, 2])
def test_nobody_hears_twice_that_a_player_is_ready_even_if_its_colour_changes(admin, came_first):
    def ready(name, colour):
        guest = greeted(admin.stack)
        assert guest.request("Spieler", Name=name, Farbe=colour) == "OK"
        guest.write("Spiel starten")
        return guest, guest.welcome + guest.until_answer()[0]

    entrants = {"ant": "Rot", "bee": "Blau", "cat": "Rot"}
    guests = [ready(*one) for one in list(entrants.items())[:came_first]]
    tournament = admin.start("catan", players=list(entrants), paused=True)
    guests += [ready(*one) for one in list(entrants.items())[came_first:]]
    tournament.steer("resume")
    for guest, heard in guests:
        heard += await_start(guest)
        statuses = [summarise(heard).count((id_, "Wartet auf Spielbeginn")) for id_ in (1, 2, 3)]
        assert statuses == [1, 1, 1]
        assert len({colour for _, colour in table_seen_in(heard + guest.news()).values()}) == 3
