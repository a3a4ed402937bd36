"""Tests `parlour backup` and `parlour restore`."""

import contextlib
import gzip
import io
import sqlite3
import subprocess
import threading
from itertools import count
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import MetaData, select

from api_service.backup import format, saving
from api_service.storage import schema
from api_service.storage.database import migrate, open_database
from api_service.storage.recording import record
from games.contract import Outcome, Placing
from shared._messages.common import MatchResult
from shared._settings.loading import AllSettings
from shared._storage.matches import next_match_id
from shared.errors import SetupError
from tests.hanze.dialogue import EARLIER, first_wins, in_match, pair
from tests.support.commands import run
from tests.support.stacks import PARLOUR, environment_for

STORED = Path(__file__).parents[1] / "stored"
SAMPLE = STORED / "backup-1.backup"
_moments = count(1_800_000_000_000)


def play(settings, matches=1, names=("Łukasz", "bob")):
    won = Outcome("played_out", [Placing("win", 1, 1), Placing("loss", 2, 0)])
    results = [
        MatchResult(
            next_match_id(0, "reversi", now), list(names), won, "played_out", now, b"\0\xff"
        )
        for now in (next(_moments) for _ in range(matches))
    ]
    with engine_of(settings) as engine:
        record(engine, results)


@contextlib.contextmanager
def engine_of(settings):
    engine = open_database(settings)
    yield engine
    engine.dispose()


def everything(settings):
    """Return every row of every table in the database."""
    tables = MetaData()
    with engine_of(settings) as engine, engine.connect() as connection:
        tables.reflect(connection)
        return {
            name: sorted(map(tuple, connection.execute(select(table))), key=repr)
            for name, table in tables.tables.items()
        }


@pytest.fixture
def database(request, tmp_path):
    numbers = count()

    def new(kind="sqlite", matches=0):
        url = request.getfixturevalue("postgres").new_database() if kind == "postgres" else ""
        settings = AllSettings(data_dir=tmp_path / f"data{next(numbers)}", database_url=url)
        if matches:
            with engine_of(settings) as engine:
                migrate(engine)
            play(settings, matches)
        return settings

    return new


def done(*arguments, settings):
    ran = run(*arguments, settings=settings)
    assert ran.status == 0, ran
    return ran.out + ran.err


def test_every_table_moves_from_a_laptop_to_postgresql_and_back(database, tmp_path):
    laptop, deployed, back = database(), database("postgres", matches=2), database()
    done("restore", SAMPLE, settings=laptop)
    play(laptop, 450)
    for source, target in ((laptop, deployed), (deployed, back)):
        assert "Backed up" in done("backup", tmp_path / "b", settings=source)
        done("restore", tmp_path / "b", settings=target)
        assert everything(target) == everything(laptop)
        assert (tmp_path / "b").stat().st_mode & 0o077 == 0
    with engine_of(deployed) as engine, engine.connect() as connection:
        sequences = connection.exec_driver_sql("SELECT * FROM pg_sequences").all()
        assert not sequences, "a restore would have to set them"


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_a_released_backup_gives_what_migrating_its_database_gives(database, tmp_path, kind):
    old = database()
    old.data_dir.mkdir()
    file = old.data_dir / "parlour.sqlite"
    with contextlib.closing(sqlite3.connect(file)) as sql:
        dump = (STORED / "format-1/results.sql.gz").read_bytes()
        sql.executescript(gzip.decompress(dump).decode())
    from_backup, from_file = database(kind), database(kind)
    done("restore", SAMPLE, settings=from_backup)
    # An earlier release's manual made backups by copying the SQLite file.
    done("restore", file, settings=from_file)
    with engine_of(old) as engine:
        migrate(engine)
    assert everything(from_backup) == everything(from_file) == everything(old)
    assert everything(old)["tournaments"] and everything(old)["replay_names"]


def test_a_backup_of_the_first_schema_is_migrated(database, tmp_path):
    old, new = database(), database("postgres", matches=1)
    with engine_of(old) as engine, engine.begin() as connection:
        schema.upgrade(connection, "0001")
        connection.exec_driver_sql("INSERT INTO totals VALUES ('okey', 'aborted', 3)")
    done("backup", tmp_path / "b", settings=old)
    done("restore", tmp_path / "b", settings=new)
    assert everything(new)["alembic_version"] == [(schema.latest(),)]
    assert [row[:3] for row in everything(new)["totals"]] == [("okey", "aborted", 3)]
    assert everything(new)["matches"] == []


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_a_result_recorded_during_a_backup_is_in_none_of_its_tables(
    database, tmp_path, monkeypatch, kind
):
    source, target = database(kind, matches=3), database(kind)
    before, counted = everything(source), saving.counted

    def with_play_between(batches, counts):
        for batch in counted(batches, counts):
            yield batch
            play(source, names=(f"new{next(_moments)}", "bob"))

    with monkeypatch.context() as patch:
        patch.setattr(saving, "counted", with_play_between)
        done("backup", tmp_path / "b", settings=source)
    done("restore", tmp_path / "b", settings=target)
    assert everything(target) == before != everything(source)


