"""These tests check that the admin's controls of a tournament do what they say."""

import pytest

from parlour.services import SERVICES
from shared._storage.packing import unpack_replay
from shared.realms import REALMS
from shared.streams.layout import collection_key
from tests.hanze.dialogue import logged_in
from tests.support.scripted_tournaments import Cup
from tests.support.stacks import ThreadStack
from tests.support.tournaments import Admin, names_online, pairings
from tests.support.waiting import until
from tests.tournaments.test_command_line import parlour

BAD_VALUES = [
    ({"turn_seconds": 0}, "`turn_seconds` must be greater than 0."),
    ({"turn_seconds": 4000}, "`turn_seconds` must be at most 3600."),
    ({"turn_seconds": "soon"}, "`turn_seconds` must be a number."),
    ({"rounds": 1.5}, "`rounds` must be a whole number."),
    ({"paused": "maybe"}, "`paused` must be true or false."),
    ({"name": "a\nb"}, "`name` must be one line, without control characters."),
    ({"name": "x" * 61}, "`name` must have at most 60 characters."),
    ({"players": "ann"}, "`players` must be a list."),
    ({"players": ["ann", ""]}, "Entry 2 of `players` must not be empty."),
    ({"format": "cup"}, "`format` must be 'round_robin', 'swiss', 'knockout' or 'tables'."),
    ({"colour": 1}, "`colour` is not a field of this request."),
]


def test_a_bad_value_gets_a_plain_sentence_on_every_route_and_on_the_command_line(serve):
    admin = Admin(serve())
    for body, sentence in BAD_VALUES:
        assert admin.refusal("/api/tournaments", game="reversi", **body) == (422, sentence)
    assert admin.refusal("/api/tournaments", name="x")[1] == "`game` must be given."
    settings = "/api/admin/realms/hanze/settings"
    assert admin.refusal(settings, "PATCH", turn_seconds=0)[1] == BAD_VALUES[0][1]
    assert admin.refusal("/api/seasons", name=" ")[1].startswith("`name` must not be blank")
    assert "A to Z" in admin.refusal("/api/admin/bots", game="okey", name="a b")[1]
    assert admin.refusal("/api/admin/matches/x/void")[1] == "`match_id` must be a whole number."
    refusal = parlour(admin.stack, "start", "reversi", "--turn-seconds", "0")
    assert refusal == "--turn-seconds must be greater than 0.\n"


@pytest.mark.parametrize("realm", REALMS)
def test_a_changed_clock_holds_for_the_next_match(serve, redis_server, realm):
    admin, game = Admin(serve(forgetful=True)), REALMS[realm].games[0]
    count = {"hanze": 2, "hexchess": 3}.get(realm, 4)
    admin.do("/api/admin/bots", game=game, count=count, wait=True, think_seconds=60)
    until(lambda: len(names_online(admin.stack, realm)) == count)
    cup = admin.start(game, paused=True, turn_seconds=10)
    assert admin.do(cup.path, "PATCH", turn_seconds=77)["turn_seconds"] == 77
    cup.steer("resume")
    (match,) = cup.once(lambda now: now["live_matches"])["live_matches"]
    keys = [collection_key("game", str(number), "replays") for number in range(8)]

    def stored():
        return next(filter(None, (redis_server.client.hget(key, match) for key in keys)), None)

    until(stored)
    replay = unpack_replay(stored())
    if realm == "roborally":
        assert "77000" in str(replay.options)
    else:
        assert replay.options["turn_seconds"] == 77
    cup.steer("cancel")
    assert admin.refusal(cup.path, "PATCH", turn_seconds=5)[0] == 409


def test_the_admin_chooses_what_follows_an_aborted_knockout_match(admin):
    cup = Cup(admin.stack, ["ann", "bob"], format="knockout")
    match, _ = cup.next_match()
    path = f"/api/admin/matches/{match}/abort"
    assert admin.refusal(f"{path}?advances=cy") == (422, "`advances` must be 'ann' or 'bob'.")
    assert admin.refusal(f"{path}?advances=bob&replay=true")[0] == 422
    admin.do(f"{path}?replay=true")
    match, _ = cup.next_match()
    admin.do(f"/api/admin/matches/{match}/abort?advances=BOB")
    over = cup.tournament.finished()
    assert over["winners"] == ["bob"] and pairings(over)[0]["advances_by"] == "admin"
    assert cup.sheet("matches")[0]["note"] == "bob advances by the admin's choice after an abort"


