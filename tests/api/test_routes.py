from urllib.parse import quote

import pytest

from tests.hanze.dialogue import EARLIER, first_wins, in_match, logged_in, pair, play
from tests.support.postgres_server import PostgresServer
from tests.support.stacks import ThreadStack
from tests.support.waiting import until

ODD_NAME = "a/b %_?#<ü>"


@pytest.fixture
def stack(serve, database_url):
    """Give a server with three finished matches and a running one.

    Alice has beaten Bob twice and the player with the odd name once. She is playing Reversi against
    Bob.
    """
    stack = serve(hanze=EARLIER, database_url=database_url)
    alice, bob, odd = (logged_in(stack, name) for name in ("Alice", "bob", ODD_NAME))
    for loser in (bob, bob, odd):
        first_wins(*pair(alice, loser))
    play(*pair(alice, bob, "Reversi"), [19])
    return stack


def test_highscores_are_ranked_sorted_and_paged(stack):
    scores = stack.get("/api/highscores", game="tictactoe")
    assert (scores["game"], scores["total"]) == ("tictactoe", 3)
    assert scores["entries"][0] | {"rating": None} == {
        "rank": 1,
        "player": "Alice",
        "rating": None,
        "best_score": 1,
        "played": 3,
        "wins": 3,
        "draws": 0,
        "losses": 0,
        "uncertainty": pytest.approx(7.6, abs=0.1),
        "provisional": True,
        "bot": False,
    }
    page = stack.get("/api/highscores", game="tictactoe", sort="played", limit=1, offset=1)
    assert [(entry["rank"], entry["player"]) for entry in page["entries"]] == [(2, "bob")]
    assert stack.get("/api/highscores", game="reversi")["entries"] == []


def test_players_are_found_by_any_name_and_have_a_history(stack):
    (record,) = stack.get("/api/players/ALICE")["games"]
    ratings = [point["rating"] for point in record["history"]]
    assert len(ratings) == 3 and ratings == sorted(ratings) and ratings[-1] == record["rating"]
    assert stack.get(f"/api/players/{quote(ODD_NAME, safe='')}")["player"] == ODD_NAME
    assert stack.get("/api/players", search="%")["players"] == [ODD_NAME]
    assert stack.get("/api/players")["total"] == 3
    assert stack.http.get("/api/players/no%00body").status_code == 404


def test_matches_list_the_live_ones_first_and_page_across_both(stack):
    everything = stack.get("/api/matches")
    assert [match["status"] for match in everything["matches"]] == ["live"] + ["finished"] * 3
    pages = [stack.get("/api/matches", limit=1, offset=n) for n in range(5)]
    assert [match for page in pages for match in page["matches"]] == everything["matches"]
    assert {page["total"] for page in pages} == {4}
    assert stack.get("/api/matches", player="BOB")["total"] == 3
    assert stack.get("/api/matches", player=ODD_NAME)["total"] == 1
    assert stack.get("/api/matches", game="tictactoe", status="live")["total"] == 0


def test_a_live_match_shows_its_position_and_a_finished_one_its_events(stack):
    running, finished = stack.get("/api/matches", limit=2)["matches"]
    live = stack.get(f"/api/matches/{running['id']}")
    assert (live["view"]["cells"][19], live["view"]["to_move"], live["events"]) == (0, 1, [])
    events = stack.get(f"/api/matches/{finished['id']}")["events"]
    moves = [(e["event"]["move"], e["seats"]) for e in events if e["event"]["type"] == "duel.Moved"]
    assert moves == [(cell, [0, 1]) for cell in "03142"]


def test_bad_requests_get_a_clear_4xx(serve):
    http = serve().http
    for path in ("highscores?game=go", "highscores", "matches?game=go", "players/al?game=go"):
        answer = http.get(f"/api/{path}")
        assert answer.is_client_error and "tictactoe, reversi" in answer.json()["detail"]
    for query in ("limit=0", "limit=1001", "offset=-1", f"offset={2**70}", "sort=name;--"):
        assert http.get(f"/api/highscores?game=reversi&{query}").status_code == 422
    assert [http.get(f"/api/matches/{n}").status_code for n in (63, 2**70, "x")] == [404, 422, 422]


def test_openapi_describes_every_answer_and_metrics_are_served(serve):
    stack = serve()
    for path, methods in stack.get("/openapi.json")["paths"].items():
        for method in methods.values():
            for content in method["responses"].get("200", {}).get("content", {}).values():
                assert content["schema"], path
    assert "parlour_recorded_results_total" in stack.http.get("/metrics").text
    assert stack.get("/healthz")["status"] == stack.get("/readyz")["status"] == "ok"


def test_the_stack_is_ready_without_summoned_bots_but_not_without_chat(make_settings, cleanup):
    settings = make_settings()
    stack = cleanup(ThreadStack(settings, services=("gateway", "lobby", "game", "api")))
    assert stack.http.get("/readyz").json()["missing"] == ["chat"]
    cleanup(ThreadStack(settings, services=("chat",)))
    assert stack.is_ready()


def test_play_goes_on_while_sql_is_away_and_the_results_arrive_once(serve, cleanup, redis_server):
    postgres = cleanup(PostgresServer())
    stack = serve(hanze=EARLIER, database_url=postgres.new_database())
    table = in_match(stack)
    postgres.stop()
    first_wins(*table)
    first_wins(*pair(*table))
    until(lambda: redis_server.client.hlen("parlour:results:0:unrecorded") == 2)
    assert stack.http.get("/api/highscores?game=tictactoe").status_code == 503
    assert stack.http.get("/readyz").json()["missing"] == ["sql"]

    postgres.start()
    stack.recorded(2)
    assert stack.get("/api/players/alice")["games"][0]["wins"] == 2
    until(lambda: not redis_server.client.exists("parlour:results:0:unrecorded"))
