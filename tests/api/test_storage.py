from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import event
from sqlmodel import Session, SQLModel, select

from api_service.storage.bulk import Rows, run
from api_service.storage.database import migrate
from api_service.storage.recording import record
from api_service.storage.tables import MatchRow, StandingRow, TotalRow
from games.contract import Outcome, Placing
from shared._messages.common import MatchResult
from shared.errors import SetupError

WIN, LOSS = Placing("win", 1, 40), Placing("loss", 2, 24)


def result(number, names=("ann", "bo"), placings=(WIN, LOSS), cheated=False):
    outcome = Outcome("played_out", placings, cheated) if placings else None
    return MatchResult(number << 6 | 2, list(names), outcome, "played_out", 0, b"")


def rows(engine, kind):
    with Session(engine) as session:
        return session.exec(select(kind)).all()


def standings(engine):
    return {row.player: row for row in rows(engine, StandingRow)}


def test_the_migrations_give_the_tables_that_the_code_describes(engine):
    with engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), SQLModel.metadata) == []


def test_a_schema_from_a_later_release_is_left_alone(engine):
    with engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(SetupError, match="later release"):
        migrate(engine)


def test_a_win_raises_the_rating_and_keeps_the_best_score(engine):
    record(engine, [result(1), result(2, placings=(Placing("win", 1, 33), Placing("loss", 2, 31)))])
    ann, bo = standings(engine)["ann"], standings(engine)["bo"]
    assert (ann.played, ann.wins, ann.best_score, bo.losses, bo.best_score) == (2, 2, 40, 2, 31)
    assert ann.mu > 25 > bo.mu and ann.rating == pytest.approx(ann.mu - 3 * ann.sigma)


def test_replicas_that_record_the_same_results_count_each_once(engine):
    batches = [[result(n) for n in range(start, start + 20)] * 2 for start in range(0, 40, 5)]
    with ThreadPoolExecutor(4) as replicas:
        assert sum(replicas.map(lambda batch: record(engine, batch), batches)) == 55
    assert standings(engine)["ann"].wins == rows(engine, TotalRow)[0].matches == 55


def test_aborted_and_cheated_matches_are_kept_but_count_for_nobody(engine):
    record(engine, [result(1, placings=None), result(2, cheated=True), result(3, (), None)])
    assert len(rows(engine, MatchRow)) == 3 and standings(engine) == {}


def test_a_seat_without_a_verdict_is_left_as_it_was(engine):
    record(engine, [result(1, placings=(Placing(None, 1), LOSS))])
    assert list(standings(engine)) == ["bo"] and standings(engine)["bo"].mu < 25


def test_hanze_names_are_one_player_in_any_case(engine):
    record(engine, [result(1), result(2, names=("ANN", "bo"))])
    assert standings(engine)["ANN"].wins == 2


def test_any_name_can_be_stored(engine):
    record(engine, [result(1, names=("a\0'; DROP TABLE seats; --", "ü" * 60_000))])
    assert set(standings(engine)) == {"a\ufffd'; DROP TABLE seats; --", "ü" * 200}


def test_lists_of_every_length_share_a_few_statements(engine):
    ids = [result(number).match for number in range(1, 65)]
    record(engine, [result(number) for number in range(1, 65)])
    statements = set()
    event.listen(engine, "before_cursor_execute", lambda _, __, sql, *___: statements.add(sql))
    with engine.connect() as connection:
        for some in (ids[:length] for length in range(65)):
            found = Rows(MatchRow, ["id"]).find(connection, id=some)
            assert sorted(id_ for (id_,) in found) == some
            if some:
                count = run(connection, "SELECT count(*) FROM matches WHERE id IN :ids", ids=some)
                assert count.scalar() == len(some)
    assert len(statements) == 2 * 7
