"""This module has the commands `parlour backup` and `parlour restore`."""

import contextlib
import signal
import sys
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from parlour._options import ConfigFile
from parlour.commands.serve import DataDir
from shared.errors import SetupError

if TYPE_CHECKING:
    from sqlalchemy import Engine

    from api_service.backup.format import Header, Rows

_PIPE = Path("-")
_SQLITE_MAGIC = b"SQLite format 3\0"


def backup(
    file: Annotated[Path, typer.Argument(help="Where to write; - is standard output.")],
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Save every result, rating, replay and finished tournament. People can play meanwhile."""
    from api_service.backup.saving import replacing, save
    from api_service.storage.database import database_file, open_database, reading
    from shared._settings.loading import load_settings

    settings = load_settings(config, {"data_dir": data_dir})
    if source := database_file(settings):
        if not source.is_file():
            raise SetupError(f"There is no database at {source}; pass the server's --data-dir.")
        if file.resolve() in [Path(f"{source.resolve()}{end}") for end in ("", "-wal", "-shm")]:
            raise SetupError(f"{file} is the database itself; name another file.")
    if file == _PIPE and sys.stdout.isatty():
        raise SetupError("A terminal would garble the backup; add -T to `exec`, and `> FILE`.")
    target = contextlib.nullcontext(sys.stdout.buffer) if file == _PIPE else replacing(file)
    with (
        _explained(open_database(settings), f"Cannot write {file}") as engine,
        reading(engine) as connection,
        target as output,
    ):
        counts = save(connection, output)
    print(f"Backed up {_summary(counts)}.", file=sys.stderr)


def restore(
    file: Annotated[
        Path, typer.Argument(help="A backup or an SQLite database; - is standard input.")
    ],
    check: Annotated[bool, typer.Option("--check", help="Only read the file through.")] = False,
    copy: Annotated[
        bool, typer.Option(help="Back up what is replaced, into the data folder.")
    ] = True,
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Replace the database with a backup, completely or not at all. The server may be running."""
    from api_service.backup import restoring
    from api_service.backup.saving import counted
    from api_service.storage.database import open_database
    from parlour.checks.sql import check_sql
    from shared._settings.loading import load_settings

    # Check a file first, so that a bad one never blocks a running server.
    if check or file.is_file():
        with _opened(file) as (header, batches):
            counts = Counter[str]()
            for _ in counted(batches, counts):
                pass
        if check:
            print(f"The backup of {_moment(header)} is whole, and has {_summary(counts)}.")
            return
    settings = load_settings(config, {"data_dir": data_dir})
    for finding in check_sql(settings):
        if finding.is_bad:
            raise SetupError(finding.text)
    now = f"{datetime.now(UTC):%Y%m%dT%H%M%S%f}"
    kept = settings.data_dir.expanduser() / f"before-restore-{now}.backup"
    with (
        _opened(file) as (header, batches),
        _explained(open_database(settings), f"Cannot read {file}") as engine,
    ):
        counts = restoring.restore(engine, header, batches, kept if copy else None)
    print(f"Restored {_summary(counts)} from the backup of {_moment(header)}.")
    if kept.exists():
        print(f"What they replace is in {kept}.")


@contextlib.contextmanager
def _opened(file: Path) -> "Iterator[tuple[Header, Iterator[Rows]]]":
    from sqlalchemy import URL, create_engine

    from api_service.backup import format
    from api_service.backup.saving import contents
    from api_service.storage.database import reading

    if file == _PIPE and sys.stdin.isatty():
        raise SetupError("No backup comes from a terminal; add -T to `exec`, and `< FILE`.")
    try:
        stream = open(0 if file == _PIPE else file, "rb")  # noqa: PTH123, SIM115
    except OSError as error:
        raise SetupError(f"Cannot read {file} ({error.strerror}).") from None
    with stream:
        if not stream.peek().startswith(_SQLITE_MAGIC):
            yield format.read(stream, "The input" if file == _PIPE else str(file))
            return
    if file == _PIPE or not file.is_file():
        raise SetupError("An SQLite database cannot come through a pipe; name its file.")
    query = {"mode": "ro", "uri": "true"}
    url = URL.create("sqlite", database=file.resolve().as_uri(), query=query)
    with _explained(create_engine(url), f"Cannot read {file}") as engine, reading(engine) as source:
        yield contents(source, str(file))


@contextlib.contextmanager
def _explained(engine: "Engine", file_trouble: str) -> "Iterator[Engine]":
    from sqlalchemy import exc

    from api_service.storage.database import unusable

    # SIGTERM then runs our clean-up, so no half-written file stays.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield engine
    except exc.DBAPIError as error:
        raise unusable(engine, error) from None
    except OSError as error:
        raise SetupError(f"{file_trouble} ({error.strerror}).") from None
    finally:
        engine.dispose()


def _summary(counts: Counter[str]) -> str:
    matches, tournaments = counts["matches"], counts["tournaments"]
    return (
        f"{matches:,} match{'' if matches == 1 else 'es'} and "
        f"{tournaments:,} tournament{'' if tournaments == 1 else 's'}"
    )


def _moment(header: "Header") -> str:
    return f"{datetime.fromtimestamp(header.made_ms / 1000, UTC):%Y-%m-%d %H:%M} UTC"


def register(app: typer.Typer) -> None:
    app.command()(backup)
    app.command()(restore)
