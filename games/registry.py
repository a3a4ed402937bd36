"""This module lists the installed games in `GAMES`, and errors of broken ones in `FAULTS`."""

from collections.abc import Iterable
from typing import Any

from games.contract import Rules
from games.discovery import discover, installed

GAMES, FAULTS = discover(installed())


def find_game(
    text: str, among: Iterable[Rules[Any, Any]] = GAMES.values()
) -> Rules[Any, Any] | None:
    """Return the game that has this id or title, in upper or lower case, or else None."""
    wanted = text.strip().casefold()
    return next((game for game in among if wanted in (game.id, game.title.casefold())), None)
