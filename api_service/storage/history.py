"""Reads the matches that are over."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import msgspec
from sqlalchemy.orm import defer
from sqlmodel import Session, and_, col, func, or_, select

from api_service import schemas
from api_service.storage.names import player_key
from api_service.storage.tables import MatchRow, SeatRow, TotalRow
from games.registry import GAMES
from shared.matches import started_ms
from shared.packing import steps_of, unpack_replay


def page(
    sql: Session, game: str | None, status: str | None, player: str | None, limit: int, offset: int
) -> schemas.Matches:
    """Newest first."""
    wanted = [(name, value) for name, value in (("game", game), ("status", status)) if value]
    conditions: list[Any] = [getattr(MatchRow, name) == value for name, value in wanted]
    if player is None:
        totals = [getattr(TotalRow, name) == value for name, value in wanted]
        total = sql.exec(select(func.sum(TotalRow.matches)).where(*totals)).one() or 0
    else:
        is_player = [
            and_(SeatRow.player_key == player_key(id_, player), SeatRow.game == id_)
            for id_ in ([game] if game else GAMES)
        ]
        conditions.append(col(MatchRow.id).in_(select(SeatRow.match_id).where(or_(*is_player))))
        total = sql.exec(select(func.count()).select_from(MatchRow).where(*conditions)).one()
    replay: Any = MatchRow.replay
    newest = select(MatchRow).where(*conditions).order_by(col(MatchRow.id).desc())
    rows = sql.exec(newest.options(defer(replay)).offset(offset).limit(limit)).all()
    return schemas.Matches(total=int(total), matches=_summaries(sql, rows))


def detail(sql: Session, match_id: int) -> schemas.MatchDetail | None:
    row = sql.get(MatchRow, match_id)
    if row is None:
        return None
    match = schemas.MatchDetail(**dict(_summaries(sql, [row])[0]))
    if row.replay:
        replay = unpack_replay(row.replay)
        match.truncated = replay.truncated
        match.events = [
            schemas.MatchEvent(
                step=number,
                at_ms=step.at_ms,
                seats=[seat for seat in range(len(replay.names)) if audience >> seat & 1],
                event=msgspec.to_builtins(event),
            )
            for number, step in enumerate(steps_of(replay))
            for audience, event in step.events
        ]
    return match


def _summaries(sql: Session, rows: Sequence[MatchRow]) -> list[schemas.Match]:
    seats = defaultdict(list)
    wanted = select(SeatRow).where(col(SeatRow.match_id).in_([row.id for row in rows]))
    for seat in sql.exec(wanted.order_by(col(SeatRow.seat))):
        seats[seat.match_id].append(schemas.Seat(**seat.model_dump()))
    return [
        schemas.Match(
            id=row.id,
            game=row.game,
            status="aborted" if row.status == "aborted" else "finished",
            reason=row.reason,
            cheated=row.cheated,
            label=row.label,
            tournament=row.tournament or None,
            started_at=schemas.moment(started_ms(row.id)),
            ended_at=schemas.moment(row.ended_ms),
            players=seats[row.id],
        )
        for row in rows
    ]
