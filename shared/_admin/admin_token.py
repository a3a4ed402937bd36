"""This module finds or generates the admin token, which HTTP requests need to change anything."""

import contextlib
import os
import secrets
import tempfile

from shared._files.textfile import read_text
from shared._settings.models import Settings
from shared.errors import SetupError

FILE_NAME = "admin-token"


def find_admin_token(settings: Settings) -> str:
    """Return the token from the settings, or else the generated one, or else an empty string."""
    path = settings.data_dir / FILE_NAME
    if settings.admin_token or not os.access(path, os.F_OK):
        return settings.admin_token
    token = read_text(path).strip()
    if not token:
        raise SetupError(f"{path} is empty; delete it to have a new token generated.")
    return token


def ensure_admin_token(settings: Settings) -> str:
    """Return the token, and generate one if there is none yet.

    API processes that share a data folder all get the same token.
    """
    if token := find_admin_token(settings):
        return token
    try:
        settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=settings.data_dir) as private:
            print(secrets.token_hex(20), file=private, flush=True)
            os.fsync(private.fileno())
            with contextlib.suppress(FileExistsError):  # Another process has stored a token first.
                os.link(private.name, settings.data_dir / FILE_NAME)
    except OSError as error:
        raise SetupError(
            f"Cannot keep an admin token in {settings.data_dir} ({error.strerror}); "
            "set PARLOUR_ADMIN_TOKEN."
        ) from None
    return find_admin_token(settings)
