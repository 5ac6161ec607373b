"""What the log knows of a truss, as the work with which its next inspection begins."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from sqlmodel import Session, col, func, select

import design_core
from design_core.messages import msg
from design_core.model import Design, InputError, JointResult, Measurement, Policy, Result, TrussReading
from design_core.model.result import needs_engineer
from inspector.faults import ConflictError
from inspector.inspecting import rechecks
from inspector.inspecting.work import Work, is_measured
from inspector.plant import Plant
from inspector.records.chain import INSPECTION, MAX_ID
from inspector.records.discards import KIND as DISCARD
from inspector.records.discards import Discard, discard_from
from inspector.records.dispositions import KIND as DISPOSITION
from inspector.records.dispositions import Disposition, read_disposition
from inspector.records.models import Correction, HandReading, InspectedFace, InspectionRecord, Recheck, Record, Revision
from inspector.records.open_joints import WHOLE_TRUSS
from inspector.records.serials import same_serial, truss_named
from inspector.storage.tables import RecordRow


@dataclass(frozen=True)
class Past:
    plant: Plant
    revision: Revision
    """By which the truss is judged now."""
    policy: Policy
    entries: list[Record]
    """Oldest first."""

    @classmethod
    def read(cls, plant: Plant, serial: str, revision: Revision, policy: Policy, before: int | None = None) -> "Past":
        return cls(plant, revision, policy, plant.records(None, serial, before, MAX_ID)[::-1])

    def opening(self, *, keep_passed: bool = False) -> Work:
        """Joints that need no second look are carried over, unless the truss passed and is simply inspected again."""
        work = Work(policy=self.policy)
        for last in [entry for entry in self.entries if entry.kind == INSPECTION][-1:]:
            require_mark(last.serial or "", last.body["job"], last.body["mark"], self.revision.design)
        for entry in self.entries:
            if entry.kind == INSPECTION and self._is_of_this_mark(entry):
                work = self._after_inspection(work, self.plant.inspection(entry.id), keep_passed=keep_passed)
            else:
                work = self._after_other(work, entry)
        return self._within_design(work, None)

    def as_left_by(self, record: InspectionRecord) -> Work:
        """On the latest record's evidence. What it left unanswered stays so, as does what a later discard found."""
        if any(entry.id > record.id and entry.kind == INSPECTION for entry in self.entries):
            raise ConflictError(msg("This truss has been inspected again. Decide on its latest record."))
        before = replace(self, entries=[entry for entry in self.entries if entry.id < record.id]).opening()
        faces = record.carried_faces({entry.joint for entry in record.faces})
        work = Work(faces=faces, readings=record.readings, orders=record.orders or {}, known=record.id)
        return self.caught_up(work.asking(_left_owing(record, before)))

    def caught_up(self, work: Work) -> Work:
        """With what was logged or signed while the inspection stood open. None of that answers anything."""
        for entry in (entry for entry in self.entries if entry.id > work.known):
            asked, work = work.rechecks, work.but(rechecks=[])
            if entry.kind == INSPECTION and self._is_of_this_mark(entry):
                work = self.after_unfinished(work, self.plant.inspection(entry.id))
            else:
                work = self._after_other(work, entry)
            work = self._within_design(work, entry.at)
            work = work.but(rechecks=asked + work.rechecks, known=entry.id)
        return work

    def after_unfinished(self, work: Work, seen: Discard | InspectionRecord) -> Work:
        """All that it found stands, and nothing that spoke for the truss does."""
        failed = {failure.joint for failure in seen.failures} if isinstance(seen, Discard) else set()
        asked = [*(seen.rechecks or []), *rechecks.old_hole_rechecks(sorted(failed - {WHOLE_TRUSS}))]
        anew = seen_anew(seen) | failed
        for joint in (joint for joint in seen.result.joints if joint.id in anew):
            faces, repair = [entry for entry in seen.faces if entry.joint == joint.id], needs_engineer(joint.findings)
            asked += self._raised(joint, faces, repair=repair, by_hand=True)
            if joint.id in failed or repair:
                work = _without_carried(work, joint.id)
            for entry in faces:
                work = _with_holes(work, entry)
        on_edges = {(one.params.get("joint"), one.face) for one in seen.result.findings if one.severity != "note"}
        for entry in (entry for entry in seen.faces if (entry.joint, entry.face) in on_edges):
            work = _with_entry(work, entry)
        adverse = [one for one in _adverse(seen.readings, seen.result, work) if one not in work.readings]
        work = work.but(readings=[*work.readings, *adverse])
        return work.asking([*asked, *rechecks.raised_on_whole(seen.result.findings)])

    def _after_other(self, work: Work, entry: Record) -> Work:
        if entry.kind == DISCARD and self._is_of_this_mark(entry):
            return self.after_unfinished(work, discard_from(entry))
        if entry.kind == DISPOSITION:
            return self._after_decision(work, read_disposition(entry))
        return work

    def _after_inspection(self, before: Work, record: InspectionRecord, *, keep_passed: bool) -> Work:
        decisions = self.plant.decisions(record)
        same_design = self.plant.in_force(record.design_hash).hash == self.revision.hash
        readings = [*(one for one in before.readings if one not in record.readings), *record.readings]
        work = Work(policy=self.policy, orders=before.orders, readings=readings).asking(_left_owing(record, before))
        told = {(one.joint, one.face) for one in record.faces if record.rechecks is not None and is_measured(one)}
        for entry in before.faces:
            work = work if (entry.joint, entry.face) in told else _with_holes(work, entry)
        for joint in record.result.joints:
            faces = [entry for entry in record.faces if entry.joint == joint.id]
            accepted = decisions.get(joint.id) == "accept"
            repair = needs_engineer(joint.findings) and not accepted
            in_force = same_design and not repair and _still_usable(self.revision.design, faces)
            carried = in_force and (keep_passed or record.verdict != "pass")
            unseen = {one.face for one in joint.findings if one.settle and one.settle.kind == "photo"}
            for entry in faces:
                if carried and entry.face not in unseen:
                    work = _with_entry(work, entry.model_copy(update={"carried_from": entry.carried_from or record.id}))
                else:
                    work = _with_lines(work, entry, entry.corrections) if in_force else _with_holes(work, entry)
            looked_at_anew = [entry for entry in faces if not carried or entry.face in unseen]
            work = work.asking(self._raised(joint, looked_at_anew, repair=repair, by_hand=not in_force))
            if repair:
                work = work.asking(self._outdated_photos(record, faces))
        on_edges = {entry.joint for entry in record.faces} - {joint.id for joint in record.result.joints}
        for entry in record.carried_faces(on_edges):
            work = _with_entry(work, entry)
        if decisions.get(WHOLE_TRUSS) != "accept":
            work = work.asking(rechecks.raised_on_whole(record.result.findings))
        return work

    def _raised(self, joint: JointResult, faces: list[InspectedFace], *, repair: bool, by_hand: bool) -> list[Recheck]:
        design = self.revision.design
        asked = list(rechecks.raised_by_repair(joint, faces, pulled=joint.verdict == "fail")) if repair else []
        for entry in faces:
            asked += rechecks.raised_by_camera(design, self.policy, joint, entry)
            asked += rechecks.raised_by_hand(design, self.policy, joint, entry) if by_hand else []
        return asked

    def _outdated_photos(self, record: InspectionRecord, faces: list[InspectedFace]) -> Iterator[Recheck]:
        """A photo from before the fault was seen cannot show that it is gone."""
        earlier = [e.body["faces"] for e in self.entries if e.id < record.id and e.kind in (INSPECTION, DISCARD)]
        for entry in faces:
            own = (one for some in earlier for one in some if (one["joint"], one["face"]) == (entry.joint, entry.face))
            older = {photo["sha256"] for one in own for photo in one["photos"]} - set(rechecks.evidence_of(entry))
            if older:
                yield Recheck(kind="photo", joint=entry.joint, face=entry.face, name="reused", evidence=sorted(older))

    def _after_decision(self, work: Work, signed: Disposition) -> Work:
        """A later decision on the same record takes an order's place. An order outlasts the inspections after it."""
        later = (read_disposition(e) for e in self.entries if e.kind == DISPOSITION and e.id > signed.id)
        overruled = any((one.record_id, one.joint) == (signed.record_id, signed.joint) for one in later)
        if overruled or signed.decision != "repair":
            return work
        joint = signed.joint or None
        asked = rechecks.old_hole_rechecks([joint] if joint else [])
        if signed.members or not joint:
            asked.insert(0, Recheck(kind="new_members", joint=joint, face="front" if joint else None))
        if not signed.plates or signed.instructions:
            asked.append(Recheck(kind="order", joint=joint, face="front" if joint else None))
        orders = {name: plates for name, plates in work.orders.items() if name != joint}
        orders |= {signed.joint: signed.plates} if signed.plates else {}
        return _without_carried(work, signed.joint).but(orders=orders).asking(asked)

    def _is_of_this_mark(self, entry: Record) -> bool:
        return is_mark_of(entry.body["job"], entry.body["mark"], self.revision.design)

    def _within_design(self, work: Work, since: datetime | None) -> Work:
        """Another revision may lack a joint or a member. What stood against those is then asked of the whole truss."""
        members = {joint.id: {member.id for member in joint.members} for joint in self.revision.design.joints}
        asked = [
            one.model_copy(update={"since": since})
            for one in work.rechecks
            if one.joint is None
            or (one.joint in members and (one.kind == "photo" or members[one.joint] >= {*one.members}))
        ]
        faces = [entry for entry in work.faces if _still_usable(self.revision.design, [entry])]
        if len(asked) < len(work.rechecks) or len(faces) < len(work.faces):
            asked.append(Recheck(kind="new_plates", since=since))
        known = max((entry.id for entry in self.entries), default=0) if since is None else work.known
        return work.but(rechecks=[], faces=faces, known=known).asking(asked)


