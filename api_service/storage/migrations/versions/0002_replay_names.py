"""This migration creates the table of the names under which TCP clients fetch replays."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    big_id = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
    op.create_table(
        "replay_names",
        sa.Column("match_id", big_id, primary_key=True, autoincrement=False),
        sa.Column("game", sa.String, nullable=False),
        sa.Column("name", sa.String, nullable=False),
        sa.Column("stem", sa.String, nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
    )
    op.create_index("replay_names_by_name", "replay_names", ["game", "name"], unique=True)
    op.create_index("replay_names_by_stem", "replay_names", ["game", "stem", "number"])
