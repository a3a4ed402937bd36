"""This module works out what voided matches mean for their tournaments.

The table `voids` is the only authority. A match is removed from its tournament's standings as long
as it has a row with the cause `OUT_OF_STANDINGS`, which it can have only beside another void. So a
correction is one transaction, and a tournament's own lists of such matches are copies.
"""

from collections.abc import Iterable
from typing import NamedTuple

from msgspec.structs import replace
from sqlalchemy import Connection

from api_service.storage._tournament_record import Record
from api_service.storage.bulk import run
from api_service.storage.names import player_key
from shared._storage.matches import next_match_id, started_ms
from shared.tournaments.records import Tournament
from shared.tournaments.standings import standings

OUT_OF_STANDINGS = -3
_DAY_MS = 86_400_000
THEIR_SEATS = """
FROM seats s JOIN countings c ON c.match_id = s.match_id
WHERE s.player_key = :key AND s.game = :game AND c.season BETWEEN :first AND :last
"""


class Scope(NamedTuple):
    """A scope is the set of matches that a correction applies to."""

    ids: str  # This SQL gives the ids of the matches.
    values: dict[str, object]


class Counts(NamedTuple):
    matches: int
    removed: int  # This many of the matches are marked as removed from the standings.


def one_match(match_id: int) -> Scope:
    return Scope(":id", {"id": match_id})


def matches_of(name: str, game: str, season: int | None) -> Scope:
    first, last = (season, season) if season else (0, 2**31 - 1)
    values = {"key": player_key(game, name), "game": game, "first": first, "last": last}
    return Scope(f"SELECT s.match_id {THEIR_SEATS}", values)


def count_by_tournament(connection: Connection, scopes: Iterable[Scope]) -> dict[int, Counts]:
    """Count the finished matches in these scopes, for each tournament that has any."""
    return {
        tournament: Counts(matches, removed)
        for scope in scopes
        for tournament, matches, removed in run(
            connection,
            f"""
            SELECT m.tournament, count(*), count(v.match_id) FROM matches m
            LEFT JOIN voids v ON v.match_id = m.id AND v.cause = {OUT_OF_STANDINGS}
            WHERE m.id IN ({scope.ids}) AND m.tournament <> 0 AND m.status = 'finished'
            GROUP BY m.tournament ORDER BY m.tournament
            """,
            **scope.values,
        )
    }


def remove_from_standings(connection: Connection, scope: Scope) -> None:
    insert = f"""
    INSERT INTO voids (match_id, cause)
    SELECT id, {OUT_OF_STANDINGS} FROM matches WHERE id IN ({scope.ids}) AND tournament <> 0
    ON CONFLICT DO NOTHING
    """
    run(connection, insert, **scope.values)


def give_back_restored(connection: Connection, scope: Scope) -> None:
    """Put the matches that are not voided any more back into their tournaments' standings."""
    delete = f"""
    DELETE FROM voids WHERE match_id IN ({scope.ids}) AND cause = {OUT_OF_STANDINGS}
    AND NOT EXISTS (
        SELECT 1 FROM voids v WHERE v.match_id = voids.match_id AND v.cause <> {OUT_OF_STANDINGS}
    )
    """
    run(connection, delete, **scope.values)


def marked(connection: Connection, tournament: Tournament) -> Tournament:
    """Return a copy of the tournament, with the `voided` and `removed` that SQL has now.

    Nothing is removed from a knockout, because its later rounds were built on each result.
    """
    query = """
    SELECT v.match_id, v.cause FROM voids v JOIN matches m ON m.id = v.match_id
    WHERE m.tournament = :id AND m.status = 'finished' AND v.match_id >= :earliest
    """
    # Ids rise with time, so the last condition skips the voids of old matches. It leaves a day for
    # machines whose clocks differ.
    earliest = next_match_id(0, tournament.terms.game, started_ms(tournament.id) - _DAY_MS)
    voids = run(connection, query, id=tournament.id, earliest=earliest).all()
    removed = [match for match, cause in voids if cause == OUT_OF_STANDINGS]
    return replace(
        tournament,
        voided=sorted({match for match, _ in voids}),
        removed=[] if tournament.terms.format == "knockout" else sorted(removed),
    )


def corrected(connection: Connection, record: Record) -> Record:
    """Return the record with the voids that SQL has now, and with the standings that follow."""
    tournament = marked(connection, record.tournament)
    if tournament.removed == record.tournament.removed:
        return replace(record, tournament=tournament)
    return Record(tournament, record.pairings, standings(tournament, record.pairings))
