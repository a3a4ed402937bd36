"""The token that lets its bearer change things over HTTP."""

import contextlib
import os
import secrets
import tempfile

from shared._files.textfile import read_text
from shared._settings.models import Settings
from shared.errors import SetupError

FILE_NAME = "admin-token"


def find_admin_token(settings: Settings) -> str:
    """The operator's, or else the one generated earlier. Empty if there is neither."""
    path = settings.data_dir / FILE_NAME
    if settings.admin_token or not os.access(path, os.F_OK):
        return settings.admin_token
    token = read_text(path).strip()
    if not token:
        raise SetupError(f"{path} is empty; delete it to have a new token generated.")
    return token


def ensure_admin_token(settings: Settings) -> str:
    """Generates one at the first start. Replicas that share the data folder get the same."""
    if token := find_admin_token(settings):
        return token
    try:
        settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=settings.data_dir) as private:
            print(secrets.token_hex(20), file=private, flush=True)
            os.fsync(private.fileno())
            with contextlib.suppress(FileExistsError):  # another replica was first
                os.link(private.name, settings.data_dir / FILE_NAME)
    except OSError as error:
        raise SetupError(
            f"Cannot keep an admin token in {settings.data_dir} ({error.strerror}); "
            "set PARLOUR_ADMIN_TOKEN."
        ) from None
    return find_admin_token(settings)
