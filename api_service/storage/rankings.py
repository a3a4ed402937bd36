"""This module reads highscore lists.

Reading the first page takes the same time no matter how many players there are. A "place" here is a
player's sort key in a list (see `_sort_keys`).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection

from api_service import _schemas as schemas
from api_service.storage._leaderboards import Leaderboard
from api_service.storage._sort_keys import Sort, after_all_who_played
from api_service.storage.bulk import Result, run
from api_service.storage.standings import PROVISIONAL_BELOW

Position = tuple[bytes, str]  # A position in a list is a sort key and a player key.

_BOT_KEYS = "SELECT player_key FROM bots WHERE game = :game"
RECORD_COLUMNS = f"""
player, rating, sigma AS uncertainty, rated < {PROVISIONAL_BELOW} AS provisional,
played, wins, draws, losses, best_score,
EXISTS ({_BOT_KEYS} AND bots.player_key = standings.player_key) AS bot
"""


@dataclass(frozen=True)
class Ranking:
    """A ranking is a leaderboard in one sort order, with filters.

    Ranks count only the players who pass the filters.
    """

    connection: Connection
    leaderboard: Leaderboard
    sort: Sort
    min_played: int = 0
    bots: bool = True

    def total(self) -> int:
        if self.min_played > 1:
            enough = "board = :board AND by_played < :bound"
            bound = after_all_who_played(self.min_played)
            total = self._count(f"standings WHERE {enough}", bound=bound)
        else:
            total = self.leaderboard.players
        if self.bots:
            return total
        own = "board = :board AND player_key = bots.player_key AND played >= :min_played"
        listed = f"(SELECT count(*) FROM standings WHERE {own}) > 0"
        return total - self._count(f"bots WHERE game = :game AND {listed}")

    def offset_of(self, key: str) -> int | None:
        """Return how many rows come before this player's, or None if it is not in the list."""
        own = f"SELECT by_{self.sort} FROM standings WHERE board = :board AND player_key = :key"
        place = self._run(f"{own} {self._filters}", key=key).scalar()
        return None if place is None else self._before((place, key))

    def page(
        self, limit: int, offset: int = 0, after: Position | None = None
    ) -> list[tuple[Position, schemas.Highscore]]:
        if self.connection.dialect.name == "postgresql":
            # Until PostgreSQL has statistics on a leaderboard, it would sort all of its rows
            # instead of using the index.
            self.connection.exec_driver_sql("SET LOCAL enable_sort = off")
        order = f"by_{self.sort}, player_key"
        place, key = after or (b"", "")  # Every real sort key is greater than the empty one.
        later = f"FROM {self._listed} AND ({order}) > (:place, :key) ORDER BY {order}"
        # This query skips rows in the index alone. With a plain OFFSET, SQLite would read each
        # skipped row.
        if offset:
            skip = f"SELECT {order} {later} LIMIT 1 OFFSET :last"
            skipped = self._run(skip, place=place, key=key, last=offset - 1).first()
            if skipped is None:
                return []
            place, key = skipped
        rows = self._run(
            f"SELECT by_{self.sort} AS place, player_key, {RECORD_COLUMNS} {later} LIMIT :limit",
            place=place,
            key=key,
            limit=limit,
        ).all()
        if not rows:
            return []
        first = rows[0].place, rows[0].player_key
        before = self._before(first) if after else offset
        tied = f"{self._listed} AND by_{self.sort} = :place AND player_key < :key"
        equal = self._count(tied, place=first[0], key=first[1]) if before else 0
        return _ranked(rows, before, equal)

    def _before(self, position: Position) -> int:
        earlier = f"{self._listed} AND (by_{self.sort}, player_key) < (:place, :key)"
        return self._count(earlier, place=position[0], key=position[1])

    @property
    def _filters(self) -> str:
        people = "" if self.bots else f"AND player_key NOT IN ({_BOT_KEYS})"
        return f"AND played >= :min_played {people}"

    @property
    def _listed(self) -> str:
        return f"standings WHERE board = :board AND by_{self.sort} IS NOT NULL {self._filters}"

    def _count(self, rows: str, **values: object) -> int:
        return int(self._run(f"SELECT count(*) FROM {rows}", **values).scalar_one())

    def _run(self, sql: str, **values: object) -> Result:
        leaderboard, game = self.leaderboard.id, self.leaderboard.game
        return run(
            self.connection, sql, board=leaderboard, game=game, min_played=self.min_played, **values
        )


def _ranked(
    rows: Sequence[Any], before: int, equal: int
) -> list[tuple[Position, schemas.Highscore]]:
    """Give each row its rank.

    `before` rows of the list come before these, and `equal` of those are tied with the first row.
    """
    entries, rank, place = [], before - equal + 1, rows[0].place
    for number, row in enumerate(rows, before + 1):
        if row.place != place:
            rank, place = number, row.place
        entries.append(((place, row.player_key), schemas.Highscore(rank=rank, **row._mapping)))
    return entries
