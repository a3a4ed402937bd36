import pytest
from sqlmodel import SQLModel

from api_service.storage import erasing
from api_service.storage.database import open_database
from api_service.storage.recording import record
from games import causes
from tests.api import results
from tests.api.results import finish_corrections, played, replay
from tests.api.standings import approximately, stored_standings
from tests.hanze.dialogue import EARLIER, first_wins, logged_in, meet, pair
from tests.hexchess import dialogue as hexchess
from tests.okey import dialogue as okey
from tests.roborally import dialogue as roborally
from tests.support.waiting import until

NAME = "Zenobia"


def erase(stack, name=NAME):
    headers = {"Authorization": "Bearer secret"}
    return stack.http.post("/api/admin/players/erase", json={"player": name}, headers=headers)


def has_name(value):
    return NAME.lower() in repr(value).lower()


def keys_with_name(redis):
    readers = {b"hash": redis.hgetall, b"stream": redis.xrange, b"string": redis.get}
    return [key for key in redis.scan_iter() if has_name(readers.get(redis.type(key), bool)(key))]


def sql_rows(stack):
    engine = open_database(stack.settings)
    with engine.connect() as sql:
        rows = {t.name: sql.execute(t.select()).all() for t in SQLModel.metadata.sorted_tables}
    engine.dispose()
    return {name: [tuple(row) for row in found] for name, found in rows.items()}


def test_an_erased_name_is_in_no_store(serve, database_url, redis_server, tmp_path):
    races = {"max_silent_turns": 1, "replay_dir": tmp_path / "replays", "statistics": True}
    stack = serve(database_url=database_url, admin_token="secret", hanze=EARLIER, roborally=races)
    duellists = {name: logged_in(stack, name) for name in ("ann", "bo", NAME.upper())}
    ann, bo, duellist = duellists.values()
    first_wins(*pair(ann, bo))
    without = stack.get("/api/highscores", game="tictactoe")
    first_wins(*pair(duellist, ann))
    duellist.ask("nonsense")
    ann.ask(f"challenge {NAME} Go")
    order = {"game": "tictactoe", "players": ["bo", NAME.upper()], "pause_seconds": 0}
    cup = stack.http.post(
        "/api/tournaments", json=order, headers={"Authorization": "Bearer secret"}
    )
    table = meet(duellists, "bo", NAME.upper())
    assert "connected to Hanze" in erase(stack).json()["detail"]
    first_wins(*table)

    talker, other = hexchess.named(stack, NAME), hexchess.named(stack, "other")
    talker.say("Txt", "hello")
    other.line()
    for text in (f"hello, {NAME.lower()}!", "nice day"):
        other.say("Txt", text)
        talker.line()
    racer, ada = roborally.registered(stack, NAME, "Ada")
    roborally.race_in_silence(racer, "own")
    roborally.race_in_silence(ada, f"{NAME}'s table")
    roborally.race_in_silence(ada, "clean")
    roborally.gather([ada, racer], game="open")
    stack.recorded(6)
    assert keys_with_name(redis_server.client) and has_name(sql_rows(stack))
    for client in (duellist, talker, racer):
        client.close()
    until(lambda: not has_name(stack.get("/api/online")))

    answer = erase(stack).json()
    assert (answer["matches"], answer["recounting"], answer["erasing"]) == (3, False, False)
    assert [name for name, rows in sql_rows(stack).items() if has_name(rows)] == []
    until(lambda: not keys_with_name(redis_server.client))
    files = [*tmp_path.glob("results.sqlite*"), *(tmp_path / "replays").iterdir()]
    assert [file.name for file in files if has_name(file.read_bytes())] == []
    ada.send("LEAVE_GAME")
    roborally.news(ada)
    assert ada.ask("LIST_REPLAYS") == "REPLAYS | clean.statistik | clean.txt"

    assert stack.get("/api/highscores", game="tictactoe") == without
    until(lambda: [line["text"] for line in stack.get("/api/chat")["messages"]] == ["nice day"])
    tournament = stack.get(f"/api/tournaments/{cup.json()['id']}")
    assert {row["player"] for row in tournament["standings"]} == {"bo", "(erased 2)"}
    assert [row["points"] for row in tournament["standings"]] == [1, -1]
    theirs = stack.get("/api/matches", player="ann")["matches"][0]
    assert [seat["player"] for seat in theirs["players"]] == ["(erased)", "ann"]
    assert stack.get(f"/api/matches/{theirs['id']}/replay")["stopped"] == "erased"


def test_a_name_that_would_be_stored_again_is_not_erased(serve):
    stack = serve(admin_token="secret", okey=okey.QUICK)
    okey.in_game(stack, (NAME, "bee", "cat", "dog"))[0].close()
    order = {"game": "reversi", "players": ["absent", "too"], "paused": True}
    stack.http.post("/api/tournaments", json=order, headers={"Authorization": "Bearer secret"})
    until(lambda: "it is in match" in erase(stack).json()["detail"])
    refused = erase(stack, "ABSENT")
    assert refused.status_code == 409 and "in tournament" in refused.json()["detail"]


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_a_match_that_only_has_the_name_in_its_replay_loses_that_and_still_counts(
    engine, serve_api, monkeypatch
):
    monkeypatch.setattr(erasing, "MATCHES_PER_STEP", 2)
    names = ["ann", "bo", "cy"]
    logs = [
        replay([NAME, "bo", "cy"], (0, causes.Rename("ann"))),
        replay(names, (1, causes.Join(f"{NAME} ")), (1, causes.Join("bo"))),
        replay(names, prelude=[f"PLAYER_LEFT | {NAME}"]),
        replay(names, players=[{"name": NAME}]),
        replay(names, prelude=[f"PLAYER_LEFT | {NAME}2"]),
        replay(names),
    ]
    matches = [played(*names, game="hexchess", replay=log) for log in logs]
    record(engine, matches)
    assert erasing.begin(engine, NAME) == 0
    finish_corrections(engine)
    dropped = [match["replay_dropped"] for match in serve_api().get("/api/matches")["matches"]]
    assert dropped[::-1] == ["erased"] * 4 + [None] * 2
    assert stored_standings(engine, "hexchess") == approximately(results.recount(matches))
