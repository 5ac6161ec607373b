"""Summaries for the manager and the engineer."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    _summaries()
    _daily_counts()
    _engineering()
    op.create_table("plant_setting", *_columns(sa.Text, "name", key=True), *_columns(sa.Text, "value"))


def _columns(kind: type, *names: str, key: bool = False) -> list[sa.Column[object]]:
    return [sa.Column(name, kind, nullable=False, primary_key=key, autoincrement=False) for name in names]


def _summaries() -> None:
    op.create_table(
        "inspection_summary",
        *_columns(sa.Integer, "record_id", key=True),
        *_columns(sa.BigInteger, "at"),
        *_columns(sa.Text, "serial", "job", "mark", "station", "operator", "verdict", "state", "causes", "joints"),
        *_columns(sa.Boolean, "is_first", "simulated"),
    )
    op.create_index("ix_inspection_summary_at", "inspection_summary", ["at", "record_id"])
    for name in ("serial", "job", "station", "operator", "verdict", "state"):
        op.create_index(f"ix_inspection_summary_{name}", "inspection_summary", [name, "at", "record_id"])
    op.create_table(
        "inspection_cause",
        *_columns(sa.Text, "cause", key=True),
        *_columns(sa.BigInteger, "at", key=True),
        *_columns(sa.Integer, "record_id", key=True),
    )
    op.create_table("inspection_placement", *_columns(sa.Integer, "record_id", key=True), *_columns(sa.Text, "plates"))


def _daily_counts() -> None:
    op.create_table(
        "daily_count",
        *_columns(sa.Integer, "day", key=True),
        *_columns(sa.Text, "station", "shift", key=True),
        *_columns(sa.Integer, "passed", "failed", "held", "repeats", "simulated"),
    )
    op.create_table(
        "daily_cause",
        *_columns(sa.Integer, "day", key=True),
        *_columns(sa.Text, "station", "shift", "cause", key=True),
        *_columns(sa.Integer, "failed", "held"),
    )


def _engineering() -> None:
    op.create_table(
        "open_joint",
        *_columns(sa.Integer, "record_id", key=True),
        *_columns(sa.Text, "joint", key=True),
        *_columns(sa.Text, "verdict", "waits_for", "causes"),
        sa.Column("jsi", sa.Float),
    )
    op.create_index("ix_open_joint_waits_for", "open_joint", ["waits_for", "record_id", "joint"])
    op.create_table(
        "disposition",
        *_columns(sa.Integer, "entry_id", key=True),
        *_columns(sa.Integer, "record_id"),
        *_columns(sa.BigInteger, "at"),
        *_columns(sa.Text, "serial", "joint", "decision", "fingerprint"),
    )
    op.create_index("ix_disposition_serial", "disposition", ["serial"])
    op.create_index("ix_disposition_at", "disposition", ["at"])
    op.create_table(
        "design_shelf",
        *_columns(sa.Text, "hash", key=True),
        *_columns(sa.Text, "job", "mark", "standard", "source", "state", "added_by"),
        *_columns(sa.BigInteger, "added_at"),
        sa.Column("approved_by", sa.Text),
        sa.Column("approved_at", sa.BigInteger),
    )
    op.create_index("ix_design_shelf_job", "design_shelf", ["job", "mark"])
    op.create_index("ix_design_shelf_state", "design_shelf", ["state"])