def test_the_command_line_changes_the_clock_and_asks_for_a_knockouts_winner(serve):
    cup = Cup(serve(), ["ann", "bob"], format="knockout")
    cup.next_match()
    assert "knockout, 45 s a turn" in parlour(cup.stack, "set", "--turn-seconds", "45")
    assert "give --replay or --advances" in parlour(cup.stack, "abort", "ann")
    assert parlour(cup.stack, "abort", "ann", "--advances", "bob").endswith("bob advances.\n")
    assert cup.tournament.finished()["winners"] == ["bob"]


def test_nobody_advances_from_a_round_robin_and_a_plain_abort_explains_the_seed(serve):
    cup = Cup(serve(), ["ann", "bob"])
    path = f"/api/admin/matches/{cup.next_match()[0]}/abort"
    assert cup.admin.refusal(f"{path}?advances=bob")[0] == 409
    cup.tournament.steer("cancel")
    cup = Cup(cup.stack, ["cy", "di"], format="knockout")
    cup.admin.do(f"/api/admin/matches/{cup.next_match()[0]}/abort")
    best = cup.tournament.finished()["standings"][0]
    assert best["player"] == "cy" and best["notes"][-1] == "won round 1 by seed after an abort"


def test_a_guess_by_address_is_shown_until_the_admin_decides(admin):
    cup = Cup(admin.stack, ["ann", "bob"], paused=True)

    def guesses():
        return [entrant["guessed_client"] for entrant in cup.now()["entrants"]]

    def replace_client(leaving, name):
        leaving.close()
        cup.tournament.once(lambda now: now["not_connected"] == ["ann"])
        return logged_in(admin.stack, name)

    eve = replace_client(cup.clients["ann"], "eve")
    assert guesses() == ["eve", None]
    eve = replace_client(eve, "eve")
    assert guesses() == ["eve", None]
    ann = replace_client(eve, "ann")
    assert guesses() == [None, None]
    eve = replace_client(ann, "eve")
    assert admin.do(f"{cup.path}/assign?player=ann", "DELETE")["not_connected"] == ["ann"]
    replace_client(eve, "eve")
    assert cup.now()["not_connected"] == ["ann"] and guesses() == [None, None]


def test_added_bots_come_back_after_a_restart_unless_they_were_kicked_or_removed(
    make_settings, cleanup
):
    settings = make_settings()
    others = [name for name in SERVICES if name not in ("bots", "gateway")]
    admin = Admin(cleanup(ThreadStack(settings, services=others)))
    gateway, bots = (cleanup(ThreadStack(settings, services=[one])) for one in ("gateway", "bots"))
    admin.do("/api/admin/bots", game="tictactoe", count=3, wait=True, think_seconds=0)
    other_games = [REALMS[realm].games[0] for realm in REALMS if realm != "hanze"]
    for game in ("reversi", *other_games):
        admin.do("/api/admin/bots", game=game, wait=True)
    admin.do("/api/admin/bots?game=reversi", "DELETE")
    until(lambda: "reversibot1" not in names_online(admin.stack, "hanze"))
    admin.do("/api/admin/realms/hanze/kick", player="TicTacToeBot3")
    cup = admin.start("tictactoe", paused=True)

    def listed():
        return {bot["name"]: bot["connected"] for bot in admin.do("/api/admin/bots", "GET")}

    entrants = {"tictactoebot1", "tictactoebot2"}
    kept = [*entrants, *(f"{game}bot1" for game in other_games)]
    for name, service in (("bots", bots), ("gateway", gateway)):
        until(lambda: listed() == dict.fromkeys(kept, True))
        service.stop()
        until(lambda: listed() == dict.fromkeys(kept, False))
        cleanup(ThreadStack(settings, services=[name]))
    cup.steer("resume")
    assert [one["status"] for one in pairings(cup.finished())] == ["played"]
    assert names_online(admin.stack, "hanze") == entrants
    until(lambda: listed() == dict.fromkeys(kept, True))


def test_a_player_whose_next_match_starts_at_a_walkover_is_not_absent_from_it(serve):
    cup = Cup(serve(), ["ann", "bob", "cy", "away"], absent=["away"], patience_seconds=600)
    cup.win_next(["ann", "bob", "cy"])
    # Round 2 runs ahead, so one of these players also has an open match of round 1 against away.
    match, _ = cup.next_match()
    cup.tournament.steer("pause")
    cup.admin.do(f"/api/admin/matches/{match}/abort?replay=true")
    cup.tournament.once(lambda now: not now["live_matches"])
    cup.admin.do(f"{cup.path}/entrants/away", "DELETE")
    cup.tournament.steer("resume")
    first = pairings(cup.tournament.once(lambda now: now["progress"]["done"] > 1))
    (walkover,) = [one for one in first[:2] if one["status"] == "walkover"]
    assert [seat["player"] for seat in walkover["players"] if seat["absent"]] == ["away"]
