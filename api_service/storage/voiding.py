"""This module voids matches, so that they do not count, and undoes that.

Each change schedules a recount of the leaderboard.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, Engine

from api_service.storage import recount
from api_service.storage.bulk import run
from api_service.storage.database import writing
from api_service.storage.errors import Conflict, NotStored
from api_service.storage.names import player_key

# The `cause` of a void is normally the seat of the voided player. These two values mean that the
# match was voided by its id, or because a name was erased.
BY_ID = -1
BY_ERASURE = -2

_THEIR_SEATS = """
FROM seats s JOIN countings c ON c.match_id = s.match_id
WHERE s.player_key = :key AND s.game = :game AND c.season BETWEEN :first AND :last
"""
_IS_VOIDED = "EXISTS (SELECT 1 FROM voids v WHERE v.match_id = s.match_id AND v.cause = s.seat)"


class Changed(NamedTuple):
    matches: int
    # This counts all matches that the request applied to, including those that needed no change.
    of: int


def set_match(engine: Engine, match_id: int, *, voided: bool) -> Changed:
    """Void one match, or make it count again.

    Making it count again also removes the voids that it got through its players' names.
    """
    with writing(engine) as connection:
        where = "SELECT season, game, serial FROM countings WHERE match_id = :id"
        counting = run(connection, where, id=match_id).first()
        if counting is None:
            raise NotStored(f"There is no match {match_id}.")
        why = "SELECT cause FROM voids WHERE match_id = :id"
        causes = set(run(connection, why, id=match_id).scalars())
        if voided:
            insert = "INSERT INTO voids (match_id, cause) VALUES (:id, :by) ON CONFLICT DO NOTHING"
            run(connection, insert, id=match_id, by=BY_ID)
        elif BY_ERASURE in causes:
            raise Conflict(f"Match {match_id} cannot count: a player has been erased.")
        else:
            run(connection, "DELETE FROM voids WHERE match_id = :id", id=match_id)
        if voided == bool(causes):
            return Changed(0, 1)
        recount.order(connection, *counting)
        return Changed(1, 1)


def set_player(
    engine: Engine, name: str, games: Sequence[str], season: int | None, *, voided: bool
) -> Changed:
    """Void a player's matches, or undo that.

    After the undo, a match stays void if it was also voided by its id or through another player.
    """
    first, last = (season, season) if season else (0, 2**31 - 1)
    changed = meant = 0
    with writing(engine) as connection:
        for game in games:
            theirs = {"key": player_key(game, name), "game": game, "first": first, "last": last}
            count = f"SELECT count(DISTINCT s.match_id) {_THEIR_SEATS}"
            meant += run(connection, count, **theirs).scalar_one()
            seats = f"{_THEIR_SEATS} AND {'NOT' if voided else ''} {_IS_VOIDED}"
            changed += order_recounts(connection, seats, theirs)
            pairs = f"SELECT s.match_id, s.seat {seats}"
            if voided:
                run(connection, f"INSERT INTO voids (match_id, cause) {pairs}", **theirs)
            else:
                run(connection, f"DELETE FROM voids WHERE (match_id, cause) IN ({pairs})", **theirs)
    if not meant:
        raise NotStored(f"Nobody called {name[:200]!r} has a stored match there.")
    return Changed(changed, meant)


def order_recounts(connection: Connection, seats: str, values: Mapping[str, object]) -> int:
    """Schedule recounts for the matches that a query finds, and return how many it finds.

    `seats` is the query's SQL from `FROM` onwards, and must join `countings c`.
    """
    columns = "c.season, c.game, min(c.serial), count(DISTINCT c.match_id)"
    found = run(connection, f"SELECT {columns} {seats} GROUP BY c.season, c.game", **values).all()
    for season, game, serial, _ in found:
        recount.order(connection, season, game, serial)
    return sum(matches for *_, matches in found)
