"""These functions read a folder in which each file describes one thing, such as a scenario."""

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
    """A file's stamp changes whenever the file does."""

    path: Path
    size: int
    changed_ns: int


def files_in(folder: Path, suffixes: Collection[str] | None = None) -> list[Path]:
    """Return the folder's files, sorted by name.

    Subfolders are left out, and so are the hidden files that editors and macOS create.
    """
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
    """Return a stamp for each file. A folder that cannot be read counts as empty."""
    stamps = []
    with contextlib.suppress(SetupError):
        for path in files_in(folder, suffixes) if folder else ():
            with contextlib.suppress(OSError):  # The file may just have been removed.
                status = path.stat()
                stamps.append(FileStamp(path, status.st_size, status.st_ctime_ns))
    return stamps


class FolderCache(Generic[T]):
    """This cache holds the loaded files of a folder, and loads a file again when it has changed.

    A file's errors are logged once for each change.
    """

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
        """Return what the folder holds now, by name.

        A file is left out if `load` refuses it, or if an earlier file has the same name.
        """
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
        except Exception:  # A new file can arrive during a match, and must not stop the service.
            log.exception(f"skipped {stamp.path}: it could not be read.")
        return None


def load_each(
    folder: Path | None, suffixes: Collection[str], load: Callable[[Path], T]
) -> dict[str, T]:
    """Load the folder's files. Log and skip each one that is refused or whose name is taken."""
    return FolderCache(folder, suffixes, load).now()
