"""This module writes a backup that shows the database as it was at a single moment."""

import contextlib
import os
import tempfile
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from sqlalchemy import Connection, select

from api_service.backup import format
from api_service.backup.format import Header, Rows
from api_service.storage import schema
from shared.errors import SetupError

_ROWS_PER_BATCH = 200  # The batches are small because one row can hold a replay of a megabyte.


def contents(connection: Connection, name: str) -> tuple[Header, Iterator[Rows]]:
    """Return the header of a backup, and an iterator over all rows of the database.

    The connection must be in a transaction that sees one consistent snapshot. Error messages call
    the database by `name`.
    """
    revision = schema.revision_of(connection)
    if revision is None:
        raise SetupError(f"{name} holds nothing of Parlour's.")
    schema.require_known(revision, name)
    return Header(revision, int(time.time() * 1000)), _batches(connection, revision)


def _batches(connection: Connection, revision: str) -> Iterator[Rows]:
    for table in schema.tables_at(connection, revision):
        columns = [str(column.name) for column in table.columns]
        streamed = select(table).execution_options(yield_per=_ROWS_PER_BATCH)
        with connection.execute(streamed) as result:
            for rows in result.partitions():
                yield Rows(str(table.name), columns, [tuple(row) for row in rows])


def counted(batches: Iterable[Rows], counts: Counter[str]) -> Iterator[Rows]:
    """Yield the batches unchanged, and add their numbers of rows to `counts`."""
    for batch in batches:
        counts[batch.table] += len(batch.rows)
        yield batch


def save(connection: Connection, file: IO[bytes]) -> Counter[str]:
    """Write a backup to the file, and return the number of rows of each table."""
    header, batches = contents(connection, "The database")
    counts = Counter[str]()
    format.write(file, header, counted(batches, counts))
    file.flush()
    return counts


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Open a temporary file that replaces `path` once it is complete and on disk.

    Only its owner can read the file.
    """
    if path.exists() and not path.is_file():  # A pipe or a device is written to directly.
        with path.open("wb") as file:
            yield file
        return
    path = path.resolve()
    descriptor, part = tempfile.mkstemp(".part", f"{path.name}.", path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(descriptor)
        Path(part).replace(path)
    finally:
        Path(part).unlink(missing_ok=True)
    with contextlib.suppress(OSError):  # Not every operating system can open a folder.
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
