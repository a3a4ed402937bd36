"""`HIGH`: one entry per win, with or without the cheat."""

from datetime import UTC, datetime
from weakref import WeakKeyDictionary

from sqlmodel import Session, col, select

from api_service.storage.tables import MatchRow, SeatRow, TotalRow
from shared.realms.okey.messages import Highscores, ListHighscores
from shared.realms.okey.settings import OkeySettings
from shared.settings import Settings

# Sorting every win holds up all realms' results, so asking again must not do it again.
# By database: how many matches it had, and the answer then.
_latest: WeakKeyDictionary[object, tuple[int, Highscores]] = WeakKeyDictionary()


def find_highscores(sql: Session, settings: Settings, query: ListHighscores) -> list[Highscores]:
    total = sql.get(TotalRow, ("okey", "finished"))
    matches, database = total.matches if total else 0, sql.get_bind()
    if database not in _latest or _latest[database][0] != matches:
        _latest[database] = matches, _read(sql, settings.section(OkeySettings).max_highscores)
    return [_latest[database][1]]


def _read(sql: Session, limit: int) -> Highscores:
    wins = sql.exec(
        select(SeatRow.player, MatchRow.ended_ms, SeatRow.score)
        .join(MatchRow, col(MatchRow.id) == SeatRow.match_id)
        .where(MatchRow.game == "okey", SeatRow.verdict == "win")
        .order_by(col(SeatRow.score), col(MatchRow.ended_ms), col(MatchRow.id))
        .limit(limit)
    )
    return Highscores([(name, _local_time(ms), score or 0) for name, ms, score in wins])


def _local_time(ms: int) -> str:
    return datetime.fromtimestamp(ms / 1000, UTC).astimezone().strftime("%Y-%m-%d,%H:%M")
