"""Opens SQLite or PostgreSQL, and brings its schema up to date."""

import contextlib
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url

from api_service.storage import schema
from shared._settings.models import Settings
from shared._settings.store_urls import with_escaped_password
from shared.errors import SetupError

SQL_AWAY = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)
"""Errors that say nothing about the request: it can be tried again later."""

_WRITER, _MIGRATION = "parlour writer", "parlour migration"
_FROZEN_AFTER = {_WRITER: "3s", _MIGRATION: "10min"}  # of silence, by PostgreSQL's application_name
_LOCK_WAIT = "4s"
_WRITERS_LOCK = 0x7061726C6F7572  # any number that all replicas agree on
_SQLITE_PATIENCE_S = 3
# SQLite's own lock is polled, so one busy thread could keep it from the others for ever.
_sqlite_turns: WeakKeyDictionary[Engine, threading.Lock] = WeakKeyDictionary()
_POSTGRES_PATIENCE = {
    "connect_timeout": "3",
    "tcp_user_timeout": "5000",
    "keepalives_idle": "5",
    "keepalives_interval": "1",
}


def _url(settings: Settings) -> URL:
    if not settings.database_url:
        return URL.create("sqlite", database=str(settings.data_dir / "parlour.sqlite"))
    try:
        return make_url(with_escaped_password(settings.database_url))
    except (exc.ArgumentError, ValueError):
        raise SetupError("PARLOUR_DATABASE_URL is not a valid URL.") from None


def database_file(settings: Settings) -> Path | None:
    """None for PostgreSQL."""
    url = _url(settings)
    return Path(url.database or "") if url.get_backend_name() == "sqlite" else None


def open_database(settings: Settings) -> Engine:
    url = _url(settings)
    try:
        if not settings.database_url:
            settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise SetupError(f"Cannot create {settings.data_dir} ({error.strerror}).") from None
    if url.get_backend_name() != "sqlite":
        # Left to an SQL_ASCII database's own encoding, the driver gives bytes for every text.
        query = {**_POSTGRES_PATIENCE, **url.query, "client_encoding": "utf8"}
        return create_engine(
            url.set(drivername="postgresql+psycopg", query=query),
            pool_pre_ping=True,
            pool_timeout=3,
        )
    engine = create_engine(
        url,
        connect_args={"timeout": _SQLITE_PATIENCE_S},
        pool_timeout=3,
        pool_use_lifo=True,  # each connection has its own cache, which another's write empties
    )
    event.listen(engine, "connect", _tune_sqlite)
    return engine


def _tune_sqlite(connection: Any, _: object) -> None:
    if connection.execute("PRAGMA page_count").fetchone() == (0,):
        connection.execute("PRAGMA auto_vacuum = INCREMENTAL")  # so that pruning shrinks the file
    connection.execute("PRAGMA secure_delete = ON")  # an erased name must not stay in free pages
    # Readers never wait for the recorder. A result is on disk before Redis forgets it.
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = FULL")


@contextlib.contextmanager
def reading(engine: Engine) -> Iterator[Connection]:
    """All its statements see the same moment."""
    with engine.connect() as connection:
        if engine.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN")
        else:
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield connection


@contextlib.contextmanager
def _turn(engine: Engine) -> Iterator[None]:
    turn = _sqlite_turns.setdefault(engine, threading.Lock())
    if not turn.acquire(timeout=_SQLITE_PATIENCE_S):
        raise exc.TimeoutError("another transaction keeps the database locked")
    try:
        yield
    finally:
        turn.release()


@contextlib.contextmanager
def writing(engine: Engine) -> Iterator[Connection]:
    """A transaction that no other replica's runs beside."""
    turn = _turn(engine) if engine.dialect.name == "sqlite" else contextlib.nullcontext()
    try:
        with turn, engine.begin() as connection:
            if engine.dialect.name == "sqlite":
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                _take_writers_lock(connection)
            yield connection
    except exc.InternalError as error:  # as the driver calls a session ended for being idle
        if not error.connection_invalidated or error.orig is None:
            raise
        raise exc.OperationalError(None, None, error.orig, connection_invalidated=True) from None


def _take_writers_lock(connection: Connection) -> None:
    """A replica that freezes while holding it loses it.

    Between two statements, PostgreSQL's timeout sees to that. It has none for a client that stops
    half-way through a statement or a pipeline, so whoever wants the lock ends such a session.
    """
    connection.exec_driver_sql(f"{_known_as(_WRITER)}; SET LOCAL lock_timeout = '{_LOCK_WAIT}'")
    if connection.exec_driver_sql(f"SELECT pg_try_advisory_xact_lock({_WRITERS_LOCK})").scalar():
        return
    _end_frozen_writers(connection)
    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")


def _known_as(name: str) -> str:
    return (
        f"SET LOCAL application_name = '{name}'; "
        f"SET LOCAL idle_in_transaction_session_timeout = '{_FROZEN_AFTER.get(name, 0)}'"
    )


def _end_frozen_writers(connection: Connection) -> None:
    """If this login may. One that may not still gets its turn after a healthy writer."""
    limits = " ".join(f"WHEN '{name}' THEN interval '{of}'" for name, of in _FROZEN_AFTER.items())
    with contextlib.suppress(exc.ProgrammingError), connection.begin_nested() as savepoint:
        connection.exec_driver_sql(
            "SET LOCAL ROLE NONE; "  # sessions belong to the login, not to a role that it takes on
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
            "WHERE datname = current_database() AND wait_event_type = 'Client' "
            f"AND state_change < now() - CASE application_name {limits} END"
        )
        savepoint.rollback()  # back to that role


def hold_at_leisure(connection: Connection) -> None:
    """Within `writing`: however slow this transaction is, it is not taken for frozen."""
    if connection.dialect.name != "sqlite":
        connection.exec_driver_sql(_known_as("parlour at leisure"))


def widen_cache(connection: Connection) -> None:
    """For work on the whole database. Recording is no faster for it."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("PRAGMA cache_size = -16000")  # KiB: 100,000 standings


def migrate(engine: Engine) -> None:
    try:
        with engine.connect() as connection:
            if schema.revision_of(connection) == schema.latest():
                return  # without the lock, which another replica may hold for long
        with writing(engine) as connection:
            if (revision := schema.revision_of(connection)) != schema.latest():
                schema.require_known(revision, "The database")
                if engine.dialect.name != "sqlite":  # it computes for long on a long history
                    connection.exec_driver_sql(_known_as(_MIGRATION))
                if revision is not None:
                    widen_cache(connection)
                schema.upgrade(connection)
    except exc.DBAPIError as error:
        raise unusable(engine, error) from None


def unusable(engine: Engine, error: exc.DBAPIError) -> SetupError:
    where = engine.url.set(query={}).render_as_string(hide_password=True)
    cause = " ".join(str(error.orig).split())
    return SetupError(f"Cannot use the database at {where} ({cause}).")
