"""A team owns its name in each of the five protocols, and its key stays secret."""

import re
import unicodedata

import pytest

from shared._teams.traffic import unpack_chunk
from shared.realms import REALMS
from tests.support.tournaments import Admin, names_online
from tests.support.waiting import until
from tests.teams import steps
from tests.teams.steps import QUICK, add_teams, ask_for_name, connect, logged_in

each_realm = pytest.mark.parametrize("realm", steps.GAME_AND_PLAYERS)
LOOK_ALIKES = ("teamB", "TEAMB", "t\u0435amB", "team\u200bB", "ｔeamB", "team_B", "tearnB", "téamB")


@pytest.fixture(autouse=True)
def _no_delay_for_wrong_keys(monkeypatch):
    monkeypatch.setattr("gateway._teams.wrong_keys._FIRST_DELAY_S", 0.001)
    monkeypatch.setattr("gateway._teams.wrong_keys._MAX_DELAY_S", 0.001)


def _wrong_logins(team, other):
    return (
        team.wrong_login,
        team.login[:-1],
        f"{team.login}1",
        f"{team.login}_1",
        f"{team.name}_",
        f"{team.name}_{other.key}",
        f"taemB_{team.key}",
        team.key,
    )


def _everything_stored_or_shown(stack, redis_server, match):
    paths = ("chat", "refusals", "online", "players", f"matches/{match}", f"matches/{match}/replay")
    texts = [Admin(stack).send(f"/api/{path}", "GET").content for path in paths]
    texts.append(stack.http.get("/metrics").content)
    for folder in (stack.settings.data_dir, redis_server.folder):
        texts += [file.read_bytes() for file in folder.rglob("*") if file.is_file()]
    for key in redis_server.client.scan_iter("parlour:traffic:*"):
        for _, fields in redis_server.client.xrange(key):
            texts.append(repr(unpack_chunk(fields[b"m"])).encode())
    return b"\n".join(texts).decode(errors="replace").lower()


@each_realm
def test_a_team_plays_under_its_login_and_nobody_else_gets_its_name_or_key(
    serve, redis_server, capfd, realm
):
    stack = serve(log={"level": "debug"}, **QUICK)
    team, other = add_teams(stack, "teamB", "teamC")

    heard = steps.play_with_bots(stack, realm, team.login)
    (match,) = stack.recorded(1)
    assert "teamB" in [seat["player"] for seat in match["players"]]
    own = heard.pop(team.login)
    assert team.login in own and not re.search(r"teamB(?!_)", own)
    assert all("teamB" in text for text in heard.values())

    listener = logged_in(stack, realm, "listener")
    stranger = logged_in(stack, realm, "stranger")
    talker = logged_in(stack, realm, team.login)
    for text in (team.login, team.login.upper(), f"x{team.key}x", f"I am {team.login}!"):
        steps.say(talker, realm, text)
    for text in (team.login, team.wrong_login, team.key):
        steps.say(stranger, realm, text)
    until(lambda: len(steps.reasons(stack, realm)) >= 7)
    until(lambda: any(line["reason"] for line in team.lines(stack)))
    talker.close()
    until(lambda: "teamB" not in names_online(stack, realm))
    listener.socket.shutdown(1)
    heard["listener"] = listener.rest().decode()
    stack.stop()

    stack = serve(log={"level": "debug"}, **QUICK)
    for name in (*LOOK_ALIKES, *_wrong_logins(team, other)):
        client = connect(stack, realm)
        assert not ask_for_name(client, realm, name), name
        assert not any("team" in online.lower() for online in names_online(stack, realm)), name
        client.close()
    until(lambda: any("reserved for the team teamB" in why for why in steps.reasons(stack, realm)))
    until(lambda: any("not a team's login" in why for why in steps.reasons(stack, realm)))
    logged_in(stack, realm, team.login)
    assert "teamB" in names_online(stack, realm)

    found = _everything_stored_or_shown(stack, redis_server, match["id"])
    found += "".join([*capfd.readouterr(), *heard.values()]).lower()
    assert "teamb_***" in found and "i am teamb!" in found
    for secret in (team.key[:-1], other.key, team.token):
        assert secret not in found


@pytest.mark.parametrize("realm", ["okey", "hexchess", "catan"])
def test_nobody_can_rename_into_a_team_and_a_team_can_become_a_guest(serve, realm):
    stack = serve(forgetful=True, **QUICK)
    (team,) = add_teams(stack, "teamB")
    client = logged_in(stack, realm, "ann")
    for name in (*LOOK_ALIKES, team.wrong_login):
        assert not ask_for_name(client, realm, name)
        assert list(names_online(stack, realm)) == ["ann"]
    assert ask_for_name(client, realm, team.login)
    assert list(names_online(stack, realm)) == ["teamB"]
    assert ask_for_name(client, realm, "ann")
    assert not ask_for_name(client, realm, "teamB")


@each_realm
def test_the_right_login_takes_the_name_from_a_dead_or_an_older_connection(serve, realm):
    stack = serve(forgetful=True, **QUICK)
    (team,) = add_teams(stack, "teamB")
    logged_in(stack, realm, team.login).vanish()
    older = logged_in(stack, realm, team.login)
    assert not ask_for_name(connect(stack, realm), realm, team.wrong_login)
    assert "teamB" in names_online(stack, realm)
    logged_in(stack, realm, team.login.upper())
    older.rest()
    assert list(names_online(stack, realm)).count("teamB") == 1
    assert "a newer connection has logged in as this team" in steps.reasons(stack, realm)


