"""These routes stream running matches to spectators, and serve the replays of finished ones."""

import gzip
from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from pydantic import Field

from api_service import _schemas as schemas
from api_service.context import NOT_FOUND, Sql
from api_service.http.routes.matches import MatchId
from api_service.http.watching.spectators import Full

router = APIRouter(prefix="/api", tags=["matches"])
_MatchIds = Annotated[
    list[Annotated[int, Field(ge=0, lt=2**63)]],
    Query(min_length=1, max_length=64, description="Give this once for each match"),
]
_EVENTS = {"content": {"text/event-stream": {"schema": {"type": "string"}}}}


async def _events(request: Request, match: _MatchIds) -> AsyncIterator[AsyncIterator[bytes]]:
    """Register a spectator, and yield its stream of events.

    This is a dependency so that FastAPI unregisters the spectator no matter how the response ends.
    """
    try:
        with request.app.state.spectators.watch(match) as events:
            yield events
    except Full:
        problem = "Too many are watching; try again shortly."
        raise HTTPException(503, problem, headers={"Retry-After": "5"}) from None


@router.get("/live", response_class=StreamingResponse, responses={200: _EVENTS})
async def watch_matches(events: Annotated[AsyncIterator[bytes], Depends(_events)]) -> Response:
    """Stream server-sent events until each match has had an `end` or an `unknown` event.

    A `position` event has `id`, `match` and `changes`. `changes` holds the top-level keys of the
    public view whose current values this stream has not sent yet. An `end` event has `id`, `match`
    and the final `view`.
    """
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return StreamingResponse(events, media_type="text/event-stream", headers=headers)


@router.get("/matches/{match_id}/replay", response_model=schemas.Replay, responses=NOT_FOUND)
async def show_replay(request: Request, _: Sql, match_id: MatchId) -> Response:
    """Return every position of a finished match, with nothing hidden."""
    body = await request.app.state.replays.gzipped(match_id)
    if body is None:
        raise HTTPException(404, f"There is no match {match_id}, or it is not over.")
    headers = {"Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        headers["Content-Encoding"] = "gzip"
    else:
        body = await run_in_threadpool(gzip.decompress, body)
    return Response(body, media_type="application/json", headers=headers)
