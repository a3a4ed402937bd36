"""Tests clients that stop answering, or vanish in the middle of a match."""

import contextlib
import sqlite3

import pytest

from games.causes import TimeOut
from games.roborally import turns
from shared._storage.packing import steps_of, unpack_replay
from shared.realms.okey.tokens import decode
from tests.classroom.steps import arrive, states
from tests.hanze.dialogue import logged_in
from tests.okey.dialogue import QUICK, from_starter, in_game
from tests.roborally.dialogue import registered
from tests.support.tournaments import Admin, BackgroundBots, pairings, records
from tests.support.waiting import until


def time_outs_in(stack, match):
    """Return for each time-out of the match whether it came before the full time was up."""
    with contextlib.closing(sqlite3.connect(stack.settings.data_dir / "parlour.sqlite")) as sql:
        ((blob,),) = sql.execute("SELECT replay FROM matches WHERE id = ?", [match["id"]])
    causes = (step.cause for step in steps_of(unpack_replay(blob)))
    return [cause.early for cause in causes if isinstance(cause, TimeOut)]


@pytest.mark.parametrize(("game", "limit"), [("catan", 24), ("okey", 32), ("roborally", 5)])
def test_after_three_time_outs_the_clock_plays_for_a_hung_client_at_once(
    serve, cleanup, game, limit
):
    admin = Admin(serve(okey=QUICK, catan={"answer_seconds": 0}))
    cleanup(BackgroundBots(admin.stack, game, 3, profile="random" if game != "catan" else ""))
    arrive(admin.stack, game, "hung")
    tournament = admin.start(game, rounds=1, move_limit=limit, turn_seconds=2, patience_seconds=0)
    tournament.once(lambda now: states(now)["hung"] != "present")
    tournament.finished()
    (match,) = admin.stack.recorded(1)
    early = time_outs_in(admin.stack, match)
    assert early[:3] == [False] * 3 and len(early) > 5 and all(early[3:])
    assert admin.stack.get(f"/api/matches/{match['id']}/replay")["stopped"] is None


def test_whoever_acts_again_has_the_whole_clock_again(serve):
    stack = serve(okey=QUICK | {"turn_seconds": 1, "move_limit": 20})
    players = in_game(stack)
    waking, *others = from_starter(players)
    for round_ in range(5):
        for player in others:
            while decode(player.skip_to("STAT"))[2] != str(players.index(player)):
                pass
            player.draw()
            assert player.discard() == ["t", "f"]
            if round_ == 3 and player is others[0]:
                waking.send("DRAW m")  # The client acts out of turn.
    assert time_outs_in(stack, stack.recorded(1)[0]) == [False, False, False, True, False]


def test_in_duels_the_count_goes_from_match_to_match_until_the_client_acts(serve, cleanup):
    admin = Admin(serve())
    cleanup(BackgroundBots(admin.stack, "tictactoe", 3))
    hung = logged_in(admin.stack, "hung")
    tournament = admin.start("tictactoe", turn_seconds=2.5, twice=True)
    tournament.once(lambda now: states(now)["hung"] == "unresponsive")
    tournament.once(lambda now: records(now)["hung"][2] == 4)
    tournament.steer("pause")
    until(lambda: not tournament.now()["live_matches"])
    lost = admin.stack.get("/api/matches", player="hung", status="finished")["matches"][::-1]
    assert [time_outs_in(admin.stack, match) for match in lost[:4]] == [[False]] * 3 + [[True]]
    hung.send("move 4")
    tournament.once(lambda now: states(now)["hung"] == "present")


@pytest.mark.parametrize("game", ["catan", "okey"])
def test_the_clock_plays_on_for_a_crashed_client_and_it_comes_last(serve, cleanup, game):
    admin = Admin(serve(okey=QUICK))
    cleanup(BackgroundBots(admin.stack, game, 3))
    crashing = arrive(admin.stack, game, "crash")
    tournament = admin.start(
        game, rounds=1, move_limit=12, patience_seconds=0, turn_seconds=60 if game == "catan" else 2
    )
    crashing.close()
    final = tournament.finished(60)
    (match,) = admin.stack.recorded(1)
    *others, last = sorted(match["players"], key=lambda seat: seat["rank"])
    assert (last["player"], last["verdict"]) == ("crash", "loss") and match["reason"] != "left"
    assert last["rank"] > others[-1]["rank"] and final["standings"][-1]["points"] == -1
    highscores = admin.stack.get("/api/highscores", game=game)["entries"]
    assert records(final) == records({"standings": highscores})


@pytest.mark.parametrize("game", ["roborally", "catan", "okey"])
def test_a_match_that_everyone_leaves_counts_for_nobody_anywhere(serve, game):
    admin = Admin(serve(okey=QUICK))
    names = ["ann", "bob", "cas", "dex"]
    clients = [arrive(admin.stack, game, name) for name in names]
    tournament = admin.start(
        game, rounds=1, patience_seconds=0, turn_seconds=0.5 if game == "okey" else 60
    )
    for client in clients:
        client.close()
    final = tournament.finished()
    assert [one["status"] for one in pairings(final)] == ["void"]
    assert set(records(final).values()) == {(0, 0, 0)}
    assert {row["points"] for row in final["standings"]} == {0}
    assert not any(seat["verdict"] for seat in admin.stack.recorded(1)[0]["players"])
    assert admin.stack.get("/api/highscores", game=game)["entries"] == []


def test_the_first_robot_out_does_not_win_a_race_that_all_then_leave(serve, monkeypatch):
    def line_up(race, step, line_up=turns.line_up):
        race.robots[0].standing, race.finishers = "eliminated", [0]
        line_up(race, step)

    monkeypatch.setattr("games.roborally.turns.line_up", line_up)
    admin = Admin(serve())
    clients = registered(admin.stack, "ann", "bob", "cas")
    tournament = admin.start("roborally", rounds=1)
    for client in clients:
        client.close()
    assert [seat["rank"] for seat in admin.stack.recorded(1)[0]["players"]] == [1, 2, 2]
    assert {(row["points"], row["played"]) for row in tournament.finished()["standings"]} == {
        (0, 0)
    }
