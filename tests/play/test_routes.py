from concurrent.futures import ThreadPoolExecutor

from api_service.http.routes import play
from game_service import time_outs
from tests.hanze.dialogue import EARLIER, in_match
from tests.support.waiting import until


def add_opponent(stack, address="", **query):
    headers = {"X-Forwarded-For": address} if address else {}
    query = {"game": "tictactoe"} | query
    return stack.http.post("/api/play/opponents", params=query, headers=headers)


def test_a_running_match_is_found_with_the_short_clock_of_a_player_on_trial(serve, monkeypatch):
    def put_second_seat_on_trial(match, _):
        match.on_trial = [1]

    monkeypatch.setattr(time_outs, "carry_over", put_second_seat_on_trial)
    stack = serve(hanze=EARLIER)
    _players = in_match(stack)
    found = stack.get("/api/play/match", game="tictactoe", player="bob")
    assert (found["turn_seconds"], found["first_move_seconds"]) == (120, [120, 2])
    for query in ("game=tictactoe&player=carol", "game=reversi&player=bob", "game=go&player=bob"):
        assert stack.http.get(f"/api/play/match?{query}").status_code == 404


def test_the_rules_give_a_position_and_its_legal_moves(serve):
    stack = serve()
    assert [game["id"] for game in stack.get("/api/play")["games"]] == ["tictactoe", "reversi"]
    opening = stack.get("/api/play/position", game="reversi")
    assert opening["legal_moves"] == ["19", "26", "37", "44"]
    won = stack.get("/api/play/position", game="tictactoe", moves="0,3,1,4,2")
    assert (won["view"]["cells"][:5], won["legal_moves"]) == ([0, 0, 0, 1, 1], [])
    for game, moves, status in (
        ("tictactoe", "0,0", 422),
        ("tictactoe", "0,3,1,4,2,5", 422),
        ("tictactoe", "a", 422),
        ("catan", "", 404),
        ("go", "", 404),
    ):
        answer = stack.http.get("/api/play/position", params={"game": game, "moves": moves})
        assert answer.status_code == status


def test_opponents_that_are_asked_for_at_once_have_names_of_their_own(serve):
    stack = serve()
    with ThreadPoolExecutor() as pool:
        answers = pool.map(lambda _: add_opponent(stack, level="Strong").json(), range(4))
    assert sorted(one["name"] for one in answers) == [f"strongbot{n}" for n in (1, 2, 3, 4)]
    assert "no level 'genius'" in add_opponent(stack, level="genius").json()["detail"]


def test_an_opponent_that_is_not_challenged_leaves_and_makes_room(serve, monkeypatch):
    monkeypatch.setattr(play, "_BOT_IDLE_TIMEOUT_S", 1.5)
    stack = serve(play={"max_bots": 1})
    assert add_opponent(stack).json() == {"name": "casualbot1"}
    until(lambda: add_opponent(stack).status_code == 200)


def test_one_address_cannot_take_all_the_bots(serve):
    stack = serve(play={"max_bots": 2, "max_bots_per_address": 1})
    assert add_opponent(stack, "192.0.2.1").status_code == 200
    assert "for your address" in add_opponent(stack, "192.0.2.1").json()["detail"]
    assert add_opponent(stack, "192.0.2.2").status_code == 200
    assert "All bots are busy" in add_opponent(stack).json()["detail"]