def last_record_of(session: Session, serial: str, before: int = MAX_ID) -> int:
    last = select(func.max(col(RecordRow.id))).where(same_serial(RecordRow.serial, serial), RecordRow.id < before)
    return session.exec(last).one() or 0


def seen_anew(seen: Discard | InspectionRecord) -> set[str]:
    """The joints, and the whole truss, of which an inspection has more than what it carried over."""
    joints = {
        entry.joint
        for entry in seen.faces
        if not entry.carried_from or any(one.at >= seen.started_at for one in entry.corrections)
    }
    own = (one.line for one in seen.readings if one.at >= seen.started_at)
    return joints | {WHOLE_TRUSS for line in own if line.model_dump(exclude_defaults=True, exclude={"notes"})}


def _left_owing(record: InspectionRecord, before: Work) -> list[Recheck]:
    """A file that stands for another truss is known by its hash each time; a copy of one must be remembered."""
    owed = record.rechecks
    if owed is None:
        owed = rechecks.unanswered(Work(faces=record.faces, rechecks=before.rechecks), record.started_at)
    return [one.model_copy(update={"since": None}) for one in owed if one.kind != "reused" or one.evidence]


def is_mark_of(job: str, mark: str, design: Design) -> bool:
    return truss_named(job, mark) == truss_named(design.job, design.mark)


