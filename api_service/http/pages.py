"""This module serves the files in `web/`, and tells browsers to load and run nothing else."""

import mimetypes
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.exception_handlers import http_exception_handler
from fastapi.responses import FileResponse, HTMLResponse, Response
from fastapi.staticfiles import StaticFiles
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api_service.play.access import is_offered
from games.registry import GAMES

WEB = Path(__file__).parents[1] / "web"
_DOCUMENT = (WEB / "index.html").read_text(encoding="utf-8")
# All of these paths get the same HTML document. web/main.js chooses the page by the path.
PATHS = (
    "/",
    "/admin",
    "/docs",
    "/highscores",
    "/matches",
    "/matches/{id:int}",
    "/play",
    "/player",
    "/refusals",
    "/team",
    "/tournaments",
    "/tournaments/{id:int}",
)
_SCRIPT = '<script type="module" src="/static/main.js"></script>'
_NO_SCRIPT = "<noscript>These pages need JavaScript.</noscript>"
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    # After an upgrade, a browser must not mix cached scripts with new ones.
    "Cache-Control": "no-cache",
}


def add_pages(app: FastAPI) -> None:
    mimetypes.add_type("text/javascript", ".js")  # The operating system's own table can be wrong.
    for path in PATHS:
        app.add_route(path, _document, include_in_schema=False)
    app.add_route("/static/boards/of-{game}.js", _board_script, include_in_schema=False)
    app.mount("/static", StaticFiles(directory=WEB))
    app.add_exception_handler(404, _not_found)
    app.add_middleware(_WithHeaders)


async def _board_script(request: Request) -> FileResponse:
    """Serve the script that draws a game's board.

    A plug-in keeps its script elsewhere, but it is served under the same path as ours, so that its
    relative imports work.
    """
    script = WEB / "boards" / "grid.js"
    if rules := GAMES.get(request.path_params["game"]):
        ours = script.with_stem(rules.id)
        is_ours = type(rules).__module__.startswith("games.") and ours.is_file()
        script = rules.board_script or (ours if is_ours else script)
    return FileResponse(script, media_type="text/javascript")


async def _document(request: Request) -> HTMLResponse:
    is_missing = request.url.path == "/play" and not is_offered(request.app.state.backends.settings)
    return HTMLResponse(_document_for(request), 404 if is_missing else 200)


def _document_for(request: Request) -> str:
    if is_offered(request.app.state.backends.settings):
        return _DOCUMENT
    return _DOCUMENT.replace('<a href="/play">Play</a>', "")


async def _not_found(request: Request, error: Exception) -> Response:
    """Show a page to a person who has mistyped an address. Programs and the API get JSON."""
    assert isinstance(error, HTTPException)
    section = request.url.path.split("/")[1]
    if section in ("api", "static") or "text/html" not in request.headers.get("Accept", ""):
        return await http_exception_handler(request, error)
    thing = {"matches": "match", "tournaments": "tournament"}.get(section, "page")
    content = (
        f'<h1>Not found</h1><p class="lead" role="alert">There is no {thing} at this address.</p>'
        '<p><a href="/">Back to the home page</a></p>'
    )
    document = _document_for(request).replace(_SCRIPT, "").replace(_NO_SCRIPT, content)
    return HTMLResponse(document, 404)


class _WithHeaders:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        await self._app(scope, receive, send_with_headers)
