"""This module restores a backup into the database.

It replaces Parlour's tables in one transaction, so any failure leaves them as they were.
"""

import contextlib
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import psycopg
from sqlalchemy import Connection, Engine, Table, exc, select

from api_service.backup.format import Header, Rows
from api_service.backup.saving import counted, replacing, save
from api_service.storage import schema
from api_service.storage.database import _allow_slow_transaction, widen_cache, writing
from shared.errors import SetupError

_LOCK_ATTEMPTS = 5


def restore(
    engine: Engine, header: Header, batches: Iterable[Rows], keep_as: Path | None
) -> Counter[str]:
    """Replace the database's contents with a backup, and return the row count of each table.

    If the database has matches, it is first backed up to `keep_as`. The API can keep running: new
    results wait in Redis for as long as this function holds the lock for writing.
    """
    schema.require_known(header.schema, "The backup")
    counts = Counter[str]()
    with _removed_on_failure(keep_as), writing(engine) as connection:
        widen_cache(connection)
        _allow_slow_transaction(connection)  # The backup may arrive slowly through a pipe.
        if revision := schema.revision_of(connection):
            schema.require_known(revision, "The database")
            former = schema.tables_at(connection, revision)
            if keep_as and _has_matches(connection, former):
                _back_up_current_data(connection, keep_as)
            _drop(connection, [table.name for table in former] + [schema.VERSION_TABLE])
        # The rows are inserted into the schema that the backup was made from. Afterwards they are
        # migrated in the usual way.
        schema.upgrade(connection, header.schema)
        tables = {table.name: table for table in schema.tables_at(connection, header.schema)}
        for table in reversed(tables.values()):
            # This removes the rows that a migration has inserted.
            connection.execute(table.delete())
        rest = counted(batches, counts)
        try:
            for batch in rest:
                _insert(connection, tables, batch)
        except (exc.DBAPIError, psycopg.Error, KeyError, TypeError, ValueError) as error:
            # Read the rest of the file. If it is damaged, that error is the one to report.
            for _ in rest:
                pass
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            raise SetupError(f"The database does not take the backup's rows ({cause}).") from None
        schema.upgrade(connection)
    return counts


@contextlib.contextmanager
def _removed_on_failure(path: Path | None) -> Iterator[None]:
    try:
        yield
    # After any other error, the transaction may have been committed, so the copy is kept.
    except SetupError:
        if path and path.is_file():
            path.unlink()
        raise


def _has_matches(connection: Connection, tables: list[Table]) -> bool:
    matches = next(table for table in tables if table.name == "matches")
    return connection.execute(select(matches.c.id).limit(1)).first() is not None


def _back_up_current_data(connection: Connection, path: Path) -> None:
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with replacing(path) as file:
            save(connection, file)
    except OSError as error:
        raise SetupError(
            f"Cannot keep the present data in {path.parent} ({error.strerror}); "
            "back it up yourself and pass --no-copy."
        ) from None


def _drop(connection: Connection, names: list[str]) -> None:
    quoted = [connection.dialect.identifier_preparer.quote(name) for name in names]
    if connection.dialect.name == "sqlite":
        for name in reversed(quoted):
            connection.exec_driver_sql(f"DROP TABLE {name}")
        return
    for attempts_left in reversed(range(_LOCK_ATTEMPTS)):
        # This deadlocks if a reader locks the same tables in another order. It is then tried again.
        try:
            with connection.begin_nested():
                connection.exec_driver_sql(f"DROP TABLE {', '.join(quoted)}")
            return
        except exc.OperationalError:
            if not attempts_left:
                raise


def _insert(connection: Connection, tables: dict[str, Table], batch: Rows) -> None:
    table, quote = tables[batch.table], connection.dialect.identifier_preparer.quote
    # Only names that exist in the schema get into the statement.
    into = f"{quote(table.name)} ({', '.join(quote(table.c[name].name) for name in batch.columns)})"
    if connection.dialect.name == "sqlite":
        marks = ",".join("?" * len(batch.columns))
        connection.exec_driver_sql(f"INSERT INTO {into} VALUES ({marks})", batch.rows)
        return
    driver: Any = connection.connection.driver_connection
    with driver.cursor() as cursor, cursor.copy(f"COPY {into} FROM STDIN") as copy:
        for row in batch.rows:
            copy.write_row(row)
