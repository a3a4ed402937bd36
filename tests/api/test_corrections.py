"""Tests with real clients what is rated, and how voiding and seasons change the highscores."""

import pytest

from api_service.recording import _maintenance as maintenance
from tests.hanze.dialogue import EARLIER, first_wins, in_match, logged_in, pair, play
from tests.hexchess import dialogue as hexchess
from tests.okey import dialogue as okey
from tests.roborally import dialogue as roborally
from tests.support.stacks import run_bots
from tests.support.waiting import until


@pytest.fixture
def stack(serve):
    stack = serve(
        hanze=EARLIER, okey=okey.QUICK, roborally={"max_silent_turns": 1}, admin_token="secret"
    )
    stack.http.headers["Authorization"] = "Bearer secret"
    return stack


def entries(stack, game="tictactoe", **query):
    found = stack.get("/api/highscores", game=game, **query)["entries"]
    return {entry["player"]: entry for entry in found}


def post(stack, path, **body):
    return stack.http.post(f"/api/{path}", json=body).raise_for_status().json()


def test_throwaway_names_that_give_up_at_once_move_no_rating(stack):
    farmer = logged_in(stack, "farmer")
    for number in range(6):
        _, throwaway = pair(farmer, logged_in(stack, f"throwaway{number}"))
        if number % 3 == 2:  # It makes no difference whether the winner has moved.
            assert farmer.ask("move 4") == "OK"
        throwaway.send("forfeit") if number % 2 else throwaway.close()
        farmer.skip_to("SVR GAME WIN")
    assert not any(match["rated"] for match in stack.recorded(6))
    scores = entries(stack)
    assert (scores["farmer"]["wins"], scores["throwaway0"]["losses"]) == (6, 1)
    assert {entry["rating"] for entry in scores.values()} == {0}

    _, quitter = pair(farmer, logged_in(stack, "quitter"))
    play(farmer, quitter, [0, 1])
    quitter.send("forfeit")
    assert stack.recorded(7)[0]["rated"]
    assert entries(stack)["farmer"]["rating"] > 0 > entries(stack)["quitter"]["rating"]


@pytest.mark.parametrize("reason", ["illegal_move", "time_out"])
def test_a_loss_by_any_fault_is_rated_only_after_a_legal_move(serve, reason):
    stack = serve(hanze={**EARLIER, "turn_seconds": 1 if reason == "time_out" else 30})
    farmer = logged_in(stack, "farmer")
    for number, moves in enumerate([[4], [4, 0, 8]], 1):
        _, loser = pair(farmer, logged_in(stack, f"loser{number}"))
        play(farmer, loser, moves)
        if reason == "illegal_move":
            loser.send("move 4")
        farmer.skip_to("SVR GAME WIN")
        match, own = stack.recorded(number)[0], entries(stack)["farmer"]
        assert (match["reason"], own["wins"]) == (reason, number)
        assert match["rated"] == (own["rating"] > 0) == (len(moves) > 1)


def test_in_a_tournament_a_forfeit_before_any_move_is_rated(stack):
    ann, _ = (logged_in(stack, name) for name in ("ann", "bo"))
    post(stack, "tournaments", game="tictactoe", pause_seconds=0)
    ann.skip_to("SVR GAME MATCH")
    ann.send("forfeit")
    assert stack.recorded(1)[0]["rated"] and entries(stack)["bo"]["rating"] > 0


@pytest.mark.parametrize("loser_moves", [False, True])
def test_a_table_is_unrated_only_if_none_of_its_losers_has_moved(stack, loser_moves):
    ant, bee, _ = table = hexchess.in_game(stack)
    if loser_moves:
        hexchess.play(ant, "0 1 0 2", table)
    ant.close()
    bee.close()
    assert stack.recorded(1)[0]["rated"] == loser_moves
    winner = entries(stack, "hexchess")["cat"]
    assert (winner["wins"], winner["rating"] > 0) == (1, loser_moves)


def test_a_table_whose_losers_never_answer_is_unrated(serve):
    stack = serve(hexchess={"turn_seconds": 1})
    hexchess.in_game(stack)
    (match,) = stack.recorded(1)
    assert (match["reason"], match["rated"]) == ("time_out", False)
    assert entries(stack, "hexchess")["cat"]["wins"] == 1


def test_a_race_that_the_other_leaves_at_the_start_is_unrated(stack):
    ada, bob = roborally.registered(stack, "Ada", "Bob")
    roborally.gather([ada, bob])
    ada.send("SET_TIMEOUTS | 1 | 0 | 0 | 0 | 0", "START_GAME")
    bob.skip_to("CHOOSE")
    bob.send("LEAVE_GAME")
    (match,) = stack.recorded(1)
    verdicts = {seat["player"]: seat["verdict"] for seat in match["players"]}
    assert verdicts == {"Ada": "win", "Bob": "loss"} and not match["rated"]


