"""This module knows every version of the SQL schema, as the migrations define them.

Alembic takes 10 MB of memory, so it is imported only when there is something to migrate.
"""

from pathlib import Path

from sqlalchemy import Connection, MetaData, Table, create_engine, inspect

from shared.errors import SetupError

VERSION_TABLE = "alembic_version"
_FOLDER = Path(__file__).with_name("migrations")
_REVISIONS = sorted(file.name[:4] for file in _FOLDER.glob("versions/[0-9]*.py"))


def latest() -> str:
    return _REVISIONS[-1]


def revision_of(connection: Connection) -> str | None:
    """Return the database's schema version, or None if Parlour has never used the database."""
    if not inspect(connection).has_table(VERSION_TABLE):
        return None
    return connection.exec_driver_sql(f"SELECT version_num FROM {VERSION_TABLE}").scalar()


def require_known(revision: str | None, subject: str) -> None:
    if revision is not None and revision not in _REVISIONS:
        raise SetupError(f"{subject} needs a later release of Parlour (schema {revision}).")


def upgrade(connection: Connection, revision: str = "head") -> None:
    """Migrate the database to a revision, inside the connection's current transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(_FOLDER).replace("%", "%%"))
    config.attributes["connection"] = connection
    command.upgrade(config, revision)


def tables_at(connection: Connection, revision: str) -> list[Table]:
    """Return Parlour's tables in a database that has this schema version.

    Tables of other programs are left out. A table comes before the tables that refer to it.
    """
    model, engine = MetaData(), create_engine("sqlite://")
    with engine.begin() as scratch:
        upgrade(scratch, revision)
        model.reflect(scratch)
    engine.dispose()
    found = MetaData()
    found.reflect(connection, only=[name for name in model.tables if name != VERSION_TABLE])
    return found.sorted_tables
