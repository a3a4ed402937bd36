"""What an earlier release stored must open whole."""

import contextlib
import gzip
import sqlite3
from pathlib import Path

import msgspec
import pytest

from tests.stored import shapes

SAMPLES = sorted(Path(__file__).parent.glob("format-*"))
SAMPLED_GAMES = {"tictactoe", "reversi", "okey", "hexchess", "roborally", "catan"}


def test_released_messages_and_records_only_gain_fields_with_defaults():
    now = shapes.current()
    for name, fields in shapes.released().items():
        assert name in now, (
            "a tag must stay; a record's class that has moved is renamed in the list"
        )
        kept, added = now[name][: len(fields)], now[name][len(fields) :]
        assert all(new in (old, f"{old}?") for old, new in zip(fields, kept, strict=True)), name
        assert all(field.endswith("?") for field in added), name


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_stored_matches_open_with_their_whole_replays(
    sample, serve, redis_server, tmp_path, capsys
):
    with contextlib.closing(sqlite3.connect(tmp_path / "parlour.sqlite")) as sql:
        sql.executescript(gzip.decompress((sample / "results.sql.gz").read_bytes()).decode())
    hashes = msgspec.msgpack.decode(gzip.decompress((sample / "redis.msgpack.gz").read_bytes()))
    for key, fields in hashes:
        redis_server.client.execute_command("HSET", key, *fields)
    stack = serve(streams={"gateway_lapse_seconds": 3})

    assert stack.get("/api/tournaments")["total"] == 1
    for game in SAMPLED_GAMES:
        assert stack.get("/api/highscores", game=game)["entries"]
    # The sample's gateway is gone, so its running matches are loaded, aborted and recorded.
    aborted = stack.recorded(len(SAMPLED_GAMES), status="aborted")
    finished = stack.get("/api/matches", status="finished")["matches"]
    for matches in (aborted, finished):
        assert {match["game"] for match in matches} == SAMPLED_GAMES
        for match in matches:
            events = stack.get(f"/api/matches/{match['id']}")["events"]
            replay = stack.get(f"/api/matches/{match['id']}/replay")
            assert replay["stopped"] is None and len(replay["frames"]) > events[-1]["step"] > 0
    assert "unreadable" not in capsys.readouterr().out
