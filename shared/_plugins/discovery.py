"""This module finds the parts of each protocol, in our own packages and in installed plug-ins."""

import pkgutil
from functools import cache
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from games.discovery import cause_of, unusable
from shared._old_names.table import PLUGIN_PARTS
from shared.errors import SetupError

GROUP = "parlour.protocols"
# Each key is one of our packages that has a subpackage for each protocol or game. Each value is the
# module in which a plug-in offers the same part.
PARTS = {
    "shared.realms": "realm",
    "gateway.protocols": "codec",
    "lobby_service.realms": "lobby",
    "bots": "bots",
    "api_service.answers": "answers",
    "workbench._protocol_adapters": "protocol_adapter",
    "workbench._game_adapters": "game_adapters",
}
_REQUIRED = ("realm", "codec", "lobby", "bots")
FAULTS: list[str] = []
"""This list has one sentence for each protocol or game that could not be loaded."""


@cache
def protocols() -> dict[str, EntryPoint]:
    """Return the entry points of the plug-ins' protocols, by the name of the realm.

    `shared.realms` removes from this dictionary those that cannot be used.
    """
    found: dict[str, EntryPoint] = {}
    for point in entry_points(group=GROUP):
        if point.name in found or point.name in _packages_in("shared.realms"):
            FAULTS.append(unusable(point, f"there is a protocol called {point.name} already"))
        else:
            found[point.name] = point
    return found


def part_of(point: EntryPoint, part: str, attribute: str) -> ModuleType | None:
    """Import one part of a plug-in. Return None if the part is optional and missing.

    Raise `SetupError` if the part cannot be imported or lacks the attribute.
    """
    try:
        is_missing = part not in _REQUIRED and find_spec(f"{point.module}.{part}") is None
        module = None if is_missing else import_module(f"{point.module}.{part}")
    except (Exception, SystemExit) as error:
        raise SetupError(unusable(point, cause_of(error))) from None
    if module is None:
        return _part_with_old_name(point, part, attribute)
    if attribute not in vars(module):
        raise SetupError(unusable(point, f"{module.__name__} has no {attribute}"))
    return module


def _part_with_old_name(point: EntryPoint, part: str, attribute: str) -> ModuleType | None:
    """Return the part if the plug-in offers it under a name from an earlier release."""
    if (part, attribute) not in PLUGIN_PARTS:
        return None
    old_part, old_attribute = PLUGIN_PARTS[part, attribute]
    if module := part_of(point, old_part, old_attribute):
        setattr(module, attribute, getattr(module, old_attribute))
    return module


def own_modules(package: str) -> dict[str, ModuleType]:
    return {name: import_module(f"{package}.{name}") for name in _packages_in(package)}


def modules(package: str, attribute: str) -> dict[str, ModuleType]:
    found = own_modules(package)
    for name, point in protocols().items() if package in PARTS else ():
        if module := part_of(point, PARTS[package], attribute):
            found[name] = module
    return found


def collect(package: str, attribute: str) -> dict[str, Any]:
    """Return `attribute` from each subpackage of `package` and from each plug-in, by name."""
    return {name: getattr(one, attribute) for name, one in modules(package, attribute).items()}


def _packages_in(package: str) -> list[str]:
    found = pkgutil.iter_modules(import_module(package).__path__)
    return sorted(module.name for module in found if module.ispkg)
