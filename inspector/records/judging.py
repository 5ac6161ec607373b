"""The one judgement of an inspection, for a page in progress, a new record and a replay alike."""

from collections.abc import Iterator, Sequence

import design_core
from design_core.model import (
    Design,
    Finding,
    InputError,
    JointResult,
    Measurement,
    Policy,
    Reading,
    Result,
    TrussReading,
)
from design_core.model.result import Params
from design_core.reinspection import against_order, owed, restated, with_findings
from inspector.records.models import Correction, InspectedFace, Orders, Recheck

WHICH_STANDS = "which_stands"


def judge(
    design: Design,
    policy: Policy,
    faces: Sequence[InspectedFace],
    readings: Sequence[TrussReading],
    rechecks: Sequence[Recheck] = (),
    orders: Orders | None = None,
    *,
    remedy: bool = True,
) -> Result:
    """The standard's verdict on the measurements, then the engineer's orders and what is still owed."""
    result = design_core.check_truss(design, _lines(faces), readings, policy, remedy=remedy)
    judged, joints = {joint.id: joint for joint in result.joints}, []
    for drawn in design.joints:
        own = [entry for entry in faces if entry.joint == drawn.id]
        asked = [recheck for recheck in rechecks if recheck.joint == drawn.id]
        if drawn.id not in judged and not asked:
            continue
        joint = judged.get(drawn.id) or design_core.check_joint(design, drawn.id, [], readings, policy)
        more = list(_contests(design, policy, faces, readings, joint))
        unseen = {found.face for found in joint.findings if found.code in ("face_missing", "retake")}
        more += {
            one.message: one for ask in asked if ask.face not in unseen for one in [finding_of(ask, policy)]
        }.values()
        ordered = (orders or {}).get(drawn.id, {})
        for line in design_core.merge_measurements(design, _lines(own)) if ordered else ():
            if line.face in ordered and line.face not in unseen:
                tolerance = design_core.placement_tolerance(design, policy)
                joint = against_order(joint, drawn, line, ordered[line.face], tolerance)
        joints.append(with_findings(joint, [*joint.findings, *more]) if more else joint)
    return restated(result, joints, [finding_of(recheck, policy) for recheck in rechecks if recheck.joint is None])


def finding_of(recheck: Recheck, policy: Policy) -> Finding:
    kind, name, members = recheck.kind, recheck.name, recheck.members
    params: Params = {"members": " / ".join(members), "name": name or ""}
    place = {"joint": recheck.joint, "face": recheck.face}
    if kind in ("photo", "reused"):
        reuse = kind == "reused" or name == "reused"
        code = "reused" if kind == "reused" else name if name in ("same_plate", "views_disagree") else "photo"
        settle = Reading.model_validate(place | {"kind": "photo"})
        return owed(
            f"owed_{code}", settle, params | {"reason_code": name or ""}, policy.reused_photo if reuse else "hold"
        )
    read = kind in ("count", "gap", "embedment", "observation")
    asked = {"kind": kind, "name": name} if read else {"kind": "observation", "name": kind}
    return owed(f"owed_{kind}", Reading.model_validate(place | asked | {"members": members}), params)


def outdated(entry: InspectedFace) -> Iterator[tuple[Correction, Measurement]]:
    """Each hand line that later evidence has overtaken, with what is left of it if that evidence stands."""
    for place, old in enumerate(entry.corrections):
        line = old.line
        given_up: dict[str, object] = {}
        if (camera := entry.seen) and entry.shot_at and old.at < entry.shot_at:
            seen = {gap.pair: gap.narrowest for gap in camera.gaps}
            lifted = {member: lift - camera.u_embedment.get(member, 0) for member, lift in camera.embedment.items()}
            given_up = {
                "gaps": [gap for gap in line.gaps if seen.get(gap.pair, 0) <= gap.width],
                "embedment": {member: lift for member, lift in line.embedment.items() if lifted.get(member, 0) <= lift},
                "plates": line.plates if marks_lost_slots(line) else [],
                "sound_wood": [],
            }
        if given_up or any(later.line.plates or later.line.defects for later in entry.corrections[place + 1 :]):
            given_up["counted_teeth"] = {}
        if changes := {name: value for name, value in given_up.items() if value != getattr(line, name)}:
            yield old, line.model_copy(update=changes)


def given_way(entry: InspectedFace) -> InspectedFace:
    """The face as its newest evidence has it."""
    left = {id(old): old.model_copy(update={"line": line}) for old, line in outdated(entry)}
    corrections = [left.get(id(old), old) for old in entry.corrections]
    withdrawn = [*entry.withdrawn, *(old for old in entry.corrections if id(old) in left)]
    return entry.model_copy(update={"corrections": corrections, "withdrawn": withdrawn})


def marks_lost_slots(line: Measurement) -> bool:
    return any(slot.flattened or slot.raised for plate in line.plates for slot in plate.slots or [])


def _contests(
    design: Design, policy: Policy, faces: Sequence[InspectedFace], readings: Sequence[TrussReading], joint: JointResult
) -> Iterator[Finding]:
    """A hand line speaks of what was there when it was taken, so it may not outvote something worse that came later."""
    contested = [entry for entry in faces if entry.joint == joint.id and any(outdated(entry))]

    def hides_a_fault(giving_way: list[InspectedFace]) -> bool:
        lines = _lines([given_way(entry) if entry in giving_way else entry for entry in faces])
        try:
            other = design_core.check_joint(design, joint.id, lines, readings, policy, remedy=False)
        except InputError:
            return True
        return bool(_shortfalls(other) - _shortfalls(joint))

    alone = [entry for entry in contested if hides_a_fault([entry])]
    for entry in alone or (contested if len(contested) > 1 and hides_a_fault(contested) else []):
        settle = Reading(kind="observation", joint=joint.id, face=entry.face, name=WHICH_STANDS)
        yield owed("owed_which_stands", settle, {})


def _shortfalls(joint: JointResult) -> set[tuple[object, ...]]:
    """What is against the joint as measured. Mere doubt is not worse evidence."""
    unmet = {(step.check, *step.members) for step in joint.calculation if not step.met}
    return {
        (found.code, found.face, *found.members)
        for found in joint.findings
        if found.severity == "fail"
        or (found.severity == "hold" and found.settle is not None and found.settle.kind == "engineer")
        or (found.severity == "hold" and (found.check, *found.members) in unmet)
    }


def _lines(faces: Sequence[InspectedFace]) -> list[Measurement]:
    return [line for entry in faces for line in entry.lines]
