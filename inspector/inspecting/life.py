"""The one life of an inspection: how it opens, what each step does to it, and how it is logged.

The pages and the API keep its `Work` in the database between steps. The command line and the watched folder take the
same steps in memory.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from math import dist
from typing import Any, Self

from sqlmodel import Session

import design_core
from design_core.checking.edge_plates import edge_plate_names
from design_core.messages import msg
from design_core.model import FACES, Design, Face, InputError, Measurement, Policy, Result, TrussReading
from design_core.model.result import needs_engineer
from inspector.faults import ConflictError
from inspector.inspecting import rechecks
from inspector.inspecting.drafts import ChangedMeanwhileError, Draft
from inspector.inspecting.past import Past, holes_of, last_record_of
from inspector.inspecting.work import Work, is_measured
from inspector.plant import Plant
from inspector.records.discards import Discard
from inspector.records.dispositions import refuse_if_scrapped
from inspector.records.judging import given_way, judge, marks_lost_slots, outdated
from inspector.records.models import (
    Correction,
    HandReading,
    InspectedFace,
    InspectionRecord,
    NewInspection,
    Recheck,
    Revision,
)
from inspector.records.photo_uses import of_other_trusses
from inspector.storage import utc_now

SAME_SLOT_MM = 2.5
"""Under half of any row pitch."""


@dataclass(frozen=True)
class Life:
    plant: Plant
    serial: str
    revision: Revision
    policy: Policy
    started_at: datetime
    work: Work
    by: str
    now: datetime
    """Who takes the present step, and when."""

    @classmethod
    def begin(
        cls,
        plant: Plant,
        serial: str,
        revision: Revision,
        by: str,
        at: datetime,
        before: int | None = None,
        *,
        keep_passed: bool = False,
    ) -> Self:
        """With all that the log knows of the truss, up to the record `before`."""
        revision, policy = plant.in_force(revision), plant.policy()
        with plant.database.read() as session:
            refuse_if_scrapped(session, serial)
        work = Past.read(plant, serial, revision, policy, before).opening(keep_passed=keep_passed)
        return cls(plant, serial, revision, policy, at, work, by, at)

    @classmethod
    def of(cls, plant: Plant, draft: Draft, by: str | None = None) -> Self:
        """With whatever has been logged or signed for the truss since its last step."""
        revision, work, policy = plant.in_force(draft.design_hash), draft.work, draft.work.policy or plant.policy()
        if work.policy is None:  # left open by an older release
            work = work.but(policy=policy, known=draft.follows or 0)
        life = cls(plant, draft.serial, revision, policy, draft.started_at, work, by or draft.operator, utc_now())
        return life.caught_up()

    @property
    def design(self) -> Design:
        return self.revision.design

    def with_work(self, work: Work) -> Self:
        return replace(self, work=work)

    def caught_up(self) -> Self:
        with self.plant.database.read() as session:
            if last_record_of(session, self.serial) <= self.work.known:
                return self
        return self.with_work(Past.read(self.plant, self.serial, self.revision, self.policy).caught_up(self.work))

    def beside(self, unfinished: Discard) -> Self:
        """With what another inspection of the truss, still open, has found."""
        undated = [one.model_copy(update={"since": None}) for one in unfinished.rechecks]
        unfinished = unfinished.model_copy(update={"rechecks": undated})
        return self.with_work(Past(self.plant, self.revision, self.policy, []).after_unfinished(self.work, unfinished))

    def with_photos(self, shot: InspectedFace) -> Self:
        """A face as the camera has now measured it. Hand lines outlive a photo, and so does what it alone showed."""
        work = self.work
        entry = work.face_or_blank(shot.joint, shot.face)
        before, now = set(rechecks.evidence_of(entry)), set(rechecks.evidence_of(shot))
        on_edge = shot.joint in edge_plate_names(self.design)
        if is_measured(entry) and before != now and not on_edge:
            work = work.asking(self._raised_by_replacing(entry, same_plate=before < now))
        gone = [old for old in entry.corrections if shot.camera and not _still_applies(old.line, shot.camera)]
        changes = {
            "photos": shot.photos,
            "replaced": [*entry.replaced, *(old for old in entry.photos if old.sha256 not in now)],
            "camera": shot.camera,
            "from_pass": shot.from_pass,
            "corrections": [old for old in entry.corrections if old not in gone],
            "withdrawn": [*entry.withdrawn, *gone],
            "shot_at": entry.shot_at if before == now and not entry.carried_from and entry.shot_at else self.now,
            "carried_from": None,
        }
        if before == now and entry.carried_from and not any(one.joint == entry.joint for one in work.rechecks):
            changes["shot_at"] = entry.shot_at
        entry = entry.model_copy(update=changes)
        if on_edge:
            return self.with_work(work.holding(entry))
        try:
            design_core.merge_measurements(self.design, entry.lines)
        except InputError:  # an old count that cannot lie on the plate now seen
            entry = given_way(entry)
        if any(marks_lost_slots(old.line) for old in gone):
            counts = (
                Recheck(kind="count", joint=entry.joint, face=entry.face, members=[member.id], since=self.now)
                for member in self.design.joint(entry.joint).members
            )
            work = work.asking(counts)
        return self.with_work(work.with_face(entry))

    def with_doubt(self, entry: InspectedFace, why: str, about: Sequence[str] = ()) -> Self:
        """What the face's photos show still counts against it, but they no longer count for it."""
        stale = rechecks.evidence_of(entry)
        asked = Recheck(
            kind="photo", joint=entry.joint, face=entry.face, name=why, members=[*about], evidence=stale, since=self.now
        )
        return self.with_work(self.work.asking([asked]))

    def with_hand_line(self, line: Measurement) -> Self:
        entry = self._corrected(self.work.face_or_blank(line.joint, line.face), line)
        if any(joint.id == line.joint for joint in self.design.joints):
            design_core.check_joint(self.design, line.joint, entry.lines, remedy=False)
        else:  # a plate on the lumber's edge, or a name that is refused
            design_core.check_truss(self.design, entry.lines, remedy=False)
            return self.with_work(self.work.holding(entry))
        return self.with_work(self.work.with_face(entry))

    def with_reading(self, line: TrussReading) -> Self:
        """A later reading stands over an earlier one, unless it is only drier. Both stay in the record."""
        if line.observations:
            design_core.check_truss(self.design, [], [line], remedy=False)
        readings = [*self.work.readings, HandReading(line=line, by=self.by, at=self.now)]
        return self.with_work(self.work.but(readings=readings))

    def with_contest_settled(self, joint: str, face: Face, by_hand: bool) -> Self:
        """Says whether the older hand lines of a face stand, or its later evidence."""
        entry = self.work.face(joint, face)
        if entry is None or not (old := [one for one, _ in outdated(entry)]):
            raise ConflictError(msg("This face has no older reading to decide on."))
        entry = given_way(entry)
        for one in old if by_hand else ():
            # Without its holes, which are in force already and would answer a question that was not asked here.
            line = Measurement.model_validate(one.line.model_dump(exclude_unset=True, exclude={"replated", "defects"}))
            entry = self._corrected(entry, line)
        return self.with_work(self.work.with_face(entry))

    def with_new_members(self, joint: str | None, members: Collection[str]) -> Self:
        """New lumber has no old tooth holes, and has new plates at each of its joints."""
        new = {self.design.member(member).id for member in members}
        listed = ", ".join(sorted(new)) or msg("no member")
        note = (
            msg("The repair of {joint} replaced {listed}.", joint=self.design.joint(joint).id, listed=listed)
            if joint
            else msg("The repair replaced {listed}.", listed=listed)
        )
        faces = [_without_holes(entry, new) for entry in self.work.faces]
        work = self.work.but(faces=faces, new_members=sorted({*self.work.new_members, *new}))
        joints = [one.id for one in self.design.joints if new & {member.id for member in one.members}]
        return self.with_work(work)._told("new_members", joint, note)._plated_anew(joints)

    def with_new_plates(self, joints: Collection[str]) -> Self:
        named = [self.design.joint(joint).id for joint in joints]
        note = msg("The repair put new plates on {joints}.", joints=", ".join(named) or msg("no joint"))
        return self._told("new_plates", None, note)._plated_anew(named)

    def with_order_done(self, joint: str | None) -> Self:
        note = (
            msg("The repair of {joint} is as ordered.", joint=self.design.joint(joint).id)
            if joint
            else msg("The repair is as ordered.")
        )
        return self._told("order", joint, note)

    @cached_property
    def owed(self) -> list[Recheck]:
        photos = {photo.sha256 for entry in self.work.usable_faces for photo in entry.photos}
        with self.plant.database.read() as session:
            others = of_other_trusses(session, photos, self.serial)
        reused = (
            Recheck(kind="reused", joint=entry.joint, face=entry.face, name=others[photo.sha256])
            for entry in self.work.usable_faces
            for photo in entry.photos
            if photo.sha256 in others
        )
        return Work().asking([*rechecks.unanswered(self.work, self.started_at), *reused]).rechecks

    def result(self, policy: Policy) -> Result:
        """As it stands, without the search for remedies."""
        faces, readings = self.work.usable_faces, self.work.truss_readings
        return judge(self.design, policy, faces, readings, self.owed, self.work.orders, remedy=False)

    def log(self, then: Callable[[Session, InspectionRecord], None] | None = None, **more: Any) -> InspectionRecord:
        """`then` runs in the same transaction, and `more` are fields of the `NewInspection`."""

        def guard(session: Session, record: InspectionRecord) -> None:
            """Nothing may have been logged or signed that it has not taken in."""
            refuse_if_scrapped(session, self.serial)
            if last_record_of(session, self.serial, before=record.id) > self.work.known:
                raise ChangedMeanwhileError
            if then:
                then(session, record)

        work, places = self.work, {joint.id: place for place, joint in enumerate(self.design.joints)}
        faces = sorted(work.usable_faces, key=lambda one: (places.get(one.joint, len(places)), FACES.index(one.face)))
        more |= {"policy": self.policy, "rechecks": self.owed, "orders": work.orders}
        new = NewInspection(self.revision, self.serial, self.by, faces, work.readings, self.started_at, **more)
        record = self.plant.log_inspection(new, also=guard)
        shot = [one.camera for one in record.faces if one.camera and not one.carried_from]
        self.plant.folder.offer_patterns(self.design, shot)
        return record

    def _corrected(self, entry: InspectedFace, line: Measurement) -> InspectedFace:
        corrections = [*entry.corrections, Correction(line=line, by=self.by, at=self.now)]
        return entry.model_copy(update={"corrections": corrections})

    def _raised_by_replacing(self, entry: InspectedFace, *, same_plate: bool) -> list[Recheck]:
        lines = [line for one in self.work.usable_faces for line in one.lines]
        joint = design_core.check_joint(
            self.design, entry.joint, lines, self.work.truss_readings, self.policy, remedy=False
        )
        asked = list(rechecks.raised_by_camera(self.design, self.policy, joint, entry))
        failed = any(failure.joint == entry.joint for failure in self.work.failures)
        if not same_plate and (failed or needs_engineer(joint.findings)):
            asked += rechecks.old_hole_rechecks([entry.joint])
        return [one.model_copy(update={"since": self.now}) for one in asked]

    def _told(self, kind: str, joint: str | None, note: str) -> Self:
        """With no `joint`, it answers for all of them."""
        left = [one for one in self.work.rechecks if one.kind != kind or joint not in (None, one.joint)]
        return self.with_work(self.work.but(rechecks=left)).with_reading(TrussReading(notes=[note]))

    def _plated_anew(self, joints: Collection[str]) -> Self:
        """No photo from an earlier inspection shows their plates."""
        work = self.work
        before = [self.plant.inspection(one.id) for one in self.plant.inspections(self.serial)]
        for joint in joints:
            work = work.asking(rechecks.old_hole_rechecks([joint]))
            for face in FACES:
                shown = [found for record in before if (found := record.face(joint, face))]
                old = sorted({photo.sha256 for found in shown for photo in found.photos})
                work = work.asking([Recheck(kind="photo", joint=joint, face=face, name="reused", evidence=old)])
                if (entry := work.face(joint, face)) and (entry.carried_from or not is_measured(entry)):
                    work = work.holding(InspectedFace(joint=joint, face=face, corrections=holes_of(entry)))
        return self.with_work(work)


