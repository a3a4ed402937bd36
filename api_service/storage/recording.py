"""Writes results. A match's id is its key, so a result that comes again changes nothing."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Engine, Table, insert, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlmodel import SQLModel

from api_service.storage import tables
from api_service.storage.database import writing
from api_service.storage.names import player_key, storable
from api_service.storage.standings import Standing, count_match, new_standing
from shared.matches import rules_of
from shared.messages import MatchResult

_MATCHES, _SEATS, _STANDINGS, _TOTALS = (
    SQLModel.metadata.tables[str(row.__tablename__)]
    for row in (tables.MatchRow, tables.SeatRow, tables.StandingRow, tables.TotalRow)
)
MAX_RESULTS = 1000  # per call: it keeps every statement under the limits on parameters


def record(engine: Engine, results: Sequence[MatchResult]) -> int:
    """Stores the results in one transaction and returns how many were new."""
    with writing(engine) as connection:
        ids = [result.match for result in results]
        known = set(connection.scalars(select(_MATCHES.c.id).where(_MATCHES.c.id.in_(ids))))
        by_game: defaultdict[str, list[MatchResult]] = defaultdict(list)
        for result in results:
            if result.match not in known:
                known.add(result.match)
                by_game[rules_of(result.match).id].append(result)
        for game, new in by_game.items():
            _record_game(connection, game, new)
        return sum(map(len, by_game.values()))


def _record_game(connection: Connection, game: str, results: list[MatchResult]) -> None:
    keys = {name: player_key(game, name) for result in results for name in result.names}
    stored = select(_STANDINGS).where(
        _STANDINGS.c.game == game, _STANDINGS.c.player_key.in_(set(keys.values()))
    )
    standings = {key: new_standing(game, key) for key in keys.values()}
    standings |= {row["player_key"]: dict(row) for row in connection.execute(stored).mappings()}
    matches = [_match_row(game, result) for result in results]
    seats = [
        seat
        for result in results
        for seat in _count(result, [standings[keys[name]] for name in result.names])
    ]
    connection.execute(insert(_MATCHES), matches)
    if seats:
        connection.execute(insert(_SEATS), seats)
    _upsert(connection, _STANDINGS, [row for row in standings.values() if row["played"]])
    totals = Counter(row["status"] for row in matches)
    for row in connection.execute(select(_TOTALS).where(_TOTALS.c.game == game)):
        totals[row.status] += row.matches
    _upsert(
        connection,
        _TOTALS,
        [{"game": game, "status": status, "matches": count} for status, count in totals.items()],
    )


def _match_row(game: str, result: MatchResult) -> dict[str, Any]:
    return {
        "id": result.match,
        "game": game,
        "status": "finished" if result.outcome else "aborted",
        "reason": result.reason,
        "cheated": bool(result.outcome and result.outcome.cheated),
        "label": storable(result.label),
        "tournament": result.tournament,
        "ended_ms": result.ended_ms,
        "replay": result.replay,
    }


def _count(result: MatchResult, standings: list[Standing]) -> list[dict[str, Any]]:
    """Updates the standings, if the match counts, and returns its seats' rows."""
    outcome = result.outcome
    counts = outcome is not None and not outcome.cheated
    if outcome and counts:
        count_match(rules_of(result.match), standings, outcome.placings)
    rows = []
    for seat, (name, standing) in enumerate(zip(result.names, standings, strict=True)):
        placing = outcome.placings[seat] if outcome else None
        standing["player"] = storable(name)
        rows.append(
            {
                "match_id": result.match,
                "seat": seat,
                "game": standing["game"],
                "player_key": standing["player_key"],
                "player": standing["player"],
                "verdict": placing and placing.verdict,
                "rank": placing and placing.rank,
                "score": placing and placing.score,
                "rating": standing["rating"] if counts and placing and placing.verdict else None,
            }
        )
    return rows


def _upsert(connection: Connection, table: Table, rows: list[dict[str, Any]]) -> None:
    if rows:
        statement = (sqlite if connection.dialect.name == "sqlite" else postgresql).insert(table)
        changes = {c.name: statement.excluded[c.name] for c in table.c if not c.primary_key}
        connection.execute(statement.on_conflict_do_update(table.primary_key, set_=changes), rows)
