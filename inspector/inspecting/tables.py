"""Working state, unlike the log: these rows change until the inspection is finished."""

from datetime import datetime

from sqlalchemy import Index
from sqlmodel import Field, SQLModel

from inspector.storage import UtcTime

UNFINISHED_AFTER_HOURS = 2
"""An inspection takes minutes; this leaves room for a break in the middle of one."""


class DraftRow(SQLModel, table=True):
    __tablename__ = "drafts"
    __table_args__ = (Index("ix_drafts_state", "state", "started_at"),)

    id: int | None = Field(default=None, primary_key=True)
    key: str = Field(unique=True)
    serial: str
    open_serial: str | None = Field(default=None, unique=True)
    """The serial while the draft is open, so that a truss has one inspection going at a time."""
    job: str
    mark: str
    design_hash: str
    station: str
    operator: str = Field(index=True)
    started_at: datetime = Field(sa_type=UtcTime)
    follows: int | None = None
    state: str = "open"
    record_id: int | None = None
    version: int = 0
    body: str
    """The JSON of a `Work`; emptied once the log holds it."""


class DraftStepRow(SQLModel, table=True):
    """The steps already taken, so that one sent twice is applied once."""

    __tablename__ = "draft_steps"

    draft_id: int = Field(foreign_key="drafts.id", primary_key=True)
    key: str = Field(primary_key=True)