def require_mark(serial: str, job: str, mark: str, design: Design) -> None:
    if not is_mark_of(job, mark, design):
        raise InputError(
            msg("The serial {serial} belongs to job {job}, mark {mark}.", serial=serial, job=job, mark=mark)
        )


def holes_of(entry: InspectedFace) -> list[Correction]:
    """All that is kept of a repaired face: its old holes and the defects marked on it. Only new lumber undoes them."""
    kept = []
    for place, old in enumerate(entry.corrections):
        dismissed = {member for later in entry.corrections[place + 1 :] for member in later.line.sound_wood}
        lasting = {"replated": old.line.replated, "defects": [d for d in old.line.defects if d.member not in dismissed]}
        if given := {name: value for name, value in lasting.items() if value}:
            line = Measurement.model_validate(given | {"joint": entry.joint, "face": entry.face})
            kept.append(old.model_copy(update={"line": line}))
    return kept


def _with_holes(work: Work, entry: InspectedFace) -> Work:
    return _with_lines(work, entry, holes_of(entry))


def _with_lines(work: Work, entry: InspectedFace, corrections: Sequence[Correction]) -> Work:
    """Hand lines that wait for the face's next photo, and no longer stand for the face by themselves."""
    own = work.face_or_blank(entry.joint, entry.face)
    kept = list(own.corrections)
    for old in corrections:
        line = Measurement.model_validate(old.line.model_dump(exclude_unset=True, exclude={"status"}))
        if not any(one.at == old.at and set(one.line.replated) >= set(line.replated) for one in own.corrections):
            kept.append(old.model_copy(update={"line": line}))
    return _with_entry(work, own.model_copy(update={"corrections": kept}))


def _with_entry(work: Work, entry: InspectedFace) -> Work:
    waiting = work.face(entry.joint, entry.face)
    work = work.holding(entry)
    return _with_holes(work, waiting) if waiting and entry.carried_from and not waiting.carried_from else work


def _without_carried(work: Work, joint: str) -> Work:
    for entry in (entry for entry in work.faces if entry.joint == joint and entry.carried_from):
        work = _with_entry(work, InspectedFace(joint=joint, face=entry.face, corrections=holes_of(entry)))
    return work


def _still_usable(design: Design, faces: list[InspectedFace]) -> bool:
    """Its lines may name what another revision of the design lacks."""
    try:
        design_core.merge_measurements(design, [line for entry in faces for line in entry.lines])
    except InputError:
        return False
    return True


def _adverse(readings: Sequence[HandReading], result: Result, work: Work) -> Iterator[HandReading]:
    """The parts of readings of the whole truss that count against it."""
    wrong = {found.params.get("name") for found in result.findings if "taped" in found.params}
    wettest = max((line.moisture_percent or 0 for line in work.truss_readings), default=0)
    for reading in (reading for reading in readings if reading not in work.readings):
        line = reading.line
        parts = {
            "dimensions": {name: value for name, value in line.dimensions if name in wrong and value is not None},
            "observations": [seen for seen in line.observations if not seen.ok],
            "moisture_percent": line.moisture_percent if (line.moisture_percent or 0) > wettest else None,
        }
        if given := {name: part for name, part in parts.items() if part}:
            yield reading.model_copy(update={"line": TrussReading.model_validate(given)})
