"""The list of discarded inspections, and a quick way to those left open."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    texts = ("serial", "job", "mark", "station", "operator", "reason", "stood_at", "causes", "joints")
    op.create_table(
        "discard_summary",
        sa.Column("entry_id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("at", sa.BigInteger, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in texts),
        *(sa.Column(name, sa.Boolean, nullable=False) for name in ("failed", "is_first", "simulated")),
    )
    op.create_index("ix_discard_summary_at", "discard_summary", ["at"])
    op.create_index("ix_discard_summary_serial", "discard_summary", ["serial"])
    op.create_index("ix_drafts_state", "drafts", ["state", "started_at"])
