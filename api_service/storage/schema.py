"""Every schema that there has been, as the migrations define it."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, MetaData, Table, create_engine

from shared.errors import SetupError

VERSION_TABLE = "alembic_version"


def _config() -> Config:
    config = Config()
    folder = str(Path(__file__).with_name("migrations"))
    config.set_main_option("script_location", folder.replace("%", "%%"))
    return config


def latest() -> str:
    return str(ScriptDirectory.from_config(_config()).get_current_head())


def revision_of(connection: Connection) -> str | None:
    """None for a database that Parlour has never used."""
    return MigrationContext.configure(connection).get_current_revision()


def require_known(revision: str | None, subject: str) -> None:
    known = {one.revision for one in ScriptDirectory.from_config(_config()).walk_revisions()}
    if revision is not None and revision not in known:
        raise SetupError(f"{subject} needs a later release of Parlour (schema {revision}).")


def upgrade(connection: Connection, revision: str = "head") -> None:
    """Within the connection's transaction."""
    config = _config()
    config.attributes["connection"] = connection
    command.upgrade(config, revision)


def tables_at(connection: Connection, revision: str) -> list[Table]:
    """Parlour's tables in a database that has this schema, and nobody else's. Parents are first."""
    model, engine = MetaData(), create_engine("sqlite://")
    with engine.begin() as scratch:
        upgrade(scratch, revision)
        model.reflect(scratch)
    engine.dispose()
    found = MetaData()
    found.reflect(connection, only=[name for name in model.tables if name != VERSION_TABLE])
    return found.sorted_tables
