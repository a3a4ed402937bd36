"""This module stores finished tournaments in SQL, and reads them again."""

from collections.abc import Callable, Collection

from sqlalchemy import Connection, Engine
from sqlmodel import Session, col, func, select

from api_service.storage import games
from api_service.storage._tournament_record import Record, Summary
from api_service.storage._tournament_voids import corrected
from api_service.storage.bulk import Rows, run
from api_service.storage.database import writing
from api_service.storage.tables import TournamentRow
from shared._storage.packing import Unpacker, pack
from shared.tournaments.records import Tournament

_ROWS = Rows(TournamentRow, ["id", "game", "summary", "record"])
_unpack_summary = Unpacker(Summary)
_unpack_record = Unpacker(Record)


def keep(engine: Engine, record: Record) -> None:
    with writing(engine) as connection:
        _store(connection, corrected(connection, record))
        games.note(connection, record.tournament.terms.game)


def rewrite(connection: Connection, change: Callable[[Tournament], Tournament]) -> None:
    """Apply `change` to every stored tournament, and save those that it changes."""
    for id_, summary in run(connection, "SELECT id, summary FROM tournaments").all():
        tournament = _unpack_summary(summary).tournament
        if change(tournament) != tournament:
            ((*_, packed),) = _ROWS.find(connection, id=[id_])
            record = _unpack_record(packed)
            record.tournament = change(record.tournament)
            _store(connection, record)


def _store_again(connection: Connection, id_: int) -> None:
    """Update a stored tournament's standings and winners after its voids have changed."""
    for *_, packed in list(_ROWS.find(connection, id=[id_])):
        _store(connection, corrected(connection, _unpack_record(packed)))


def _store(connection: Connection, record: Record) -> None:
    tournament = record.tournament
    row = (tournament.id, tournament.terms.game, pack(record.summary()), pack(record))
    _ROWS.upsert(connection, [row])


def find(engine: Engine, id_: int) -> Record | None:
    with Session(engine) as sql:
        row = sql.get(TournamentRow, id_)
        # The stored list of voided matches lacks those that erasing or an earlier release voided.
        return corrected(sql.connection(), _unpack_record(row.record)) if row else None


def ids(engine: Engine, game: str | None) -> list[int]:
    wanted = select(TournamentRow.id)
    with Session(engine) as sql:
        return list(sql.exec(wanted.where(TournamentRow.game == game) if game else wanted))


def newest(
    engine: Engine, game: str | None, but: Collection[int], limit: int, offset: int
) -> tuple[int, list[Summary]]:
    """Return the number of stored tournaments and one page of them, without the ids in `but`."""
    wanted = select(TournamentRow.summary).where(col(TournamentRow.id).not_in(but))
    if game:
        wanted = wanted.where(TournamentRow.game == game)
    with Session(engine) as sql:
        total = sql.exec(select(func.count()).select_from(wanted.subquery())).one()
        page = sql.exec(wanted.order_by(col(TournamentRow.id).desc()).offset(offset).limit(limit))
        return total, [_unpack_summary(blob) for blob in page]
