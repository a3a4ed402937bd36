from itertools import combinations

from tests.hanze.dialogue import ended, first_wins, logged_in, meet, play
from tests.support.tournaments import Admin, BackgroundBots, pairings, records

DRAWN = [0, 1, 2, 4, 3, 5, 7, 6, 8]


def log_in(admin, *names):
    return {name: logged_in(admin.stack, name) for name in names}


def test_twelve_bots_that_only_log_in_play_66_matches_from_one_post(serve, cleanup):
    stack = serve()
    crowd = cleanup(BackgroundBots(stack, "tictactoe", 12))
    tournament = Admin(stack).start("tictactoe", format="round_robin").finished()
    matches = stack.recorded(66)
    met = sorted(sorted(seat["player"] for seat in match["players"]) for match in matches)
    assert met == sorted(map(sorted, combinations(crowd.names, 2)))
    assert {match["id"] for match in matches} == {one["match"] for one in pairings(tournament)}
    assert {match["tournament"] for match in matches} == {tournament["id"]}
    highscores = stack.get("/api/highscores", game="tictactoe")["entries"]
    assert records(tournament) == records({"standings": highscores})
    assert all(row["points"] == row["wins"] - row["losses"] for row in tournament["standings"])
    done = {"round": 11, "rounds": 11, "done": 66, "playing": 0, "total": 66}
    assert tournament["progress"] == done


def test_bots_finish_a_swiss_and_a_knockout_with_odd_numbers(serve, cleanup):
    admin = Admin(serve())
    cleanup(BackgroundBots(admin.stack, "reversi", 7))
    swiss = admin.start("reversi", format="swiss").finished()
    assert (swiss["progress"]["rounds"], swiss["progress"]["done"]) == (3, 9)
    assert sorted(row["byes"] for row in swiss["standings"]) == [0] * 4 + [1] * 3
    knockout = admin.start("reversi", format="knockout").finished()
    assert [row["rank"] for row in knockout["standings"]] == [1, 2, 3, 3, 5, 5, 5]
    assert knockout["winners"] == [pairings(knockout)[-1]["advances"]]
    listed = admin.stack.get("/api/tournaments", game="reversi")["tournaments"]
    assert [one["id"] for one in listed] == [knockout["id"], swiss["id"]]


def test_the_lobby_is_closed_while_a_tournament_is_on(admin):
    clients = log_in(admin, "ann", "bob")
    tournament = admin.start("tictactoe")
    first, second = meet(clients, "ann", "bob")
    late = log_in(admin, "cas", "dex")
    assert late["cas"].ask("challenge dex Reversi") == "ERR Tournament in progress"
    assert first.ask("challenge dex Reversi") == "ERR Currently in match"
    for client in late.values():
        assert client.ask("subscribe Reversi") == "OK"
    assert tournament.now()["progress"]["playing"] == admin.stack.get("/api/matches")["total"] == 1
    first_wins(first, second)
    meet(late, "cas", "dex")
    assert set(records(tournament.finished())) == {"ann", "bob"}


def test_without_patience_a_leaver_loses_what_is_due_while_away_and_then_plays_on(admin):
    clients = log_in(admin, "ann", "bob", "cas")
    tournament = admin.start("tictactoe", players=["ANN", "bob", "cas"], patience_seconds=0)
    meet(clients, "bob", "cas")
    clients["cas"].close()
    clients["bob"].expect(ended("WIN", comment="Client disconnected"))
    first, second = meet(clients, "ann", "bob")
    first_wins(first, second)
    final = tournament.finished()
    assert [one["status"] for one in final["rounds"][1]["pairings"]] == ["walkover", "bye"]
    assert records(final)["cas"] == (0, 0, 2)


def test_a_player_returns_by_logging_in_under_the_same_name(admin):
    clients = log_in(admin, "ann", "bob")
    tournament = admin.start("tictactoe", twice=True)
    meet(clients, "ann", "bob")
    tournament.steer("pause")
    clients["bob"].close()
    assert tournament.once(lambda now: now["progress"]["round"] == 2)["paused_by"] == "admin"
    clients |= log_in(admin, "BOB")
    assert tournament.now()["progress"]["playing"] == 0
    assert tournament.steer("resume")["status"] == "running"
    meet(clients, "ann", "BOB")
    assert clients["ann"].ask("forfeit") == "OK"
    final = tournament.finished()
    assert records(final) == {"ann": (1, 0, 1), "bob": (1, 0, 1)}
    assert len({one["players"][0]["player"] for one in pairings(final)}) == 2
    assert sorted(final["winners"]) == ["ann", "bob"]


