"""An inspection that stands open at a station. Unlike the log, its rows change until it is finished or discarded."""

import hashlib
from datetime import datetime
from typing import Literal

from sqlalchemy import Index
from sqlmodel import Field, Session, SQLModel, col, delete, select

from design_core.messages import msg
from design_core.model import InputError
from design_core.model.base import Model
from inspector.faults import ConflictError
from inspector.inspecting.work import Work
from inspector.plant import Plant
from inspector.records.discards import KIND, DiscardRecord, discard_from
from inspector.records.serials import folded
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


class DraftSummary(Model):
    id: int
    serial: str
    job: str
    mark: str
    design_hash: str
    station: str
    operator: str
    started_at: datetime
    follows: int | None
    """The record that this re-inspects."""
    state: Literal["open", "finished", "discarded"]
    record_id: int | None
    version: int


class Draft(DraftSummary):
    key: str
    work: Work


class UnknownDraftError(InputError):
    def __init__(self) -> None:
        super().__init__(msg("There is no such inspection."))


class ChangedMeanwhileError(ConflictError):
    def __init__(self) -> None:
        super().__init__(msg("The inspection changed meanwhile. Look at it, then try again."))


def draft_of(row: DraftRow) -> Draft:
    return Draft(**dict(_summary_of(row)), key=row.key, work=Work.model_validate_json(row.body))


def body_of(work: Work) -> str:
    # In a hand line, a field that was given means something even when it has its default value.
    return work.model_dump_json(exclude_unset=True)


def find_draft(plant: Plant, draft_id: int) -> Draft:
    with plant.database.read() as session:
        row = session.get(DraftRow, draft_id)
    if row is None:
        raise UnknownDraftError
    return draft_of(row)


def open_drafts(plant: Plant, limit: int = 100) -> list[DraftSummary]:
    """Newest first."""
    query = select(DraftRow).where(col(DraftRow.open_serial).is_not(None)).order_by(col(DraftRow.id).desc())
    with plant.database.read() as session:
        return [_summary_of(row) for row in session.exec(query.limit(limit))]


def open_draft_with(plant: Plant, serial: str) -> Draft | None:
    with plant.database.read() as session:
        row = open_row(session, serial)
    return draft_of(row) if row else None


def open_row(session: Session, serial: str) -> DraftRow | None:
    going = session.exec(select(DraftRow.id, DraftRow.open_serial).where(col(DraftRow.open_serial).is_not(None)))
    found = next((row_id for row_id, own in going.all() if own and folded(own) == folded(serial)), None)
    return None if found is None else session.get(DraftRow, found)


def last_draft_of(plant: Plant, operator: str) -> DraftSummary | None:
    query = select(DraftRow).where(DraftRow.operator == operator).order_by(col(DraftRow.id).desc())
    with plant.database.read() as session:
        row = session.exec(query.limit(1)).first()
    return _summary_of(row) if row else None


def step_key(key: str | None, *content: object) -> str | None:
    """The same key with other content is another step: a form may be filled in again after going back to it."""
    return hashlib.sha256(repr((key, *content)).encode()).hexdigest() if key else None


def was_taken(plant: Plant, draft_id: int, key: str | None) -> bool:
    with plant.database.read() as session:
        return key is not None and session.get(DraftStepRow, (draft_id, key)) is not None


def require_open(draft: DraftSummary) -> None:
    if draft.state != "open":
        raise ConflictError(msg("The inspection of {serial} is already closed.", serial=draft.serial))


def close_draft(session: Session, draft: Draft, state: str) -> DraftRow:
    """In the transaction that puts its work into the log."""
    row = session.get_one(DraftRow, draft.id)
    if row.version != draft.version:
        raise ChangedMeanwhileError
    row.state, row.open_serial, row.version, row.body = state, None, row.version + 1, body_of(Work())
    session.exec(delete(DraftStepRow).where(col(DraftStepRow.draft_id) == row.id))
    return row


def find_discard(plant: Plant, entry_id: int) -> DiscardRecord:
    entry = plant.record(entry_id)
    if entry.kind != KIND:
        raise UnknownDraftError
    return discard_from(entry)


def _summary_of(row: DraftRow) -> DraftSummary:
    return DraftSummary.model_validate(row, from_attributes=True)
