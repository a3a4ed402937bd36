"""Every package in `games/` is a game, and offers its rules as `RULES`."""

import pkgutil
from importlib import import_module
from typing import Any

import games
from games.contract import Rules


def _discover() -> dict[str, Rules[Any, Any]]:
    packages = (module.name for module in pkgutil.iter_modules(games.__path__) if module.ispkg)
    found = [import_module(f"games.{name}").RULES for name in packages]
    return {rules.id: rules for rules in sorted(found, key=lambda rules: rules.number)}


GAMES = _discover()


def find_game(text: str) -> Rules[Any, Any] | None:
    """By its id or its title, in any case."""
    wanted = text.strip().casefold()
    return next((one for one in GAMES.values() if wanted in (one.id, one.title.casefold())), None)
