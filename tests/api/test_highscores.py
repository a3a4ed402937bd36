import csv
import io
import random

import pytest

from api_service.http.cursors import cursor_at
from api_service.storage.recording import record, record_bots
from shared._messages.common import BotsStarted
from tests.api.results import forfeited, played


@pytest.fixture
def api(engine, serve_api):
    return serve_api()


def scores(api, game="reversi", **query):
    return api.get("/api/highscores", game=game, **query)


def ranks(api, **query):
    return [(entry["rank"], entry["player"]) for entry in scores(api, **query)["entries"]]


def walk(api, path, field, between=lambda: None, **query):
    rows, page = [], {"next_cursor": ""}
    while page["next_cursor"] is not None:
        page = api.get(path, cursor=page["next_cursor"], **query)
        assert page[field]
        rows += page[field]
        between()
    return rows


def test_a_season_starts_afresh_and_a_match_belongs_to_the_one_in_which_it_ended(api, engine):
    record(engine, [played("ann", "bo")])
    recorded_late = played("cy", "bo", ended_ms=1000)
    started = api.http.post("/api/seasons", json={"name": " Winter  27 "}).json()
    assert (started["id"], started["name"], started["current"]) == (2, "Winter 27", True)
    assert scores(api)["entries"] == [] and api.get("/api/players")["total"] == 0
    record(engine, [recorded_late, played("bo", "ann")])

    newest, first = api.get("/api/seasons")["seasons"]
    assert newest == started and first["ended_at"] == started["started_at"]
    assert ranks(api) == ranks(api, season="winter 27") == [(1, "bo"), (2, "ann")]
    assert [name for _, name in ranks(api, season=1)] == ["ann", "cy", "bo"]
    assert api.get("/api/players", season=1)["total"] == 3
    for season, record_ in ((1, (0, 2)), (2, (1, 0))):
        (own,) = api.get("/api/players/bo", season=season)["games"]
        assert (own["wins"], own["losses"]) == record_ and len(own["history"]) == own["played"]
    assert [one["season"] for one in api.get("/api/matches")["matches"]] == [2, 1, 1]
    assert api.get("/api/matches", season=1)["total"] == 2


def test_equal_records_share_a_rank_on_whichever_page_they_are(api, engine):
    record(engine, [played(f"w{n}", f"l{n}") for n in range(3)] + [forfeited("zed", "abe")])
    everyone = [(1, "w0"), (1, "w1"), (1, "w2"), (4, "zed"), (5, "abe")]
    everyone += [(6, "l0"), (6, "l1"), (6, "l2")]
    assert ranks(api) == everyone
    assert [ranks(api, limit=1, offset=n)[0] for n in range(8)] == everyone
    by_cursor = walk(api, "/api/highscores", "entries", game="REVERSI", limit=2)
    assert [(entry["rank"], entry["player"]) for entry in by_cursor] == everyone


def test_every_sort_and_filter_agrees_with_sorting_the_whole_list(api, engine):
    chance = random.Random(3)
    names = [f"p{n}" for n in range(20)] + ["okeybot1", "okeybot2_1", "sparring"]
    record_bots(engine, BotsStarted("okey", ("sparring", "never played")))
    tables = [chance.sample(names, 4) for _ in range(20)]
    record(
        engine,
        [played(*t, game="okey", scores=[chance.randint(1, 9), *[None] * 3]) for t in tables],
    )
    record_bots(engine, BotsStarted("okey", ("p1",), by_player=True))
    everyone = scores(api, "okey")["entries"]
    assert {one["player"] for one in everyone if one["bot"]} == set(names[20:])
    options = {name: lambda one, name=name: -one[name] for name in ("rating", "wins", "played")}
    # In Okey, the lowest score is the best.
    options["best_score"] = lambda one: one["best_score"] or 99
    for sort, order in options.items():
        query = {"game": "okey", "sort": sort, "min_played": 3, "bots": False}
        wanted = [one for one in everyone if one["played"] >= 3 and not one["bot"]]
        wanted.sort(key=lambda one: (order(one), -one["rating"], one["player"]))
        listed = walk(api, "/api/highscores", "entries", limit=4, **query)
        assert [one["player"] for one in listed] == [one["player"] for one in wanted]
        assert listed == scores(api, **query)["entries"] and listed[-1]["rank"] == len(wanted)
        assert scores(api, **query)["total"] == len(wanted) < 20
        for own, first in ((0, 0), (6, 4), (len(listed) - 1, len(listed) - 5)):
            page = scores(api, around=listed[own]["player"], limit=5, **query)
            assert (page["offset"], page["entries"]) == (first, listed[first : first + 5])


def test_a_rating_is_provisional_until_ten_matches_have_moved_it(api, engine):
    record(engine, [played("ann", "bo") for _ in range(9)] + [forfeited("ann", "bo")])
    assert [entry["provisional"] for entry in scores(api)["entries"]] == [True, True]
    record(engine, [played("ann", "cy")])
    ann, cy, bo = scores(api)["entries"]
    assert [one["provisional"] for one in (ann, cy, bo)] == [False, True, True]
    assert ann["uncertainty"] < bo["uncertainty"] < cy["uncertainty"]


