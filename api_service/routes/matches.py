from typing import Annotated

from fastapi import APIRouter, HTTPException, Path
from fastapi.concurrency import run_in_threadpool

from api_service import live, schemas
from api_service.context import NOT_FOUND, Limit, Offset, Sql, Stack, rules_named
from api_service.storage import history

router = APIRouter(prefix="/api/matches", tags=["matches"])
MatchId = Annotated[int, Path(ge=0, lt=2**63)]


@router.get("", responses=NOT_FOUND)
async def list_matches(
    stack: Stack,
    sql: Sql,
    game: str | None = None,
    status: schemas.Status | None = None,
    player: str | None = None,
    limit: Limit = 50,
    offset: Offset = 0,
) -> schemas.Matches:
    """The live matches and then those that are over, each newest first."""
    game = rules_named(game).id if game else None
    ids = await live.live_ids(stack.reader, game, player) if status in (None, "live") else []
    on_page = ids[offset : offset + limit]
    running = await live.live_matches(stack.reader, on_page)
    answer = schemas.Matches(total=len(ids), matches=[])
    if status != "live":
        rest = (limit - len(on_page), max(0, offset - len(ids)))
        over = await run_in_threadpool(history.page, sql, game, status, player, *rest)
        answer.total += over.total
        answer.matches = [match for match in over.matches if match.id not in running]
    answer.matches[:0] = [live.summary(*match) for match in running.items()]
    return answer


@router.get("/{match_id}", responses=NOT_FOUND)
async def show_match(stack: Stack, sql: Sql, match_id: MatchId) -> schemas.MatchDetail:
    """While it runs, only what every spectator may see. Afterwards, every event."""
    if stored := await run_in_threadpool(history.detail, sql, match_id):
        return stored
    if match := (await live.live_matches(stack.reader, [match_id])).get(match_id):
        view = live.public_view(match_id, match)
        return schemas.MatchDetail(view=view, **dict(live.summary(match_id, match)))
    raise HTTPException(404, f"There is no match {match_id}, or it is being recorded right now.")
