"""Tests an API replica that freezes, or loses its machine, while it holds the writers' lock."""

import contextlib
import time

import psycopg
import pytest
from sqlalchemy import exc

from api_service.storage import database, schema
from api_service.storage.database import (
    _SQL_OUTAGE_ERRORS,
    _allow_slow_transaction,
    migrate,
    open_database,
    writing,
)
from shared._settings.loading import AllSettings
from tests.support.waiting import until


@pytest.fixture
def log_in(postgres, monkeypatch):
    """Give a function that connects to one new database.

    It logs in as the superuser, or as a new role for which it first runs the given statements.
    """
    monkeypatch.setattr(database, "_LOCK_WAIT", "100ms")
    url = postgres.new_database()
    with contextlib.ExitStack() as engines:

        def log_in(role="parlour", *statements):
            with psycopg.connect(url) as connection:
                for statement in [f"CREATE ROLE {role} LOGIN", *statements] if statements else []:
                    connection.execute(statement)
            engine = open_database(AllSettings(database_url=url.replace("parlour@", f"{role}@")))
            engines.callback(engine.dispose)
            return engine

        yield log_in


@pytest.fixture
def engine(log_in):
    migrate(engine := log_in())
    return engine


def can_write(engine):
    with contextlib.suppress(*_SQL_OUTAGE_ERRORS), writing(engine):
        return True


def is_kept_out(engine):
    """Return true if the engine cannot write for longer than a writer may be silent."""
    give_up_at = time.monotonic() + 3.3
    return until(lambda: "in" if can_write(engine) else time.monotonic() > give_up_at) != "in"


@contextlib.contextmanager
def half_way_through_a_pipeline(connection):
    """Stop inside a pipeline, as a process may do in `executemany`.

    PostgreSQL then regards the session as active, so none of its timeouts runs.
    """
    driver = connection.connection.driver_connection
    with driver.pipeline():
        driver.execute("SELECT 1").fetchall()
        yield


@pytest.mark.parametrize("by_superuser", [False, True])
def test_a_writer_that_stops_inside_a_pipeline_loses_the_lock(engine, log_in, by_superuser):
    role = f"api_{by_superuser}".lower()
    plain = log_in(
        role,
        f"CREATE ROLE {role}_owner ROLE {role}",
        f"GRANT ALL ON ALL TABLES IN SCHEMA public TO {role}_owner",
        f"ALTER ROLE {role} SET role = {role}_owner",
    )
    other, others_wrote = engine if by_superuser else plain, False
    with (
        pytest.raises((psycopg.OperationalError, exc.DBAPIError)),
        writing(plain) as connection,
        half_way_through_a_pipeline(connection),
    ):
        migrate(other)  # The replacement of the frozen replica starts.
        others_wrote = until(lambda: can_write(other))
    assert others_wrote


def test_a_writer_that_wakes_between_two_statements_can_try_again(engine):
    with pytest.raises(_SQL_OUTAGE_ERRORS), writing(engine) as connection:
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 1")
        until(lambda: can_write(engine))
    assert can_write(engine)


def test_a_role_that_may_not_see_sessions_waits_for_its_turn(log_in):
    engine = log_in("tenant", "REVOKE SELECT ON pg_stat_activity FROM PUBLIC")
    with writing(engine), pytest.raises(_SQL_OUTAGE_ERRORS, match="lock timeout"), writing(engine):
        pass


def test_a_slow_restore_keeps_it(engine):
    with writing(engine) as connection:
        _allow_slow_transaction(connection)
        with half_way_through_a_pipeline(connection):
            assert is_kept_out(engine)
        assert connection.exec_driver_sql("SELECT 1").scalar() == 1


def test_a_slow_migration_keeps_it(log_in, monkeypatch):
    engine, upgrade = log_in(), schema.upgrade

    def slowly(connection):
        upgrade(connection)
        assert is_kept_out(engine)

    monkeypatch.setattr(schema, "upgrade", slowly)
    migrate(engine)
    with engine.connect() as connection:
        assert schema.revision_of(connection) == schema.latest()
