"""This migration adds the table of teams, and the address from which each seat was played."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "teams",
        sa.Column("name_key", sa.String, primary_key=True),
        sa.Column("name", sa.String, nullable=False),
        sa.Column("key_hash", sa.String, nullable=False),
        sa.Column("token_hash", sa.String, nullable=False),
        sa.Column("added_ms", sa.BigInteger, nullable=False),
    )
    op.create_index("teams_by_token", "teams", ["token_hash"], unique=True)
    op.add_column("seats", sa.Column("address", sa.String))
