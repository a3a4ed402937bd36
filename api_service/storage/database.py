"""This module opens SQLite or PostgreSQL, starts transactions, and migrates the schema."""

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

_SQL_OUTAGE_ERRORS = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)
"""These errors mean that the database is unavailable. The request can be tried again later."""

_WRITER, _MIGRATION = "parlour writer", "parlour migration"
# A PostgreSQL session counts as frozen when it has been silent for this long. The key is the
# session's application_name.
_FROZEN_AFTER = {_WRITER: "3s", _MIGRATION: "10min"}
_LOCK_WAIT = "4s"
# This can be any number, as long as all API processes use the same.
_WRITERS_LOCK = 0x7061726C6F7572
_SQLITE_TIMEOUT_S = 3
# Threads wait for SQLite's own lock by polling, so one busy thread could keep it from the others
# for ever. They therefore take one of these locks first.
_sqlite_write_locks: WeakKeyDictionary[Engine, threading.Lock] = WeakKeyDictionary()
_POSTGRES_TIMEOUTS = {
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
    """Return the path of the SQLite file, or None if the database is PostgreSQL."""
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
        # Without this encoding, the driver returns every text of an SQL_ASCII database as bytes.
        query = {**_POSTGRES_TIMEOUTS, **url.query, "client_encoding": "utf8"}
        return create_engine(
            url.set(drivername="postgresql+psycopg", query=query),
            pool_pre_ping=True,
            pool_timeout=3,
        )
    engine = create_engine(
        url,
        connect_args={"timeout": _SQLITE_TIMEOUT_S},
        pool_timeout=3,
        # Reuse the latest connection. Each connection has its own cache, which is emptied when
        # another connection writes.
        pool_use_lifo=True,
    )
    event.listen(engine, "connect", _tune_sqlite)
    return engine


def _tune_sqlite(connection: Any, _: object) -> None:
    if connection.execute("PRAGMA page_count").fetchone() == (0,):
        # This lets the file shrink when replays are deleted.
        connection.execute("PRAGMA auto_vacuum = INCREMENTAL")
    # An erased name must not stay in the file's free pages.
    connection.execute("PRAGMA secure_delete = ON")
    # With WAL, readers never wait for a writer. With FULL, a result is on disk before it is removed
    # from Redis.
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = FULL")


@contextlib.contextmanager
def reading(engine: Engine) -> Iterator[Connection]:
    """Open a transaction for reading, in which all statements see the same snapshot."""
    with engine.connect() as connection:
        if engine.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN")
        else:
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield connection


@contextlib.contextmanager
def _sqlite_write_lock(engine: Engine) -> Iterator[None]:
    lock = _sqlite_write_locks.setdefault(engine, threading.Lock())
    if not lock.acquire(timeout=_SQLITE_TIMEOUT_S):
        raise exc.TimeoutError("another transaction keeps the database locked")
    try:
        yield
    finally:
        lock.release()


@contextlib.contextmanager
def writing(engine: Engine) -> Iterator[Connection]:
    """Open a transaction for writing. Only one runs at a time, across all API processes."""
    lock = (
        _sqlite_write_lock(engine) if engine.dialect.name == "sqlite" else contextlib.nullcontext()
    )
    try:
        with lock, engine.begin() as connection:
            if engine.dialect.name == "sqlite":
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                _take_writers_lock(connection)
            yield connection
    # The driver raises this when PostgreSQL has ended the session for being idle.
    except exc.InternalError as error:
        if not error.connection_invalidated or error.orig is None:
            raise
        raise exc.OperationalError(None, None, error.orig, connection_invalidated=True) from None


def _take_writers_lock(connection: Connection) -> None:
    """Take PostgreSQL's lock for writers. A process that freezes while holding it loses it.

    If the process freezes between two statements, PostgreSQL's idle timeout ends its session.
    PostgreSQL has no timeout for a client that stops in the middle of a statement or a pipeline, so
    the next process that wants the lock ends such a session.
    """
    connection.exec_driver_sql(
        f"{_sql_to_name_session(_WRITER)}; SET LOCAL lock_timeout = '{_LOCK_WAIT}'"
    )
    if connection.exec_driver_sql(f"SELECT pg_try_advisory_xact_lock({_WRITERS_LOCK})").scalar():
        return
    _end_frozen_writers(connection)
    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")


def _sql_to_name_session(name: str) -> str:
    return (
        f"SET LOCAL application_name = '{name}'; "
        f"SET LOCAL idle_in_transaction_session_timeout = '{_FROZEN_AFTER.get(name, 0)}'"
    )


def _end_frozen_writers(connection: Connection) -> None:
    """End the sessions of frozen writers, if this database user is allowed to.

    A user who is not allowed to still gets the lock when a healthy writer has finished.
    """
    limits = " ".join(
        f"WHEN '{name}' THEN interval '{limit}'" for name, limit in _FROZEN_AFTER.items()
    )
    with contextlib.suppress(exc.ProgrammingError), connection.begin_nested() as savepoint:
        connection.exec_driver_sql(
            # Sessions belong to the user who logged in, not to a role that the user has switched
            # to.
            "SET LOCAL ROLE NONE; "
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
            "WHERE datname = current_database() AND wait_event_type = 'Client' "
            f"AND state_change < now() - CASE application_name {limits} END"
        )
        savepoint.rollback()  # This switches back to the earlier role.


def _allow_slow_transaction(connection: Connection) -> None:
    """Make sure that this transaction is never ended as frozen, no matter how slow it is.

    Call this inside `writing`.
    """
    if connection.dialect.name != "sqlite":
        connection.exec_driver_sql(_sql_to_name_session("parlour at leisure"))


def widen_cache(connection: Connection) -> None:
    """Enlarge SQLite's cache, for work that reads the whole database.

    A larger cache does not make the recording of results faster.
    """
    if connection.dialect.name == "sqlite":
        # The size is in KiB, and is enough for 100,000 standings.
        connection.exec_driver_sql("PRAGMA cache_size = -16000")


def migrate(engine: Engine) -> None:
    try:
        with engine.connect() as connection:
            if schema.revision_of(connection) == schema.latest():
                # This check avoids the lock, which another API process may hold for a long time.
                return
        with writing(engine) as connection:
            if (revision := schema.revision_of(connection)) != schema.latest():
                schema.require_known(revision, "The database")
                # A migration can compute for a long time if there are many matches.
                if engine.dialect.name != "sqlite":
                    connection.exec_driver_sql(_sql_to_name_session(_MIGRATION))
                if revision is not None:
                    widen_cache(connection)
                schema.upgrade(connection)
    except exc.DBAPIError as error:
        raise unusable(engine, error) from None


def unusable(engine: Engine, error: exc.DBAPIError) -> SetupError:
    where = engine.url.set(query={}).render_as_string(hide_password=True)
    cause = " ".join(str(error.orig).split())
    return SetupError(f"Cannot use the database at {where} ({cause}).")
