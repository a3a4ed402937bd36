"""How a service starts when it is a fork of the supervisor."""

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
    """Imports what several services need, for forks to share. The rest each imports itself."""
    for module in _COMMON:
        import_module(module)


def run_forked(name: str, settings: Settings) -> None:
    if name == "api" and not settings.database_url:
        _create_database_aside(settings)
    run_loop(run_service(name, settings))


def _create_database_aside(settings: Settings) -> None:
    """In a process that ends, since the API would keep Alembic in memory for good."""
    with without_garbage_collection():
        from api_service.storage.database import database_file, migrate, open_database

    def create() -> None:
        with contextlib.suppress(SetupError):  # the API meets the same, and says so
            migrate(engine := open_database(settings))
            engine.dispose()

    if (file := database_file(settings)) and not os.access(file, os.F_OK):
        Fork(create, ("parlour", "run", "api"), None, os.getpgrp()).wait()
