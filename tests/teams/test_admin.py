"""The admin adds, resets and removes teams, and sees who has played."""

import socket
from time import monotonic

import pytest
from sqlalchemy import event

from api_service.storage._addresses import AddressExpiry
from api_service.storage.database import open_database
from gateway._teams import wrong_keys
from shared._teams.traffic import TrafficLine, pack_chunk, traffic_stream
from tests.hanze.dialogue import first_wins, greeted, in_match, pair
from tests.okey import dialogue as okey
from tests.support.client import Client
from tests.support.commands import run
from tests.support.tournaments import Admin, names_online
from tests.support.waiting import until
from tests.teams import steps
from tests.teams.steps import QUICK, Team, add_teams, ask_for_name, connect, logged_in


def _play(stack, winner, loser):
    """Play one match of Tic-tac-toe under these names, and leave."""
    clients = [logged_in(stack, "hanze", name) for name in (winner, loser)]
    for client in clients:
        assert client.ask("subscribe Tic-tac-toe") == "OK"
    for cell, mover in zip((0, 3, 1, 4, 2), clients * 3, strict=False):
        mover.skip_to("SVR GAME YOURTURN")
        mover.send(f"move {cell}")
    clients[0].skip_to("SVR GAME WIN")
    steps.leave(stack, "hanze", *clients)


def _ratings(stack):
    entries = stack.get("/api/highscores", game="tictactoe")["entries"]
    return {entry["player"]: entry["rating"] for entry in entries}


@pytest.mark.parametrize(
    ("names", "status", "words"),
    [
        (["ann", "a b"], 422, "'a b': a team's name has only letters"),
        (["x" * 19], 422, "1 to 18 characters"),
        ([""], 422, "1 to 18 characters"),
        ([".."], 422, "starts with a letter"),
        (["a\u200bb"], 422, "only letters"),
        (["left"], 422, "HexChess"),
        (["Programming"], 422, "RoboRally"),
        (["reversibot1"], 422, "built-in bots"),
        (["casualbot1"], 422, "built-in bots"),
        (["bo", "BO"], 422, "more than once"),
        (["ann", "TEAMB"], 409, "exist already: TEAMB"),
    ],
)
def test_a_bad_list_adds_no_team(serve, names, status, words):
    stack = serve()
    add_teams(stack, "teamB")
    answer = Admin(stack).send("/api/admin/teams", names=names)
    assert answer.status_code == status and words in answer.json()["detail"]
    listed = Admin(stack).do("/api/admin/teams", "GET")
    assert [team["name"] for team in listed["teams"]] == ["teamB"]


def test_a_thousand_teams_get_different_logins_which_need_no_sql(serve):
    stack = serve()
    teams = add_teams(stack, *(f"team{number}" for number in range(1000)))
    assert len({team.key for team in teams}) == 1000
    again = Admin(stack).do("/api/admin/teams", names=["TEAM1", "late"], skip_existing=True)
    assert ([team["name"] for team in again["teams"]], again["skipped"]) == (["late"], ["TEAM1"])

    @event.listens_for(stack.services["api"]._backends.engine, "before_cursor_execute")
    def fail(*_):
        raise OSError("SQL is down")

    for team in teams[::50]:
        logged_in(stack, "hanze", team.login)
    event.remove(stack.services["api"]._backends.engine, "before_cursor_execute", fail)


def test_only_the_admin_manages_teams_and_a_login_is_no_token(serve):
    stack = serve()
    (team,) = add_teams(stack, "teamB")
    for token in (team.token, team.login, "", "é"):
        headers = {"Authorization": f"Bearer {token}".strip().encode()}
        assert stack.http.get("/api/admin/teams", headers=headers).status_code == 401
        status = stack.http.get("/api/team/traffic", headers=headers).status_code
        assert status == (200 if token == team.token else 401)


