"""This module defines the SQL tables.

A change here needs a migration. A test compares these definitions with what the migrations create.
"""

from typing import Any

from sqlalchemy import BigInteger, Index, Integer, LargeBinary, text
from sqlalchemy.types import TypeEngine
from sqlmodel import Field, SQLModel

# SQLite uses a key as the row's own id only if its type is INTEGER, which has 64 bits there.
BIG_ID: TypeEngine[int] = BigInteger().with_variant(Integer(), "sqlite")
_NO_AUTOINCREMENT: dict[str, Any] = {"autoincrement": False}


def _partial_index(name: str, *columns: str, where: str) -> Index:
    return Index(name, *columns, sqlite_where=text(where), postgresql_where=text(where))


def _ranking_index(sort: str) -> Index:
    """Return the index of one highscore list.

    The index holds every column that the list is filtered by, so ranks can be counted in the index
    alone.
    """
    columns = ("board", f"by_{sort}", "player_key", "played")
    return _partial_index(f"standings_by_{sort}", *columns, where=f"by_{sort} IS NOT NULL")


class MatchRow(SQLModel, table=True):
    __tablename__ = "matches"
    __table_args__ = (Index("matches_by_game", "game", "id"),)

    id: int = Field(primary_key=True, sa_type=BIG_ID, sa_column_kwargs=_NO_AUTOINCREMENT)
    game: str
    status: str  # This is "finished" or "aborted".
    reason: str
    cheated: bool
    label: str
    tournament: int = Field(sa_type=BigInteger)  # This is 0 outside a tournament.
    ended_ms: int = Field(sa_type=BigInteger)
    # `shared._storage.packing.unpack_replay` decodes this.
    replay: bytes = Field(sa_type=LargeBinary)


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
    rating: float | None  # This is the rating after the match, or None if it did not change.
    # The seat was played from these addresses, with spaces between them. Only the admin sees them.
    address: str | None = None


class SeasonRow(SQLModel, table=True):
    __tablename__ = "seasons"

    id: int = Field(primary_key=True, sa_column_kwargs=_NO_AUTOINCREMENT)
    name: str
    started_ms: int = Field(sa_type=BigInteger)  # This is 0 for the first season.


class CountingRow(SQLModel, table=True):
    """This row says how a match counts for the leaderboard.

    It is kept apart from the match's row, so that a recount does not have to read past the large
    replays.
    """

    __tablename__ = "countings"
    __table_args__ = (
        Index("countings_in_order", "season", "game", "serial", unique=True),
        _partial_index("countings_to_prune", "match_id", where="spare_bytes > 0"),
    )

    match_id: int = Field(primary_key=True, sa_type=BIG_ID, sa_column_kwargs=_NO_AUTOINCREMENT)
    season: int
    game: str
    # This numbers the matches in the order of recording, because ratings depend on that order.
    serial: int = Field(sa_type=BigInteger)
    # This is true if the match was neither aborted nor won by cheating. A `VoidRow` overrides it.
    counts: bool
    rated: bool  # This says whether the match changes ratings, provided that it counts.
    # Deleting the replay would free this many bytes. The value is 0 if the replay is gone, and for
    # a tournament's match, whose replay is never pruned.
    spare_bytes: int
    dropped: str | None  # This says why the replay is gone: "pruned" or "erased".


class VoidRow(SQLModel, table=True):
    """A match does not count as long as it has a row in this table."""

    __tablename__ = "voids"
    __table_args__ = ({"sqlite_with_rowid": False},)

    match_id: int = Field(primary_key=True, sa_type=BigInteger)
    # If the admin voided a player's matches, this is that player's seat. Otherwise it is
    # `voiding.BY_ID`, `voiding.BY_ERASURE` or `_tournament_voids.OUT_OF_STANDINGS`.
    cause: int = Field(primary_key=True)


class _LeaderboardRow(SQLModel, table=True):
    """A leaderboard holds the standings of one game in one season.

    A recount fills a new leaderboard while the old one is still shown.
    """

    __tablename__ = "boards"

    id: int = Field(primary_key=True, sa_column_kwargs=_NO_AUTOINCREMENT)
    season: int
    game: str
    state: str  # This is one of `_leaderboards.State`.
    players: int  # The number of players is stored so that no request has to count them.
    # This is the `CountingRow.serial` of the last match that has been counted.
    counted_to: int = Field(sa_type=BigInteger)
    # This is the key of the last player whom a recount has given sort keys. See `recount`.
    placed_to: str | None


