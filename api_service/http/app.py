"""This module builds the FastAPI application from the routes, pages and error handlers."""

import asyncio
import pkgutil
from importlib import import_module
from importlib.metadata import version

from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse

from api_service._schemas import Problem
from api_service._service_requests import InDoubt
from api_service.context import Backends
from api_service.http import routes
from api_service.http.lobbies import Lobbies
from api_service.http.origins import _PublicCorsMiddleware
from api_service.http.pages import add_pages
from api_service.http.watching.replays import Replays
from api_service.http.watching.spectators import Spectators
from api_service.play.bridge import Bridges
from api_service.storage.database import _SQL_OUTAGE_ERRORS
from api_service.storage.errors import Conflict, NotStored
from shared.streams.link import LINK_ERRORS
from shared.streams.replicas import TooFewReplicas


def create_app(backends: Backends) -> FastAPI:
    app = FastAPI(
        title="Parlour",
        version=version("parlour"),
        docs_url=None,  # FastAPI's own documentation pages load their scripts from another host.
        redoc_url=None,
        responses={503: {"model": Problem}},
    )
    app.state.backends = backends
    app.state.bridges = Bridges(backends)
    app.state.lobbies = Lobbies(backends.reader)
    app.state.replays = Replays(backends.engine)
    app.state.workbook_turn = asyncio.Lock()
    app.state.spectators = Spectators(backends)
    for module in pkgutil.iter_modules(routes.__path__):
        app.include_router(import_module(f"{routes.__name__}.{module.name}").router)
    add_pages(app)
    if origins := backends.settings.api.allowed_origins:
        app.add_middleware(_PublicCorsMiddleware, origins=origins)
    for declined in (NotStored, Conflict):
        app.add_exception_handler(declined, _declined)
    for error in (*_SQL_OUTAGE_ERRORS, *LINK_ERRORS):
        app.add_exception_handler(error, _unavailable)
    return app


async def _declined(request: Request, error: Exception) -> JSONResponse:
    status = 404 if isinstance(error, NotStored) else 409
    return JSONResponse(Problem(detail=str(error)).model_dump(), status)


async def _unavailable(request: Request, error: Exception) -> JSONResponse:
    store = "The database" if isinstance(error, _SQL_OUTAGE_ERRORS) else "Redis"
    problem = Problem(detail=f"{store} is away; try again shortly.")
    if isinstance(error, InDoubt):
        problem.detail = "Redis went away with the request; see if it took effect, or try again."
    elif isinstance(error, TooFewReplicas):
        problem.detail = f"Play is paused: {error}."
    return JSONResponse(problem.model_dump(), 503, headers={"Retry-After": "2"})