@each_realm
def test_a_login_of_the_greatest_length_with_accents_plays_a_match(serve, realm):
    stack = serve(**QUICK)
    (team,) = add_teams(stack, "Zoë-und.Jörg_2026x")
    assert len(team.login) == 30
    assert team.login in steps.play_with_bots(stack, realm, team.login)[team.login]
    assert team.name in [seat["player"] for seat in stack.recorded(1)[0]["players"]]


@each_realm
def test_refused_guests_get_no_name_but_teams_and_the_servers_own_bots_do(serve, realm):
    stack = serve(teams={"guests": "refused"}, **QUICK)
    steps.leave(stack, realm, logged_in(stack, realm, "early"))
    (team,) = add_teams(stack, "teamB")
    guest = connect(stack, realm)
    if realm == "okey":  # This protocol has no refusal, so the guest gets no answer.
        guest.say("LOGI", "ann")
    else:
        assert not ask_for_name(guest, realm, "ann")
    until(lambda: any("only teams may play" in why for why in steps.reasons(stack, realm)))
    logged_in(stack, realm, team.login)
    game, _ = steps.GAME_AND_PLAYERS[realm]
    Admin(stack).do("/api/admin/bots", game=game, wait=True)
    until(lambda: set(names_online(stack, realm)) - {""} == {"teamB", f"{game}bot1"})


def test_a_hexchess_player_without_a_name_is_no_team_even_if_its_number_is_one(serve):
    stack = serve(**QUICK)
    add_teams(stack, "2")
    for _ in range(3):
        assert connect(stack, "hexchess").ask("Lob", "0").startswith("You have joined")
    (match,) = until(lambda: stack.get("/api/matches", status="live")["matches"])
    assert [seat["player"] for seat in match["players"]] == ["1", "2 (guest)", "3"]


def test_okey_never_makes_up_a_name_that_is_a_teams(serve):
    stack = serve(**QUICK)
    add_teams(stack, "ann_1")
    logged_in(stack, "okey", "ann")
    assert connect(stack, "okey").request("LOGI", "ann") == ["ann_2"]


def test_without_teams_a_name_in_the_form_of_a_login_is_an_ordinary_name(serve):
    stack = serve(teams={"guests": "refused"}, **QUICK)
    for realm in REALMS:
        logged_in(stack, realm, "teamB_k3j4h5g6f7d")
        assert list(names_online(stack, realm)) == ["teamB_k3j4h5g6f7d"]


def test_a_team_with_a_number_as_its_name_hears_other_numbers_unchanged(serve):
    stack = serve(**QUICK)
    (team,) = add_teams(stack, "1")
    client = logged_in(stack, "okey", team.login)
    client.request("JLOB", "1")
    client.unread()
    assert client.request("LGAM", "o") == ["o", "1:1"]
    assert client.request("LLPL")[0].count(team.login) == 1

    client = logged_in(stack, "roborally", team.login)
    client.send(f"CREATE_GAME | First Steps | {team.login}", f"GET_GAME | {team.login}", "ECHO | 1")
    _, _, players, _, _, game = client.skip_to("GAME |").split(" | ")
    assert (players, game) == ("1", team.login)
    assert client.line() == f"PRIVATE_CHAT_MESSAGE | {team.login} | {team.login} | 1"


def test_a_refused_name_takes_no_word_out_of_later_commands(serve):
    stack = serve(**QUICK)
    add_teams(stack, "teamB")
    client = connect(stack, "hanze")
    assert not ask_for_name(client, "hanze", "teamB_Tic-tac-toe")
    assert ask_for_name(client, "hanze", "ann")
    assert client.ask("subscribe Tic-tac-toe") == "OK"


def test_a_key_with_an_invisible_character_in_it_stays_secret(serve):
    stack = serve(**QUICK)
    (team,) = add_teams(stack, "teamB")
    login = f"{team.login[:-5]}\u00ad{team.login[-5:]}"
    listener = logged_in(stack, "roborally", "listener")
    logged_in(stack, "roborally", login).send(f"SEND_SERVER_MESSAGE | I am {login}")
    assert listener.skip_to("SERVER_CHAT_MESSAGE").endswith("| I am teamB")
    until(lambda: any("I am" in line["text"] for line in team.lines(stack)))
    assert team.key[-5:] not in str(team.lines(stack))


def test_only_the_start_of_a_very_long_name_is_normalised(serve, monkeypatch):
    """Normalising the whole of it would stop the gateway and the lobby for several seconds."""
    stack = serve(**QUICK)
    add_teams(stack, "teamB")
    lengths, normalize = [], unicodedata.normalize

    def measured(form, text):
        lengths.append(len(text))
        return normalize(form, text[:1000])

    monkeypatch.setattr(unicodedata, "normalize", measured)
    assert not ask_for_name(connect(stack, "hexchess"), "hexchess", "a" + "\u0301\u0316" * 30_000)
    assert 0 < max(lengths) < 1000
