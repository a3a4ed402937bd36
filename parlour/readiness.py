"""Asks the HTTP API of the server on this machine how it is."""

import json
import time
from http.client import HTTPConnection, HTTPException

from shared._network.sockets import local_address
from shared._settings.models import Settings
from shared.errors import SetupError


def missing_parts(settings: Settings) -> list[str] | None:
    """None if no Parlour answers."""
    connection = HTTPConnection(local_address(settings), settings.api.port, timeout=10)
    try:
        connection.request("GET", "/readyz")
        return list(json.load(connection.getresponse())["missing"])
    except (OSError, HTTPException, ValueError, LookupError, TypeError):
        return None
    finally:
        connection.close()


def wait_until_ready(settings: Settings, timeout_s: float) -> None:
    give_up_at = time.monotonic() + timeout_s
    while (missing := missing_parts(settings)) != []:
        if time.monotonic() >= give_up_at:
            parts = ", ".join(missing or ["api"])
            raise SetupError(f"Not ready after {timeout_s:g} s: {parts}; the log says why.")
        time.sleep(0.25)
