"""Reading drafts, and changing one so that no step is lost or doubled."""

import hashlib
from collections.abc import Callable
from dataclasses import replace

from sqlmodel import Session, col, delete, select

from design_core.messages import msg
from inspector.inspecting.life import Life
from inspector.inspecting.models import ConflictError, Draft, DraftSummary, UnknownDraftError, Work
from inspector.inspecting.progress import progress_of
from inspector.inspecting.tables import DraftRow, DraftStepRow
from inspector.plant import Plant
from inspector.records.dispositions import refuse_if_scrapped
from inspector.records.serials import folded

ATTEMPTS = 20


def summary_of(row: DraftRow) -> DraftSummary:
    return DraftSummary.model_validate({name: getattr(row, name) for name in DraftSummary.model_fields})


def draft_of(row: DraftRow) -> Draft:
    return Draft(**dict(summary_of(row)), key=row.key, work=Work.model_validate_json(row.body))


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
        return [summary_of(row) for row in session.exec(query.limit(limit))]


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
    return summary_of(row) if row else None


def step_key(key: str | None, *content: object) -> str | None:
    """The same key with other content is another step: a form may be filled in again after going back to it."""
    return hashlib.sha256(repr((key, *content)).encode()).hexdigest() if key else None


def was_taken(plant: Plant, draft_id: int, key: str | None) -> bool:
    with plant.database.read() as session:
        return key is not None and session.get(DraftStepRow, (draft_id, key)) is not None


def require_open(draft: DraftSummary) -> None:
    if draft.state != "open":
        raise ConflictError(msg("The inspection of {serial} is already closed.", serial=draft.serial))


def change_draft(plant: Plant, draft_id: int, key: str | None, change: Callable[[Life], Life]) -> Draft:
    """`change` may be slow, so it runs outside the transaction, and again if another step got in first."""
    for _ in range(ATTEMPTS):
        draft = find_draft(plant, draft_id)
        if was_taken(plant, draft_id, key):
            return find_draft(plant, draft_id)
        require_open(draft)
        with plant.database.read() as session:
            refuse_if_scrapped(session, draft.serial)
        failures = progress_of(plant, draft).failures
        life = Life.of(plant, draft)
        body = body_of(change(replace(life, work=life.work.model_copy(update={"failures": failures}))).work)
        with plant.database.write() as session:
            row = session.get_one(DraftRow, draft_id)
            if row.version != draft.version:
                continue
            row.body, row.version = body, row.version + 1
            session.add(row)
            if key:
                session.add(DraftStepRow(draft_id=draft_id, key=key))
        return draft_of(row)
    raise ConflictError(msg("The inspection changed meanwhile. Look at it, then try again."))


def close_draft(session: Session, row: DraftRow, state: str) -> None:
    row.state, row.open_serial, row.version = state, None, row.version + 1
    session.add(row)
    session.exec(delete(DraftStepRow).where(col(DraftStepRow.draft_id) == row.id))
