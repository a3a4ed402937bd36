import pytest

from shared.realms.okey.tokens import decode
from tests.okey.dialogue import NAMES, QUICK, from_starter, logged_in, seated
from tests.support.tournaments import Admin, BackgroundBots, pairings


@pytest.fixture(params=[False, True], ids=["plain", "forgetful"])
def admin(serve, request):
    return Admin(serve(forgetful=request.param, okey=QUICK))


def test_bots_that_only_log_in_finish_a_tournament(serve, cleanup):
    admin = Admin(serve(okey=QUICK))
    cleanup(BackgroundBots(admin.stack, "okey", 9))
    final = admin.start("okey", rounds=2, move_limit=12).finished()
    assert sorted(row["played"] for row in final["standings"]) == [1, 1] + [2] * 7
    assert {match["reason"] for match in admin.stack.recorded(4)} <= {"move_limit", "played_out"}


def test_players_are_moved_from_their_lobby_and_cannot_cheat(admin):
    players = seated(admin.stack)
    started = admin.start("okey").now()
    for player in players:
        player.skip_to("+LLOB t")
        assert "Lobby 1001" in player.skip_to("+JLOB t")
        player.await_deal()
    assert (started["turn_seconds"], started["move_limit"]) == (60, 400)
    starter = from_starter(players)[0]
    starter.send("WINC")
    assert starter.discard() == ["t", "f"]  # The starter still holds the tiles that it was dealt.
    assert not any(line.startswith("+WINC") for line in starter.unread())


def test_a_leavers_seat_is_kept_for_that_player_alone(admin):
    clients = {name: logged_in(admin.stack, name) for name in NAMES}
    (pairing,) = pairings(admin.start("okey").now())
    names = [seat["player"] for seat in pairing["players"]]
    for name in names[1:3]:
        clients[name].await_deal()
        clients[name].request("LOGO")
    assert logged_in(admin.stack, "stranger").request("JLOB", "1001")[0] == "f"
    returned = logged_in(admin.stack, names[2])
    returned.say("JLOB", "5")
    returned.await_deal()
    assert sorted(returned.hand) == sorted(clients[names[2]].hand)


def test_entrants_who_are_ready_are_dealt_no_game_of_their_own_until_it_is_over(admin):
    players = seated(admin.stack)
    tournament = admin.start("okey", paused=True)
    for player in players:
        player.request("REDY")
    assert admin.stack.get("/api/matches")["total"] == 0
    tournament.steer("cancel")
    players[0].await_deal()


def test_in_every_round_a_person_is_told_what_to_click_and_a_join_shows_the_table(admin):
    ant, *_ = players = [logged_in(admin.stack, name) for name in NAMES]
    tournament = admin.start(
        "okey", rounds=2, move_limit=1, turn_seconds=0.01, patience_seconds=600
    )
    for number in (1, 2):
        chat = []  # The real client shows no chat once it has been moved to a table.
        while (heard := ant.hear())[0] in ("EMPT", "CATS"):
            chat += [f"{heard[3]}: {heard[2]}"] if heard[0] == "CATS" else []
        assert f"Round {number}: enter any number" in chat and max(map(len, chat)) <= 26
        for player in players:
            player.await_deal()
        starter, follower, *_ = from_starter(players)
        follower.unread()
        if number == 2:
            assert follower.request("LLOB") == ["t"]
        follower.say("JLOB", "7")
        (_, rack, _), stacks, joined = (follower.hear() for _ in range(3))
        assert (decode(rack), stacks[0], joined[:2]) == (follower.rack, "STAT", ["+JLOB", "t"])
        # The clock has not played for the starter meanwhile.
        assert starter.discard() == ["t", "f"]
        if starter is not ant:
            ant.skip_to("EMPT")
    assert [one["status"] for one in pairings(tournament.finished())] == ["played"] * 2


def test_an_entrant_who_has_just_logged_in_gets_no_chat_until_its_window_is_open(
    admin, monkeypatch
):
    monkeypatch.setattr("lobby_service.realms.okey.lobby._WINDOW_OPENS_S", 600)
    for name in NAMES[1:]:
        logged_in(admin.stack, name)
    tournament = admin.start("okey", players=NAMES, patience_seconds=600)
    late = logged_in(admin.stack, NAMES[0])
    assert late.unread() == [] and tournament.now()["waiting_for"] == [NAMES[0]]
    monkeypatch.setattr("lobby_service.realms.okey.lobby._WINDOW_OPENS_S", 0)
    late.skip_to("CATS l")
