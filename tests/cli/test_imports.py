"""Tests what each command imports, which decides how fast it starts and how large it is."""

import subprocess
import sys

import pytest
from alembic.script import ScriptDirectory

from api_service.storage import schema
from tests.support.stacks import PROJECT

SQL_AND_HTTP = {"sqlalchemy", "fastapi", "uvicorn"}
SELDOM_NEEDED = {"alembic", "numpy", "psycopg", "pygments", "rich", "rustworkx", "xlsxwriter"}


def modules_after(script, *arguments):
    listing = "import atexit, sys; atexit.register(lambda: print('\\n', *sys.modules))\n"
    argv = [sys.executable, "-c", listing + script, *arguments]
    ran = subprocess.run(argv, cwd=PROJECT, capture_output=True, text=True)
    assert "Traceback" not in ran.stderr
    return set(ran.stdout.splitlines()[-1].split())


def loaded_by(*arguments):
    return modules_after("from parlour.cli import main; main()", *arguments)


def test_the_help_loads_no_part_of_the_server():
    loaded = loaded_by("--help")
    assert "parlour.commands.tournament" in loaded
    assert not loaded & {"asyncio", "games", "pydantic", "redis", "structlog", *SQL_AND_HTTP}


@pytest.mark.parametrize("command", ["check", "spar"])
def test_the_workbench_loads_neither_other_commands_nor_the_api(command):
    loaded = loaded_by(command, "tictactoe", "--", "true", "{port}")
    assert "workbench.server" in loaded
    assert not loaded & {"parlour.commands.tournament", *SQL_AND_HTTP, *SELDOM_NEEDED}


def test_only_the_api_loads_sql_and_http():
    loaded = modules_after(
        "from parlour.services import SERVICES, create_service\n"
        "from shared._settings.loading import AllSettings\n"
        "for name in SERVICES.keys() - {'api'}: create_service(name, AllSettings())"
    )
    assert "lobby_service.tournaments.swiss" in loaded
    assert not loaded & (SQL_AND_HTTP | SELDOM_NEEDED)


def test_rich_is_hidden_from_the_logs_alone():
    assert "rich.table" in modules_after("import shared._monitoring.logs, rich.table")


def test_the_names_of_the_migrations_tell_what_alembic_would():
    scripts = ScriptDirectory(PROJECT / "api_service/storage/migrations")
    assert schema.latest() == scripts.get_current_head()
    for script in scripts.walk_revisions():
        schema.require_known(script.revision, "It")
