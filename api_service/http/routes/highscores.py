"""These routes list the games, and serve each game's highscores as JSON or CSV."""

import csv
import io
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from sqlalchemy import Connection

from api_service import _schemas as schemas
from api_service.context import NOT_FOUND, Season, _InjectedBackends, _UpToDateBackends, rules_named
from api_service.http.conditional import NOT_MODIFIED, _response_with_etag
from api_service.http.cursors import Page, Paging, Text, cursor_at
from api_service.storage import _leaderboards as leaderboards
from api_service.storage import seasons
from api_service.storage.database import reading
from api_service.storage.names import player_key
from api_service.storage.rankings import Ranking
from api_service.tournaments.sheets import _safe_csv_cell
from games.registry import GAMES
from shared._games.catalogue import KNOWN
from shared.realms import REALM_OF_GAME

router = APIRouter(prefix="/api", tags=["highscores"])
_RESPONSES: dict[int | str, dict[str, Any]] = {
    **NOT_FOUND,
    **NOT_MODIFIED,
    400: {"model": schemas.Problem},
}
_NO_LIMIT = 2**31
_COLUMNS = ["rank", "player", *schemas.Record.model_fields]


@router.get("/games")
async def list_games(stack: _InjectedBackends) -> list[schemas.Game]:
    games, settings = [], stack.settings
    for rules in list(KNOWN.values()):
        realm = REALM_OF_GAME[rules.id]
        is_offered = realm.name in settings.enabled_realms() and rules.id in settings.games_of(
            realm.name
        )
        games.append(
            schemas.Game(
                id=rules.id,
                title=rules.title,
                realm=realm.name,
                realm_title=realm.title,
                ranked_by=rules.ranked_by,
                min_players=rules.seats[0],
                max_players=rules.seats[-1],
                ports=settings.realm(realm.name).ports() if is_offered else {},
                installed=rules.id in GAMES,
            )
        )
    return games


@dataclass(frozen=True)
class _Wanted:
    """These query parameters choose and filter a highscore list."""

    game: str | None = None
    season: Season = ""
    sort: Literal["rating", "wins", "played", "best_score", ""] = ""
    min_played: Annotated[int, Query(ge=0, le=2**31 - 1)] = 0
    bots: Annotated[bool, Query(description="False leaves the server's own bots out")] = True
    around: Annotated[str, Query(description="The page with this player in its middle")] = ""


Wanted = Annotated[_Wanted, Depends()]


@router.get("/highscores", response_model=schemas.Highscores, responses=_RESPONSES)
def list_highscores(
    request: Request, stack: _UpToDateBackends, wanted: Wanted, paging: Page
) -> Response:
    """List a game's highscores.

    `game` is required. Without `sort`, the game's own order is used, which for most games is by
    rating.
    """
    with reading(stack.engine) as sql:
        found = _highscores(sql, wanted, paging)
    return _response_with_etag(request, found.model_dump_json().encode(), "application/json")


@router.get(
    "/highscores.csv",
    response_class=Response,
    responses={**_RESPONSES, 200: {"content": {"text/csv": {"schema": {"type": "string"}}}}},
)
def export_highscores(
    request: Request, stack: _UpToDateBackends, wanted: Wanted, paging: Page
) -> Response:
    """Export a game's highscores as CSV: the whole list, unless `limit` or `around` is given."""
    if "limit" not in request.query_params and not wanted.around:
        paging = replace(paging, limit=_NO_LIMIT)
    with reading(stack.engine) as sql:
        found = _highscores(sql, wanted, paging)
    text = io.StringIO()
    rows = ([_cell(getattr(entry, name)) for name in _COLUMNS] for entry in found.entries)
    csv.writer(text).writerows([_COLUMNS, *rows])
    saved_as = f'attachment; filename="highscores-{found.game}-season-{found.season}.csv"'
    # Without a byte-order mark, Excel does not read the file as UTF-8.
    body = text.getvalue().encode("utf-8-sig")
    return _response_with_etag(request, body, "text/csv", **{"Content-Disposition": saved_as})


def _cell(value: str | float | None) -> str | float | None:
    if isinstance(value, bool):
        return str(value).lower()
    return _safe_csv_cell(round(value, 2) if isinstance(value, float) else value)


def _highscores(sql: Connection, wanted: _Wanted, paging: Paging) -> schemas.Highscores:
    if not wanted.game:
        raise HTTPException(400, f"Name a game with ?game=. The known are: {', '.join(KNOWN)}.")
    rules, season = rules_named(wanted.game), seasons.named(sql, wanted.season)
    sort = wanted.sort or rules.ranked_by
    found = leaderboards.find(sql, season=[season.id], game=[rules.id])
    empty = leaderboards.Leaderboard(0, season.id, rules.id, "shown")
    leaderboard = next((candidate for candidate in found if candidate.state == "shown"), empty)
    ranking = Ranking(sql, leaderboard, sort, wanted.min_played, wanted.bots)
    total, name = ranking.total(), f"{rules.id} {season.id} {sort}"
    offset = _centred_on(wanted.around, ranking, paging, total) if wanted.around else paging.offset
    after = paging.after(name, tuple[bytes, Text])
    rows, has_more = paging.cut(ranking.page(paging.limit + 1, offset, after))
    return schemas.Highscores(
        game=rules.id,
        season=season.id,
        total=total,
        offset=None if after else offset,
        recounting=any(candidate.state in leaderboards.RECOUNTING for candidate in found),
        entries=[entry for _, entry in rows],
        next_cursor=cursor_at(name, rows[-1][0]) if has_more else None,
    )


def _centred_on(player: str, ranking: Ranking, paging: Paging, total: int) -> int:
    if paging.offset or paging.cursor:
        raise HTTPException(422, "`around` picks the page, so leave out `offset` and `cursor`.")
    own = ranking.offset_of(player_key(ranking.leaderboard.game, player))
    if own is None:
        raise HTTPException(404, f"Nobody called {player[:200]!r} is in this list.")
    return max(0, min(own - (paging.limit - 1) // 2, total - paging.limit))
