"""Design revisions, the chain of records, and the list of inspections."""

import sqlalchemy as sa
from alembic import op

from inspector.storage.guards import make_append_only

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "designs",
        sa.Column("hash", sa.String, primary_key=True),
        sa.Column("job", sa.String, nullable=False),
        sa.Column("mark", sa.String, nullable=False),
        sa.Column("stored_at", sa.DateTime, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
    )
    op.create_table(
        "records",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("kind", sa.String, nullable=False),
        sa.Column("serial", sa.String),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("author", sa.String, nullable=False),
        sa.Column("station", sa.String, nullable=False),
        sa.Column("key", sa.String, unique=True),
        sa.Column("previous_hash", sa.String, nullable=False),
        sa.Column("hash", sa.String, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
        sa.CheckConstraint("id > 0", name="records_count_from_one"),
    )
    _compress_quickly()
    op.create_index("records_by_kind", "records", ["kind", "id"])
    op.create_index("records_by_serial", "records", ["serial", "id"])
    op.create_table(
        "inspections",
        sa.Column("id", sa.Integer, sa.ForeignKey("records.id"), primary_key=True, autoincrement=False),
        sa.Column("serial", sa.String, nullable=False),
        sa.Column("job", sa.String, nullable=False),
        sa.Column("mark", sa.String, nullable=False),
        sa.Column("station", sa.String, nullable=False),
        sa.Column("operator", sa.String, nullable=False),
        sa.Column("finished_at", sa.DateTime, nullable=False),
        sa.Column("verdict", sa.String, nullable=False),
        sa.Column("design_hash", sa.String, sa.ForeignKey("designs.hash"), nullable=False),
        sa.Column("attempt", sa.Integer, nullable=False),
        sa.Column("follows", sa.Integer, sa.ForeignKey("records.id")),
        sa.Column("simulated", sa.Boolean, nullable=False),
        sa.CheckConstraint("verdict IN ('pass', 'fail', 'hold')", name="inspections_have_a_verdict"),
        sa.CheckConstraint("trim(serial) <> ''", name="inspections_have_a_serial"),
        sa.CheckConstraint("attempt > 0", name="inspections_count_from_one"),
    )
    op.create_index("inspections_by_serial", "inspections", ["serial", "id"])
    op.create_index("inspections_by_time", "inspections", ["finished_at"])
    for name in ("job", "station", "operator", "verdict"):
        op.create_index(f"inspections_by_{name}", "inspections", [name, "finished_at"])
    op.create_table(
        "counters",
        sa.Column("name", sa.String, primary_key=True),
        sa.Column("value", sa.BigInteger, nullable=False),
    )
    make_append_only("designs", "hash")
    make_append_only("records", "id", "key")
    make_append_only("inspections", "id")


def _compress_quickly() -> None:
    """PostgreSQL compresses a body while the other stations wait, and its default method is the slow one."""
    server = op.get_bind()
    has_lz4 = "SELECT 'lz4' = ANY (enumvals) FROM pg_settings WHERE name = 'default_toast_compression'"
    if server.dialect.name == "postgresql" and server.scalar(sa.text(has_lz4)):
        op.execute("ALTER TABLE records ALTER COLUMN body SET COMPRESSION lz4")
