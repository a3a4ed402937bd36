"""This module voids matches, so that they do not count, and undoes that.

Each change schedules a recount of the leaderboard. A voided match keeps its points in its
tournament, unless the admin also removes it from the tournament's standings.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, Engine

from api_service.storage import _tournament_voids as tournament_voids
from api_service.storage import recount, tournaments
from api_service.storage._tournament_voids import THEIR_SEATS
from api_service.storage.bulk import run
from api_service.storage.database import reading, writing
from api_service.storage.errors import Conflict, NotStored

# The `cause` of a void is normally the seat of the voided player. These two values mean that the
# match was voided by its id, or because a name was erased. `_tournament_voids` has a third value.
BY_ID = -1
BY_ERASURE = -2

_IS_VOIDED = "EXISTS (SELECT 1 FROM voids v WHERE v.match_id = s.match_id AND v.cause = s.seat)"


class Changed(NamedTuple):
    matches: int
    # This counts all matches that the request applied to, including those that needed no change.
    of: int


def set_match(
    engine: Engine, match_id: int, *, voided: bool, standings: bool = False, dry_run: bool = False
) -> Changed:
    """Void one match, or make it count again.

    Making it count again also removes the voids that it got through its players' names. With
    `standings`, a voided match is also removed from the standings of its tournament.
    """
    with reading(engine) if dry_run else writing(engine) as connection:
        where = "SELECT season, game, serial FROM countings WHERE match_id = :id"
        counting = run(connection, where, id=match_id).first()
        if counting is None:
            raise NotStored(f"There is no match {match_id}.")
        why = "SELECT cause FROM voids WHERE match_id = :id"
        causes = set(run(connection, why, id=match_id).scalars())
        if BY_ERASURE in causes and not voided:
            raise Conflict(f"Match {match_id} cannot count: a player has been erased.")
        if dry_run:
            return Changed(int(voided != bool(causes)), 1)
        if voided:
            insert = "INSERT INTO voids (match_id, cause) VALUES (:id, :by) ON CONFLICT DO NOTHING"
            run(connection, insert, id=match_id, by=BY_ID)
        else:
            run(connection, "DELETE FROM voids WHERE match_id = :id", id=match_id)
        scope = tournament_voids.one_match(match_id)
        _update_tournaments(connection, scope, remove=voided and standings)
        if voided == bool(causes):
            return Changed(0, 1)
        recount.order(connection, *counting)
        return Changed(1, 1)


def set_player(
    engine: Engine,
    name: str,
    games: Sequence[str],
    season: int | None,
    *,
    voided: bool,
    standings: bool = False,
    dry_run: bool = False,
) -> Changed:
    """Void a player's matches, or undo that.

    After the undo, a match stays void if it was also voided by its id or through another player.
    With `standings`, voided matches are also removed from the standings of their tournaments.
    """
    changed = meant = 0
    with reading(engine) if dry_run else writing(engine) as connection:
        for game in games:
            scope = tournament_voids.matches_of(name, game, season)
            theirs = scope.values
            count = f"SELECT count(DISTINCT s.match_id) {THEIR_SEATS}"
            meant += run(connection, count, **theirs).scalar_one()
            seats = f"{THEIR_SEATS} AND {'NOT' if voided else ''} {_IS_VOIDED}"
            if dry_run:
                count = f"SELECT count(DISTINCT s.match_id) {seats}"
                changed += run(connection, count, **theirs).scalar_one()
                continue
            changed += order_recounts(connection, seats, theirs)
            pairs = f"SELECT s.match_id, s.seat {seats}"
            if voided:
                run(connection, f"INSERT INTO voids (match_id, cause) {pairs}", **theirs)
            else:
                run(connection, f"DELETE FROM voids WHERE (match_id, cause) IN ({pairs})", **theirs)
            _update_tournaments(connection, scope, remove=voided and standings)
    if not meant:
        raise NotStored(f"Nobody called {name[:200]!r} has a stored match there.")
    return Changed(changed, meant)


def _update_tournaments(
    connection: Connection, scope: tournament_voids.Scope, *, remove: bool
) -> None:
    """Bring the stored tournaments of these matches in line with the changed voids."""
    if remove:
        tournament_voids.remove_from_standings(connection, scope)
    tournament_voids.give_back_restored(connection, scope)
    for id_ in tournament_voids.count_by_tournament(connection, [scope]):
        tournaments._store_again(connection, id_)


def order_recounts(connection: Connection, seats: str, values: Mapping[str, object]) -> int:
    """Schedule recounts for the matches that a query finds, and return how many it finds.

    `seats` is the query's SQL from `FROM` onwards, and must join `countings c`.
    """
    columns = "c.season, c.game, min(c.serial), count(DISTINCT c.match_id)"
    found = run(connection, f"SELECT {columns} {seats} GROUP BY c.season, c.game", **values).all()
    for season, game, serial, _ in found:
        recount.order(connection, season, game, serial)
    return sum(matches for *_, matches in found)
