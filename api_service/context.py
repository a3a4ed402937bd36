"""What a route can ask for by annotating a parameter."""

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
    settings: Settings
    engine: Engine
    reader: Reader
    admin_token: str = field(repr=False)
    awaiting_results: set[object] = field(default_factory=set)  # a token for each such request
    has_maintenance_work: asyncio.Event = field(default_factory=asyncio.Event)  # work is left to do


async def _backends(request: Request) -> Backends:
    backends: Backends = request.app.state.backends
    return backends


Stack = Annotated[Backends, Depends(_backends)]


async def after_waiting_results(stack: Stack) -> Backends:
    """Results are recorded in batches. Whoever has seen a match end must find it stored."""
    stack.awaiting_results.add(token := object())  # which hurries this replica's recorder
    try:
        with contextlib.suppress(*LINK_ERRORS):
            await stack.reader.catch_up("results", ONLY, timeout_s=1.3)
    finally:
        stack.awaiting_results.remove(token)
    return stack


Settled = Annotated[Backends, Depends(after_waiting_results)]


def _session(stack: Settled) -> Iterator[Session]:
    with Session(stack.engine) as session:
        yield session


Sql = Annotated[Session, Depends(_session, scope="function")]
Limit = Annotated[int, Query(ge=1, le=1000)]
Offset = Annotated[int, Query(ge=0, le=2**31 - 1)]
Season = Annotated[str, Query(description="Its id or its name. Default: the current one")]


def rules_named(game: str) -> Rules[Any, Any]:
    """Also of a game that is no longer installed, for its results."""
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
