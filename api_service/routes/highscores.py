from typing import Any, Literal

from fastapi import APIRouter, HTTPException
from sqlmodel import col, func, select

from api_service import schemas
from api_service.context import NOT_FOUND, Limit, Offset, Sql, Stack, rules_named
from api_service.storage.tables import StandingRow
from games.registry import GAMES
from shared.realms import REALM_OF_GAME

router = APIRouter(prefix="/api", tags=["highscores"])


@router.get("/games")
async def list_games(stack: Stack) -> list[schemas.Game]:
    games = []
    for rules in GAMES.values():
        realm = REALM_OF_GAME[rules.id]
        section = stack.settings.realm(realm.name)
        games.append(
            schemas.Game(
                id=rules.id,
                title=rules.title,
                realm=realm.name,
                realm_title=realm.title,
                ranked_by=rules.ranked_by,
                min_players=rules.seats[0],
                max_players=rules.seats[-1],
                ports=section.ports() if section.enabled else {},
            )
        )
    return games


@router.get("/highscores", responses={**NOT_FOUND, 400: {"model": schemas.Problem}})
def list_highscores(
    sql: Sql,
    game: str | None = None,
    sort: Literal["rating", "wins", "played", "best_score", ""] = "",
    limit: Limit = 50,
    offset: Offset = 0,
) -> schemas.Highscores:
    """`game` is required. Without `sort`, the order is the game's own: for most, by rating."""
    if not game:
        raise HTTPException(400, f"Name a game with ?game=. The known are: {', '.join(GAMES)}.")
    rules = rules_named(game)
    key = sort or rules.ranked_by
    column: Any = col(getattr(StandingRow, key))
    order = column.asc() if key == "best_score" and rules.low_score_is_best else column.desc()
    in_game = StandingRow.game == game
    rows = sql.exec(
        select(StandingRow)
        .where(in_game)
        .order_by(order.nulls_last(), col(StandingRow.rating).desc(), col(StandingRow.player_key))
        .offset(offset)
        .limit(limit)
    )
    entries = [
        schemas.Highscore(rank=rank, **row.model_dump())
        for rank, row in enumerate(rows, offset + 1)
    ]
    total = sql.exec(select(func.count()).select_from(StandingRow).where(in_game)).one()
    return schemas.Highscores(game=game, total=total, entries=entries)
