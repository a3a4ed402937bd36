"""An API replica freezes, or loses its machine, while it holds PostgreSQL's writers' lock."""

import contextlib

import psycopg
import pytest
from sqlalchemy import exc

from api_service.storage.database import SQL_AWAY, hold_at_leisure, migrate, open_database, writing
from shared.config import AllSettings
from tests.support.waiting import until


@pytest.fixture
def engine(postgres):
    engine = open_database(AllSettings(database_url=postgres.new_database()))
    migrate(engine)
    yield engine
    engine.dispose()


def can_write(engine):
    with contextlib.suppress(*SQL_AWAY), writing(engine):
        return True


@contextlib.contextmanager
def half_way_through_a_pipeline(connection):
    """As in `executemany`. PostgreSQL holds the session to be active, and no timeout runs."""
    driver = connection.connection.driver_connection
    with driver.pipeline():
        driver.execute("SELECT 1").fetchall()
        yield


def test_a_writer_that_stops_inside_a_pipeline_loses_the_lock(engine):
    others_wrote = False
    with (
        pytest.raises((psycopg.OperationalError, exc.DBAPIError)),
        writing(engine) as connection,
        half_way_through_a_pipeline(connection),
    ):
        migrate(engine)  # its replacement starts
        others_wrote = until(lambda: can_write(engine))
    assert others_wrote


def test_a_slow_restore_keeps_it(engine):
    with writing(engine) as connection:
        hold_at_leisure(connection)
        with half_way_through_a_pipeline(connection):
            assert not can_write(engine) and not can_write(engine)
        assert connection.exec_driver_sql("SELECT 1").scalar() == 1
