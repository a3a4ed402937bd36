"""This migration adds seasons, leaderboards, voided matches, bots and erasures.

It also computes the players' keys again, by the rule that compares names in Unicode's form NFKC.
All stored matches become the first season, and the standings stay as they are. A recount is
ordered only for a game in which that rule makes one player of two.

A migration must do the same in every later release. So this one imports none of our code, and has
its own copy of the rules that held when it was written.
"""

import re
import struct
import unicodedata
from collections import defaultdict
from types import SimpleNamespace

import regex
import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_BIG_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_SORTS = ("rating", "wins", "played", "best_score")
_COUNTS = ("played", "wins", "draws", "losses")
_RECORD = ("game", "player_key", "player", "mu", "sigma", "rating", *_COUNTS, "best_score")

# Only the six built-in games can have results in a database that is older than this migration.
_GAMES_THAT_IGNORE_CASE = ("tictactoe", "reversi")
_GAMES_WHERE_LOW_SCORE_IS_BEST = ("okey",)
_INVISIBLE = regex.compile(r"(?V1)[\p{Default_Ignorable_Code_Point}\u2800[\p{Cc}--\s]]")


def upgrade() -> None:
    sql = op.get_bind()
    if sql.dialect.name == "postgresql":
        # With many stored matches, Python works for a long time between two statements.
        sql.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '10min'")
    old = sql.exec_driver_sql(f"SELECT {', '.join(_RECORD)} FROM standings").all()
    op.drop_table("standings")
    _create_tables()
    standings = _create_standings()
    _count_matches_into_first_season()
    regrouped = _rekey_seats(sql)
    by_game = defaultdict(list)
    for row in old:
        by_game[row.game].append(SimpleNamespace(**row._asdict(), rated=row.played))
    totals = sql.exec_driver_sql("SELECT game, count(*) FROM countings GROUP BY game").all()
    add_leaderboard = sa.text(
        "INSERT INTO boards VALUES (:id, 1, :game, :state, :players, :to, NULL)"
    )
    for id_, (game, matches) in enumerate(sorted(totals), 1):
        players = _rekeyed(by_game[game])
        board = {"id": id_, "game": game, "state": "shown", "players": len(players), "to": matches}
        sql.execute(add_leaderboard, board)
        if game in regrouped:
            recount = {"id": id_ + len(totals), "state": "counting", "players": 0, "to": 0}
            sql.execute(add_leaderboard, board | recount)
        if players:
            sql.execute(standings.insert(), [_standing_row(id_, one) for one in players])
        for key in (
            one.player_key for one in players if _is_named_like_a_bot(game, one.player_key)
        ):
            sql.execute(
                sa.text("INSERT INTO bots VALUES (:game, :key)"), {"game": game, "key": key}
            )


