"""This module writes files for secrets that the server shows only once."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from shared.errors import SetupError


class SecretFile:
    def __init__(self, path: Path, file: BinaryIO) -> None:
        self.path = path
        self.is_written = False
        self._file = file

    def write(self, content: bytes) -> None:
        self._file.write(content)
        self._file.flush()
        os.fsync(self._file.fileno())
        self.is_written = True


@contextlib.contextmanager
def new_secret_file(path: Path) -> Iterator[SecretFile]:
    """Create a file that only this user can read, and remove it again unless it gets written.

    An existing file is never replaced, because it may hold the only copy of earlier secrets.
    """
    try:
        file = open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600))  # noqa: SIM115
    except FileExistsError:
        problem = f"{path}: exists already; choose another name. Nothing has changed."
        raise SetupError(problem) from None
    except OSError as error:
        problem = f"{path}: cannot be created ({error.strerror}). Nothing has changed."
        raise SetupError(problem) from None
    secret_file = SecretFile(path, file)
    try:
        yield secret_file
    finally:
        with contextlib.suppress(OSError):  # A failed write has been reported already.
            file.close()
        if not secret_file.is_written:
            path.unlink(missing_ok=True)
