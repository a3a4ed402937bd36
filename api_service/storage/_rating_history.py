"""This module reads a player's rating after each match of a season."""

from sqlalchemy import Connection

from api_service import _schemas as schemas
from api_service.storage.bulk import run
from api_service.storage.names import player_key

MAX_ID = 2**63 - 1
_RATED_SEATS = """
FROM seats s
WHERE s.player_key = :key AND s.game = :game AND s.rating IS NOT NULL
  AND (SELECT season FROM countings c WHERE c.match_id = s.match_id) = :season
"""


def newest(
    connection: Connection,
    season: int,
    game: str,
    name: str,
    limit: int,
    offset: int = 0,
    below: int = MAX_ID,
) -> list[schemas.RatingPoint]:
    """Return the player's rating after each match whose id is less than `below`, newest first."""
    page = "AND s.match_id < :below ORDER BY s.match_id DESC LIMIT :limit OFFSET :offset"
    query = f"SELECT s.match_id, s.rating {_RATED_SEATS} {page}"
    values = {"key": player_key(game, name), "game": game, "season": season}
    rows = run(connection, query, below=below, limit=limit, offset=offset, **values)
    return [schemas.RatingPoint(match=id_, rating=rating) for id_, rating in rows]


def total(connection: Connection, season: int, game: str, name: str) -> int:
    values = {"key": player_key(game, name), "game": game, "season": season}
    return int(run(connection, f"SELECT count(*) {_RATED_SEATS}", **values).scalar_one())
