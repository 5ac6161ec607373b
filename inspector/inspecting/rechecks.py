"""A fault once seen stands until something answers it: which questions a fault raises, and what answers each."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime

import design_core
from design_core.model import FACES, Design, Finding, JointResult, Measurement, Policy
from design_core.model.result import needs_engineer
from inspector.inspecting.work import Work, is_by_hand, is_measured
from inspector.records.judging import marks_lost_slots
from inspector.records.models import InspectedFace, Recheck

TOLD = ("new_members", "new_plates", "order")
"""No measurement answers these. Someone tells of the repair, which takes the question away."""
_OVERRULED = "overruled"
"""Why a photo is asked for: a plate was found at fault by hand, which the photo that it had did not show."""


def old_hole_rechecks(joints: Iterable[str]) -> list[Recheck]:
    return [Recheck(kind="replated", joint=joint, face=face) for joint in joints for face in FACES]


def evidence_of(entry: InspectedFace | None) -> list[str]:
    """Its photos, or failing those a digest of its lines."""
    if entry is None or entry.photos:
        return sorted(photo.sha256 for photo in entry.photos) if entry else []
    lines = dict.fromkeys(line.model_dump_json(exclude_defaults=True) for line in entry.lines)
    return [hashlib.sha256("".join(lines).encode()).hexdigest()]


def raised_by_repair(joint: JointResult, faces: Sequence[InspectedFace], *, pulled: bool) -> Iterator[Recheck]:
    """Of a joint that may go back to the press. Unless it must be `pulled`, a plate in the same photo is the same."""
    against = _against(joint)
    at_fault = {found.face for found in against if found.severity == "fail" and found.face} or set(FACES)
    if pulled and ((joint.remedy and "recut" in joint.remedy.actions) or any(f.check == "lumber" for f in against)):
        yield Recheck(kind="new_members", joint=joint.id, face="front")
    for face in FACES:
        entry = next((entry for entry in faces if entry.face == face), None)
        same = [] if pulled and face in at_fault else evidence_of(entry)
        yield Recheck(kind="replated", joint=joint.id, face=face, evidence=same)


def raised_by_camera(design: Design, policy: Policy, joint: JointResult, entry: InspectedFace) -> Iterator[Recheck]:
    """What photos showed of a face, and the next evidence of it might not."""
    if (camera := entry.seen) is None:
        if entry.camera and entry.camera.reason_code == "views_disagree":  # leaving one out settles nothing
            yield Recheck(
                kind="photo", joint=joint.id, face=entry.face, name="views_disagree", evidence=evidence_of(entry)
            )
        return
    overruled = {member for one in entry.corrections for member in one.line.embedment}
    yield from (one for one in _lifted(design, policy, joint, camera) if one.members[0] not in overruled)
    failed = [found for found in joint.findings if found.severity == "fail" and found.face in (None, entry.face)]
    felt = {gap.pair for one in entry.corrections for gap in one.line.gaps}
    for found in (found for found in _against(joint) if found.check == "gap" and found.face == entry.face):
        if frozenset(found.members) in {gap.pair for gap in camera.gaps} - felt:
            yield Recheck(kind="gap", joint=joint.id, face=entry.face, members=sorted(found.members), by_camera=True)
    if failed:
        short = _short_of_teeth(failed) if marks_lost_slots(camera) or camera.defects else []
        yield Recheck(kind="photo", joint=joint.id, face=entry.face, members=short)


def raised_by_hand(design: Design, policy: Policy, joint: JointResult, entry: InspectedFace) -> Iterator[Recheck]:
    """What was read by hand against a face, where those readings are not kept in force."""
    lines, against = [one.line for one in entry.corrections], _against(joint)
    lifts = {member: lift for line in lines for member, lift in line.embedment.items()}
    yield from _lifted(design, policy, joint, Measurement(joint=joint.id, face=entry.face, embedment=lifts))
    felt = {gap.pair for line in lines for gap in line.gaps if gap.width > 0}
    short = _short_of_teeth(against)
    too_wide = {frozenset(found.members) for found in against if found.check == "gap"}
    for pair in sorted(map(sorted, (pair for pair in felt if pair in too_wide or pair & set(short)))):
        yield Recheck(kind="gap", joint=joint.id, face=entry.face, members=pair)
    for member in short:
        if any(takes_teeth(line, member) for line in lines):
            yield Recheck(kind="count", joint=joint.id, face=entry.face, members=[member])
    if needs_engineer(against) and any(map(_places_a_plate, lines)):
        overruled = [photo.sha256 for photo in entry.photos]
        yield Recheck(kind="photo", joint=joint.id, face=entry.face, name=_OVERRULED, evidence=overruled)
    elif joint.verdict == "fail" and any(line.plates for line in lines):
        yield Recheck(kind="photo", joint=joint.id, face=entry.face)
    found_wrong = {(seen.kind, seen.member): not seen.ok for line in lines for seen in line.observations}
    if any(found.code == "plate_type" and found.face == entry.face for found in against):
        found_wrong["plate_gauge", None] = True
    for (name, about), wrong in found_wrong.items():
        if wrong:
            yield Recheck(
                kind="observation", joint=joint.id, face=entry.face, members=[about] if about else [], name=name
            )


def raised_on_whole(findings: Iterable[Finding]) -> Iterator[Recheck]:
    """Wrong lumber or plates are not put right by a tick."""
    wrong = {found.check for found in findings if found.severity == "fail" and found.code.startswith("found_")}
    if wrong & {"lumber", "block"}:
        yield Recheck(kind="new_members")
    if "plate" in wrong:
        yield Recheck(kind="new_plates")


def takes_teeth(line: Measurement, member: str) -> bool:
    """The inspector saw lost teeth that the camera did not, and may miss again."""
    return marks_lost_slots(line) or member in line.counted_teeth or any(d.member == member for d in line.defects)


def unanswered(work: Work, started_at: datetime) -> list[Recheck]:
    left = [one for one in work.rechecks if not _is_answered(work, one, one.since or started_at, started_at)]
    untold = {one.joint for one in left if one.kind == "replated"}
    carried = {entry.joint for entry in work.faces if entry.carried_from}
    # With a joint's old holes told and every other joint looked at anew, new lumber changes nothing more.
    moot = [one for one in left if one.kind == "new_members" and one.joint not in (None, *untold)]
    return [one for one in left if one not in moot or carried - {one.joint}]


def _is_answered(work: Work, recheck: Recheck, since: datetime, started_at: datetime) -> bool:
    if recheck.kind in TOLD or recheck.joint is None or recheck.face is None:
        return False
    entry = work.face(recheck.joint, recheck.face)
    if entry is None or not is_measured(entry):
        return False
    # A gap runs through the lumber, so a feeler on either face reads it.
    faces = [one for one in work.faces if one.joint == entry.joint] if recheck.kind == "gap" else [entry]
    by_hand = [one.line for face in faces for one in face.corrections if one.at >= since]
    is_new = entry.carried_from is None and (entry.shot_at or started_at) >= since
    camera = [entry.seen] if entry.seen and is_new else []
    member = recheck.members[0] if recheck.members else None
    match recheck.kind:
        case "replated":
            return recheck.evidence == evidence_of(entry) or any("replated" in one.model_fields_set for one in by_hand)
        case "count":
            return any(member in line.counted_teeth for line in by_hand)
        case "gap":
            lines = by_hand + camera if recheck.by_camera else by_hand
            return any(gap.pair == set(recheck.members) for line in lines for gap in line.gaps)
        case "embedment":
            return any(member in line.embedment for line in by_hand + camera)
        case "observation":
            return any(
                (seen.kind, seen.member) == (recheck.name, member) for line in by_hand for seen in line.observations
            )
    if camera:
        read_again = recheck.name == _OVERRULED and any(map(_places_a_plate, by_hand))
        return read_again or not set(recheck.evidence) & set(evidence_of(entry))
    counted = {name for line in by_hand for name in line.counted_teeth}
    looked = counted >= set(recheck.members) if recheck.members else bool(counted) or any(one.plates for one in by_hand)
    return looked and any(map(is_by_hand, by_hand))


def _lifted(design: Design, policy: Policy, joint: JointResult, line: Measurement) -> Iterator[Recheck]:
    if not line.embedment:
        return
    limit = design_core.embedment_limit(design, policy) or 0
    named = {member for found in _against(joint) for member in found.members}
    for member, lift in sorted(line.embedment.items()):
        u = line.u_embedment.get(member, 0)
        if (lift + u if member in named else lift - u) > limit:
            yield Recheck(kind="embedment", joint=line.joint, face=line.face, members=[member])


def _places_a_plate(line: Measurement) -> bool:
    placing = {"present", "dx", "dy", "rotation_deg", "width", "length"}
    return any(plate.model_fields_set & placing for plate in line.plates)


def _short_of_teeth(findings: Iterable[Finding]) -> list[str]:
    return sorted({member for found in findings if found.check in ("teeth", "slip") for member in found.members})


def _against(joint: JointResult) -> list[Finding]:
    return [found for found in joint.findings if found.severity != "note"]
