"""These functions start a service in a fork of the supervisor, which saves memory and time."""

import contextlib
import os
from importlib import import_module

from parlour.forking import Fork
from parlour.services import run_loop, run_service
from shared._process.importing import without_garbage_collection
from shared._settings.models import Settings
from shared.errors import SetupError

_COMMON = ("uvloop", "parlour._installed_games", "parlour.checks.redis", "shared.streams.worker")


def preload() -> None:
    """Import what several services need, so that the forks share it in memory."""
    for module in _COMMON:
        import_module(module)


def run_forked(name: str, settings: Settings) -> None:
    if name == "api" and not settings.database_url:
        _create_database_in_child(settings)
    run_loop(run_service(name, settings))


def _create_database_in_child(settings: Settings) -> None:
    """Create the database in a short-lived process, so that the API never has to load Alembic."""
    with without_garbage_collection():
        from api_service.storage.database import database_file, migrate, open_database

    def create() -> None:
        with contextlib.suppress(SetupError):  # The API gets the same error, and reports it.
            migrate(engine := open_database(settings))
            engine.dispose()

    if (file := database_file(settings)) and not os.access(file, os.F_OK):
        Fork(create, ("parlour", "run", "api"), None, os.getpgrp()).wait()