def test_a_reset_ends_the_old_login_and_its_match_counts_for_nobody(serve):
    stack = serve(forgetful=True, **QUICK)
    (old,) = add_teams(stack, "teamB")
    client, rival = logged_in(stack, "hanze", old.login), logged_in(stack, "hanze", "bob")
    pair(client, rival)
    answer = Admin(stack).do("/api/admin/teams/TEAMB/reset")
    new = Team(answer["name"], answer["login"], answer["token"])
    client.rest()
    stack.recorded(1, status="aborted")
    assert not ask_for_name(connect(stack, "hanze"), "hanze", old.login)
    assert stack.http.get("/api/team", headers={"Authorization": f"Bearer {old.token}"}).is_error
    client = logged_in(stack, "hanze", new.login)
    assert new.get(stack, "")["name"] == "teamB"

    assert Admin(stack).send("/api/admin/teams/teamB", "DELETE").status_code == 204
    client.rest()
    logged_in(stack, "hanze", "teamB")
    assert Admin(stack).send("/api/admin/teams/teamB", "DELETE").status_code == 404


def test_a_guest_loses_the_name_when_it_becomes_a_teams_and_earlier_results_are_shown(serve):
    stack = serve(**QUICK)
    admin = Admin(stack)
    _play(stack, "ann", "teamB")
    _play(stack, "teamC", "ann")
    stranger, _ = in_match(stack, names=("teamb", "bob"))
    wanted = {"names": ["teamB", "teamC", "teamD"]}
    preview = admin.do("/api/admin/teams/preview", **wanted)
    assert preview["earlier_matches"] == {"teamB": 1, "teamC": 1}
    assert admin.do("/api/admin/teams", "GET")["total"] == 0

    answer = admin.do("/api/admin/teams", **wanted)
    assert (answer["earlier_matches"], answer["voided"]) == ({"teamB": 1, "teamC": 1}, 0)
    stranger.rest()
    stack.recorded(1, status="aborted")
    steps.leave(stack, "hanze", _)
    _play(stack, answer["teams"][0]["login"], "cy")
    listed = admin.do("/api/admin/teams", "GET")["teams"]
    assert [team["earlier_matches"] for team in listed] == [1, 1, 0]
    assert admin.do("/api/admin/teams/teamB/void-earlier") == {"voided": 1}
    entries = stack.get("/api/highscores", game="tictactoe")["entries"]
    assert [(e["wins"], e["losses"]) for e in entries if e["player"] == "teamB"] == [(1, 0)]

    assert admin.do("/api/admin/teams", names=["ann"], earlier_results="void")["voided"] == 1
    assert set(_ratings(stack)) == {"teamB", "cy"}


@pytest.mark.parametrize(("guests", "is_rated"), [("rated", True), ("unrated", False)])
def test_a_guest_moves_ratings_only_if_the_setting_allows_it(serve, guests, is_rated):
    stack = serve(teams={"guests": guests}, **QUICK)
    one, other = add_teams(stack, "teamB", "teamC")
    _play(stack, one.login, other.login)
    before = _ratings(stack)
    assert before["teamB"] > before["teamC"]
    _play(stack, "stranger", one.login)
    assert (_ratings(stack)["teamB"] != before["teamB"]) == is_rated


def test_wrong_keys_wait_but_the_team_and_its_classmates_at_that_address_do_not(serve, monkeypatch):
    monkeypatch.setattr(wrong_keys, "_FIRST_DELAY_S", 600)
    monkeypatch.setattr(wrong_keys, "_MAX_DELAY_S", 600)
    stack = serve(**QUICK)
    team, classmate = add_teams(stack, "teamB", "teamC")
    for _ in range(3):
        assert not ask_for_name(greeted(stack), "hanze", team.wrong_login)
    guesser = greeted(stack)
    guesser.send(f"login {team.wrong_login}", f"login {team.login}")
    for name in (team.login, classmate.login, "guest"):
        logged_in(stack, "hanze", name)
    with Client.coming_from("127.0.0.7"):
        assert not ask_for_name(greeted(stack), "hanze", team.wrong_login)
    guesser.socket.setblocking(False)
    with pytest.raises(BlockingIOError):
        guesser.socket.recv(1, socket.MSG_PEEK)


