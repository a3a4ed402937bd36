"""This module reads finished and aborted matches from SQL."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import msgspec
from sqlalchemy.orm import defer
from sqlmodel import Session, and_, col, func, or_, select
from sqlmodel.sql.expression import SelectOfScalar

from api_service import _schemas as schemas
from api_service.storage.bulk import Rows, padded
from api_service.storage.names import player_key
from api_service.storage.tables import CountingRow, MatchRow, SeatRow, TotalRow, VoidRow
from shared._games.catalogue import KNOWN
from shared._storage.matches import Replay, started_ms
from shared._storage.packing import readable_steps_of, unpack_replay

_COUNTINGS = Rows(CountingRow, ["match_id", "season", "counts", "rated", "dropped"])
_VOIDS = Rows(VoidRow, ["match_id"])


def page(
    sql: Session,
    game: str | None,
    status: str | None,
    player: str | None,
    limit: int,
    offset: int,
    *,
    season: int | None = None,
    voided: bool | None = None,
    below: int | None = None,
) -> schemas.Matches:
    """Return a page of matches, newest first.

    If `below` is given, the page holds only smaller ids, but the total still counts all matches.
    """
    wanted = [(name, value) for name, value in (("game", game), ("status", status)) if value]
    conditions: list[Any] = [getattr(MatchRow, name) == value for name, value in wanted]
    id_ = col(MatchRow.id)
    if player is not None:
        is_player = [
            and_(SeatRow.player_key == player_key(game_id, player), SeatRow.game == game_id)
            for game_id in ([game] if game else list(KNOWN))
        ]
        conditions.append(id_.in_(select(SeatRow.match_id).where(or_(*is_player))))
    if season is not None:
        its_season = select(CountingRow.season).where(CountingRow.match_id == id_)
        conditions.append(its_season.scalar_subquery() == season)
    if voided is not None:
        has_void = select(VoidRow).where(VoidRow.match_id == id_).exists()
        conditions.append(id_.in_(select(VoidRow.match_id)) if voided else ~has_void)
    if len(conditions) == len(wanted):
        totals = [getattr(TotalRow, name) == value for name, value in wanted]
        total = sql.exec(select(func.sum(TotalRow.matches)).where(*totals)).one() or 0
    else:
        total = sql.exec(select(func.count()).select_from(MatchRow).where(*conditions)).one()
    if below is not None:
        conditions.append(id_ < below)
    newest = _without_replays().where(*conditions).order_by(id_.desc())
    rows = sql.exec(newest.offset(offset).limit(limit)).all()
    return schemas.Matches(total=int(total), matches=_summaries(sql, rows))


def summary(sql: Session, match_id: int) -> schemas.Match | None:
    rows = sql.exec(_without_replays().where(MatchRow.id == match_id)).all()
    return _summaries(sql, rows)[0] if rows else None


def _without_replays() -> SelectOfScalar[MatchRow]:
    replay: Any = MatchRow.replay
    return select(MatchRow).options(defer(replay))


def detail(sql: Session, match_id: int) -> schemas.MatchDetail | None:
    stored = with_replays(sql, [match_id])
    if not stored:
        return None
    ((about, replay),) = stored
    match = schemas.MatchDetail(**dict(about))
    if replay:
        match.truncated = replay.truncated
        match.events = [
            schemas.MatchEvent(
                step=number,
                at_ms=step.at_ms,
                seats=seats_in(audience, replay),
                event=msgspec.to_builtins(event),
            )
            for number, step in enumerate(readable_steps_of(replay))
            for audience, event in step.events
        ]
    return match


def with_replays(sql: Session, ids: Sequence[int]) -> list[tuple[schemas.Match, Replay | None]]:
    """Return the stored matches among `ids`, each with its replay.

    A replay is None if it was lost or deleted.
    """
    rows = sql.exec(select(MatchRow).where(col(MatchRow.id).in_(padded(ids)))).all()
    replays = [unpack_replay(row.replay) if row.replay else None for row in rows]
    return list(zip(_summaries(sql, rows), replays, strict=True)) if rows else []


def seats_in(audience: int, replay: Replay) -> list[int]:
    """Return the seats in an event's audience, which has one bit for each seat."""
    return [seat for seat in range(len(replay.names)) if audience >> seat & 1]


def _summaries(sql: Session, rows: Sequence[MatchRow]) -> list[schemas.Match]:
    ids, seats = [row.id for row in rows], defaultdict(list)
    countings = {id_: rest for id_, *rest in _COUNTINGS.find(sql.connection(), match_id=ids)}
    voided = {id_ for (id_,) in _VOIDS.find(sql.connection(), match_id=ids)}
    wanted = select(SeatRow).where(col(SeatRow.match_id).in_(padded(ids)))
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
            season=season,
            voided=row.id in voided,
            rated=bool(counts and rated and row.id not in voided),
            replay_dropped=dropped,
        )
        for row in rows
        for season, counts, rated, dropped in [countings[row.id]]
    ]