class StandingRow(SQLModel, table=True):
    """This row holds one player's totals on a leaderboard, whose id is in `board`."""

    __tablename__ = "standings"
    __table_args__ = (
        *map(_ranking_index, ("rating", "wins", "played", "best_score")),
        {"sqlite_with_rowid": False},
    )

    board: int = Field(primary_key=True)
    game: str
    player_key: str = Field(primary_key=True)
    player: str  # This is the name as it was last typed.
    mu: float  # This is the estimate of the player's skill.
    sigma: float  # This says how uncertain that estimate is.
    rating: float
    played: int
    wins: int
    draws: int
    losses: int
    best_score: int | None
    rated: int  # This counts the matches that changed the rating.
    searched_as: str  # This is the name as `shared._names.mentions.caseless` returns it.
    # The `by_` columns are the sort keys of the highscore lists. See `_sort_keys`.
    by_rating: bytes | None = Field(sa_type=LargeBinary)
    by_wins: bytes | None = Field(sa_type=LargeBinary)
    by_played: bytes | None = Field(sa_type=LargeBinary)
    by_best_score: bytes | None = Field(sa_type=LargeBinary)


class BotRow(SQLModel, table=True):
    """This row holds a name under which one of the server's own bots plays."""

    __tablename__ = "bots"
    __table_args__ = ({"sqlite_with_rowid": False},)

    game: str = Field(primary_key=True)
    player_key: str = Field(primary_key=True)


class ErasureRow(SQLModel, table=True):
    """This row holds an erased name that is still being searched for in replays and labels."""

    __tablename__ = "erasures"

    id: int = Field(primary_key=True, sa_column_kwargs=_NO_AUTOINCREMENT)
    player: str
    # This is the id of the last match that has been searched.
    searched_to: int = Field(sa_type=BigInteger)


class TotalRow(SQLModel, table=True):
    """These totals are updated as matches are recorded, so that no request has to count them."""

    __tablename__ = "totals"

    game: str = Field(primary_key=True)
    status: str = Field(primary_key=True)
    matches: int = Field(sa_type=BigInteger)
    replay_bytes: int = Field(default=0, sa_type=BigInteger)


class ReplayNameRow(SQLModel, table=True):
    """This row names a replay, for protocols whose clients ask for replays by name.

    A name is given once and never changes.
    """

    __tablename__ = "replay_names"
    __table_args__ = (
        Index("replay_names_by_name", "game", "name", unique=True),
        Index("replay_names_by_stem", "game", "stem", "number"),
    )

    match_id: int = Field(primary_key=True, sa_type=BIG_ID, sa_column_kwargs=_NO_AUTOINCREMENT)
    game: str
    name: str
    stem: str  # This is the text that the name was made from.
    number: int  # The names with the same stem are numbered from 1.


class TournamentRow(SQLModel, table=True):
    """This row is written when a tournament is over.

    The tournament's matches are the rows of `matches` that have its id in `tournament`.
    """

    __tablename__ = "tournaments"

    id: int = Field(primary_key=True, sa_type=BIG_ID, sa_column_kwargs=_NO_AUTOINCREMENT)
    game: str
    # These two columns hold a packed `Summary` and `Record` from `_tournament_record`.
    summary: bytes = Field(sa_type=LargeBinary)
    record: bytes = Field(sa_type=LargeBinary)


class GameRow(SQLModel, table=True):
    """This row is written with a game's results, so that they can be shown without its plug-in."""

    __tablename__ = "games"

    id: str = Field(primary_key=True)
    # This is a packed `shared._games.catalogue.GameFacts`.
    facts: bytes = Field(sa_type=LargeBinary)


class _TeamRow(SQLModel, table=True):
    __tablename__ = "teams"
    __table_args__ = (Index("teams_by_token", "token_hash", unique=True),)

    # This form of the name is the same for names that differ only in upper and lower case.
    name_key: str = Field(primary_key=True)
    name: str
    key_hash: str  # This is the hash of the secret key in the team's login.
    token_hash: str
    added_ms: int = Field(sa_type=BigInteger)
