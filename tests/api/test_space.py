import os
from pathlib import Path

import pytest

from api_service.storage import pruning
from api_service.storage.recording import record
from games.duel import Place
from tests.api.results import played, replay
from tests.support.waiting import until

LOG = replay(["ann", "bo"], (0, Place(1, os.urandom(450).hex())))


def kept(api):
    return [not one["replay_dropped"] for one in api.get("/api/matches")["matches"]][::-1]


def test_pruning_drops_the_oldest_replays_outside_tournaments_and_keeps_results(engine, serve_api):
    matches = [played("ann", "bo", replay=LOG, ended_ms=5)]
    matches += [played("ann", "bo", replay=LOG, tournament=7 * (n == 1)) for n in range(6)]
    record(engine, matches)
    api, first = serve_api(), matches[0].match
    highscores = api.get("/api/highscores", game="reversi")
    assert api.get(f"/api/matches/{first}/replay")["stopped"] != "pruned"

    def prune(**order):
        answer = api.http.post("/api/admin/prune", json=order)
        return answer.json().get("replays", answer.status_code)

    assert prune() == prune(keep_mb=-1) == prune(keep=1) == 422
    assert prune(keep_mb=0, dry_run=True) == 6 and all(kept(api))
    assert prune(older_than_days=1) == 1 and prune(keep_mb=4.5 * len(LOG) / 1e6) == 2
    assert kept(api) == [False, False, True, False, True, True, True]
    assert api.get(f"/api/matches/{first}/replay")["stopped"] == "pruned"
    assert api.get(f"/api/matches/{first}")["players"][0]["verdict"] == "win"
    assert prune(older_than_days=0) == 3
    assert prune(keep_mb=0) == 0 and kept(api).count(True) == 1
    space = api.get("/api/admin/storage")
    assert space["replay_bytes"] == len(LOG) and space["database_bytes"] > 0
    assert 0 < space["free_bytes"] < space["disk_bytes"] and space["max_replay_bytes"] is None
    assert api.get("/api/highscores", game="reversi") == highscores


def test_the_limit_on_replays_is_kept_as_matches_come(engine, serve_api):
    api = serve_api(api={"max_replay_mb": 2.5 * len(LOG) / 1e6})
    record(engine, [played("ann", "bo", replay=LOG) for _ in range(5)])
    until(lambda: kept(api) == [False, False, False, True, True])


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_pruning_small_replays_gives_the_disk_its_space_back(engine):
    def file_size():
        with engine.connect() as sql:
            sql.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
        return Path(engine.url.database).stat().st_size

    for _ in range(2):
        record(engine, [played("ann", "bo", replay=LOG) for _ in range(2000)])
    before = file_size()
    while pruning.step(engine, pruning.Rule(keep_bytes=0)).replays:
        pass
    assert before - file_size() > 0.8 * 4000 * len(LOG)
