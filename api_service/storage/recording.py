"""Writes results. A match's id is its key, so a result that comes again changes nothing."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from msgspec.structs import astuple
from sqlalchemy import Connection, Engine

from api_service.storage.bulk import Rows
from api_service.storage.database import writing
from api_service.storage.names import player_key, storable
from api_service.storage.standings import Standing, count_match
from api_service.storage.tables import MatchRow, SeatRow, StandingRow, TotalRow
from shared.matches import rules_of
from shared.messages import MatchResult

MAX_RESULTS = 2000  # per call: it keeps every statement under the limits on parameters

_MATCH_IDS = Rows(MatchRow, ["id"])
_MATCHES = Rows(
    MatchRow,
    ["id", "game", "status", "reason", "cheated", "label", "tournament", "ended_ms", "replay"],
)
_SEATS = Rows(
    SeatRow,
    ["match_id", "seat", "game", "player_key", "player", "verdict", "rank", "score", "rating"],
)
_STANDINGS = Rows(StandingRow, Standing.__struct_fields__)
_TOTALS = Rows(TotalRow, ["game", "status", "matches"])


def record(engine: Engine, results: Sequence[MatchResult]) -> int:
    """Stores the results in one transaction and returns how many were new."""
    with writing(engine) as connection:
        known = {id_ for (id_,) in _MATCH_IDS.find(connection, id=[r.match for r in results])}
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
    stored = _STANDINGS.find(connection, game=[game], player_key=set(keys.values()))
    standings = {standing.player_key: standing for standing in [Standing(*row) for row in stored]}
    standings |= {key: Standing(game, key) for key in keys.values() if key not in standings}
    seats = [
        seat
        for result in results
        for seat in _count(result, [standings[keys[name]] for name in result.names])
    ]
    totals = Counter(map(_status, results))
    totals.update({status: count for _, status, count in _TOTALS.find(connection, game=[game])})

    _MATCHES.insert(connection, [_match_row(game, result) for result in results])
    _SEATS.insert(connection, seats)
    _STANDINGS.upsert(connection, [astuple(one) for one in standings.values() if one.played])
    _TOTALS.upsert(connection, [(game, *total) for total in totals.items()])


def _status(result: MatchResult) -> str:
    return "aborted" if result.outcome is None else "finished"


def _match_row(game: str, result: MatchResult) -> tuple[Any, ...]:
    cheated = result.outcome is not None and result.outcome.cheated
    about = (result.match, game, _status(result), result.reason, cheated, storable(result.label))
    return (*about, result.tournament, result.ended_ms, result.replay)


def _count(result: MatchResult, standings: list[Standing]) -> Iterator[tuple[Any, ...]]:
    """Updates the standings, if the match counts, and gives its seats' rows."""
    outcome = result.outcome
    if outcome is not None and not outcome.cheated:
        count_match(rules_of(result.match), standings, outcome.placings)
    for seat, standing in enumerate(standings):
        standing.player = storable(result.names[seat])
        who = (result.match, seat, standing.game, standing.player_key, standing.player)
        if outcome is None:
            yield (*who, None, None, None, None)
        else:
            placing = outcome.placings[seat]
            rating = standing.rating if placing.verdict and not outcome.cheated else None
            yield (*who, placing.verdict, placing.rank, placing.score, rating)
