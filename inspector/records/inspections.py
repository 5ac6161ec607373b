"""Inspections in the chain, with the narrow row by which each is listed."""

import json
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import Select, bindparam, select
from sqlmodel import Session, SQLModel, col

from design_core.messages import msg
from inspector.faults import UnknownRecordError
from inspector.records.chain import EMPTY_CHAIN, INSPECTION, MAX_ID, earlier_try, intact, key_reused, next_row, read_row
from inspector.records.models import Head, InspectedFace, Inspection, InspectionRecord, InspectionSummary
from inspector.records.open_joints import restate, supersede
from inspector.records.photo_uses import add_photo_uses
from inspector.records.serials import add_spelling, clean_name, clean_serial, folded, same_serial
from inspector.records.settings import STORED_CALENDAR, calendar_from
from inspector.records.summaries import add_inspection
from inspector.records.tables import serial_spelling
from inspector.storage.new_rows import NewRows
from inspector.storage.tables import DesignRow, InspectionRow, RecordRow
from inspector.webhook import enqueue_verdict
from inspector.webhook.settings import ADDRESS_IN_FORCE

_BULK = {"policy", "result", "faces", "readings"}
_SENT_TO_THE_LINE = {"id", "hash", "serial", "verdict", "job", "mark", "station", "operator", "finished_at", "attempt"}
_RECORDS, _INSPECTIONS = SQLModel.metadata.tables["records"], SQLModel.metadata.tables["inspections"]


class LogState(NamedTuple):
    """All that logging must know, read in one trip while the other stations wait. True until a record is added."""

    head: Head
    record_with_key: int | None
    design_is_stored: bool
    latest_id: int | None
    """Of this serial's inspections."""
    attempts: int
    spelling: str | None
    """The serial as the log already has it."""
    calendar_json: str | None
    line_has_address: bool


def read_state(session: Session, inspection: Inspection, key: str | None) -> LogState:
    given = {
        "key": None if key is None else clean_name(key, "key"),
        "design": inspection.design_hash,
        "serial": folded(inspection.serial),
    }
    last, last_hash, keyed, design, latest, attempts, spelling, calendar, url = (
        session.connection().execute(_state_query(), given).one()
    )
    head = Head(last, last_hash) if last else EMPTY_CHAIN
    return LogState(head, keyed, bool(design), latest, attempts or 0, spelling, calendar, bool(url))


@cache
def _state_query() -> "Select[*tuple[Any, ...]]":
    last = select(RecordRow).order_by(col(RecordRow.id).desc()).limit(1)
    spelled = select(serial_spelling.c.serial).where(serial_spelling.c.folded == bindparam("serial"))
    of_serial = select(InspectionRow).where(col(InspectionRow.serial).in_(spelled))
    latest = of_serial.order_by(col(InspectionRow.id).desc()).limit(1)
    queries: list[Select[Any]] = [
        last.with_only_columns(col(RecordRow.id)),
        last.with_only_columns(col(RecordRow.hash)),
        select(col(RecordRow.id)).where(col(RecordRow.key) == bindparam("key")),
        select(col(DesignRow.hash)).where(col(DesignRow.hash) == bindparam("design")),
        latest.with_only_columns(col(InspectionRow.id)),
        latest.with_only_columns(col(InspectionRow.attempt)),
        latest.with_only_columns(col(InspectionRow.serial)),
        STORED_CALENDAR,
        ADDRESS_IN_FORCE,
    ]
    return select(*(query.scalar_subquery() for query in queries))


def bulk_json(inspection: Inspection) -> str:
    """Nearly all of the body. It does not depend on the log, so it can be made before taking the writer's turn."""
    faces = ",".join(map(_face_json, inspection.faces))
    return f'{inspection.model_dump_json(include=_BULK - {"faces"})[:-1]},"faces":[{faces}]}}'


def _face_json(face: InspectedFace) -> str:
    """As the model writes itself, but without first making a dictionary of every slot."""
    camera = face.camera.model_dump_json(exclude_unset=True) if face.camera else "null"
    return f'{face.model_dump_json(exclude={"camera"})[:-1]},"camera":{camera}}}'


