"""This module hooks into Python's import system, so that the names in table.py keep working.

Importing an old path gives the same module object as the new path, not a copy. A module with
renamed contents gets its old names right after it has been loaded.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

from shared._old_names.aliases import add_old_names
from shared._old_names.table import MOVED, RENAMED


def _new_path(path: str) -> str | None:
    """Return where a module is today, or None if neither it nor a package above it has moved."""
    if path in MOVED:
        return MOVED[path]
    package, _, module = path.rpartition(".")
    new_package = _new_path(package) if package else None
    return f"{new_package}.{module}" if new_package else None


class _MovedModuleLoader(Loader):
    def __init__(self, new_path: str) -> None:
        self._new_path = new_path

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self._new_path)

    def get_code(self, name: str) -> CodeType:
        """Return the code that `python -m` runs when it is given the old path."""
        source = f"import runpy; runpy.run_module({self._new_path!r}, run_name='__main__')"
        return compile(source, name, "exec")


class _AliasingLoader(Loader):
    """This loader lets the usual loader do its work, and then adds the module's old names."""

    def __init__(self, usual_loader: Loader) -> None:
        self._usual_loader = usual_loader

    def exec_module(self, module: ModuleType) -> None:
        self._usual_loader.exec_module(module)
        add_old_names(module, RENAMED[module.__name__])

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual_loader, name)


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if new_path := _new_path(name):
            return ModuleSpec(name, _MovedModuleLoader(new_path))
        if name in RENAMED:
            for finder in sys.meta_path:
                spec = None if finder is self else finder.find_spec(name, path, target)
                if spec and spec.loader:
                    spec.loader = _AliasingLoader(spec.loader)
                    return spec
        return None


_FINDER = _Finder()


def install() -> None:
    """Switch the forwarding on. Each top-level package that has old names calls this first."""
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
