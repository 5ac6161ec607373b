"""The steps of an inspection at a station, each saved as it is taken so that none is lost or doubled, and its end."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from sqlmodel import Session

from design_core.messages import joined, msg
from design_core.model import Face, InputError, Measurement, TrussReading
from inspector.faults import ConflictError
from inspector.inspecting.drafts import (
    ChangedMeanwhileError,
    Draft,
    DraftRow,
    DraftStepRow,
    body_of,
    close_draft,
    draft_of,
    find_draft,
    require_open,
    step_key,
    was_taken,
)
from inspector.inspecting.life import Life
from inspector.inspecting.progress import Progress, discard_of, failures_in, progress_of
from inspector.inspecting.starting import start_reinspection
from inspector.inspecting.work import is_by_hand, is_measured
from inspector.plant import Plant
from inspector.records.discards import append_discard
from inspector.records.dispositions import refuse_if_scrapped
from inspector.records.models import InspectionRecord

ATTEMPTS = 20
MOST_HAND_LINES = 100
LONGEST_REASON = 500
CAMERA_ONLY = ("views", "members", "reason", "reason_code", "u_embedment", "twins", "extents")


def change_draft(
    plant: Plant, draft_id: int, key: str | None, change: Callable[[Life], Life], by: str | None = None
) -> Draft:
    """`change` may be slow, so it runs outside the transaction, and again if another step got in first."""
    for _ in range(ATTEMPTS):
        draft = find_draft(plant, draft_id)
        if was_taken(plant, draft_id, key):
            return find_draft(plant, draft_id)
        require_open(draft)
        with plant.database.read() as session:
            refuse_if_scrapped(session, draft.serial)
        failures = progress_of(plant, draft).failures
        life = Life.of(plant, draft, by)
        body = body_of(change(life.with_work(life.work.but(failures=failures))).work)
        with plant.database.write() as session:
            row = session.get_one(DraftRow, draft_id)
            if row.version != draft.version:
                continue
            row.body, row.version = body, row.version + 1
            if key:
                session.add(DraftStepRow(draft_id=draft_id, key=key))
        return draft_of(row)
    raise ChangedMeanwhileError


@dataclass(frozen=True)
class Steps:
    """What one person enters by hand. A step that is sent again with the same `key` is taken once."""

    plant: Plant
    draft_id: int
    by: str
    key: str | None = None

    def add_correction(self, line: Measurement) -> Draft:
        """The camera's line stays as it was. A face with no usable photo takes only a line with `status` "measured"."""
        if line.status != "measured" or any(getattr(line, field) for field in CAMERA_ONLY):
            raise InputError(msg("A hand line cannot hold what only the camera gives."))

        def correct(life: Life) -> Life:
            entry = life.work.face_or_blank(line.joint, line.face)
            if not is_by_hand(line):
                life.design.joint(line.joint)
                if not is_measured(entry):
                    raise InputError(msg("Photograph this face first, or do it wholly by hand."))
            _require_room(sum(one.at >= life.started_at for one in entry.corrections))
            return life.with_hand_line(line)

        return self._take(correct, line.model_dump_json(exclude_unset=True))

    def undo_correction(self, joint: str, face: Face) -> Draft:
        """Take back a face's last hand line, unless it came from an earlier record."""

        def undo(life: Life) -> Life:
            entry = life.work.face_or_blank(joint, face)
            if not entry.corrections or entry.corrections[-1].at < life.started_at:
                raise ConflictError(msg("There is nothing to undo on this face."))
            return life.with_work(life.work.with_face(entry.model_copy(update={"corrections": entry.corrections[:-1]})))

        return self._take(undo, "undo", joint, face)

    def add_reading(self, line: TrussReading) -> Draft:
        return self._take(lambda life: _with_room(life).with_reading(line), line.model_dump_json(exclude_unset=True))

    def add_late_reading(self, line: TrussReading | Measurement) -> Draft | None:
        """For a line that came after someone else had finished: it opens a re-inspection, unless the record has it."""
        plant, draft = self.plant, find_draft(self.plant, self.draft_id)
        record = plant.inspection(draft.record_id) if draft.record_id else None
        if record is None or line in (*record.truss_readings, *record.lines):
            return None
        opened = start_reinspection(plant, draft.serial, self.by, station=draft.station, key=self.key, keep_passed=True)
        again = replace(self, draft_id=opened.id)
        if isinstance(line, TrussReading):
            return again.add_reading(line)
        # A face that must be shot again takes no correction yet, so there the line waits for its photo.
        return again._take(lambda life: life.with_hand_line(line), line.model_dump_json(exclude_unset=True))

    def settle_contest(self, joint: str, face: Face, *, by_hand: bool) -> Draft:
        return self._take(lambda life: life.with_contest_settled(joint, face, by_hand), "contest", joint, face, by_hand)

    def replace_members(self, joint: str | None, members: list[str]) -> Draft:
        return self._take(lambda life: _repaired(life).with_new_members(joint, members), "members", joint, members)

    def replace_plates(self, joints: list[str]) -> Draft:
        return self._take(lambda life: _repaired(life).with_new_plates(joints), "plates", joints)

    def confirm_order(self, joint: str | None) -> Draft:
        return self._take(lambda life: _repaired(life).with_order_done(joint), "order", joint)

    def _take(self, change: Callable[[Life], Life], *content: object) -> Draft:
        return change_draft(self.plant, self.draft_id, step_key(self.key, *content), change, self.by)


def finish_draft(plant: Plant, draft_id: int, by: str) -> InspectionRecord:
    """Log the inspection as it stands: whatever is missing holds it. Finishing again returns the same record."""
    draft = find_draft(plant, draft_id)
    if draft.record_id is not None:
        return plant.inspection(draft.record_id)
    require_open(draft)
    life = Life.of(plant, draft, by)
    if not life.work.usable_faces and not (life.work.readings and life.work.known):
        raise InputError(msg("Nothing has been inspected yet."))

    def close(session: Session, record: InspectionRecord) -> None:
        row = close_draft(session, draft, "finished")
        row.record_id, row.operator = record.id, by

    note = _note(draft, by, progress_of(plant, draft))
    try:
        return life.log(close, station=draft.station, key=f"draft:{draft.key}", note=note)
    except InputError:
        if (record_id := find_draft(plant, draft_id).record_id) is None:
            raise
        return plant.inspection(record_id)  # someone else finished it at the same moment


def discard_draft(plant: Plant, draft_id: int, by: str, reason: str = "") -> None:
    """It goes into the chain with no verdict. One that has failed needs a reason. Discarding again changes nothing."""
    draft = find_draft(plant, draft_id)
    if draft.state == "discarded":
        return
    require_open(draft)
    discard = discard_of(plant, draft, " ".join(reason.split()))
    if len(discard.reason) > LONGEST_REASON:
        raise InputError(msg("A reason has at most {most} characters.", most=LONGEST_REASON))
    if discard.failures and not any(letter.isalnum() for letter in reason):
        raise InputError(msg("This inspection has found a fault. Log it as it stands, or say why it is discarded."))
    with plant.database.write() as session:
        if session.get_one(DraftRow, draft_id).state != "discarded":
            close_draft(session, draft, "discarded")
            append_discard(session, discard, serial=draft.serial, station=draft.station, by=by)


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
