"""Reads and writes many rows as plain tuples. Building statements costs more than running them.

Only the names of tables and columns are put into the SQL text; every value is a parameter.
"""

from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy import BindParameter, Connection, CursorResult, bindparam, text
from sqlmodel import SQLModel

Result = CursorResult[*tuple[Any, ...]]


class Rows:
    def __init__(self, model: type[SQLModel], columns: Sequence[str]) -> None:
        table = SQLModel.metadata.tables[str(model.__tablename__)]
        self._table = table.name
        self._columns = [table.c[name].name for name in columns]
        self._keys = [column.name for column in table.primary_key]

    def find(self, connection: Connection, **wanted: Collection[object]) -> Sequence[Sequence[Any]]:
        """The rows whose named columns each hold one of the given values."""
        if not all(wanted.values()):
            return []
        wanted = {name: padded(of) for name, of in wanted.items()}
        tests = [f"{name} IN ({_marks(connection, len(of))})" for name, of in wanted.items()]
        sql = f"SELECT {', '.join(self._columns)} FROM {self._table} WHERE {' AND '.join(tests)}"
        return connection.exec_driver_sql(sql, tuple(v for of in wanted.values() for v in of)).all()

    def insert(self, connection: Connection, rows: list[tuple[Any, ...]], suffix: str = "") -> None:
        if rows:
            into = f"{self._table} ({', '.join(self._columns)})"
            marks = _marks(connection, len(self._columns))
            connection.exec_driver_sql(f"INSERT INTO {into} VALUES ({marks}){suffix}", rows)

    def upsert(self, connection: Connection, rows: list[tuple[Any, ...]]) -> None:
        changes = [f"{name} = excluded.{name}" for name in self._columns if name not in self._keys]
        suffix = f" ON CONFLICT ({', '.join(self._keys)}) DO UPDATE SET {', '.join(changes)}"
        self.insert(connection, rows, suffix)

    def update(self, connection: Connection, rows: list[tuple[Any, ...]]) -> None:
        """The key's columns must be the last of this object's."""
        if rows:
            each = [f"{name} = {_marks(connection, 1)}" for name in self._columns]
            changes, tests = each[: -len(self._keys)], each[-len(self._keys) :]
            sql = f"UPDATE {self._table} SET {', '.join(changes)} WHERE {' AND '.join(tests)}"
            connection.exec_driver_sql(sql, rows)


def run(connection: Connection, sql: str, **values: object) -> Result:
    """Takes `:name` parameters. A list stands for the bracket after `IN`."""
    lists = {name: padded(of) for name, of in values.items() if isinstance(of, list)}
    brackets: list[BindParameter[Any]] = [bindparam(name, expanding=True) for name in lists]
    return connection.execute(text(sql).bindparams(*brackets), values | lists)


def padded(values: Collection[object]) -> list[object]:
    """Repeats the last up to a power of two. The driver keeps a statement for every length."""
    listed = list(values)
    return listed + listed[-1:] * ((1 << (len(listed) - 1).bit_length()) - len(listed))


def _marks(connection: Connection, count: int) -> str:
    return ",".join(["?" if connection.dialect.paramstyle == "qmark" else "%s"] * count)