def test_voiding_and_its_undo_show_at_once(stack):
    alice, bob = table = in_match(stack)
    (running,) = stack.get("/api/matches")["matches"]
    assert stack.http.post(f"/api/admin/matches/{running['id']}/void").status_code == 409
    first_wins(*table)
    after_one = entries(stack)
    first_wins(*pair(bob, alice))
    first_wins(*pair(logged_in(stack, "cheat"), bob))
    after_all, (_, second, _) = entries(stack), stack.recorded(3)

    assert post(stack, "admin/players/void", player=" CHEAT", game="Tic-tac-toe")["changed"] == 1
    assert post(stack, f"admin/matches/{second['id']}/void")["recounting"] is False
    assert post(stack, f"admin/matches/{second['id']}/void")["changed"] == 0
    assert entries(stack) == after_one
    voided = stack.get("/api/matches", voided=True)["matches"]
    assert [(one["voided"], one["players"][0]["rating"]) for one in voided] == [(True, None)] * 2
    assert stack.get("/api/matches", voided=False)["total"] == 1

    post(stack, f"admin/matches/{second['id']}/unvoid")
    post(stack, "admin/players/unvoid", player="cheat")
    assert entries(stack) == after_all


def test_a_recount_that_outlasts_its_request_goes_on_at_once(request, monkeypatch):
    monkeypatch.setattr(maintenance, "_IDLE_S", 3600)
    stack = request.getfixturevalue("stack")
    first_wins(*in_match(stack))
    (match,) = stack.recorded(1)
    monkeypatch.setattr(maintenance, "_MAX_CATCH_UP_S", 0)
    post(stack, f"admin/matches/{match['id']}/void")
    until(lambda: not entries(stack))


def test_bad_corrections_get_a_4xx_with_the_cause(stack):
    for path, body, status, cause in [
        ("matches/65/void", {}, 404, "no match 65"),
        ("matches/63/unvoid", {}, 404, "no match 63"),
        (f"matches/{2**63}/void", {}, 422, "match_id"),
        ("players/void", {"player": "nobody\0"}, 404, "Nobody called"),
        ("players/void", {"player": "a", "game": "go"}, 404, "Unknown game"),
        ("players/void", {"player": "a", "season": 2**70}, 404, "Unknown season"),
        ("players/erase", {"player": ""}, 422, "player"),
        ("players/erase", {"name": "a"}, 422, "player"),
    ]:
        answer = stack.http.post(f"/api/admin/{path}", json=body)
        assert (answer.status_code, cause in answer.json()["detail"]) == (status, True), path


def test_the_protocols_own_lists_follow_voids_and_seasons(stack):
    winner = okey.from_starter(okey.in_game(stack))[0]
    winner.win_by_cheating()
    *losers, _ = hexchess.in_game(stack)
    for loser in losers:
        loser.close()
    matches = stack.recorded(2)
    asker = hexchess.named(stack, "asker")

    def listed():
        asker.say("Get", "#highscores")
        asker.say("Get", "#players")
        is_in_hexchess = asker.line().startswith("#1")
        if is_in_hexchess:
            asker.line()
        return is_in_hexchess, winner.request("HIGH") != [""]

    assert listed() == (True, True)
    for verb, expected in (("void", False), ("unvoid", True)):
        for match in matches:
            post(stack, f"admin/matches/{match['id']}/{verb}")
        assert listed() == (expected, expected)
    post(stack, "seasons", name="next")
    assert listed() == (False, False)


def test_the_servers_own_bots_can_be_left_out_whatever_they_are_called(stack):
    post(stack, "admin/bots", game="tictactoe", name="sparring", matches=1, think_seconds=0)
    run_bots(stack.bot_options("tictactoe", 1, name="student", matches=1))
    until(lambda: len(entries(stack)) == 2)
    assert list(entries(stack, bots=False)) == ["student1"]


def test_a_cursor_gives_each_match_once_while_running_ones_end(stack):
    tables = [in_match(stack, names=(f"a{n}", f"b{n}")) for n in range(6)]
    first_wins(*tables[2])
    first_wins(*tables[4])
    everything = {match["id"] for match in stack.get("/api/matches")["matches"]}
    page = stack.get("/api/matches", limit=3)
    listed = page["matches"]
    # The cursor has already shown some of these matches, and has not yet shown the others.
    for ending in (tables[1], tables[0], tables[5]):
        first_wins(*ending)
        pair(*ending)
        page = stack.get("/api/matches", limit=1, cursor=page["next_cursor"])
        listed += page["matches"]
    assert sorted(match["id"] for match in listed) == sorted(everything)
    assert page["next_cursor"] is None


def test_the_lobbies_lists_have_cursors_too(stack):
    players = [hexchess.named(stack, f"p{n}") for n in range(5)]
    for player in players:
        player.say("Txt", "hello")
        player.say("Lob", "no number")
    for path, field in (("online", "players"), ("chat", "messages"), ("refusals", "refusals")):
        until(lambda path=path: stack.get(f"/api/{path}")["total"] == 5)
        rows, page = [], {"next_cursor": ""}
        while page["next_cursor"] is not None:
            page = stack.get(f"/api/{path}", limit=2, cursor=page["next_cursor"])
            rows += page[field]
        assert rows == stack.get(f"/api/{path}")[field]
