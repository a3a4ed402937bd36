"""Finds the packages that a folder holds, so that adding a realm edits no list."""

import pkgutil
from importlib import import_module
from typing import Any


def collect(package: str, attribute: str) -> dict[str, Any]:
    """Maps the name of each package inside `package` to its `attribute`."""
    found = pkgutil.iter_modules(import_module(package).__path__)
    names = sorted(module.name for module in found if module.ispkg)
    return {name: getattr(import_module(f"{package}.{name}"), attribute) for name in names}
