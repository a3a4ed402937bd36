"""These functions ask the server on this machine whether it is ready."""

from shared._network.api_client import AdminClient, ServerUnavailable
from shared._network.sockets import http_url
from shared._process.waiting import Attempts
from shared._settings.models import Settings
from shared.errors import SetupError


def missing_parts(settings: Settings) -> list[str] | None:
    """Return the parts that are not ready, or None if no Parlour server answers."""
    try:
        answer = AdminClient(http_url(settings), timeout_s=10).get("/readyz")
    except ServerUnavailable as error:
        answer = error.answer
    except SetupError:
        return None
    missing = answer.get("missing") if isinstance(answer, dict) else None
    return missing if isinstance(missing, list) else None


def wait_until_ready(settings: Settings, timeout_s: float) -> None:
    for _ in Attempts(timeout_s, pause_s=0.25):
        if (missing := missing_parts(settings)) == []:
            return
    parts = ", ".join(missing or ["api"])
    raise SetupError(f"Not ready after {timeout_s:g} s: {parts}; the log says why.")
