"""The games that are installed."""

from collections.abc import Iterable
from typing import Any

from games.contract import Rules
from games.discovery import discover, installed

GAMES, FAULTS = discover(installed())


def find_game(
    text: str, among: Iterable[Rules[Any, Any]] = GAMES.values()
) -> Rules[Any, Any] | None:
    """By its id or its title, in any case."""
    wanted = text.strip().casefold()
    return next((one for one in among if wanted in (one.id, one.title.casefold())), None)
