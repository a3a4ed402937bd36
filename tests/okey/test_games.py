import re

from games.okey import RULES
from lobby_service.realms.okey import LOBBY
from shared.realms.okey.tokens import decode, encode
from tests.okey.dialogue import (
    HANDS,
    NAMES,
    PATIENCE,
    QUICK,
    SPARE,
    WINNING,
    from_starter,
    in_game,
    logged_in,
    start,
)


def play_turns(players, turns):
    """Play turns after the starter's discard. Each player discards the tile that it has drawn."""
    players[0].discard()
    for turn in range(1, turns + 1):
        assert players[turn % 4].draw()
        assert players[turn % 4].discard() == ["t", "f"]


def highscores(client):
    entries = [decode(entry) for entry in decode(client.request("HIGH")[0])]
    assert all(re.fullmatch(r"\d{4}-\d\d-\d\d,\d\d:\d\d", date) for _, date, _ in entries)
    return [(name, int(score)) for name, _, score in entries]


def test_a_turn_is_a_draw_and_then_a_discard(okey):
    ant, bee, *_ = in_game(okey())
    assert bee.request("DRAW") == ["", PATIENCE]
    assert ant.request("DRAW", "m") == ["", "You shall not draw!"]
    assert ant.request("REDY") == [] and ant.unread() == []
    assert ant.discard() == ["t", "f"]
    assert bee.hear() == ["STAT", encode(["", SPARE, "", ""]), "1"]
    assert ant.request("PUTT", SPARE, "") == ["f", "f", PATIENCE]
    assert bee.request("PUTT", SPARE, "") == ["f", "f", "You shall not put a tile!"]
    bee.send("DRAW x", "DRAW e")
    bee.expect(f"+DRAW {SPARE}")
    assert bee.request("PUTT", SPARE, "") == ["f", "f"]
    assert ant.request("RSTA") == [encode([""] * 4), "1"]


def test_highscores_list_the_fewest_rounds_first_and_over_http_no_cheat(okey):
    stack = okey()
    ant, bee, *_ = players = in_game(stack)
    play_turns(players, 7)
    ant.say("PUTT", ant.draw(), encode(WINNING))
    assert ant.lines(3)[1:] == ["PWIN ant", "+PUTT t t"]
    assert highscores(ant) == [("ant", 3)]

    play_turns(start(players), 0)
    bee.draw()
    bee.win_by_cheating()
    start(players)
    ant.request("NAME", "eel")
    assert ant.request("PUTT", SPARE, encode(WINNING)) == ["t", "t"]

    # The win goes to ant, the name under which the player took the seat.
    assert highscores(bee) == [("bee", 1), ("ant", 1), ("ant", 3)]
    assert bee.request("LGAM", "f") == ["f", "1:eel"]
    assert [match["cheated"] for match in stack.recorded(3)] == [False, True, False]
    entries = stack.get("/api/highscores", game="okey")["entries"]
    scores = [(entry["player"], entry["best_score"], entry["played"]) for entry in entries]
    assert scores[0] == ("ant", 1, 2) and ("bee", None, 2) in scores


def test_winc_can_be_switched_off(okey):
    ant = in_game(okey(allow_winc=False))[0]
    ant.send("WINC")
    assert ant.unread() == []


def test_drawing_from_the_empty_main_stack_draws_the_game(okey):
    stack = okey()
    players = in_game(stack)
    play_turns(players, 49)
    assert players[2].draw("e") and players[2].discard() == ["t", "f"]
    assert players[3].draw() == ""
    players[3].expect("EMPT")
    assert players[0].request("LGAM", "f") == ["f", "1:"]
    assert highscores(players[0]) == []
    assert {seat["verdict"] for seat in stack.recorded(1)[0]["players"]} == {"draw"}


def test_a_newcomer_inherits_a_seat_even_after_everyone_has_left(okey):
    stack = okey()
    for player in in_game(stack):
        assert player.request("LLOB") == ["t"]
    eel = logged_in(stack, "eel")
    eel.send("JLOB 1")
    assert eel.hear() == ["STRT", encode(HANDS[0] + [""] * 9), "0"]
    assert [eel.hear()[0] for _ in range(4)] == ["STAT", "+JLOB", "JOND", "NAMS"]
    eel.say("PUTT", SPARE, encode(WINNING))
    eel.expect("PWIN eel", "+PUTT t t")
    assert [seat["player"] for seat in stack.recorded(1)[0]["players"]] == ["eel", *NAMES[1:]]


