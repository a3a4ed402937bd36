"""This module defines the FastAPI dependencies that the routes share.

A route asks for one by annotating a parameter with it, as in `stack: _InjectedBackends`.
"""

import asyncio
import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Annotated, Any

from fastapi import Depends, HTTPException, Query, Request
from sqlalchemy import Engine
from sqlmodel import Session

from api_service._schemas import Problem
from games.contract import Rules
from games.registry import GAMES, find_game
from shared._games.catalogue import KNOWN
from shared._plugins.realm import Realm
from shared._settings.models import Settings
from shared.realms import REALM_OF_GAME, REALMS
from shared.streams.layout import ONLY
from shared.streams.link import LINK_ERRORS
from shared.streams.reader import Reader

NOT_FOUND: dict[int | str, dict[str, Any]] = {404: {"model": Problem}}


@dataclass(frozen=True)
class Backends:
    """This holds what the routes work with: the settings, the SQL engine and a Redis reader."""

    settings: Settings
    engine: Engine
    reader: Reader
    admin_token: str = field(repr=False)
    # This holds one token for each request that waits for results to be recorded.
    awaiting_results: set[object] = field(default_factory=set)
    # Setting this event wakes the task that recounts, erases and prunes.
    has_maintenance_work: asyncio.Event = field(default_factory=asyncio.Event)


async def _backends(request: Request) -> Backends:
    backends: Backends = request.app.state.backends
    return backends


# A parameter of this type receives the `Backends`. Many routes call that parameter `stack`.
_InjectedBackends = Annotated[Backends, Depends(_backends)]


async def after_waiting_results(stack: _InjectedBackends) -> Backends:
    """Wait briefly until the results of ended matches are in SQL, and return the backends.

    Results are recorded in batches, but a client that has seen a match end must find it stored.
    """
    # The token makes the recorder of this process write its batch without delay.
    stack.awaiting_results.add(token := object())
    try:
        with contextlib.suppress(*LINK_ERRORS):
            await stack.reader.catch_up("results", ONLY, timeout_s=1.3)
    finally:
        stack.awaiting_results.remove(token)
    return stack


# A parameter of this type receives the `Backends` after waiting results have been recorded.
_UpToDateBackends = Annotated[Backends, Depends(after_waiting_results)]


def _session(stack: _UpToDateBackends) -> Iterator[Session]:
    with Session(stack.engine) as session:
        yield session


Sql = Annotated[Session, Depends(_session, scope="function")]
Limit = Annotated[int, Query(ge=1, le=1000)]
Offset = Annotated[int, Query(ge=0, le=2**31 - 1)]
Season = Annotated[str, Query(description="A season's id or name. Default: the current one")]


def rules_named(game: str) -> Rules[Any, Any]:
    """Return the rules of a game, or raise an HTTP 404.

    A game that has been uninstalled is found too, so that its results can be shown.
    """
    if (rules := find_game(game, list(KNOWN.values()))) is None:
        known = ", ".join(KNOWN)
        raise HTTPException(404, f"Unknown game {game[:50]!r}. The known games are: {known}.")
    return rules


def require_offered(stack: Backends, game: str) -> None:
    title, realm = KNOWN[game].title, REALM_OF_GAME[game].name
    if game not in GAMES:
        raise HTTPException(409, f"{title} is no longer installed.")
    if game not in stack.settings.games_of(realm):
        raise HTTPException(409, f"{title} is not offered; add it to {realm}.games.")


def realm_named(name: str) -> Realm:
    if name not in REALMS:
        known = ", ".join(REALMS)
        raise HTTPException(404, f"Unknown realm {name[:50]!r}. The known realms are: {known}.")
    return REALMS[name]
