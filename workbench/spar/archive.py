"""This module fills the folder of `parlour spar --keep`.

It is a data folder with the replays, and with a log of the messages for each match and program.
"""

import re
from pathlib import Path

from sqlalchemy import Engine

from api_service.storage.database import migrate, open_database
from api_service.storage.recording import record
from shared._messages.common import MatchResult
from shared._settings.models import Settings
from shared.errors import SetupError
from workbench.contestant import Contestant


class Archive:
    def __init__(self, folder: Path, settings: Settings) -> None:
        """Require a new or empty folder, so that no match counts in a class's highscores."""
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            is_used = any(folder.iterdir())
        except OSError as error:
            raise SetupError(f"{folder} cannot be used ({error.strerror}).") from None
        if is_used:
            raise SetupError(f"{folder} is not empty; give --keep a new folder.")
        self._folder = folder
        self._settings = settings.model_copy(
            update={"data_dir": folder.resolve(), "database_url": ""}
        )
        self._engine: Engine | None = None

    def add_result(self, result: MatchResult) -> None:
        # The database is created this late so that a failed start leaves the folder empty.
        if self._engine is None:
            self._engine = open_database(self._settings)
            migrate(self._engine)
        record(self._engine, [result])

    def add_wire(self, number: int, place: int, program: Contestant, name: str) -> None:
        stem = re.sub(r"[^\w-]+", "_", name)[:40]
        program.log.save(self._folder / "wire" / f"{number:04}-{place + 1}-{stem}.log")

    def close(self) -> None:
        if self._engine:
            self._engine.dispose()