def test_the_delay_grows_to_its_limit_and_is_forgotten_after_a_minute(monkeypatch):
    attempts = wrong_keys.WrongKeys()
    delays = [attempts.delay_after_wrong_key("::ffff:192.0.2.1") for _ in range(8)]
    assert delays == [0, 0, 0, 0.5, 1, 2, 4, 4]
    assert attempts.delay_after_wrong_key("192.0.2.1") == 4
    monkeypatch.setattr(wrong_keys, "monotonic", lambda: monotonic() + 61)
    assert attempts.delay_after_wrong_key("192.0.2.1") == 0


def test_a_delayed_wrong_key_does_not_stop_the_senders_clock(serve, monkeypatch):
    monkeypatch.setattr(wrong_keys, "_FREE_ATTEMPTS", 0)
    monkeypatch.setattr(wrong_keys, "_FIRST_DELAY_S", 600)
    monkeypatch.setattr(wrong_keys, "_MAX_DELAY_S", 600)
    stack = serve(hanze={"first_mover": "earlier", "turn_seconds": 0.5})
    (team,) = add_teams(stack, "teamB")
    staller, rival = in_match(stack)
    staller.send(f"login {team.wrong_login}")
    assert "timelimit" in rival.skip_to("SVR GAME WIN")


def test_the_admin_alone_sees_addresses_until_they_expire_or_are_erased(serve):
    stack = serve(**QUICK)
    admin = Admin(stack)
    clients = []
    for name, address in (("alice", "127.0.0.21"), ("bob", "127.0.0.22")):
        with Client.coming_from(address):
            clients.append(logged_in(stack, "hanze", name))
    pair(*clients)
    (match,) = stack.get("/api/matches", status="live")["matches"]
    path = f"/api/admin/matches/{match['id']}/addresses"

    def addresses():
        return [seat["addresses"] for seat in admin.do(path, "GET")["seats"]]

    assert addresses() == [["127.0.0.21"], ["127.0.0.22"]]
    assert stack.http.get(path).status_code == 401
    first_wins(*clients)
    stack.recorded(1)
    assert addresses() == [["127.0.0.21"], ["127.0.0.22"]]
    for public in ("", f"/{match['id']}", f"/{match['id']}/replay"):
        assert "127.0.0.2" not in stack.http.get(f"/api/matches{public}").text

    steps.leave(stack, "hanze", *clients)
    admin.do("/api/admin/players/erase", player="alice")
    assert addresses() == [[], ["127.0.0.22"]]
    engine = open_database(stack.settings)
    AddressExpiry(days=1).step(engine)
    assert addresses() == [[], ["127.0.0.22"]]
    AddressExpiry(days=0).step(engine)
    assert addresses() == [[], []]
    engine.dispose()


def test_a_seat_that_was_taken_over_has_both_addresses_until_one_player_is_erased(serve):
    stack = serve(**QUICK)
    leaver, *_ = okey.in_game(stack)
    (match,) = stack.get("/api/matches", status="live")["matches"]
    table, names_before = match["label"].removeprefix("Lobby "), set(names_online(stack, "okey"))
    leaver.close()
    until(lambda: len(names_online(stack, "okey")) == 3)
    with Client.coming_from("127.0.0.23"):
        logged_in(stack, "okey", "late").say("JLOB", table)
    path = f"/api/admin/matches/{match['id']}/addresses"
    both = ["127.0.0.1", "127.0.0.23"]
    until(lambda: both in [seat["addresses"] for seat in Admin(stack).do(path, "GET")["seats"]])

    Admin(stack).do(f"/api/admin/matches/{match['id']}/abort")
    stack.recorded(1, status="aborted")
    (gone,) = names_before - set(names_online(stack, "okey"))
    Admin(stack).do("/api/admin/players/erase", player=gone)
    seats = Admin(stack).do(path, "GET")["seats"]
    assert sorted(seat["addresses"] for seat in seats) == [[], *[["127.0.0.1"]] * 3]


