"""This module serves the files in `web/`, and tells browsers to load and run nothing else."""

import mimetypes
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.responses import FileResponse, HTMLResponse
from fastapi.staticfiles import StaticFiles
from starlette.datastructures import MutableHeaders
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
    "/tournaments",
    "/tournaments/{id:int}",
)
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
    if is_offered(request.app.state.backends.settings):
        return HTMLResponse(_DOCUMENT)
    status = 404 if request.url.path == "/play" else 200
    return HTMLResponse(_DOCUMENT.replace('<a href="/play">Play</a>', ""), status)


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
