"""Tests the migration of databases that have an earlier schema, on SQLite and on PostgreSQL."""

import contextlib
import gzip
import re
import sqlite3
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic import command
from alembic.config import Config

from api_service.storage import database
from api_service.storage.recording import record
from shared._storage.matches import rules_of
from tests.api.results import finish_corrections, played, recount
from tests.api.standings import approximately, stored_standings
from tests.stored.names import PACKAGES
from tests.support.stacks import PROJECT

STORED = Path(__file__).parents[1] / "stored"


def fill(engine, revision, tables):
    config = Config()
    config.set_main_option("script_location", str(Path(database.__file__).with_name("migrations")))
    with engine.begin() as sql:
        config.attributes["connection"] = sql
        command.upgrade(config, revision)
        for name, rows in tables.items():
            table = sa.Table(name, sa.MetaData(), autoload_with=sql)
            sql.execute(table.delete())
            if rows:
                sql.execute(table.insert(), rows)


def load_sample(engine, folder):
    with contextlib.closing(sqlite3.connect(":memory:")) as sql:
        sql.executescript(gzip.decompress((folder / "results.sql.gz").read_bytes()).decode())
        sql.row_factory = sqlite3.Row
        names = [
            row["name"] for row in sql.execute("SELECT * FROM sqlite_master WHERE type='table'")
        ]
        tables = {
            name: [dict(row) for row in sql.execute(f"SELECT * FROM {name}")] for name in names
        }
    fill(engine, tables.pop("alembic_version")[0]["version_num"], tables)
    return tables


def assert_kept(engine, tables):
    with engine.connect() as sql:
        for name, rows in tables.items():
            if rows:
                now = sql.exec_driver_sql(f"SELECT {', '.join(rows[0])} FROM {name}").mappings()
                now = [dict(row) for row in now]
                assert len(now) == len(rows) and all(row in now for row in rows), name


def test_the_sample_of_schema_0003_becomes_the_first_season_whole(empty_engine, serve_api):
    tables = load_sample(empty_engine, STORED / "format-1")
    stack = serve_api()
    assert_kept(empty_engine, tables)
    assert [one["id"] for one in stack.get("/api/seasons")["seasons"]] == [1]
    games = {row["game"] for row in tables["standings"]}
    before = {game: stack.get("/api/highscores", game=game)["entries"] for game in games}
    for row in tables["standings"]:
        (entry,) = [one for one in before[row["game"]] if one["player"] == row["player"]]
        assert all(entry[name] == row[name] for name in entry.keys() & row.keys())
    replays = sum(len(row["replay"]) for row in tables["matches"])
    assert stack.get("/api/admin/storage")["replay_bytes"] == replays > 0

    for row in tables["matches"]:  # A recount must also find what that release had counted.
        for verb in ("void", "unvoid"):
            stack.http.post(f"/api/admin/matches/{row['id']}/{verb}").raise_for_status()
    for game, entries in before.items():
        after = stack.get("/api/highscores", game=game)["entries"]
        assert after == [pytest.approx(entry) for entry in entries]


@pytest.mark.parametrize("sample", ["schema-0004", "schema-0005", "schema-0006"])
def test_a_sample_opens_whole_and_its_corrections_go_on(empty_engine, serve_api, sample):
    tables = load_sample(empty_engine, STORED / sample)
    database.migrate(empty_engine)
    assert_kept(empty_engine, tables)
    finish_corrections(empty_engine)
    stack = serve_api()
    entries = stack.get("/api/highscores", game="reversi")["entries"]
    assert [(one["player"], one["wins"], one["losses"], one["bot"]) for one in entries] == [
        ("ann", 2, 1, False),
        ("reversibot1", 0, 1, True),
        ("Ömer", 1, 1, False),
    ]
    first_season = stack.get("/api/matches", season="First season")["matches"]
    dropped = {one["game"]: one["replay_dropped"] for one in first_season if one["replay_dropped"]}
    assert dropped == {"tictactoe": "pruned", "okey": "erased"}


def as_release_0003_stored(results):
    """Return the results as schema 0003 stored them.

    Its keys were the names as they were typed, in lower case for Hanze.
    """
    tables = {"matches": [], "seats": [], "standings": {}, "totals": {}}
    for number, result in enumerate(results):
        game = rules_of(result.match).id
        about = {"id": result.match, "game": game, "status": "finished", "reason": result.reason}
        about |= {"cheated": False, "label": "", "tournament": 0, "ended_ms": number, "replay": b""}
        tables["matches"].append(about)
        total = tables["totals"].setdefault(
            game, {"game": game, "status": "finished", "matches": 0}
        )
        total["matches"] += 1
        for seat, (name, own) in enumerate(zip(result.names, result.outcome.placings, strict=True)):
            key = name.casefold() if game == "reversi" else name
            who = {"game": game, "player_key": key, "player": name}
            seated = {"match_id": result.match, "seat": seat, "verdict": own.verdict}
            tables["seats"].append(
                who | seated | {"rank": own.rank, "score": own.score, "rating": 1}
            )
            fresh = dict.fromkeys(["played", "wins", "draws", "losses"], 0) | {"best_score": None}
            fresh |= {"mu": 25, "sigma": 8, "rating": 1}
            standing = tables["standings"].setdefault((game, key), who | fresh)
            standing["played"] += 1
            standing[{"win": "wins", "draw": "draws", "loss": "losses"}[own.verdict]] += 1
    return {
        name: [*rows.values()] if isinstance(rows, dict) else rows for name, rows in tables.items()
    }


def test_names_that_are_now_equal_become_one_player_and_no_result_is_lost(empty_engine):
    duels = [
        played("bob", "Zo\u00eb"),
        played("bob\u200b", "zoe\u0308"),
        played("bob", "BOB "),  # Two names that become one player have met each other.
        played("\u200b", "bob"),  # These two invisible names become empty when they are normalised.
        played("\u2060", "\u200b"),
    ]
    tables = [
        played("ann", "cy", "ann ", game="hexchess"),
        played("cy", "ann", "di", game="hexchess"),
    ]
    renamed_only = [played(" ed", "flo", game="catan")]
    fill(empty_engine, "0003", as_release_0003_stored([*duels, *tables, *renamed_only]))
    database.migrate(empty_engine)

    at_once = stored_standings(empty_engine, "reversi")
    assert {key: (one["wins"], one["losses"]) for key, one in at_once.items()} == {
        "bob": (3, 2),
        "zo\u00eb": (0, 2),
        "\u200b": (1, 1),
        "\u2060": (1, 0),
    }
    duels.append(played("ＢＯＢ", "zoë"))
    record(empty_engine, duels[-1:])
    finish_corrections(empty_engine)
    assert stored_standings(empty_engine, "reversi") == approximately(recount(duels))
    assert stored_standings(empty_engine, "hexchess") == approximately(recount(tables))
    # The stored rating is kept.
    assert stored_standings(empty_engine, "catan")["ed"]["rating"] == 1


def test_no_migration_imports_our_own_code():
    """Our code changes, and a migration must do the same in every later release."""
    files = sorted((PROJECT / "api_service/storage/migrations/versions").glob("*.py"))
    assert len(files) >= 5
    for file in files:
        imported = re.findall(r"^\s*(?:from|import) (\w+)", file.read_text(), re.MULTILINE)
        assert not set(imported) & set(PACKAGES), file.name
