"""This module reads one player's results in a season, and finds players by name."""

import re
from collections.abc import Sequence

from sqlalchemy import Connection

from api_service import _schemas as schemas
from api_service.storage import _rating_history as rating_history
from api_service.storage._leaderboards import Leaderboard
from api_service.storage.bulk import run
from api_service.storage.names import player_key, storable
from api_service.storage.rankings import RECORD_COLUMNS
from shared._names.mentions import caseless

_HISTORY = 200
# In this query, CROSS JOIN stops SQLite from starting with all the matches of the season.
_MEETINGS = """
SELECT other.player_key, max(other.player) AS opponent, count(*) AS played,
       sum(CASE WHEN own.rank < other.rank THEN 1 ELSE 0 END) AS wins,
       sum(CASE WHEN own.rank = other.rank THEN 1 ELSE 0 END) AS draws,
       sum(CASE WHEN own.rank > other.rank THEN 1 ELSE 0 END) AS losses
FROM seats own
CROSS JOIN countings c CROSS JOIN seats other
WHERE own.player_key = :key AND own.game = :game AND own.verdict IS NOT NULL
  AND c.match_id = own.match_id AND c.season = :season AND c.counts
  AND other.match_id = own.match_id AND other.player_key <> :key AND other.verdict IS NOT NULL
  AND NOT EXISTS (SELECT 1 FROM voids v WHERE v.match_id = own.match_id)
GROUP BY other.player_key
"""


def search(
    connection: Connection,
    leaderboards: Sequence[Leaderboard],
    part: str,
    limit: int,
    offset: int,
    after: str | None,
) -> tuple[int, list[str]]:
    """Return how many names contain the text `part`, and one page of those names."""
    if not leaderboards:
        return 0, []
    pattern = "%" + re.sub("[%_/]", r"/\g<0>", caseless(storable(part))) + "%"
    found = "FROM standings WHERE board IN :boards AND searched_as LIKE :pattern ESCAPE '/'"
    values = {"boards": [leaderboard.id for leaderboard in leaderboards], "pattern": pattern}
    total = run(connection, f"SELECT count(DISTINCT player) {found}", **values).scalar_one()
    later = "" if after is None else "AND player > :after"
    page = f"SELECT DISTINCT player {found} {later} ORDER BY player LIMIT :limit OFFSET :offset"
    names = run(connection, page, after=after, limit=limit, offset=offset, **values)
    return total, list(names.scalars())


def record(
    connection: Connection, leaderboard: Leaderboard, name: str
) -> tuple[str, schemas.PlayerGame] | None:
    """Return the name as it was last typed and the player's record, or None without a result."""
    values = {"key": player_key(leaderboard.game, name), "game": leaderboard.game}
    own = f"SELECT {RECORD_COLUMNS} FROM standings WHERE board = :board AND player_key = :key"
    row = run(connection, own, board=leaderboard.id, **values).first()
    if row is None:
        return None
    latest = rating_history.newest(connection, leaderboard.season, leaderboard.game, name, _HISTORY)
    history = latest[::-1]
    return row.player, schemas.PlayerGame(game=leaderboard.game, history=history, **row._mapping)


def meetings(
    connection: Connection, season: int, game: str, name: str
) -> dict[str, schemas.Meetings]:
    """Return the player's results against each opponent, by the opponent's key.

    In a match of more than two players, a win means finishing ahead of that opponent.
    """
    rows = run(connection, _MEETINGS, key=player_key(game, name), game=game, season=season)
    return {row.player_key: schemas.Meetings(**row._mapping) for row in rows}
