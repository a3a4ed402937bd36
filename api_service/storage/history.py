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
from shared.matches import Replay, started_ms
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
    stored = with_replays(sql, [match_id])
    if not stored:
        return None
    ((summary, replay),) = stored
    match = schemas.MatchDetail(**dict(summary))
    if replay:
        match.truncated = replay.truncated
        match.events = [
            schemas.MatchEvent(
                step=number,
                at_ms=step.at_ms,
                seats=seats_in(audience, replay),
                event=msgspec.to_builtins(event),
            )
            for number, step in enumerate(steps_of(replay))
            for audience, event in step.events
        ]
    return match


def with_replays(sql: Session, ids: Sequence[int]) -> list[tuple[schemas.Match, Replay | None]]:
    """Leaves out those that are not stored. A match that Redis lost has no replay."""
    rows = sql.exec(select(MatchRow).where(col(MatchRow.id).in_(ids))).all()
    replays = [unpack_replay(row.replay) if row.replay else None for row in rows]
    return list(zip(_summaries(sql, rows), replays, strict=True)) if rows else []


def seats_in(audience: int, replay: Replay) -> list[int]:
    return [seat for seat in range(len(replay.names)) if audience >> seat & 1]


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
