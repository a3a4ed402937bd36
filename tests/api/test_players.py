"""The routes about one player tell the seasons apart, and give every row."""

import pytest

from api_service.storage.recording import record
from tests.api.results import forfeited, played


@pytest.fixture
def api(engine, serve_api):
    return serve_api()


def test_a_name_is_found_in_every_season_that_has_it(api, engine):
    record(engine, [played("Alice", "Alina"), played(".", "..")])
    api.http.post("/api/seasons", json={"name": "Winter"})
    record(engine, [played("Alice", "bob")])

    assert api.get("/api/players", search="ALI")["players"] == ["Alice"]
    assert api.get("/api/players", search="ALI", all_seasons=True)["entries"] == [
        {"player": "Alice", "seasons": [2, 1]},
        {"player": "Alina", "seasons": [1]},
    ]
    assert api.http.get("/api/players?all_seasons=true&season=1").status_code == 422
    assert api.get("/api/players/alice")["seasons"] == [2, 1]
    assert api.http.get("/api/players/Alina").json()["detail"].endswith("a result in Winter.")
    alina = api.get("/api/player", name="alina")
    assert (alina["season"], alina["games"], alina["seasons"]) == (2, [], [1])
    for name, wins in ((".", 1), ("..", 0)):
        assert api.get("/api/player", name=name, season=1)["games"][0]["wins"] == wins
    assert api.get("/api/player", name="no\0body")["seasons"] == []


def test_all_ratings_of_a_season_come_in_pages(api, engine):
    rated = [played("ann", "bob") for _ in range(205)]
    record(engine, [*rated, forfeited("ann", "bob")])
    api.http.post("/api/seasons", json={"name": "Winter"})
    record(engine, [played("ann", "bob")])

    whose = {"game": "reversi", "player": "ANN", "season": 1, "limit": 200}
    first = api.get("/api/ratings", **whose)
    rest = api.get("/api/ratings", **whose, cursor=first["next_cursor"])
    assert (first["total"], rest["next_cursor"]) == (205, None)
    ids = [point["match"] for point in first["ratings"] + rest["ratings"]]
    assert ids == [result.match for result in reversed(rated)]
    assert api.get("/api/ratings", **whose, offset=200)["ratings"] == rest["ratings"]
    assert api.get("/api/players/ann", season=1)["games"][0]["history"] == first["ratings"][::-1]