def append_inspection(
    session: Session,
    inspection: Inspection,
    key: str | None = None,
    *,
    bulk: str | None = None,
    state: LogState | None = None,
) -> InspectionRecord:
    """Fills in `follows` and `attempt`. The design must be stored, and `session` a write transaction."""
    state = state or read_state(session, inspection, key)
    serial = state.spelling or clean_serial(inspection.serial)
    inspection = inspection.model_copy(
        update={
            "serial": serial,
            "station": clean_name(inspection.station, "station"),
            "operator": clean_name(inspection.operator, "operator"),
            "follows": state.latest_id,
            "attempt": state.attempts + 1,
        }
    )
    row = next_row(
        session,
        state.head,
        INSPECTION,
        f"{inspection.model_dump_json(exclude=_BULK)[:-1]},{(bulk or bulk_json(inspection))[1:]}",
        author=inspection.operator,
        station=inspection.station,
        serial=serial,
        key=key,
        at=inspection.finished_at,
    )
    record = InspectionRecord(**dict(inspection), id=row.id, hash=row.hash, previous_hash=row.previous_hash)
    _write(session, row, record, state)
    return record


def _write(session: Session, row: RecordRow, record: InspectionRecord, state: LogState) -> None:
    """With all that is derived from it, so that those exist exactly when the record does."""
    connection, rows = session.connection(), NewRows()
    rows.add(_RECORDS, row.model_dump())
    rows.add(_INSPECTIONS, summary_of(record).model_dump())
    add_spelling(rows, record.serial)
    add_photo_uses(rows, record)
    if record.attempt > 1:
        supersede(connection, record.serial)
    add_inspection(connection, record, calendar_from(state.calendar_json), rows)
    rows.write(connection)
    if record.verdict != "pass":
        restate(connection, record)
    if state.line_has_address and not record.simulated:
        failed = [joint.id for joint in record.result.joints if joint.verdict == "fail"]
        enqueue_verdict(session, record.model_dump(mode="json", include=_SENT_TO_THE_LINE) | {"failed_joints": failed})


def already_logged(session: Session, inspection: Inspection, record_id: int) -> InspectionRecord:
    """The record of an earlier try. Other findings under the same key must not come back with its verdict."""
    row = earlier_try(session, record_id, INSPECTION, inspection.serial)
    record = inspection_from(row)
    if _substance(record) != _substance(inspection):
        raise key_reused(row)
    return record


def _substance(inspection: Inspection) -> object:
    """What went in. The camera's line counts only where there are no photos to tell by."""
    faces = {
        (face.joint, face.face): (
            [photo.sha256 for photo in face.photos] or face.camera,
            [correction.line for correction in face.corrections],
        )
        for face in inspection.faces
    }
    return inspection.design_hash, faces, inspection.truss_readings


def summary_of(record: InspectionRecord | InspectionRow) -> InspectionSummary:
    return InspectionSummary.model_validate(record, from_attributes=True)


def inspection_from(row: RecordRow) -> InspectionRecord:
    link: dict[str, Any] = {"id": row.id, "hash": row.hash, "previous_hash": row.previous_hash}
    return InspectionRecord.model_validate(json.loads(intact(row).body) | link)


def read_inspection(session: Session, record_id: int) -> InspectionRecord:
    row = read_row(session, record_id)
    if row.kind != INSPECTION:
        raise UnknownRecordError(msg("record {record_id} is not an inspection", record_id=record_id))
    return inspection_from(row)


def list_inspections(
    session: Session, serial: str | None, before_id: int | None, limit: int
) -> list[InspectionSummary]:
    query = select(InspectionRow).order_by(col(InspectionRow.id).desc()).limit(limit)
    if serial is not None:
        query = query.where(same_serial(InspectionRow.serial, serial))
    if before_id is not None:
        query = query.where(col(InspectionRow.id) < min(before_id, MAX_ID))
    return [summary_of(row) for row in session.scalars(query)]
