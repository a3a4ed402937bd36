"""Tests real processes that are killed or frozen in the middle of play."""

import time

from shared._storage.packing import pack
from tests.hanze.dialogue import (
    EARLIER,
    YOUR_TURN,
    ended,
    first_wins,
    in_match,
    logged_in,
    moved,
    pair,
)
from tests.support.waiting import until

DRAWN_GAME = [4, 0, 1, 7, 6, 2, 5, 3, 8]


def game_owners(redis_server):
    return {lease.split(b":")[0] for lease in redis_server.client.hvals("parlour:game.leases")}


def test_fifty_matches_outlive_a_killed_game_worker(serve_processes, redis_server, record_property):
    stack = serve_processes(extra=["game"], hanze=EARLIER)
    until(lambda: len(game_owners(redis_server)) == 2 and stack.is_ready())
    names = [(f"x{number}", f"o{number}") for number in range(50)]
    tables = [in_match(stack, names=both) for both in names]

    for turn, cell in enumerate(DRAWN_GAME):
        for index, table in enumerate(tables):
            # At this point some moves are stored, some are on their way, and some are still to
            # come.
            if (turn, index) == (4, 25):
                stack.kill("game")
                killed_at = time.monotonic()
            table[turn % 2].send(f"move {cell}")
        for table, both in zip(tables, names, strict=True):
            table[turn % 2].expect("OK", moved(both[turn % 2], cell))
            following = ended("DRAW") if turn == 8 else YOUR_TURN
            table[1 - turn % 2].expect(moved(both[turn % 2], cell), following)
        if turn == 4:
            record_property("resumed_after_s", time.monotonic() - killed_at)

    for first, second in tables:
        first.expect(ended("DRAW"))
        assert first.ask("forfeit") == second.ask("forfeit"), "nothing was announced twice"
    assert {match["reason"] for match in stack.recorded(50)} == {"played_out"}
    scores = stack.get("/api/highscores", game="tictactoe", limit=200)["entries"]
    assert [(entry["played"], entry["draws"]) for entry in scores] == [(1, 1)] * 100


def test_nobody_loses_on_time_while_the_only_worker_is_away(serve_processes):
    stack = serve_processes(hanze={"first_mover": "earlier"})
    alice, bob = logged_in(stack, "alice"), logged_in(stack, "bob")
    assert alice.ask("challenge bob Tic-tac-toe 2") == "OK"
    bob.line()
    bob.send("challenge accept 0")
    alice.skip_to("SVR GAME YOURTURN")
    stack.replace("game")  # The dead worker's lease lasts longer than the turn.

    assert alice.ask("move 4") == "OK"
    alice.expect(moved("alice", 4), ended("WIN", comment="Turn timelimit reached"))


def test_a_worker_frozen_past_its_lease_changes_nothing_when_it_wakes(
    serve_processes, redis_server
):
    stack = serve_processes(hanze=EARLIER)
    alice, bob = in_match(stack)
    with stack.frozen("game"):
        alice.send("move 4")  # The frozen worker's blocked read receives this move too.
        stack.start("game")
        alice.expect("OK", moved("alice", 4))
    until(lambda: len(game_owners(redis_server)) == 2)

    bob.expect(moved("alice", 4), YOUR_TURN)
    assert bob.ask("move 0") == "OK"
    alice.expect(moved("bob", 0), YOUR_TURN)


def test_names_subscriptions_and_challenges_outlive_a_killed_lobby(serve_processes):
    stack = serve_processes(hanze=EARLIER)
    alice, bob, carol, dave = (logged_in(stack, name) for name in ("al", "bob", "carol", "dave"))
    assert alice.ask("subscribe Reversi") == carol.ask("challenge dave Reversi") == "OK"
    dave.line()
    stack.replace("lobby")

    bob.send("get playerlist", "subscribe Reversi")
    bob.expect("OK", 'SVR PLAYERLIST ["al", "bob", "carol", "dave"]', "OK")
    assert 'OPPONENT: "al"' in bob.line()
    assert dave.ask("challenge accept 0") == "OK"
    assert 'OPPONENT: "carol"' in dave.line()


def test_replies_keep_their_order_and_results_their_count_across_killed_chat_and_api(
    serve_processes,
):
    stack = serve_processes(hanze=EARLIER)
    alice, bob = in_match(stack)
    stack.kill("api")
    first_wins(alice, bob)
    stack.kill("chat")
    alice.send("message hello", "get gamelist", "forfeit")
    stack.start("chat")
    stack.start("api")

    alice.expect("OK", "OK", 'SVR GAMELIST ["Reversi", "Tic-tac-toe"]')
    assert alice.line().startswith("ERR")
    until(stack.is_ready)
    first_wins(*pair(alice, bob))
    stack.recorded(2)
    assert stack.get("/api/players/alice")["games"][0]["wins"] == 2


def test_a_stopped_worker_hands_over_without_waiting_for_its_lease(serve_processes, redis_server):
    stack = serve_processes(extra=["game"], hanze=EARLIER, streams={"lease_seconds": 3600})
    until(lambda: len(game_owners(redis_server)) == 2)
    tables = [in_match(stack, names=(f"x{n}", f"o{n}")) for n in range(8)]
    leaving = stack.running("game")[0]
    leaving.terminate()

    assert leaving.wait() == 0
    for table in tables:
        first_wins(*table)


def test_a_match_whose_replay_is_damaged_still_ends_and_counts(serve_processes, redis_server):
    stack = serve_processes(hanze=EARLIER)
    table = in_match(stack)
    stack.kill("game")
    (key,) = redis_server.client.keys("parlour:game:*:replays")
    (match,) = redis_server.client.hkeys(key)
    redis_server.client.hset(key, match, pack({"names": 7}))
    stack.start("game")

    first_wins(*table)
    assert stack.recorded(1)[0]["reason"] == "played_out"
