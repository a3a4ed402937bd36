"""This module answers Okey's command `HIGH`, which asks for the highscores.

The list has one entry per win in the current season, including wins by the cheat command.
"""

from datetime import UTC, datetime
from weakref import WeakKeyDictionary

from sqlmodel import Session, col, select

from api_service.storage import _leaderboards as leaderboards
from api_service.storage import seasons
from api_service.storage.tables import CountingRow, MatchRow, SeatRow, VoidRow
from shared._settings.models import Settings
from shared.realms.okey.messages import Highscores, ListHighscores
from shared.realms.okey.settings import OkeySettings

# Sorting all wins delays the recording of every realm's results, so the answer is cached. For each
# database, the cache holds the season's leaderboards and the answer. The leaderboards change with
# every result and every correction, which shows when the answer is out of date.
_latest: WeakKeyDictionary[object, tuple[list[leaderboards.Leaderboard], Highscores]] = (
    WeakKeyDictionary()
)


def find_highscores(sql: Session, settings: Settings, query: ListHighscores) -> list[Highscores]:
    season = seasons.named(sql.connection(), None).id
    state, database = (
        leaderboards.find(sql.connection(), season=[season], game=["okey"]),
        sql.get_bind(),
    )
    if database not in _latest or _latest[database][0] != state:
        limit = settings.section(OkeySettings).max_highscores
        _latest[database] = state, _read(sql, season, limit)
    return [_latest[database][1]]


def _read(sql: Session, season: int, limit: int) -> Highscores:
    wins = sql.exec(
        select(SeatRow.player, MatchRow.ended_ms, SeatRow.score)
        .join(MatchRow, col(MatchRow.id) == SeatRow.match_id)
        .join(CountingRow, col(CountingRow.match_id) == SeatRow.match_id)
        .where(CountingRow.season == season, CountingRow.game == "okey", SeatRow.verdict == "win")
        .where(~select(VoidRow).where(VoidRow.match_id == SeatRow.match_id).exists())
        .order_by(col(SeatRow.score), col(MatchRow.ended_ms), col(MatchRow.id))
        .limit(limit)
    )
    return Highscores([(name, _local_time(ms), score or 0) for name, ms, score in wins])


def _local_time(ms: int) -> str:
    return datetime.fromtimestamp(ms / 1000, UTC).astimezone().strftime("%Y-%m-%d,%H:%M")
