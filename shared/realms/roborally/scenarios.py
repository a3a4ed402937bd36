"""Scenario files on disk."""

from collections.abc import Callable
from pathlib import Path

from games.roborally.scenario import BadScenario, Scenario, built_in_scenarios, read_scenario
from shared._files.folders import FolderCache
from shared._files.textfile import read_text
from shared._monitoring.logs import log
from shared.errors import SetupError
from shared.realms.roborally.settings import RoboRallySettings


def load_scenario(path: Path, warn: Callable[[str], object] | None = None) -> Scenario:
    """Lines that were read by guessing are told to `warn`, or else to the log."""

    def doubt(line: int, reading: str) -> None:
        (warn or log.warning)(f"{path}, line {line}: {reading}.")

    try:
        return read_scenario(read_text(path), doubt)
    except BadScenario as fault:
        raise SetupError(f"{path}, {fault}.") from None


class Scenarios:
    def __init__(self, settings: RoboRallySettings) -> None:
        self._built_in = built_in_scenarios() if settings.built_in_scenarios else {}
        self._cache = FolderCache(settings.scenario_dir, (".txt",), load_scenario)

    def now(self) -> dict[str, Scenario]:
        """By name. One in the folder replaces a built-in one of the same name."""
        return self._built_in | self._cache.now()


def load_scenarios(settings: RoboRallySettings) -> dict[str, Scenario]:
    return Scenarios(settings).now()
