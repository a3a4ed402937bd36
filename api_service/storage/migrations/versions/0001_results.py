"""This migration creates the tables of matches, their seats, standings and totals."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    big_id = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
    op.create_table(
        "matches",
        sa.Column("id", big_id, primary_key=True, autoincrement=False),
        sa.Column("game", sa.String, nullable=False),
        sa.Column("status", sa.String, nullable=False),
        sa.Column("reason", sa.String, nullable=False),
        sa.Column("cheated", sa.Boolean, nullable=False),
        sa.Column("label", sa.String, nullable=False),
        sa.Column("tournament", sa.BigInteger, nullable=False),
        sa.Column("ended_ms", sa.BigInteger, nullable=False),
        sa.Column("replay", sa.LargeBinary, nullable=False),
    )
    op.create_index("matches_by_game", "matches", ["game", "id"])
    op.create_table(
        "seats",
        sa.Column("match_id", sa.BigInteger, primary_key=True),
        sa.Column("seat", sa.Integer, primary_key=True),
        sa.Column("game", sa.String, nullable=False),
        sa.Column("player_key", sa.String, nullable=False),
        sa.Column("player", sa.String, nullable=False),
        sa.Column("verdict", sa.String),
        sa.Column("rank", sa.Integer),
        sa.Column("score", sa.Integer),
        sa.Column("rating", sa.Float),
        sqlite_with_rowid=False,
    )
    op.create_index("seats_by_player", "seats", ["player_key", "game", "match_id"])
    op.create_table(
        "standings",
        sa.Column("game", sa.String, primary_key=True),
        sa.Column("player_key", sa.String, primary_key=True),
        sa.Column("player", sa.String, nullable=False),
        sa.Column("mu", sa.Float, nullable=False),
        sa.Column("sigma", sa.Float, nullable=False),
        sa.Column("rating", sa.Float, nullable=False),
        sa.Column("played", sa.Integer, nullable=False),
        sa.Column("wins", sa.Integer, nullable=False),
        sa.Column("draws", sa.Integer, nullable=False),
        sa.Column("losses", sa.Integer, nullable=False),
        sa.Column("best_score", sa.Integer),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "totals",
        sa.Column("game", sa.String, primary_key=True),
        sa.Column("status", sa.String, primary_key=True),
        sa.Column("matches", sa.BigInteger, nullable=False),
    )
