"""A team sees its own lines, with the reason beside each refused one, and nobody else's."""

from shared._teams.traffic import COSTS
from tests.catan import dialogue as catan
from tests.hanze.dialogue import pair
from tests.support.waiting import until
from tests.teams.steps import QUICK, add_teams, connect, leave, logged_in, play_with_bots


def _shown(lines):
    return [(line["sender"], line["text"], line["reason"]) for line in lines]


def test_a_team_sees_each_line_in_order_with_its_match_and_its_reason(serve):
    stack = serve(**QUICK)
    team, rival = add_teams(stack, "teamB", "teamC")
    client = logged_in(stack, "hanze", team.login)
    assert client.ask("dance").startswith("ERR")
    pair(client, logged_in(stack, "hanze", rival.login))
    client.send("move 9")
    client.skip_to("SVR GAME LOSS")
    (match,) = stack.recorded(1)
    until(lambda: "LOSS" in str(team.lines(stack)))

    lines = team.lines(stack)
    assert _shown(lines[:5]) == [
        ("client", "login teamB_***", None),
        ("server", "OK", None),
        ("client", "dance", "there is no such command; see: help"),
        ("server", "ERR unknown command", None),
        ("client", "subscribe Tic-tac-toe", None),
    ]
    of_match = team.lines(stack, match=match["id"])
    assert any('PLAYERTOMOVE: "teamB_***"' in line["text"] for line in of_match)
    assert [line["text"] for line in of_match if line["reason"]] == ["move 9"]
    assert of_match[-1]["text"].startswith("SVR GAME LOSS")
    assert [one["id"] for one in team.get(stack, "/matches")["matches"]] == [match["id"]]
    assert "dance" not in str(rival.lines(stack))

    paged, cursor = [], "0-0.0"
    while page := (answer := team.get(stack, "/traffic", after=cursor, limit=3))["lines"]:
        paged, cursor = paged + page, answer["cursor"]
    assert paged == lines
    latest = team.get(stack, "/traffic", limit=2)
    assert (latest["lines"], latest["has_earlier"], latest["cursor"]) == (lines[-2:], True, cursor)
    headers = {"Authorization": f"Bearer {team.token}"}
    assert stack.http.get("/api/team/traffic?after=\u0663-0.0", headers=headers).status_code == 422


def test_a_catan_team_sees_its_reason_while_the_public_does_not(serve):
    stack = serve()
    (team,) = add_teams(stack, "teamB")
    guests = [catan.greeted(stack) for _ in range(3)]
    for guest, name in zip(guests, (team.login, "bo", "cy"), strict=True):
        catan.get_ready(guest, name)
    assert guests[0].request("Entwicklungskarte kaufen") == catan.FORBIDDEN
    (refused,) = until(lambda: [line for line in team.lines(stack) if line["reason"]])
    assert "Entwicklungskarte kaufen" in refused["text"] and refused["match"]
    assert refused["reason"] not in str(stack.get("/api/refusals"))


def test_frames_are_split_and_passwords_and_pings_are_left_out(serve):
    stack = serve(**QUICK | {"roborally": {"admin_password": "s3cret"}})
    (team,) = add_teams(stack, "teamB")
    racer = logged_in(stack, "roborally", team.login)
    racer.send("REQUEST_ADMIN_PRIVILEGES | s3cret", "CREATE_GAME | First Steps | g | 1 | s3cret")
    racer.skip_to("GAME_CREATED")
    okey_player = logged_in(stack, "okey", team.login)
    okey_player.say("+PING")
    okey_player.request("PING")
    okey_player.request("LPLA")
    chess_player = logged_in(stack, "hexchess", team.login)
    chess_player.say("Bel")
    assert chess_player.skip_to("Bel") == "Ans"
    leave(stack, "hexchess", chess_player)
    play_with_bots(stack, "hexchess", team.login)
    until(lambda: "has won" in str(team.lines(stack)))
    texts = [line["text"] for line in team.lines(stack)]
    assert {"REQUEST_ADMIN_PRIVILEGES | ***", "LPLA", "+LPLA teamB_***"} <= set(texts)
    assert not any("s3cret" in text or text.count(" cx ") > 1 for text in texts)
    assert [text for text in texts if text.startswith(("PING", "+PING", "Bel"))] == []


def test_a_flood_costs_only_that_teams_oldest_lines(serve, redis_server):
    stack = serve(teams={"traffic_mb": 0.02}, **QUICK)
    loud, quiet = add_teams(stack, "teamB", "teamC")
    logged_in(stack, "hanze", quiet.login)
    client = logged_in(stack, "hanze", loud.login)
    client.send(*(f"get {number * 7919**9:x}" for number in range(2000)), "get last")
    client.skip_to("ERR Unknown GET argument: 'last'")
    until(lambda: "get last" in str(loud.lines(stack)[-2:]))
    assert "login" not in str(loud.lines(stack))
    assert 0 < int(redis_server.client.hget(COSTS, "teamB")) <= 0.01 * 2**20
    assert _shown(quiet.lines(stack))[0] == ("client", "login teamC_***", None)


def test_nothing_is_kept_of_guests_or_of_a_wrong_login(serve, redis_server):
    stack = serve(**QUICK)
    team, other = add_teams(stack, "teamB", "teamC")
    guest = connect(stack, "hanze")
    assert guest.ask(f"login {team.wrong_login}").startswith("ERR")
    assert guest.ask("login ann") == "OK"
    logged_in(stack, "hanze", other.login)
    until(lambda: other.lines(stack))
    assert redis_server.client.keys("parlour:traffic:*") == [b"parlour:traffic:teamC"]