def test_a_new_team_does_not_get_traffic_that_a_former_team_has_left(serve, redis_server):
    stack = serve()
    chunk, cost = pack_chunk([TrafficLine(1, "hanze", 1, 0, "client", "an old line")])
    redis_server.client.xadd(traffic_stream("teamB"), {"c": cost, "m": chunk})
    (team,) = add_teams(stack, "teamB")
    assert team.lines(stack) == []


def test_teams_survive_an_empty_redis_and_come_back_from_a_backup(serve, redis_server, tmp_path):
    stack = serve(**QUICK)
    (team,) = add_teams(stack, "teamB")
    backup = tmp_path / "class.backup"
    assert run("backup", str(backup), settings=stack.settings).status == 0

    witness = greeted(stack)
    redis_server.client.flushall()
    witness.rest()
    until(stack.is_ready)
    assert not ask_for_name(greeted(stack), "hanze", "teamB")
    until(lambda: ask_for_name(greeted(stack), "hanze", team.login))

    Admin(stack).send("/api/admin/teams/teamB", "DELETE").raise_for_status()
    stranger = logged_in(stack, "hanze", "teamB")
    assert run("restore", str(backup), settings=stack.settings).status == 0
    stranger.rest()
    until(lambda: ask_for_name(greeted(stack), "hanze", team.login))
    assert team.get(stack, "")["name"] == "teamB"


def test_erasing_removes_the_team_and_all_traffic_that_has_its_name(serve, redis_server):
    stack = serve(**QUICK)
    erased, rival, other = add_teams(stack, "teamB", "teamC", "teamD")
    _play(stack, erased.login, rival.login)
    _play(stack, other.login, "ann")
    for team in (erased, rival, other):
        until(lambda team=team: "closed" in str(team.lines(stack)))
    Admin(stack).do("/api/admin/players/erase", player="teamB")
    listed = Admin(stack).do("/api/admin/teams", "GET")["teams"]
    assert [team["name"] for team in listed] == ["teamC", "teamD"]
    assert rival.lines(stack) == [] and other.lines(stack)

    def is_gone_from_redis():
        redis = redis_server.client
        read = {b"hash": redis.hgetall, b"stream": redis.xrange}
        values = [(key, read.get(redis.type(key), str)(key)) for key in redis.scan_iter()]
        return "teamb" not in repr(values).lower()

    until(is_gone_from_redis)


def test_the_lobby_of_a_protocol_that_is_installed_later_gets_the_teams(serve, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("api_service._teams.publishing.REALMS", ["okey"])
        stack = serve(**QUICK)
        (team,) = add_teams(stack, "teamB")
    until(lambda: ask_for_name(greeted(stack), "hanze", team.login))


def test_teams_work_on_postgres(serve, postgres):
    stack = serve(database_url=postgres.new_database(), teams={"guests": "unrated"}, **QUICK)
    _play(stack, "teamA", "teamB")
    stack.recorded(1)
    admin = Admin(stack)
    added = admin.do("/api/admin/teams", names=["teamA", "teamB"], earlier_results="void")
    assert (added["earlier_matches"], added["voided"]) == ({"teamA": 1, "teamB": 1}, 1)
    reset = admin.do("/api/admin/teams/teamA/reset")
    team = Team("teamA", reset["login"], reset["token"])
    _play(stack, team.login, "guest")
    match = stack.recorded(2)[0]
    assert match["id"] == team.get(stack, "/matches")["matches"][0]["id"]
    path = f"/api/admin/matches/{match['id']}/addresses"
    assert admin.do(path, "GET")["seats"][0]["addresses"] == ["127.0.0.1"]
    AddressExpiry(days=0).step(stack.services["api"]._backends.engine)
    assert admin.do(path, "GET")["seats"][0]["addresses"] == []
    admin.send("/api/admin/teams/teamB", "DELETE").raise_for_status()
    listed = admin.do("/api/admin/teams", "GET")["teams"]
    assert [(one["name"], one["earlier_matches"]) for one in listed] == [("teamA", 0)]
