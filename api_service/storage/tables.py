"""The tables. A change here needs a migration; a test compares the two."""

from typing import Any

from sqlalchemy import BigInteger, Index, Integer, LargeBinary, text
from sqlalchemy.types import TypeEngine
from sqlmodel import Field, SQLModel

# In SQLite only an INTEGER key is the row's own id, and that is 64 bits wide.
BIG_ID: TypeEngine[int] = BigInteger().with_variant(Integer(), "sqlite")
_GIVEN: dict[str, Any] = {"autoincrement": False}


def _partial_index(name: str, *columns: str, where: str) -> Index:
    return Index(name, *columns, sqlite_where=text(where), postgresql_where=text(where))


def _ranking(sort: str) -> Index:
    """It holds all that a highscore list is filtered by, so ranks are counted in the index."""
    columns = ("board", f"by_{sort}", "player_key", "played")
    return _partial_index(f"standings_by_{sort}", *columns, where=f"by_{sort} IS NOT NULL")


class MatchRow(SQLModel, table=True):
    __tablename__ = "matches"
    __table_args__ = (Index("matches_by_game", "game", "id"),)

    id: int = Field(primary_key=True, sa_type=BIG_ID, sa_column_kwargs=_GIVEN)
    game: str
    status: str  # "finished" or "aborted"
    reason: str
    cheated: bool
    label: str
    tournament: int = Field(sa_type=BigInteger)  # 0 if none
    ended_ms: int = Field(sa_type=BigInteger)
    replay: bytes = Field(sa_type=LargeBinary)  # see `shared._storage.packing.unpack_replay`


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
    rating: float | None  # after this match; None if that moved no rating


class SeasonRow(SQLModel, table=True):
    __tablename__ = "seasons"

    id: int = Field(primary_key=True, sa_column_kwargs=_GIVEN)
    name: str
    started_ms: int = Field(sa_type=BigInteger)  # 0 for the first


class CountingRow(SQLModel, table=True):
    """How a match counts. It is kept apart from the replay, which a recount need not read past."""

    __tablename__ = "countings"
    __table_args__ = (
        Index("countings_in_order", "season", "game", "serial", unique=True),
        _partial_index("countings_to_prune", "match_id", where="spare_bytes > 0"),
    )

    match_id: int = Field(primary_key=True, sa_type=BIG_ID, sa_column_kwargs=_GIVEN)
    season: int
    game: str
    serial: int = Field(sa_type=BigInteger)  # ratings depend on the order of recording
    counts: bool  # unless it is voided: it is neither aborted nor cheated
    rated: bool  # if it counts
    spare_bytes: int  # what pruning its replay would free; 0 in a tournament
    dropped: str | None  # why the replay is gone: "pruned" or "erased"


class VoidRow(SQLModel, table=True):
    """A match counts for nobody while it has one of these."""

    __tablename__ = "voids"
    __table_args__ = ({"sqlite_with_rowid": False},)

    match_id: int = Field(primary_key=True, sa_type=BigInteger)
    cause: int = Field(primary_key=True)  # the seat whose name was voided, or see `voiding`


class _LeaderboardRow(SQLModel, table=True):
    """The standings of one game in one season. A recount fills a new board beside the shown one."""

    __tablename__ = "boards"

    id: int = Field(primary_key=True, sa_column_kwargs=_GIVEN)
    season: int
    game: str
    state: str  # see `boards.State`
    players: int  # so that no page has to count them
    counted_to: int = Field(sa_type=BigInteger)  # a `CountingRow.serial`
    placed_to: str | None  # a player key; see `recount`


class StandingRow(SQLModel, table=True):
    __tablename__ = "standings"
    __table_args__ = (
        *map(_ranking, ("rating", "wins", "played", "best_score")),
        {"sqlite_with_rowid": False},
    )

    board: int = Field(primary_key=True)
    game: str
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
    rated: int  # how many of the matches moved the rating
    searched_as: str  # see `shared._names.mentions.caseless`
    by_rating: bytes | None = Field(sa_type=LargeBinary)  # see `places`
    by_wins: bytes | None = Field(sa_type=LargeBinary)
    by_played: bytes | None = Field(sa_type=LargeBinary)
    by_best_score: bytes | None = Field(sa_type=LargeBinary)


class BotRow(SQLModel, table=True):
    """A name under which one of the server's own bots plays."""

    __tablename__ = "bots"
    __table_args__ = ({"sqlite_with_rowid": False},)

    game: str = Field(primary_key=True)
    player_key: str = Field(primary_key=True)


class ErasureRow(SQLModel, table=True):
    """A name that is still being looked for in replays and labels."""

    __tablename__ = "erasures"

    id: int = Field(primary_key=True, sa_column_kwargs=_GIVEN)
    player: str
    searched_to: int = Field(sa_type=BigInteger)  # a match id


class TotalRow(SQLModel, table=True):
    """Counted as matches are recorded, so that no page has to count them."""

    __tablename__ = "totals"

    game: str = Field(primary_key=True)
    status: str = Field(primary_key=True)
    matches: int = Field(sa_type=BigInteger)
    replay_bytes: int = Field(default=0, sa_type=BigInteger)


class ReplayNameRow(SQLModel, table=True):
    """For protocols whose clients ask for a replay by name. A name is given once and for ever."""

    __tablename__ = "replay_names"
    __table_args__ = (
        Index("replay_names_by_name", "game", "name", unique=True),
        Index("replay_names_by_stem", "game", "stem", "number"),
    )

    match_id: int = Field(primary_key=True, sa_type=BIG_ID, sa_column_kwargs=_GIVEN)
    game: str
    name: str
    stem: str  # what the name was made from
    number: int  # from 1, among the names of one stem


class TournamentRow(SQLModel, table=True):
    """Written once, when it is over. Its matches are the rows that have its id as `tournament`."""

    __tablename__ = "tournaments"

    id: int = Field(primary_key=True, sa_type=BIG_ID, sa_column_kwargs=_GIVEN)
    game: str
    summary: bytes = Field(
        sa_type=LargeBinary
    )  # both packed; see `api_service.storage._tournament_record`
    record: bytes = Field(sa_type=LargeBinary)


class GameRow(SQLModel, table=True):
    """Written with a game's results, so that they outlive its plug-in."""

    __tablename__ = "games"

    id: str = Field(primary_key=True)
    facts: bytes = Field(sa_type=LargeBinary)  # packed `shared._games.catalogue.GameFacts`
