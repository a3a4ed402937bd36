"""These admin routes correct stored results: they void matches and erase names.

A void match stays stored but does not count. After a correction the leaderboards are counted
again. A route answers when that recount is done, or after a few seconds if it takes longer.
"""

import contextlib
from asyncio import to_thread
from typing import Annotated

from fastapi import HTTPException, Query
from pydantic import BaseModel, Field

from api_service.context import Backends, _UpToDateBackends, rules_named
from api_service.http import live
from api_service.http.admin_access import admin_router
from api_service.http.erasure import erase
from api_service.http.routes.matches import MatchId
from api_service.recording import _maintenance as maintenance
from api_service.storage import erasing, recount, seasons, voiding
from api_service.storage._tournament_voids import (
    Counts,
    Scope,
    count_by_tournament,
    matches_of,
    one_match,
)
from api_service.storage.database import reading
from api_service.tournaments import store
from api_service.tournaments._void_marks import copy_to_lobbies
from api_service.tournaments.schemas import Order
from shared._games.catalogue import KNOWN
from shared.streams.link import LINK_ERRORS
from shared.tournaments.records import Format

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


class _AffectedTournament(BaseModel):
    id: int
    name: str
    game: str
    format: Format
    matches: int = Field(description="How many of the request's matches belong to it")
    removed: int = Field(description="How many of those do not count in its standings")


class Corrected(Backlog):
    matches: int = Field(description="How many matches the request applied to")
    changed: int = Field(description="How many of those matches it changed")
    tournaments: list[_AffectedTournament] = []
    tournaments_pending: bool = Field(
        default=False, description="A running tournament shows it only once its lobby is back"
    )


_Standings = Annotated[
    bool, Query(description="Also remove the results from tournaments other than knockouts")
]
_DryRun = Annotated[bool, Query(description="Change nothing, and only count the matches")]


@router.get("/corrections")
def show_backlog(stack: _UpToDateBackends) -> Backlog:
    with reading(stack.engine) as sql:
        left, names = recount.matches_left(sql), erasing.names_left(sql)
    return Backlog(recounting=left is not None, matches_to_recount=left or 0, erasing=names > 0)


@router.post("/matches/{match_id}/void")
async def void_match(
    stack: _UpToDateBackends,
    match_id: MatchId,
    standings: _Standings = False,
    dry_run: _DryRun = False,
) -> Corrected:
    """Void a match. It stays stored, but counts for no rating or highscore."""
    return await _set_match(stack, match_id, voided=True, standings=standings, dry_run=dry_run)


@router.post("/matches/{match_id}/unvoid")
async def unvoid_match(
    stack: _UpToDateBackends, match_id: MatchId, dry_run: _DryRun = False
) -> Corrected:
    """Make a void match count again, even if it was voided with all matches of a player.

    It then counts in its tournament's standings too, with or without `standings=true`.
    """
    return await _set_match(stack, match_id, voided=False, dry_run=dry_run)


@router.post("/players/void")
async def void_player(
    stack: _UpToDateBackends,
    order: NamedIn,
    standings: _Standings = False,
    dry_run: _DryRun = False,
) -> Corrected:
    """Void the matches that a player has played so far."""
    return await _set_player(stack, order, voided=True, standings=standings, dry_run=dry_run)


@router.post("/players/unvoid")
async def unvoid_player(
    stack: _UpToDateBackends, order: NamedIn, dry_run: _DryRun = False
) -> Corrected:
    """Undo the voiding of a player's matches, in tournaments' standings too.

    A match stays void if it was also voided by its id, or with another player's matches.
    """
    return await _set_player(stack, order, voided=False, dry_run=dry_run)


@router.post("/players/erase")
async def erase_player(stack: _UpToDateBackends, order: Named) -> Corrected:
    """Remove a name from everything that is stored, in every game. This cannot be undone."""
    matches = await erase(stack, order.player)
    return await _corrected(stack, voiding.Changed(matches, matches))


async def _set_match(
    stack: Backends, match_id: int, *, voided: bool, dry_run: bool, standings: bool = False
) -> Corrected:
    if await live.live_matches(stack.reader, [match_id]):
        raise HTTPException(409, f"Match {match_id} is still running; abort it instead.")
    changed = await to_thread(
        voiding.set_match,
        stack.engine,
        match_id,
        voided=voided,
        standings=standings,
        dry_run=dry_run,
    )
    return await _with_tournaments(stack, changed, [one_match(match_id)], dry_run=dry_run)


async def _set_player(
    stack: Backends, order: NamedIn, *, voided: bool, dry_run: bool, standings: bool = False
) -> Corrected:
    games = [rules_named(order.game).id] if order.game else list(KNOWN)

    def change() -> tuple[voiding.Changed, list[Scope]]:
        with stack.engine.connect() as sql:
            is_given = order.season not in (None, "")
            season = seasons.named(sql, str(order.season)).id if is_given else None
        options = {"voided": voided, "standings": standings, "dry_run": dry_run}
        changed = voiding.set_player(stack.engine, order.player, games, season, **options)
        return changed, [matches_of(order.player, game, season) for game in games]

    return await _with_tournaments(stack, *await to_thread(change), dry_run=dry_run)


async def _with_tournaments(
    stack: Backends, changed: voiding.Changed, scopes: list[Scope], *, dry_run: bool
) -> Corrected:
    """Pass a correction on to the running tournaments, and return the answer to its request."""

    def count() -> dict[int, Counts]:
        with reading(stack.engine) as sql:
            return count_by_tournament(sql, scopes)

    by_tournament = await to_thread(count)
    is_pending = bool(by_tournament) and not dry_run and not await copy_to_lobbies(stack)
    answer = await _corrected(stack, changed)
    answer.tournaments_pending = is_pending
    for id_, counts in by_tournament.items():
        # The correction has been made, so a tournament that Redis cannot give must not fail it.
        with contextlib.suppress(HTTPException, *LINK_ERRORS):
            terms = (await store.find(stack, id_)).tournament.terms
            affected = _AffectedTournament(
                id=id_,
                name=terms.name,
                game=terms.game,
                format=terms.format,
                matches=counts.matches,
                removed=0 if terms.format == "knockout" else counts.removed,
            )
            answer.tournaments.append(affected)
    return answer


async def _corrected(stack: Backends, changed: voiding.Changed) -> Corrected:
    await maintenance.catch_up(stack)
    backlog = await to_thread(show_backlog, stack)
    return Corrected(matches=changed.of, changed=changed.matches, **dict(backlog))