def judge_again(plant: Plant, record_id: int, revision: Revision, by: str, note: str) -> InspectionRecord:
    """A logged truss on its same evidence and policy, against a design that an engineer has amended."""
    record, now = plant.inspection(record_id), utc_now()
    work = Past.read(plant, record.serial, revision, record.policy).as_left_by(record)
    life = Life(plant, record.serial, revision, record.policy, now, work, by, now)
    return life.log(station=record.station, note=note, simulated=record.simulated)


def _without_holes(entry: InspectedFace, new_members: set[str]) -> InspectedFace:
    corrections = []
    for correction in entry.corrections:
        line = correction.line
        if line.replated:
            line = line.model_copy(update={"replated": [name for name in line.replated if name not in new_members]})
        if line.defects:
            line = line.model_copy(update={"defects": [one for one in line.defects if one.member not in new_members]})
        corrections.append(correction.model_copy(update={"line": line}))
    return entry.model_copy(update={"corrections": corrections})


def _still_applies(line: Measurement, camera: Measurement) -> bool:
    """A tapped slot outlives a photo only while the new one has a slot in that place."""
    if camera.status == "retake":
        return True
    seen = [slot.at for plate in camera.plates for slot in plate.slots or []]
    tapped = [slot.at for plate in line.plates for slot in plate.slots or []]
    return all(any(dist(at, other) <= SAME_SLOT_MM for other in seen) for at in tapped)
