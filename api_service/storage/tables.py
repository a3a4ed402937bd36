"""The tables. A change here needs a migration; a test compares the two."""

from sqlalchemy import BigInteger, Index, Integer, LargeBinary
from sqlalchemy.types import TypeEngine
from sqlmodel import Field, SQLModel

# In SQLite only an INTEGER key is the row's own id, and that is 64 bits wide.
BIG_ID: TypeEngine[int] = BigInteger().with_variant(Integer(), "sqlite")


class MatchRow(SQLModel, table=True):
    __tablename__ = "matches"
    __table_args__ = (Index("matches_by_game", "game", "id"),)

    id: int = Field(primary_key=True, sa_type=BIG_ID, sa_column_kwargs={"autoincrement": False})
    game: str
    status: str  # "finished" or "aborted"
    reason: str
    cheated: bool
    label: str
    tournament: int = Field(sa_type=BigInteger)  # 0 if none
    ended_ms: int = Field(sa_type=BigInteger)
    replay: bytes = Field(sa_type=LargeBinary)  # see `shared.packing.unpack_replay`


class SeatRow(SQLModel, table=True):
    __tablename__ = "seats"
    __table_args__ = (
        Index("seats_by_player", "player_key", "game", "match_id"),
        {"sqlite_with_rowid": False},
    )

    match_id: int = Field(primary_key=True, sa_type=BigInteger)
    seat: int = Field(primary_key=True)
    game: str
    player_key: str
    player: str
    verdict: str | None
    rank: int | None
    score: int | None
    rating: float | None  # after this match; None if it did not count


class StandingRow(SQLModel, table=True):
    __tablename__ = "standings"
    __table_args__ = ({"sqlite_with_rowid": False},)

    game: str = Field(primary_key=True)
    player_key: str = Field(primary_key=True)
    player: str  # as last typed
    mu: float
    sigma: float
    rating: float
    played: int
    wins: int
    draws: int
    losses: int
    best_score: int | None


class TotalRow(SQLModel, table=True):
    """Counted as matches are recorded, so that no page has to count them."""

    __tablename__ = "totals"

    game: str = Field(primary_key=True)
    status: str = Field(primary_key=True)
    matches: int = Field(sa_type=BigInteger)


class ReplayNameRow(SQLModel, table=True):
    """For protocols whose clients ask for a replay by name. A name is given once and for ever."""

    __tablename__ = "replay_names"
    __table_args__ = (
        Index("replay_names_by_name", "game", "name", unique=True),
        Index("replay_names_by_stem", "game", "stem", "number"),
    )

    match_id: int = Field(
        primary_key=True, sa_type=BIG_ID, sa_column_kwargs={"autoincrement": False}
    )
    game: str
    name: str
    stem: str  # what the name was made from
    number: int  # from 1, among the names of one stem


class TournamentRow(SQLModel, table=True):
    """Written once, when it is over. Its matches are the rows that have its id as `tournament`."""

    __tablename__ = "tournaments"

    id: int = Field(primary_key=True, sa_type=BIG_ID, sa_column_kwargs={"autoincrement": False})
    game: str
    summary: bytes = Field(sa_type=LargeBinary)  # both packed; see `api_service.tournaments.record`
    record: bytes = Field(sa_type=LargeBinary)
