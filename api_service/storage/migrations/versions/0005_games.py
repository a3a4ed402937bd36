"""This migration creates the table of games, so that results outlast a game's plug-in."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "games",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("facts", sa.LargeBinary, nullable=False),
    )