def test_a_backup_that_fails_leaves_the_older_file(database, tmp_path, monkeypatch):
    (folder := tmp_path / "backups").mkdir()
    (file := folder / "b").write_bytes(b"older")
    source = database(matches=1)

    def disk_full(batches, counts):
        yield next(iter(batches))
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(saving, "counted", disk_full)
    away = source.model_copy(update={"database_url": f"postgresql:///gone?host={tmp_path}"})
    for settings, cause in (
        (source, "No space"),
        (database(), "no database"),
        (away, "Cannot use"),
    ):
        ran = run("backup", file, settings=settings)
        assert ran.status == 1 and cause in ran.err and ran.err.count("\n") == 1
    assert [one.read_bytes() for one in folder.iterdir()] == [b"older"]
    assert "itself" in run("backup", source.data_dir / "parlour.sqlite", settings=source).err


@given(st.data())
def test_any_cut_or_changed_byte_is_noticed(data):
    whole = SAMPLE.read_bytes()
    at = data.draw(st.integers(0, len(whole) - 1))
    changed = whole[:at] + bytes([whole[at] ^ data.draw(st.integers(1, 255))]) + whole[at + 1 :]
    expected = list(format.read(io.BytesIO(whole), "b")[1])
    with pytest.raises(SetupError):
        list(format.read(io.BytesIO(whole[:at]), "b")[1])
    with contextlib.suppress(SetupError):  # Some bytes of gzip's own header have no meaning.
        assert list(format.read(io.BytesIO(changed), "b")[1]) == expected


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_a_backup_that_turns_out_damaged_at_its_last_byte_changes_nothing(database, kind):
    target = database(kind, matches=2)
    before = everything(target)
    ran = subprocess.run(
        [*PARLOUR, "restore", "-"],
        input=SAMPLE.read_bytes()[:-1],
        env=environment_for(target),
        capture_output=True,
    )
    assert ran.stderr == b"The input is damaged or incomplete; use another backup.\n"
    assert ran.returncode == 1 and everything(target) == before
    assert not list(target.data_dir.glob("before-restore*"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"name,wins\n", "not a backup"),
        (b"parlour backup 2\n", "later release"),
        (b"PGDMP\1", "pg_dump"),
        ("parlour backup 1\r\n".encode("utf-16"), "PowerShell"),
        (b"SQLite format 3\0 and no more", "not a database"),
    ],
)
def test_a_file_that_is_no_backup_gets_its_cause(database, tmp_path, content, cause):
    (tmp_path / "b").write_bytes(content)
    ran = run("restore", tmp_path / "b", settings=(target := database()))
    assert ran.status == 1 and cause in ran.err and not target.data_dir.exists()


def test_a_backup_of_a_later_schema_is_refused(database, tmp_path):
    with (tmp_path / "b").open("wb") as file:
        format.write(file, format.Header("9999", 0), [])
    assert "later release" in run("restore", tmp_path / "b", settings=database()).err


def test_a_restore_can_be_undone_and_leaves_other_peoples_tables(database):
    target = database("postgres", matches=2)
    with engine_of(target) as engine, engine.begin() as connection:
        connection.exec_driver_sql("CREATE TABLE students AS SELECT 'ann' AS name")
    before = everything(target)
    said = done("restore", SAMPLE, settings=target)
    (kept,) = target.data_dir.glob("before-restore-*")
    assert str(kept) in said and everything(target) != before
    done("restore", kept, "--no-copy", settings=target)
    assert everything(target) == before and list(target.data_dir.iterdir()) == [kept]


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_pipes_work_beside_a_running_server_whose_match_goes_on(serve, database, kind):
    stack = serve(hanze=EARLIER, database_url=database(kind).database_url)
    alice, bob = in_match(stack)
    first_wins(alice, bob)
    (kept,) = stack.recorded(1)

    def pipe(command, data=None):
        argv, environment = [*PARLOUR, command, "-"], environment_for(stack.settings)
        return subprocess.run(argv, input=data, env=environment, check=True, stdout=-1).stdout

    def browse():
        while not stop.is_set():
            statuses.add(stack.http.get("/api/matches").status_code)

    backup = pipe("backup")
    first_wins(*pair(alice, bob))
    stack.recorded(2)
    table, stop, statuses = pair(alice, bob), threading.Event(), set()
    (browser := threading.Thread(target=browse)).start()
    pipe("restore", backup)
    stop.set()
    browser.join()
    assert stack.recorded(1) == [kept] and 200 in statuses and statuses <= {200, 503}
    first_wins(*table)
    stack.recorded(2)
    assert stack.get("/api/players/alice")["games"][0]["wins"] == 2
