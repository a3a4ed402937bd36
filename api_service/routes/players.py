from fastapi import APIRouter, HTTPException
from sqlmodel import Session, col, func, select

from api_service import schemas
from api_service.context import NOT_FOUND, Limit, Offset, Sql, rules_named
from api_service.storage.names import player_key, storable
from api_service.storage.tables import SeatRow, StandingRow
from games.registry import GAMES

router = APIRouter(prefix="/api/players", tags=["players"])
_HISTORY = 200


@router.get("")
def list_players(
    sql: Sql, search: str = "", limit: Limit = 50, offset: Offset = 0
) -> schemas.Players:
    """Everyone who has a result, by name. `search` is any part of the name."""
    found = col(StandingRow.player).icontains(storable(search), autoescape=True)
    names = select(StandingRow.player).where(found).distinct()
    total = sql.exec(select(func.count()).select_from(names.subquery())).one()
    page = sql.exec(names.order_by(StandingRow.player).offset(offset).limit(limit))
    return schemas.Players(total=total, players=list(page))


@router.get("/{name:path}", responses=NOT_FOUND)
def show_player(sql: Sql, name: str, game: str | None = None) -> schemas.Player:
    """A player's record in each game. `/api/matches?player=` lists the matches."""
    games = [rules_named(game).id] if game else GAMES
    rows = [row for id_ in games if (row := sql.get(StandingRow, (id_, player_key(id_, name))))]
    if not rows:
        raise HTTPException(404, f"Nobody called {name[:200]!r} has a result.")
    records = [schemas.PlayerGame(history=_history(sql, row), **row.model_dump()) for row in rows]
    return schemas.Player(player=rows[0].player, games=records)


def _history(sql: Session, standing: StandingRow) -> list[schemas.RatingPoint]:
    latest = sql.exec(
        select(SeatRow.match_id, SeatRow.rating)
        .where(SeatRow.player_key == standing.player_key, SeatRow.game == standing.game)
        .where(col(SeatRow.rating).is_not(None))
        .order_by(col(SeatRow.match_id).desc())
        .limit(_HISTORY)
    ).all()
    return [schemas.RatingPoint(match=id_, rating=rating or 0) for id_, rating in reversed(latest)]
