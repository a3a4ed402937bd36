"""This module decides whether a client may use the routes for playing in the browser."""

from fastapi import HTTPException
from starlette.requests import HTTPConnection

from shared._network.relay import REALM
from shared._settings.models import Settings

_MAX_ADDRESS_CHARACTERS = 64  # A trusted proxy may pass on any text as the address.


def is_offered(settings: Settings) -> bool:
    return settings.play.enabled and settings.realm(REALM).enabled


def require_access(client: HTTPConnection) -> None:
    """Refuse the request if playing is switched off, or if it comes from a foreign web page.

    This stops another site from playing here through the browsers of its visitors. A client that
    sends no `Origin` header is not a browser and acts only for itself, so it is allowed.
    """
    settings: Settings = client.app.state.backends.settings
    if not is_offered(settings):
        raise HTTPException(404, "Playing in the browser is switched off on this server.")
    origin = client.headers.get("origin")
    if origin is None or not {"*", origin.lower()}.isdisjoint(settings.play.allowed_origins):
        return
    own = client.headers.get("host", "").lower()
    if origin.lower() not in (f"http://{own}", f"https://{own}"):
        raise HTTPException(
            403, f"Pages from {origin[:100]} may not play; see play.allowed_origins."
        )


def address_of(client: HTTPConnection) -> str:
    return client.client.host[:_MAX_ADDRESS_CHARACTERS] if client.client else ""
