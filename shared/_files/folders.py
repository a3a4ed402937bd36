"""Folders in which the operator keeps one named thing per file."""

import contextlib
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Generic, NamedTuple, Protocol, TypeVar

from shared._monitoring.logs import log
from shared.errors import SetupError


class _Named(Protocol):
    @property
    def name(self) -> str: ...


T = TypeVar("T", bound=_Named)


class FileStamp(NamedTuple):
    """It changes when the file does."""

    path: Path
    size: int
    changed_ns: int


def files_in(folder: Path, suffixes: Collection[str] | None = None) -> list[Path]:
    """By name, without subfolders, and without the hidden files that editors and macOS leave."""
    try:
        return [
            path
            for path in sorted(folder.expanduser().iterdir())
            if (suffixes is None or path.suffix.lower() in suffixes)
            and not path.name.startswith(".")
            and path.is_file()
        ]
    except OSError as error:
        raise SetupError(f"{folder}: this folder cannot be read ({error.strerror}).") from None


def stamps_in(folder: Path | None, suffixes: Collection[str]) -> list[FileStamp]:
    """A folder that cannot be read is empty."""
    stamps = []
    with contextlib.suppress(SetupError):
        for path in files_in(folder, suffixes) if folder else ():
            with contextlib.suppress(OSError):  # it has just been removed
                status = path.stat()
                stamps.append(FileStamp(path, status.st_size, status.st_ctime_ns))
    return stamps


class FolderCache(Generic[T]):
    """What a folder holds now. A file is read, and its faults logged, once for each change."""

    def __init__(
        self, folder: Path | None, suffixes: Collection[str], load: Callable[[Path], T]
    ) -> None:
        self._folder = folder
        self._suffixes = suffixes
        self._load = load
        self._read: dict[FileStamp, T | None] = {}
        self._by_name: dict[str, T] = {}
        try:
            if folder:
                files_in(folder, suffixes)
        except SetupError as error:
            log.error(str(error))
        self.now()

    def now(self) -> dict[str, T]:
        """By name, without the files that `load` refuses or whose name an earlier one has."""
        stamps = stamps_in(self._folder, self._suffixes)
        if stamps != list(self._read):
            known = self._read
            self._read = {one: known[one] if one in known else self._try(one) for one in stamps}
            self._by_name = {}
            for (path, *_), thing in self._read.items():
                if thing is not None and self._by_name.setdefault(thing.name, thing) is not thing:
                    log.warning(f"skipped {path}: an earlier file has the name {thing.name!r}.")
        return self._by_name

    def _try(self, stamp: FileStamp) -> T | None:
        try:
            return self._load(stamp.path)
        except SetupError as error:
            log.warning(f"skipped {error}")
        except Exception:  # a file can arrive in mid-match, and must not take its service down
            log.exception(f"skipped {stamp.path}: it could not be read.")
        return None


def load_each(
    folder: Path | None, suffixes: Collection[str], load: Callable[[Path], T]
) -> dict[str, T]:
    """Logs each file that `load` refuses or whose name is taken, and loads the rest."""
    return FolderCache(folder, suffixes, load).now()
