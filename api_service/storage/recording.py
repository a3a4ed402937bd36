"""This module writes match results to SQL.

A match's id is its key, so writing the same result again changes nothing.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, Engine

from api_service.storage import _leaderboards as leaderboards
from api_service.storage import _teams as stored_teams
from api_service.storage import games, seasons
from api_service.storage._leaderboards import Played
from api_service.storage._unplayed_matches import is_rated
from api_service.storage.bulk import Rows, run
from api_service.storage.database import writing
from api_service.storage.names import player_key, storable
from api_service.storage.tables import CountingRow, MatchRow, SeatRow, TotalRow
from shared._messages.common import BotsStarted, MatchResult
from shared._storage.matches import rules_of

# This limit per call keeps every statement below the databases' limits on parameters.
MAX_RESULTS = 2000

_MATCH_IDS = Rows(MatchRow, ["id"])
MATCHES = Rows(
    MatchRow,
    ["id", "game", "status", "reason", "cheated", "label", "tournament", "ended_ms", "replay"],
)
_SEATS = Rows(
    SeatRow,
    [
        *("match_id", "seat", "game", "player_key", "player", "address"),
        *("verdict", "rank", "score", "rating"),
    ],
)
_COUNTINGS = Rows(
    CountingRow, ["match_id", "season", "game", "serial", "counts", "rated", "spare_bytes"]
)
_TOTALS = Rows(TotalRow, ["game", "status", "matches", "replay_bytes"])


def record(engine: Engine, results: Sequence[MatchResult], *, rates_guests: bool = True) -> int:
    """Store the results in one transaction, and return how many of them were new.

    Without `rates_guests`, a match changes ratings only if all of its players are teams.
    """
    with writing(engine) as connection:
        known = {id_ for (id_,) in _MATCH_IDS.find(connection, id=[r.match for r in results])}
        every_season = seasons.every(connection)
        by_leaderboard: defaultdict[tuple[int, str], list[MatchResult]] = defaultdict(list)
        for result in results:
            if result.match not in known:
                known.add(result.match)
                season = seasons.at(every_season, result.ended_ms)
                by_leaderboard[season.id, rules_of(result.match).id].append(result)
        for (season_id, game), new in by_leaderboard.items():
            guests = set() if rates_guests else _guests_in(connection, new)
            _record_on_leaderboard(connection, season_id, game, new, guests)
        return sum(map(len, by_leaderboard.values()))


def record_bots(engine: Engine, bots: BotsStarted) -> None:
    """Mark names as belonging to the server's own bots.

    If a player chose the bot's name and that name already has a result, it is not marked. It still
    counts as a person's name.
    """
    game, keys = bots.game, {player_key(bots.game, name) for name in bots.names}
    with writing(engine) as connection:
        for leaderboard in (
            leaderboards.find(connection, game=[game], state=["shown"]) if bots.by_player else ()
        ):
            keys -= {
                standing.player_key
                for standing in leaderboards.load(connection, leaderboard, list(keys))
            }
        leaderboards.note_bots(connection, game, keys)


def _guests_in(connection: Connection, results: list[MatchResult]) -> set[str]:
    """Return the players who are not teams. On a server without teams, nobody is a guest."""
    if not run(connection, "SELECT 1 FROM teams LIMIT 1").first():
        return set()
    names = {name for result in results for name in result.names}
    return names - stored_teams.among(connection, names)


def _record_on_leaderboard(
    connection: Connection, season: int, game: str, results: list[MatchResult], guests: set[str]
) -> None:
    leaderboard = leaderboards.shown(connection, season, game)
    leaderboard = leaderboard or leaderboards.create(connection, season, game, "shown")
    keys = {
        name: player_key(game, name)
        for name in {name for result in results for name in result.names}
    }
    shown_as = {name: storable(name) for name in keys}
    matches = [
        Played(
            [keys[name] for name in result.names],
            [shown_as[name] for name in result.names],
            result.outcome.placings if result.outcome and not result.outcome.cheated else None,
            is_rated(result) and guests.isdisjoint(result.names),
        )
        for result in results
    ]
    ratings = leaderboards.count(connection, leaderboard, matches)
    seats: list[tuple[Any, ...]] = []
    countings = []
    for result, match, after in zip(results, matches, ratings, strict=True):
        leaderboard.counted_to += 1
        counts, spare = match.placings is not None, 0 if result.tournament else len(result.replay)
        countings.append(
            (result.match, season, game, leaderboard.counted_to, counts, match.rated, spare)
        )
        seats += _seat_rows(game, result, match, after)

    MATCHES.insert(connection, [_match_row(game, result) for result in results])
    _SEATS.insert(connection, seats)
    _COUNTINGS.insert(connection, countings)
    leaderboards.save(connection, leaderboard)
    _add_to_totals(connection, game, results)
    games.note(connection, game)


def _add_to_totals(connection: Connection, game: str, results: list[MatchResult]) -> None:
    totals = {status: list(sums) for _, status, *sums in _TOTALS.find(connection, game=[game])}
    for result in results:
        sums = totals.setdefault(_status(result), [0, 0])
        sums[0] += 1
        sums[1] += len(result.replay)
    _TOTALS.upsert(connection, [(game, status, *sums) for status, sums in totals.items()])


def _status(result: MatchResult) -> str:
    return "aborted" if result.outcome is None else "finished"


def _match_row(game: str, result: MatchResult) -> tuple[Any, ...]:
    cheated = result.outcome is not None and result.outcome.cheated
    about = (result.match, game, _status(result), result.reason, cheated, storable(result.label))
    return (*about, result.tournament, result.ended_ms, result.replay)


def _seat_rows(
    game: str, result: MatchResult, match: Played, ratings: Sequence[float | None]
) -> Iterator[tuple[Any, ...]]:
    for seat, rating in enumerate(ratings):
        address = result.addresses[seat] if result.addresses else None
        who = (result.match, seat, game, match.keys[seat], match.names[seat], address or None)
        if result.outcome is None:
            yield (*who, None, None, None, None)
        else:
            placing = result.outcome.placings[seat]
            yield (*who, placing.verdict, placing.rank, placing.score, rating)
