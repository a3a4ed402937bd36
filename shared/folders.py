"""Folders in which the operator keeps one named thing per file."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Protocol, TypeVar

from shared.errors import SetupError
from shared.logs import log


class _Named(Protocol):
    @property
    def name(self) -> str: ...


T = TypeVar("T", bound=_Named)


def files_in(folder: Path, suffixes: Collection[str]) -> list[Path]:
    """By name, without subfolders, and without the hidden files that editors and macOS leave."""
    try:
        paths = sorted(folder.expanduser().iterdir())
    except OSError as error:
        raise SetupError(f"{folder}: this folder cannot be read ({error.strerror}).") from None
    return [
        path
        for path in paths
        if path.suffix.lower() in suffixes and not path.name.startswith(".") and path.is_file()
    ]


def load_each(
    folder: Path | None, suffixes: Collection[str], load: Callable[[Path], T]
) -> dict[str, T]:
    """Logs each file that `load` refuses or whose name is taken, and loads the rest."""
    loaded: dict[str, T] = {}
    try:
        paths = files_in(folder, suffixes) if folder else []
    except SetupError as error:
        log.error(str(error))
        return loaded
    for path in paths:
        try:
            thing = load(path)
            if loaded.setdefault(thing.name, thing) is not thing:
                raise SetupError(f"{path}: an earlier file has the name {thing.name!r}.")
        except SetupError as error:
            log.warning(f"skipped {error}")
    return loaded
