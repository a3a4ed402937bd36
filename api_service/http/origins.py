"""This module lets web pages from `api.allowed_origins` read the public routes (CORS).

Those pages get no other access.
"""

from collections.abc import Sequence

from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send


class _PublicCorsMiddleware:
    def __init__(self, app: ASGIApp, origins: Sequence[str]) -> None:
        self._app = app
        self._app_with_cors = CORSMiddleware(
            app,
            allow_origins=origins,
            allow_methods=["GET"],
            # `Authorization` is not listed, so such a page can never send the admin token.
            allow_headers=["If-None-Match", "Last-Event-ID"],
            expose_headers=["ETag"],
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = scope.get("path", "")
        is_public = path.startswith("/api/") and not path.startswith("/api/admin/")
        is_read = scope.get("method") in ("GET", "OPTIONS")
        await (self._app_with_cors if is_public and is_read else self._app)(scope, receive, send)