def test_after_three_draws_in_a_knockout_the_better_seed_advances(admin):
    clients = log_in(admin, "ann", "bob")
    tournament = admin.start("tictactoe", format="knockout", players=["bob", "ann"])
    for starter in ("bob", "ann", "bob"):
        first, second = meet(clients, "ann", "bob")
        assert first is clients[starter]
        assert play(first, second, DRAWN) == ended("DRAW")
    final = tournament.finished()
    assert [one["advances"] for one in pairings(final)] == [None, None, "bob"]
    assert final["winners"] == ["bob"] and final["progress"]["total"] == 3


def test_those_in_a_match_are_entered_too_unless_only_the_idle_are_asked_for(admin):
    clients = log_in(admin, "ann", "bob")
    for name in clients:
        assert clients[name].ask("subscribe Tic-tac-toe") == "OK"
    first, second = meet(clients, "ann", "bob")
    refusal = admin.refusal("/api/tournaments", game="reversi", include_busy=False)
    assert "0 of 2 players are idle" in refusal[1]
    log_in(admin, "cas", "dex")
    idle = admin.start("reversi", paused=True, include_busy=False).steer("cancel")
    assert sorted(idle["players"]) == ["cas", "dex"]
    assert idle["left_out"] == [{"player": name, "reason": "busy"} for name in ("ann", "bob")]
    everyone = admin.start("reversi", format="swiss")
    assert (len(everyone.now()["players"]), everyone.now()["left_out"]) == (4, [])
    assert sorted(everyone.now()["waiting_for"]) == ["ann", "bob"]
    first_wins(first, second)
    assert everyone.once(lambda now: now["progress"]["playing"] == 2)["waiting_for"] == []


def test_cancelling_aborts_the_running_match_and_frees_the_lobby(admin):
    clients = log_in(admin, "ann", "bob")
    tournament = admin.start("reversi", twice=True)
    meet(clients, "ann", "bob")
    assert admin.refusal("/api/tournaments", game="tictactoe")[0] == 409
    cancelled = tournament.steer("cancel")
    assert (cancelled["status"], cancelled["winners"]) == ("cancelled", [])
    for client in clients.values():
        client.expect(ended("DRAW", comment="Match aborted"))
    assert admin.stack.recorded(1, "aborted")[0]["reason"] == "tournament_cancelled"
    assert clients["ann"].ask("challenge bob Reversi") == "OK"
    assert admin.refusal(f"{tournament.path}/resume")[0] == 409


def test_a_match_that_the_admin_aborts_is_played_again_only_on_request(admin):
    clients = log_in(admin, "ann", "bob")
    tournament, aborted = admin.start("reversi"), []
    for replay in (True, True, True, False):
        meet(clients, "ann", "bob")
        aborted += tournament.now()["live_matches"]
        admin.do(f"/api/admin/matches/{aborted[-1]}/abort?replay={replay}")
    final = tournament.finished()
    (pairing,) = pairings(final)
    assert (pairing["status"], pairing["aborted_matches"]) == ("void", aborted)
    assert records(final) == {"ann": (0, 0, 0), "bob": (0, 0, 0)}


def test_a_match_whose_rules_keep_failing_is_given_up_after_three_tries(admin, monkeypatch):
    log_in(admin, "ann", "bob")
    monkeypatch.setattr("games.duel.DuelRules.start", lambda *_: 1 / 0)
    (pairing,) = pairings(admin.start("reversi").finished())
    assert (pairing["status"], len(pairing["aborted_matches"])) == ("void", 3)


def test_rounds_are_five_seconds_apart_unless_asked_otherwise(admin):
    clients = log_in(admin, "ann", "bob")
    usual = admin.do("/api/tournaments", game="tictactoe", paused=True)
    assert (usual["pause_seconds"], usual["format"]) == (5, "round_robin")
    admin.do(f"/api/tournaments/{usual['id']}/cancel")
    tournament = admin.start("tictactoe", twice=True, pause_seconds=600)
    first_wins(*meet(clients, "ann", "bob"))
    resting = tournament.once(lambda now: now["progress"]["round"] == 2)
    assert resting["next_match_at"] and resting["live_matches"] == []


def test_a_silent_player_loses_on_the_tournaments_own_clock(admin):
    log_in(admin, "ann", "bob")
    (pairing,) = pairings(admin.start("reversi", turn_seconds=0.1).finished(30))
    assert pairing["reason"] == "time_out"
    assert [seat["verdict"] for seat in pairing["players"]] == ["loss", "win"]


def test_with_patience_a_match_waits_for_a_player_who_is_not_there_yet(admin):
    clients = log_in(admin, "ann")
    tournament = admin.start("reversi", players=["ann", "bob"], patience_seconds=600)
    assert tournament.now()["waiting_for"] == ["bob"]
    meet(clients | log_in(admin, "bob"), "ann", "bob")