def test_the_move_limit_draws_the_game(okey):
    stack = okey(move_limit=3)
    players = in_game(stack)
    play_turns(players, 2)
    players[2].expect("EMPT")
    assert stack.recorded(1)[0]["reason"] == "move_limit"


def test_the_clock_plays_for_the_idle_and_the_absent_until_the_game_ends(okey):
    stack = okey(turn_seconds=0.02, abandoned_game_seconds=0.1)
    ant, bee, *_ = in_game(stack)
    bee.close()
    rack = decode(decode(ant.skip_to("+WINC"))[1])  # A second STRT would freeze the real client.
    assert list(filter(None, rack)) == HANDS[0][:-1]
    assert not any(line.startswith("STRT") for line in iter(ant.line, "EMPT"))
    assert stack.recorded(1)[0]["reason"] == "stack_empty"


def test_a_failure_in_the_rules_ends_the_game_as_a_draw_and_the_table_plays_on(okey, monkeypatch):
    stack = okey()
    players = in_game(stack)
    with monkeypatch.context() as patch:
        patch.setattr(type(RULES), "act", lambda *_: 1 / 0)
        players[0].send("DRAW m")
        for player in players:
            player.expect("EMPT")
    stack.recorded(1, "aborted")
    assert start(players)[0].discard() == ["t", "f"]


def test_no_rack_reaches_another_player_or_http_before_the_end(okey, redis_server):
    stack = okey()
    ant, *others = in_game(stack)
    watcher = logged_in(stack, "eel")
    assert others[0].request("PUTT", HANDS[1][0], encode(HANDS[1][1:]))[0] == "f"
    ant.say("putt", SPARE, encode(WINNING))
    ant.request("WINC")
    assert [client.unread() for client in (ant, *others, watcher)] == [[]] * 5
    (match,) = stack.get("/api/matches", status="live")["matches"]
    paths = [f"/api/matches/{match['id']}", "/api/matches", "/api/players/ant", "/api/players/bee"]
    refusals = b"".join(redis_server.client.hvals(*redis_server.client.keys("*okey*refusals*")))
    assert b"PUTT" in refusals and b"putt" in refusals
    shown = "".join(stack.http.get(path).text for path in paths) + str(refusals)
    assert not re.search(r"\d:(RED|BLUE|YELLOW|BLACK)", shown)

    ant.win_by_cheating()
    stack.recorded(1)
    assert HANDS[1][0] in stack.http.get(paths[0]).text


def test_a_game_outlives_a_killed_game_worker_and_a_killed_lobby(serve_processes):
    stack = serve_processes(okey=QUICK, streams={"lease_seconds": 1})
    first, second, third, _ = from_starter(in_game(stack))
    first.discard()
    stack.replace("game")
    assert second.draw() and second.discard() == ["t", "f"]
    third.request("LLOB")
    stack.replace("lobby")
    eel = logged_in(stack, "eel")
    eel.send("JLOB 1")
    eel.await_deal()
    assert eel.hand == third.hand and eel.draw()
    eel.win_by_cheating()
    assert first.skip_to("PWIN") == "PWIN eel"
    assert highscores(first) == [("eel", 1)]
    assert first.request("LGAM", "f") == ["f", "1:eel"]


def test_a_join_that_crosses_the_end_leaves_the_newcomer_free_to_play(okey, monkeypatch):
    stack = okey()
    ant, bee, *others = in_game(stack)
    bee.request("LLOB")
    to_match = LOBBY.to_match

    def end_first(self, match, body, then=None):
        self.abort_match(match, "test")
        to_match(self, match, body, then)

    with monkeypatch.context() as patch:
        patch.setattr(LOBBY, "to_match", end_first)
        bee.send("JLOB 1")
        assert [bee.hear()[0] for _ in range(3)] == ["+JLOB", "JOND", "NAMS"]
    assert start([ant, bee, *others])[1].hand == HANDS[1]