def test_head_to_head_counts_who_finished_ahead(api, engine):
    options = [("ann", "bo", "cy"), ("cy", "ann", "bo"), ("bo", "di", "ann"), ("di", "bo", "ann")]
    matches = [played(*names, game="hexchess") for names in options]
    level = played("ann", "bo", "cy", game="hexchess", ranks=[1, 1, 3])
    record(engine, [*matches, level, played("ann", "bo", "cy", game="hexchess", cheated=True)])
    api.http.post(f"/api/admin/matches/{matches[3].match}/void").raise_for_status()
    query = {"game": "HexChess", "player": "ann"}
    met = walk(api, "/api/head-to-head", "opponents", limit=2, **query)
    assert [list(one.values()) for one in met] == [
        ["bo", 4, 2, 1, 1],
        ["cy", 3, 2, 0, 1],
        ["di", 1, 0, 0, 1],
    ]
    assert api.get("/api/head-to-head", opponent="cy ", **query)["opponents"] == met[1:2]


def test_the_search_ignores_case_in_every_alphabet(api, engine):
    names = ["Ömer", "İpek", "IŞIK", "Straße", "ΟΔΥΣΣΕΥΣ", "Дарья", "a_b", "a/b"]
    record(engine, [played(name, "x") for name in names])
    typed = ["o\u0308mer", "ipek", "ışık", "STRASSE", "δυσσευς", "дАР", "_", "/"]
    for name, search in zip(names, typed, strict=True):
        assert api.get("/api/players", search=search)["players"] == [name]
    assert walk(api, "/api/players", "players", limit=2) == api.get("/api/players")["players"]


def test_the_csv_has_the_whole_list_and_no_formula(api, engine):
    record(engine, [played("=1+1", f'"ü{n}",') for n in range(60)])
    answer = api.http.get("/api/highscores.csv?game=reversi")
    rows = list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"))))
    assert len(rows) == 61 and "attachment" in answer.headers["Content-Disposition"]
    assert (rows[0]["player"], rows[0]["wins"], rows[-1]["player"]) == ("'=1+1", "60", '"ü0",')
    assert len(api.http.get("/api/highscores.csv?game=reversi&limit=2").text.splitlines()) == 3


def test_an_unchanged_list_is_answered_with_304(api, engine):
    for path in ("/api/highscores?game=reversi", "/api/highscores.csv?game=reversi"):
        tag = api.http.get(path).headers["ETag"]
        record(engine, [played("ann", "bo", game="tictactoe")])
        same = api.http.get(path, headers={"If-None-Match": f'"other", W/{tag}'})
        assert (same.status_code, same.content, same.headers["ETag"]) == (304, b"", tag)
        record(engine, [played("ann", "bo")])
        assert api.http.get(path, headers={"If-None-Match": tag}).status_code == 200


def test_a_cursor_gives_each_match_once_while_more_are_recorded(api, engine):
    matches = [played("ann", "bo") for _ in range(30)]
    record(engine, matches)
    more = lambda: record(engine, [played("ann", "bo") for _ in range(5)])  # noqa: E731
    listed = walk(api, "/api/matches", "matches", more, limit=6, player="ann")
    assert [one["id"] for one in listed] == [one.match for one in reversed(matches)]


def test_bad_parameters_get_a_4xx_with_the_cause(api, engine):
    record(engine, [played("ann", "bo")])
    of_players = api.get("/api/players", limit=1)["next_cursor"]
    of_wins = scores(api, sort="wins", limit=1)["next_cursor"]
    for path, status, cause in [
        ("highscores?game=reversi&season=9", 404, "1 (First season)"),
        (f"players?season={2**70}%00", 404, "Unknown season"),
        ("matches?season=x", 404, "Unknown season"),
        ("highscores?game=reversi&min_played=-1", 422, "min_played"),
        (f"highscores.csv?game=reversi&min_played={2**40}", 422, "min_played"),
        ("highscores?game=reversi&bots=perhaps", 422, "bots"),
        ("highscores?game=reversi&around=no%00body", 404, "Nobody called"),
        ("highscores?game=reversi&around=ann&min_played=2", 404, "in this list"),
        ("highscores?game=reversi&around=ann&offset=1", 422, "around"),
        (f"highscores?game=reversi&cursor={of_players}", 422, "cursor"),
        (f"highscores?game=reversi&cursor={of_wins}", 422, "cursor"),
        (f"players?cursor={of_players}&offset=1", 422, "not both"),
        (f"players?cursor={cursor_at('players', [chr(0)])}", 422, "cursor"),
        (f"matches?cursor={cursor_at('matches', (2**64 - 1, []))}", 422, "cursor"),
        *((f"{path}?cursor=ü%00", 422, "cursor") for path in ("matches", "chat", "online")),
        ("head-to-head?game=reversi", 422, "player"),
        ("head-to-head?game=reversi&player=cy", 404, "Nobody called"),
    ]:
        answer = api.http.get(f"/api/{path}")
        assert (answer.status_code, cause in answer.text) == (status, True), path
    for name, status in [(" \u200b", 422), ("a\0", 422), ("x" * 101, 422), ("first SEASON", 409)]:
        assert api.http.post("/api/seasons", json={"name": name}).status_code == status
    assert api.http.post("/api/seasons", content=rb'{"name": "\ud800"}').status_code == 422
    del api.http.headers["Authorization"]
    assert api.http.post("/api/seasons", json={"name": "mine"}).status_code == 401
