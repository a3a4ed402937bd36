"""This module reads and writes many rows at once, as plain tuples.

It writes SQL text itself, because building a statement with SQLAlchemy costs more than running it.
Only the names of tables and columns are put into the text. Every value is a parameter.
"""

from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy import BindParameter, Connection, CursorResult, bindparam, text
from sqlmodel import SQLModel

Result = CursorResult[*tuple[Any, ...]]


class Rows:
    """This class reads and writes a fixed list of columns of one table."""

    def __init__(self, model: type[SQLModel], columns: Sequence[str]) -> None:
        table = SQLModel.metadata.tables[str(model.__tablename__)]
        self._table = table.name
        self._columns = [table.c[name].name for name in columns]
        self._keys = [column.name for column in table.primary_key]

    def find(self, connection: Connection, **wanted: Collection[object]) -> Sequence[Sequence[Any]]:
        """Return the rows in which each named column has one of the given values."""
        if not all(wanted.values()):
            return []
        wanted = {name: padded(items) for name, items in wanted.items()}
        tests = [
            f"{name} IN ({_placeholders(connection, len(items))})" for name, items in wanted.items()
        ]
        sql = f"SELECT {', '.join(self._columns)} FROM {self._table} WHERE {' AND '.join(tests)}"
        return connection.exec_driver_sql(
            sql, tuple(v for items in wanted.values() for v in items)
        ).all()

    def insert(self, connection: Connection, rows: list[tuple[Any, ...]], suffix: str = "") -> None:
        if rows:
            into = f"{self._table} ({', '.join(self._columns)})"
            placeholders = _placeholders(connection, len(self._columns))
            connection.exec_driver_sql(f"INSERT INTO {into} VALUES ({placeholders}){suffix}", rows)

    def upsert(self, connection: Connection, rows: list[tuple[Any, ...]]) -> None:
        changes = [f"{name} = excluded.{name}" for name in self._columns if name not in self._keys]
        suffix = f" ON CONFLICT ({', '.join(self._keys)}) DO UPDATE SET {', '.join(changes)}"
        self.insert(connection, rows, suffix)

    def update(self, connection: Connection, rows: list[tuple[Any, ...]]) -> None:
        """Update rows by their primary key, whose columns must come last in `columns`."""
        if rows:
            each = [f"{name} = {_placeholders(connection, 1)}" for name in self._columns]
            changes, tests = each[: -len(self._keys)], each[-len(self._keys) :]
            sql = f"UPDATE {self._table} SET {', '.join(changes)} WHERE {' AND '.join(tests)}"
            connection.exec_driver_sql(sql, rows)


def run(connection: Connection, sql: str, **values: object) -> Result:
    """Run SQL that has `:name` parameters. A list value becomes the `(...)` after `IN`."""
    lists = {name: padded(items) for name, items in values.items() if isinstance(items, list)}
    brackets: list[BindParameter[Any]] = [bindparam(name, expanding=True) for name in lists]
    return connection.execute(text(sql).bindparams(*brackets), values | lists)


def padded(values: Collection[object]) -> list[object]:
    """Repeat the last value until the length of the list is a power of two.

    The database driver caches a statement for every length, so this keeps their number small.
    """
    listed = list(values)
    return listed + listed[-1:] * ((1 << (len(listed) - 1).bit_length()) - len(listed))


def _placeholders(connection: Connection, count: int) -> str:
    return ",".join(["?" if connection.dialect.paramstyle == "qmark" else "%s"] * count)
