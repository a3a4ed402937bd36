"""The archive of tournaments that are over."""

from collections.abc import Collection

from sqlalchemy import Engine
from sqlmodel import Session, col, func, select

from api_service.storage.bulk import Rows
from api_service.storage.database import writing
from api_service.storage.tables import TournamentRow
from api_service.tournaments.record import Record, Summary
from shared.packing import Unpacker, pack

_ROWS = Rows(TournamentRow, ["id", "game", "summary", "record"])
_unpack_summary = Unpacker(Summary)
_unpack_record = Unpacker(Record)


def keep(engine: Engine, record: Record) -> None:
    tournament = record.tournament
    row = (tournament.id, tournament.terms.game, pack(record.summary()), pack(record))
    with writing(engine) as connection:
        _ROWS.upsert(connection, [row])


def find(engine: Engine, id_: int) -> Record | None:
    with Session(engine) as sql:
        row = sql.get(TournamentRow, id_)
    return _unpack_record(row.record) if row else None


def newest(
    engine: Engine, game: str | None, but: Collection[int], limit: int, offset: int
) -> tuple[int, list[Summary]]:
    """How many there are, and a page of them."""
    wanted = select(TournamentRow.summary).where(col(TournamentRow.id).not_in(but))
    if game:
        wanted = wanted.where(TournamentRow.game == game)
    with Session(engine) as sql:
        total = sql.exec(select(func.count()).select_from(wanted.subquery())).one()
        page = sql.exec(wanted.order_by(col(TournamentRow.id).desc()).offset(offset).limit(limit))
        return total, [_unpack_summary(blob) for blob in page]
