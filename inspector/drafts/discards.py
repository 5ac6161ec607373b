"""An inspection that was given up. It has no verdict, but it goes into the chain with all that it had found."""

import json
from datetime import datetime

from sqlalchemy import insert
from sqlmodel import Session

from design_core.model import Design, Result
from design_core.model.base import Model
from inspector.drafts.models import ConflictError, Draft, Failure, Standing, UnknownDraftError, Work
from inspector.drafts.progress import progress_of, usable_faces
from inspector.drafts.store import body_of, close_draft, find_draft, require_open
from inspector.drafts.tables import DraftRow
from inspector.plant import Plant
from inspector.records import HandReading, InspectedFace, Record, append_record
from inspector.refusal import RefusalError
from inspector.reports.tables import discard_summary

KIND = "discard"
LONGEST_REASON = 500


class Discard(Model):
    """The body of a discard's record. As in an inspection's, fields are only ever added."""

    job: str
    mark: str
    design_hash: str
    started_by: str
    started_at: datetime
    follows: int | None = None
    reason: str
    stood_at: Standing
    failures: list[Failure]
    """Whatever failed at any step, even if a later photo or entry took it away."""
    causes: list[str]
    result: Result
    faces: list[InspectedFace]
    readings: list[HandReading] = []
    simulated: bool = False


class DiscardRecord(Discard):
    id: int
    hash: str
    serial: str
    station: str
    by: str
    at: datetime


def discard_draft(plant: Plant, draft_id: int, by: str, reason: str = "") -> None:
    """One that has failed at any step needs a reason. Discarding again changes nothing."""
    draft = find_draft(plant, draft_id)
    if draft.state == "discarded":
        return
    require_open(draft)
    discard = discard_of(plant, draft, reason)
    with plant.database.write() as session:
        row = session.get_one(DraftRow, draft_id)
        if row.state == "discarded":
            return
        if row.version != draft.version:
            raise ConflictError("The inspection changed meanwhile. Look at it, then try again.")
        append_discard(session, discard, serial=draft.serial, station=draft.station, by=by)
        row.body = body_of(Work())
        close_draft(session, row, "discarded")


def discard_of(plant: Plant, draft: Draft, reason: str) -> Discard:
    progress, reason = progress_of(plant, draft), " ".join(reason.split())
    if len(reason) > LONGEST_REASON:
        raise RefusalError("A reason has at most {most} characters.", most=LONGEST_REASON)
    if progress.failures and not any(letter.isalnum() for letter in reason):
        raise RefusalError("This inspection has found a fault. Log it as it stands, or say why it is discarded.")
    return Discard(
        **draft.model_dump(include={"job", "mark", "design_hash", "started_at", "follows"}),
        started_by=draft.operator,
        reason=reason,
        stood_at=progress.standing,
        failures=progress.failures,
        causes=progress.causes,
        result=progress.result,
        faces=usable_faces(draft),
        readings=draft.work.readings,
    )


def append_discard(
    session: Session, discard: Discard, *, serial: str, station: str, by: str, at: datetime | None = None
) -> None:
    body = json.loads(discard.model_dump_json())
    entry = append_record(session, KIND, body, author=by, station=station, serial=serial, at=at)
    session.connection().execute(insert(discard_summary), summary_row(discard_from(entry)))


def summary_row(discard: DiscardRecord) -> dict[str, object]:
    return discard.model_dump(include={"serial", "job", "mark", "station", "reason", "stood_at", "simulated"}) | {
        "entry_id": discard.id,
        "at": int(discard.at.timestamp()),
        "operator": discard.by,
        "causes": ",".join(discard.causes),
        "joints": ", ".join(dict.fromkeys(failure.joint for failure in discard.failures if failure.joint)),
        "failed": bool(discard.failures),
        "is_first": discard.follows is None,
    }


def find_discard(plant: Plant, entry_id: int) -> DiscardRecord:
    entry = plant.record(entry_id)
    if entry.kind != KIND:
        raise UnknownDraftError
    return discard_from(entry)


def failed_and_discarded(plant: Plant, serial: str, design: Design, after_id: int = 0) -> list[str]:
    """The joints of this truss that failed in an inspection which was then discarded."""
    discards = [discard_from(entry) for entry in plant.records(KIND, serial) if entry.id > after_id]
    own = [discard for discard in discards if (discard.job, discard.mark) == (design.job, design.mark)]
    failed = {failure.joint for discard in own for failure in discard.failures}
    return [joint.id for joint in design.joints if joint.id in failed]


def discard_from(entry: Record) -> DiscardRecord:
    link = entry.model_dump(include={"id", "hash", "serial", "station", "at"})
    return DiscardRecord.model_validate({**entry.body, **link, "by": entry.author})
