"""The steps of an inspection at a station that need no camera, each saved as it is taken, and its end."""

from dataclasses import replace

from sqlmodel import Session

from design_core.messages import joined, msg
from design_core.model import Face, InputError, Measurement, TrussReading
from inspector.inspecting.life import Life
from inspector.inspecting.models import ConflictError, Draft, Work, is_by_hand, is_measured
from inspector.inspecting.progress import Progress, failures_in, progress_of
from inspector.inspecting.starting import start_reinspection
from inspector.inspecting.store import body_of, change_draft, close_draft, find_draft, require_open, step_key
from inspector.inspecting.tables import DraftRow
from inspector.plant import Plant
from inspector.records import InspectionRecord
from inspector.storage import utc_now

MOST_HAND_LINES = 100
CAMERA_ONLY = ("views", "members", "reason", "reason_code", "u_embedment", "twins", "extents")


def add_correction(plant: Plant, draft_id: int, line: Measurement, by: str, key: str | None = None) -> Draft:
    """The camera's line stays as it was. A face with no usable photo takes only a line with `status` "measured"."""
    if line.status != "measured" or any(getattr(line, field) for field in CAMERA_ONLY):
        raise InputError(msg("A hand line cannot hold what only the camera gives."))

    def correct(life: Life) -> Life:
        if not is_by_hand(line):
            life.design.joint(line.joint)
        entry = life.work.face(line.joint, line.face)
        if not is_measured(entry) and not is_by_hand(line):
            raise InputError(msg("Photograph this face first, or do it wholly by hand."))
        _require_room(sum(one.at >= life.started_at for one in entry.corrections) if entry else 0)
        return life.with_hand_line(line, by, utc_now())

    return change_draft(plant, draft_id, step_key(key, line.model_dump_json(exclude_unset=True)), correct)


def undo_correction(plant: Plant, draft_id: int, joint: str, face: Face, key: str | None = None) -> Draft:
    """Take back a face's last hand line, unless it came from an earlier record."""

    def undo(life: Life) -> Life:
        entry = life.work.face(joint, face)
        if entry is None or not entry.corrections or entry.corrections[-1].at < life.started_at:
            raise ConflictError(msg("There is nothing to undo on this face."))
        return replace(life, work=life.work.with_face(entry.model_copy(update={"corrections": entry.corrections[:-1]})))

    return change_draft(plant, draft_id, step_key(key, "undo", joint, face), undo)


def add_reading(plant: Plant, draft_id: int, line: TrussReading, by: str, key: str | None = None) -> Draft:
    step = step_key(key, line.model_dump_json(exclude_unset=True))
    return change_draft(plant, draft_id, step, lambda life: _with_room(life).with_reading(line, by, utc_now()))


def add_late_reading(
    plant: Plant, draft_id: int, line: TrussReading | Measurement, by: str, key: str | None = None
) -> Draft | None:
    """For a line that came after someone else had finished: it opens a re-inspection, unless the record has it."""
    draft = find_draft(plant, draft_id)
    record = plant.inspection(draft.record_id) if draft.record_id else None
    if record is None or line in (*record.truss_readings, *record.lines):
        return None
    again = start_reinspection(plant, draft.serial, by, station=draft.station, key=key, keep_passed=True).id
    if isinstance(line, TrussReading):
        return add_reading(plant, again, line, by, key)
    # A face that must be shot again takes no correction yet, so there the line waits for its photo.
    step = step_key(key, line.model_dump_json(exclude_unset=True))
    return change_draft(plant, again, step, lambda life: life.with_hand_line(line, by, utc_now()))


def settle_contest(
    plant: Plant, draft_id: int, joint: str, face: Face, by: str, key: str | None = None, *, by_hand: bool
) -> Draft:
    """Say whether a face's older hand lines stand, or its later and worse evidence."""
    step = step_key(key, "contest", joint, face, by_hand)
    return change_draft(
        plant, draft_id, step, lambda life: life.with_contest_settled(joint, face, by, utc_now(), by_hand)
    )


def replace_members(
    plant: Plant, draft_id: int, joint: str | None, members: list[str], by: str, key: str | None = None
) -> Draft:
    """Say which members, if any, the repair replaced. Their other joints are then inspected again too."""
    step = step_key(key, "members", joint, members)
    return change_draft(
        plant, draft_id, step, lambda life: _repaired(life).with_new_members(joint, members, by, utc_now())
    )


def replace_plates(plant: Plant, draft_id: int, joints: list[str], by: str, key: str | None = None) -> Draft:
    """Say which joints, if any, have new plates. They are then inspected again."""
    step = step_key(key, "plates", joints)
    return change_draft(plant, draft_id, step, lambda life: _repaired(life).with_new_plates(joints, by, utc_now()))


def confirm_order(plant: Plant, draft_id: int, joint: str | None, by: str, key: str | None = None) -> Draft:
    step = step_key(key, "order", joint)
    return change_draft(plant, draft_id, step, lambda life: _repaired(life).with_order_done(joint, by, utc_now()))


def finish_draft(plant: Plant, draft_id: int, by: str) -> InspectionRecord:
    """Log the inspection as it stands: whatever is missing holds it. Finishing again returns the same record."""
    draft = find_draft(plant, draft_id)
    if draft.record_id is not None:
        return plant.inspection(draft.record_id)
    require_open(draft)
    life = Life.of(plant, draft)
    if not life.work.usable_faces and not (life.work.readings and life.work.known):
        raise InputError(msg("Nothing has been inspected yet."))

    def close(session: Session, record: InspectionRecord) -> None:
        row = session.get_one(DraftRow, draft_id)
        if row.version != draft.version:
            raise ConflictError(msg("The inspection changed meanwhile. Look at it, then try again."))
        row.record_id, row.operator, row.body = record.id, by, body_of(Work())
        close_draft(session, row, "finished")

    note = _note(draft, by, progress_of(plant, draft))
    try:
        return life.log(by, close, station=draft.station, key=f"draft:{draft.key}", note=note)
    except InputError:
        if (record_id := find_draft(plant, draft_id).record_id) is None:
            raise
        return plant.inspection(record_id)  # someone else finished it at the same moment


def _note(draft: Draft, by: str, progress: Progress) -> str | None:
    """A joint that is mended and shot again before the end would otherwise read as if it had never failed."""
    failing = {failure.joint for failure in failures_in(progress.result)}
    mended = dict.fromkeys(f.joint for f in progress.failures if f.joint and f.joint not in failing)
    notes = [] if by == draft.operator else [msg("Started by {operator}.", operator=draft.operator)]
    notes += [msg("Failed earlier in this inspection: {mended}.", mended=", ".join(mended)[:500])] if mended else []
    return joined(notes, " ") or None


def _repaired(life: Life) -> Life:
    if not life.work.known:
        raise ConflictError(msg("This is not a re-inspection."))
    return _with_room(life)


def _with_room(life: Life) -> Life:
    _require_room(sum(one.at >= life.started_at for one in life.work.readings))
    return life


def _require_room(taken: int) -> None:
    if taken >= MOST_HAND_LINES:
        raise InputError(msg("No more than {most} hand entries can be kept here.", most=MOST_HAND_LINES))
