"""Keeps released import paths working. Each gives the very module that is now elsewhere."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {  # a package takes its modules with it
    "api_service.admin_access": "api_service.http.admin_access",
    "api_service.app": "api_service.http.app",
    "api_service.feed": "api_service.http.watching.feed",
    "api_service.http_connection": "api_service.http.connection",
    "api_service.live": "api_service.http.live",
    "api_service.lobbies": "api_service.http.lobbies",
    "api_service.pages": "api_service.http.pages",
    "api_service.recorder": "api_service.recording.recorder",
    "api_service.replays": "api_service.http.watching.replays",
    "api_service.routes": "api_service.http.routes",
    "api_service.schemas": "api_service.http.schemas",
    "api_service.spectators": "api_service.http.watching.spectators",
    "api_service.tournaments.archivist": "api_service.recording.archivist",
    "api_service.views": "api_service.http.watching.views",
}


def _new_name(name: str) -> str | None:
    package, _, module = name.rpartition(".")
    return f"{MOVED[package]}.{module}" if package in MOVED else MOVED.get(name)


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if _new_name(name) else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_new_name(module.__name__) or "")


_FORWARDER = _Forwarder()


def install() -> None:
    """For the `__init__` of each package from which something has moved."""
    if _FORWARDER not in sys.meta_path:
        sys.meta_path.insert(0, _FORWARDER)
