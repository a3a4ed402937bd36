"""This module checks that the SQL database can store every result."""

from sqlalchemy import Connection, exc

from api_service.storage import schema
from api_service.storage.database import database_file, open_database, unusable
from parlour.checks import Finding
from shared._settings.models import Settings
from shared.errors import SetupError

_TAKE_ANY_NAME = ("UTF8", "SQL_ASCII")  # SQL_ASCII stores our UTF-8 as plain bytes.


def check_sql(settings: Settings, *, thorough: bool = False) -> list[Finding]:
    """Check the database. With `thorough`, read a whole SQLite file to look for damage."""
    try:
        if (file := database_file(settings)) and not file.exists():
            return [Finding("ok", "SQL", f"The first start creates {file}.")]
        engine = open_database(settings)
        try:
            with engine.connect() as connection:
                return [_examine(connection, thorough)]
        except exc.DBAPIError as error:
            raise unusable(engine, error) from None
        finally:
            engine.dispose()
    except SetupError as error:
        return [Finding("fatal", "SQL", str(error))]


def _examine(connection: Connection, thorough: bool) -> Finding:
    def ask(query: str) -> object:
        return connection.exec_driver_sql(query).scalar()

    revision = schema.revision_of(connection)
    schema.require_known(revision, "The database")
    if connection.dialect.name == "sqlite":
        if thorough and ask("PRAGMA quick_check(1)") != "ok":
            advice = "stop the server, move the file away and use `parlour restore`"
            return Finding("problem", "SQL", f"The SQLite file is damaged; {advice}.")
    elif (encoding := ask("SHOW server_encoding")) not in _TAKE_ANY_NAME:
        text = f"The database's encoding is {encoding}, which cannot record every name; create one "
        text += "with `createdb --encoding=UTF8 --template=template0`"
        if revision is None:
            return Finding("fatal", "SQL", f"{text}.")
        # A server that is already in use may start. Results that it cannot record wait in Redis.
        move = "and move there with `parlour backup` and `parlour restore`"
        return Finding("problem", "SQL", f"{text}, {move}.")
    elif ask("SHOW transaction_read_only") == "on":
        return Finding("problem", "SQL", "The database is read-only; name the primary server.")
    state = f"has schema {revision}" if revision else "is empty"
    if revision != schema.latest():
        state += f", and the next start brings it to {schema.latest()}"
    return Finding("ok", "SQL", f"The database answers and {state}.")
