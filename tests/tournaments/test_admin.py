from games.registry import GAMES
from shared.realms import REALM_OF_GAME, REALMS
from tests.hanze.dialogue import ended, in_match, logged_in, pair
from tests.support.tournaments import Admin, names_online
from tests.support.waiting import until

SETTINGS = "/api/admin/realms/hanze/settings"
KICK = "/api/admin/realms/hanze/kick"


def test_a_kicked_player_is_disconnected_and_loses_its_match(serve):
    admin = Admin(serve(hanze={"first_mover": "earlier"}))
    alice, bob = in_match(admin.stack)
    admin.do(KICK, player="ALICE")
    assert alice.rest() == b""
    bob.expect(ended("WIN", comment="Client disconnected"))
    assert admin.refusal(KICK, player="alice")[0] == 404
    assert admin.refusal("/api/admin/realms/nowhere/kick", player="bob")[0] == 404


def test_an_aborted_match_counts_for_nobody(serve):
    admin = Admin(serve(hanze={"first_mover": "earlier"}))
    players = in_match(admin.stack)
    path = f"/api/admin/matches/{admin.stack.get('/api/matches')['matches'][0]['id']}/abort"
    admin.do(path)
    for player in players:
        player.expect(ended("DRAW", comment="Match aborted"))
    assert admin.stack.recorded(1, "aborted")[0]["reason"] == "by_admin"
    assert admin.stack.get("/api/highscores", game="tictactoe")["total"] == 0
    assert admin.refusal(path)[0] == 404


def test_chat_subscriptions_and_challenges_are_switched_off_and_back(admin):
    alice, _ = logged_in(admin.stack, "alice"), logged_in(admin.stack, "bob")
    lines = ("message hello", "subscribe Reversi", "challenge bob Reversi")
    off = dict.fromkeys(("challenges", "chat", "subscriptions"), False)
    state = admin.do(SETTINGS, "PATCH", **off)
    assert state.items() >= off.items() and state["changed"] == list(off)
    assert state in admin.do("/api/admin/settings", "GET")
    assert [alice.ask(line) for line in lines] == [
        "ERR Chat is disabled",
        "ERR Subscribing is disabled",
        "ERR Challenges are disabled",
    ]
    assert admin.do(SETTINGS, "PATCH", chat=None)["changed"] == ["challenges", "subscriptions"]
    admin.do(SETTINGS, "PATCH", subscriptions=True, challenges=None)
    assert [alice.ask(line) for line in lines] == ["OK"] * 3


def test_a_new_turn_time_holds_for_the_next_match(serve):
    admin = Admin(serve(forgetful=True, hanze={"first_mover": "earlier", "turn_seconds": 600}))
    assert admin.refusal(SETTINGS, "PATCH", turn_seconds=0)[0] == 422
    assert admin.do(SETTINGS, "PATCH", turn_seconds=0.1)["turn_seconds"] == 0.1
    alice, _ = pair(logged_in(admin.stack, "alice"), logged_in(admin.stack, "bob"))
    alice.expect(ended("LOSS", comment="Turn timelimit reached"))
    assert admin.do(SETTINGS, "PATCH", turn_seconds=None)["turn_seconds"] == 600


def test_every_realm_has_a_turn_time_and_only_hanze_has_challenges(serve):
    admin = Admin(serve())
    for realm in REALMS:
        path = f"/api/admin/realms/{realm}/settings"
        assert admin.do(path, "PATCH", turn_seconds=7)["turn_seconds"] == 7
        assert admin.send(path, "PATCH", challenges=False).is_success == (realm == "hanze")
        game = REALMS[realm].games[0]
        started = admin.do("/api/tournaments", game=game, players=list("abcd"), paused=True)
        assert started["turn_seconds"] == 7


def test_bots_of_any_game_are_added_kicked_and_removed(serve):
    admin = Admin(serve(bots={"max_built_in": 2 * len(GAMES)}))
    for game, realm in REALM_OF_GAME.items():
        for name in (f"{game}bot1", f"{game}bot2"):
            assert admin.do("/api/admin/bots", game=game, wait=True)["names"] == [name]
            until(lambda name=name, realm=realm: name in names_online(admin.stack, realm.name))
    status, detail = admin.refusal("/api/admin/bots", game="okey")
    assert status == 409 and "max_built_in" in detail
    admin.do("/api/admin/realms/roborally/kick", player="roborallybot1")
    assert names_online(admin.stack, "roborally") == {"roborallybot2"}
    admin.do("/api/admin/bots", "DELETE")
    until(lambda: not any(names_online(admin.stack, realm) for realm in REALMS))
