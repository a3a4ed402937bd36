"""Scenario files on disk."""

from pathlib import Path

from games.roborally.scenario import BadScenario, Scenario, built_in_scenarios, read_scenario
from shared.errors import SetupError
from shared.folders import load_each
from shared.realms.roborally.settings import RoboRallySettings
from shared.textfile import read_text


def load_scenario(path: Path) -> Scenario:
    try:
        return read_scenario(read_text(path))
    except BadScenario as fault:
        raise SetupError(f"{path}, {fault}.") from None


def load_scenarios(settings: RoboRallySettings) -> dict[str, Scenario]:
    """By name. One in the folder replaces a built-in one of the same name."""
    built_in = built_in_scenarios() if settings.built_in_scenarios else {}
    return built_in | load_each(settings.scenario_dir, (".txt",), load_scenario)