def _create_tables() -> None:
    op.create_table(
        "seasons",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("name", sa.String, nullable=False),
        sa.Column("started_ms", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "countings",
        sa.Column("match_id", _BIG_ID, primary_key=True, autoincrement=False),
        sa.Column("season", sa.Integer, nullable=False),
        sa.Column("game", sa.String, nullable=False),
        sa.Column("serial", sa.BigInteger, nullable=False),
        sa.Column("counts", sa.Boolean, nullable=False),
        sa.Column("rated", sa.Boolean, nullable=False),
        sa.Column("spare_bytes", sa.Integer, nullable=False),
        sa.Column("dropped", sa.String),
    )
    op.create_table(
        "voids",
        sa.Column("match_id", sa.BigInteger, primary_key=True),
        sa.Column("cause", sa.Integer, primary_key=True),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "boards",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("season", sa.Integer, nullable=False),
        sa.Column("game", sa.String, nullable=False),
        sa.Column("state", sa.String, nullable=False),
        sa.Column("players", sa.Integer, nullable=False),
        sa.Column("counted_to", sa.BigInteger, nullable=False),
        sa.Column("placed_to", sa.String),
    )
    op.create_table(
        "bots",
        sa.Column("game", sa.String, primary_key=True),
        sa.Column("player_key", sa.String, primary_key=True),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "erasures",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("player", sa.String, nullable=False),
        sa.Column("searched_to", sa.BigInteger, nullable=False),
    )
    replay_bytes = sa.Column("replay_bytes", sa.BigInteger, nullable=False, server_default="0")
    op.add_column("totals", replay_bytes)


def _create_standings() -> sa.Table:
    table = op.create_table(
        "standings",
        sa.Column("board", sa.Integer, primary_key=True),
        sa.Column("player_key", sa.String, primary_key=True),
        *(sa.Column(name, sa.String, nullable=False) for name in ("game", "player", "searched_as")),
        *(sa.Column(name, sa.Float, nullable=False) for name in ("mu", "sigma", "rating")),
        *(sa.Column(name, sa.Integer, nullable=False) for name in (*_COUNTS, "rated")),
        sa.Column("best_score", sa.Integer),
        *(sa.Column(f"by_{sort}", sa.LargeBinary) for sort in _SORTS),
        sqlite_with_rowid=False,
    )
    for sort in _SORTS:
        columns = ["board", f"by_{sort}", "player_key", "played"]
        _partial_index(f"standings_by_{sort}", "standings", columns, f"by_{sort} IS NOT NULL")
    return table


def _partial_index(name: str, table: str, columns: list[str], where: str) -> None:
    clause = sa.text(where)
    op.create_index(name, table, columns, sqlite_where=clause, postgresql_where=clause)


def _count_matches_into_first_season() -> None:
    """Number the matches in the order in which they ended. Each stays rated as it was."""
    op.execute("INSERT INTO seasons VALUES (1, 'First season', 0)")
    op.execute("""
        INSERT INTO countings (match_id, season, game, serial, counts, rated, spare_bytes)
        SELECT id, 1, game, row_number() OVER (PARTITION BY game ORDER BY ended_ms, id),
               status = 'finished' AND NOT cheated, TRUE,
               CASE WHEN tournament = 0 THEN length(replay) ELSE 0 END
        FROM matches
    """)
    op.create_index("countings_in_order", "countings", ["season", "game", "serial"], unique=True)
    _partial_index("countings_to_prune", "countings", ["match_id"], "spare_bytes > 0")
    op.execute("""
        UPDATE totals SET replay_bytes = (
            SELECT coalesce(sum(length(replay)), 0) FROM matches
            WHERE matches.game = totals.game AND matches.status = totals.status)
    """)


def _rekey_seats(sql: sa.Connection) -> set[str]:
    """Give the seats their new keys. Return the games in which that merges or splits players."""
    seats = sql.exec_driver_sql("SELECT DISTINCT game, player_key, player FROM seats").all()
    rekeyed = [
        {"game": game, "old": old, "player": player, "new": _player_key(game, player)}
        for game, old, player in seats
    ]
    if changed := [one for one in rekeyed if one["old"] != one["new"]]:
        same_player = "player_key = :old AND game = :game AND player = :player"
        sql.execute(sa.text(f"UPDATE seats SET player_key = :new WHERE {same_player}"), changed)
    regrouped = set()
    for game in {one["game"] for one in changed}:
        pairs = {(one["old"], one["new"]) for one in rekeyed if one["game"] == game}
        if any(len(set(keys)) < len(pairs) for keys in zip(*pairs, strict=True)):
            regrouped.add(game)
    return regrouped


def _rekeyed(standings: list[SimpleNamespace]) -> list[SimpleNamespace]:
    """Merge standings with equal keys. Until the recount, the most played name's rating is used."""
    merged: dict[str, SimpleNamespace] = {}
    for one in sorted(standings, key=lambda one: -one.played):
        one.player_key = _player_key(one.game, one.player)
        kept = merged.setdefault(one.player_key, one)
        if kept is not one:
            for name in (*_COUNTS, "rated"):
                setattr(kept, name, getattr(kept, name) + getattr(one, name))
            scores = [score for score in (kept.best_score, one.best_score) if score is not None]
            better = min if one.game in _GAMES_WHERE_LOW_SCORE_IS_BEST else max
            kept.best_score = better(scores, default=None)
    return list(merged.values())


def _standing_row(board: int, standing: SimpleNamespace) -> dict[str, object]:
    return {
        "board": board,
        "searched_as": _caseless(standing.player),
        **{name: getattr(standing, name) for name in (*_RECORD, "rated")},
        **{f"by_{sort}": place for sort, place in zip(_SORTS, _sort_keys(standing), strict=True)},
    }


def _visible(text: str) -> str:
    return unicodedata.normalize("NFKC", _INVISIBLE.sub("", text)).strip()


def _player_key(game: str, name: str) -> str:
    name = re.sub("[\0\ud800-\udfff]", "\ufffd", name[:200])
    key = _visible(name)
    if game in _GAMES_THAT_IGNORE_CASE:
        key = _visible(key.casefold())
    return (key or name)[:600]


def _caseless(text: str) -> str:
    return _visible(_visible(text).casefold()).replace("i\u0307", "i").replace("ı", "i")


def _is_named_like_a_bot(game: str, key: str) -> bool:
    return re.fullmatch(rf"{game}bot[0-9]+([x_][0-9]+)?", key) is not None


def _sort_keys(standing: SimpleNamespace) -> tuple[bytes, ...]:
    """Return bytes that sort the best standing first, for each list in `_SORTS`."""
    most, middle = 2**32 - 1, 2**31
    rating = 2**63 - round(standing.rating * 10**9)
    record = struct.pack(">QII", rating, most - standing.wins, standing.losses)
    if standing.best_score is None:
        score = most
    elif standing.game in _GAMES_WHERE_LOW_SCORE_IS_BEST:
        score = middle + standing.best_score
    else:
        score = middle - standing.best_score
    firsts = (most - standing.wins, most - standing.played, score)
    return (record, *(struct.pack(">I", first) + record for first in firsts))
