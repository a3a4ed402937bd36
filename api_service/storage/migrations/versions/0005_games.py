"""What is known of each game that has results, for when its plug-in is gone."""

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
