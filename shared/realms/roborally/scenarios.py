"""This module loads RoboRally's scenarios, which are its boards, from text files."""

from collections.abc import Callable
from pathlib import Path

from games.roborally.scenario import BadScenario, Scenario, built_in_scenarios, read_scenario
from shared._files.folders import FolderCache
from shared._files.textfile import read_text
from shared._monitoring.logs import log
from shared.errors import SetupError
from shared.realms.roborally.settings import RoboRallySettings


def load_scenario(path: Path, warn: Callable[[str], object] | None = None) -> Scenario:
    """Load one file. A line whose meaning had to be guessed is reported to `warn`, or is logged."""

    def report_guess(line: int, reading: str) -> None:
        (warn or log.warning)(f"{path}, line {line}: {reading}.")

    try:
        return read_scenario(read_text(path), report_guess)
    except BadScenario as fault:
        raise SetupError(f"{path}, {fault}.") from None


class Scenarios:
    def __init__(self, settings: RoboRallySettings) -> None:
        self._built_in = built_in_scenarios() if settings.built_in_scenarios else {}
        self._cache = FolderCache(settings.scenario_dir, (".txt",), load_scenario)

    def now(self) -> dict[str, Scenario]:
        """Return the scenarios by name. A file replaces a built-in scenario of the same name."""
        return self._built_in | self._cache.now()


def load_scenarios(settings: RoboRallySettings) -> dict[str, Scenario]:
    return Scenarios(settings).now()
