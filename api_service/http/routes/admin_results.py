"""These admin routes correct stored results: they void matches and erase names.

A void match stays stored but does not count. After a correction the leaderboards are counted
again. A route answers when that recount is done, or after a few seconds if it takes longer.
"""

from asyncio import to_thread

from fastapi import HTTPException
from pydantic import BaseModel, Field

from api_service.context import Backends, Settled, rules_named
from api_service.http import live
from api_service.http.admin_access import admin_router
from api_service.http.erasure import erase
from api_service.http.routes.matches import MatchId
from api_service.recording import _maintenance as maintenance
from api_service.storage import erasing, recount, seasons, voiding
from api_service.storage.database import reading
from api_service.tournaments.schemas import Order
from shared._games.catalogue import KNOWN

router = admin_router("/api/admin", "admin")


class Named(Order):
    player: str = Field(min_length=1, max_length=20_000)


class NamedIn(Named):
    game: str | None = Field(default=None, max_length=50, description="Default: all")
    season: int | str | None = Field(
        default=None, description="A season's id or name. Default: all"
    )


class Backlog(BaseModel):
    """This says how much work is left before all corrections have taken effect."""

    recounting: bool = Field(description="The highscores do not show every correction yet")
    matches_to_recount: int
    erasing: bool = Field(description="A name is still being looked for in replays")


class Corrected(Backlog):
    matches: int = Field(description="How many matches the request applied to")
    changed: int = Field(description="How many of those matches it changed")


@router.get("/corrections")
def show_backlog(stack: Settled) -> Backlog:
    with reading(stack.engine) as sql:
        left, names = recount.matches_left(sql), erasing.names_left(sql)
    return Backlog(recounting=left is not None, matches_to_recount=left or 0, erasing=names > 0)


@router.post("/matches/{match_id}/void")
async def void_match(stack: Settled, match_id: MatchId) -> Corrected:
    """Void a match. It stays stored, but counts for no rating or highscore."""
    return await _set_match(stack, match_id, voided=True)


@router.post("/matches/{match_id}/unvoid")
async def unvoid_match(stack: Settled, match_id: MatchId) -> Corrected:
    """Make a void match count again, even if it was voided with all matches of a player."""
    return await _set_match(stack, match_id, voided=False)


@router.post("/players/void")
async def void_player(stack: Settled, order: NamedIn) -> Corrected:
    """Void the matches that a player has played so far."""
    return await _set_player(stack, order, voided=True)


@router.post("/players/unvoid")
async def unvoid_player(stack: Settled, order: NamedIn) -> Corrected:
    """Undo the voiding of a player's matches.

    A match stays void if it was also voided by its id, or with another player's matches.
    """
    return await _set_player(stack, order, voided=False)


@router.post("/players/erase")
async def erase_player(stack: Settled, order: Named) -> Corrected:
    """Remove a name from everything that is stored, in every game. This cannot be undone."""
    matches = await erase(stack, order.player)
    return await _corrected(stack, voiding.Changed(matches, matches))


async def _set_match(stack: Backends, match_id: int, *, voided: bool) -> Corrected:
    if await live.live_matches(stack.reader, [match_id]):
        raise HTTPException(409, f"Match {match_id} is still running; abort it instead.")
    changed = await to_thread(voiding.set_match, stack.engine, match_id, voided=voided)
    return await _corrected(stack, changed)


async def _set_player(stack: Backends, order: NamedIn, *, voided: bool) -> Corrected:
    games = [rules_named(order.game).id] if order.game else list(KNOWN)

    def change() -> voiding.Changed:
        with stack.engine.connect() as sql:
            is_given = order.season not in (None, "")
            season = seasons.named(sql, str(order.season)).id if is_given else None
        return voiding.set_player(stack.engine, order.player, games, season, voided=voided)

    return await _corrected(stack, await to_thread(change))


async def _corrected(stack: Backends, changed: voiding.Changed) -> Corrected:
    await maintenance.catch_up(stack)
    backlog = await to_thread(show_backlog, stack)
    return Corrected(matches=changed.of, changed=changed.matches, **dict(backlog))
