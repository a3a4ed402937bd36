"""In a tournament, a team is recognised by its login and never by its address."""

import pytest

from tests.support.client import Client
from tests.support.tournaments import Admin, names_online
from tests.support.waiting import until
from tests.teams.steps import GAME_AND_PLAYERS, QUICK, add_teams, ask_for_name, logged_in


@pytest.fixture(autouse=True)
def _guess_at_once(monkeypatch):
    monkeypatch.setattr("lobby_service.tournaments.recognition._QUIET_PERIOD_S", 0)


def _entrants_by_name(stack):
    connections = Admin(stack).do("/api/admin/connections", "GET")["connections"]
    return {one["player"]: one["entrant"] for one in connections}


@pytest.mark.parametrize("realm", ["hanze", "catan"])
def test_a_stranger_at_a_teams_address_does_not_get_its_place(serve, realm):
    stack = serve(**QUICK)
    teams = add_teams(stack, "teamA", "teamB", "teamC")
    clients = []
    for number, team in enumerate(teams):
        with Client.coming_from(f"127.0.0.{30 + number}"):
            clients.append(logged_in(stack, realm, team.login))
    game, _ = GAME_AND_PLAYERS[realm]
    format_ = "round_robin" if realm == "hanze" else "tables"
    tournament = Admin(stack).start(game, format=format_, paused=True)
    clients[0].close()
    until(lambda: "teamA" not in names_online(stack, realm))

    with Client.coming_from("127.0.0.30"):
        logged_in(stack, realm, "stranger")
    with Client.coming_from("127.0.0.99"):
        back = logged_in(stack, realm, teams[0].login)
    entrants = _entrants_by_name(stack)
    assert (entrants["stranger"], entrants["teamA"]) == (None, "teamA")

    back.close()
    until(lambda: "teamA" not in names_online(stack, realm))
    connections = Admin(stack).do("/api/admin/connections", "GET")["connections"]
    (stranger,) = [one for one in connections if one["player"] == "stranger"]
    assert stranger["entrant"] is None
    path = f"/api/tournaments/{tournament.id}/assign"
    Admin(stack).do(path, player="teamA", connection=stranger["connection"])
    assert _entrants_by_name(stack)["stranger"] == "teamA"


def test_a_team_is_not_taken_for_a_guest_who_has_left(serve):
    stack = serve(**QUICK)
    (team,) = add_teams(stack, "teamB")
    leaver, _ = (logged_in(stack, "hanze", name) for name in ("ann", "bo"))
    Admin(stack).start("tictactoe", format="round_robin", paused=True)
    leaver.close()
    until(lambda: "ann" not in names_online(stack, "hanze"))
    logged_in(stack, "hanze", team.login)
    assert _entrants_by_name(stack)["teamB"] is None


def _paused_hexchess_tournament(stack, *names):
    clients = [logged_in(stack, "hexchess", name) for name in names]
    Admin(stack).start("hexchess", format="tables", paused=True)
    return clients


def test_a_team_that_takes_a_guests_name_does_not_pass_its_place_on(serve):
    stack = serve(**QUICK)
    (team,) = add_teams(stack, "teamB")
    client, *_ = _paused_hexchess_tournament(stack, team.login, "bo", "cy")
    assert ask_for_name(client, "hexchess", team.login)
    assert _entrants_by_name(stack)["teamB"] == "teamB"
    assert ask_for_name(client, "hexchess", "ann")
    assert _entrants_by_name(stack)["ann"] is None
    client.close()
    until(lambda: "ann" not in names_online(stack, "hexchess"))
    logged_in(stack, "hexchess", "ann")
    assert _entrants_by_name(stack)["ann"] is None


def test_a_client_that_was_taken_for_a_guest_gets_its_teams_place_with_the_login(serve):
    stack = serve(**QUICK)
    (team,) = add_teams(stack, "teamB")
    first, leaver, _ = _paused_hexchess_tournament(stack, team.login, "bo", "cy")
    first.close()
    leaver.close()
    until(lambda: list(names_online(stack, "hexchess")) == ["cy"])
    client = logged_in(stack, "hexchess", "bo")
    assert ask_for_name(client, "hexchess", team.login)
    assert _entrants_by_name(stack)["teamB"] == "teamB"
