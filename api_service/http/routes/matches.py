"""These routes list matches and show a single match, whether it is running or over."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Query
from fastapi.concurrency import run_in_threadpool
from sqlmodel import Session

from api_service import _schemas as schemas
from api_service.context import (
    NOT_FOUND,
    Sql,
    _InjectedBackends,
    after_waiting_results,
    rules_named,
)
from api_service.http import live
from api_service.http.cursors import Page, Rest
from api_service.storage import history, seasons

router = APIRouter(prefix="/api/matches", tags=["matches"])
MatchId = Annotated[int, Path(ge=0, lt=2**63)]


@router.get("", responses=NOT_FOUND)
async def list_matches(
    stack: _InjectedBackends,
    paging: Page,
    game: str | None = None,
    status: schemas.Status | None = None,
    player: str | None = None,
    season: Annotated[str, Query(description="Only matches of this season. Default: all")] = "",
    voided: bool | None = None,
) -> schemas.Matches:
    """List the running matches and then the finished ones, each newest first.

    With `cursor`, the remaining matches are ordered by age alone, so that a match that ends between
    two pages is not listed twice.
    """
    game = rules_named(game).id if game else None
    rest, limit, offset = Rest.read(paging, "matches"), paging.limit, paging.offset
    has_live = status in (None, "live") and not season and not voided
    ids = await live.live_ids(stack.reader, game, player) if has_live else []
    to_come = [id_ for id_ in ids if id_ in rest] if rest else ids[offset:]
    running = await live.live_matches(stack.reader, to_come[: limit + 1])
    passed = rest.but if rest else frozenset(ids[:offset])

    def read_stored() -> schemas.Matches:
        with Session(stack.engine) as sql:
            return history.page(
                sql,
                game,
                status,
                player,
                limit + 1 + len(passed) if rest else limit + 1,
                max(0, offset - len(ids)),
                season=seasons.named(sql.connection(), season).id if season else None,
                voided=voided,
                below=rest.below if rest else None,
            )

    over = schemas.Matches(total=0, matches=[])
    if status != "live":
        # This comes after reading the running matches, so that a match that has just ended is
        # found.
        await after_waiting_results(stack)
        over = await run_in_threadpool(read_stored)
    found = [live.summary(*match) for match in running.items()]
    found += [match for match in over.matches if match.id not in running and match.id not in passed]
    if rest:
        found.sort(key=lambda match: -match.id)
    shown = passed | {match.id for match in found[:limit]}
    unshown = [id_ for id_ in (*to_come, *(match.id for match in over.matches)) if id_ not in shown]
    if not rest and len(over.matches) > limit:  # SQL may have more matches than were read.
        unshown.append(over.matches[-1].id - 1)
    following = Rest.after(shown, unshown)
    return schemas.Matches(
        total=len(ids) + over.total,
        matches=found[:limit],
        next_cursor=following.cursor("matches") if following else None,
    )


@router.get("/{match_id}", responses=NOT_FOUND)
async def show_match(stack: _InjectedBackends, sql: Sql, match_id: MatchId) -> schemas.MatchDetail:
    """Show a match: its public position while it runs, and all its events once it is over."""
    if stored := await run_in_threadpool(history.detail, sql, match_id):
        return stored
    if match := (await live.live_matches(stack.reader, [match_id])).get(match_id):
        view = live.public_view(match_id, match)
        return schemas.MatchDetail(view=view, **dict(live.summary(match_id, match)))
    raise HTTPException(404, f"There is no match {match_id}, or it is being recorded right now.")
