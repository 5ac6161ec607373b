"""From a design and its measurements to a result, under the standard that the design names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from design_core.checking import remedy as remedies
from design_core.checking.drawn import DrawnJoint, Truss
from design_core.checking.joint import assess
from design_core.checking.lines import merge_faces, merge_truss_readings
from design_core.checking.ruleset import RuleSet, TrussSheet
from design_core.checking.sweep import landing_regions, sweep
from design_core.checking.teeth import PlatedFace, Tooth
from design_core.checking.whole import check_readings, conclude, list_unchecked
from design_core.model import (
    FACES,
    Design,
    Face,
    InputError,
    Joint,
    JointResult,
    Measurement,
    Policy,
    Remedy,
    Result,
    Tolerance,
    TrussReading,
    Unchecked,
)
from design_core.standards import rules_for

_DEFAULT_POLICY = Policy()
_NEEDS = {"no_demand": "needs_demand", "no_grip_data": "needs_grip_values", "no_required": "needs_required"}


def check_truss(
    design: Design,
    measurements: Iterable[Measurement],
    readings: Sequence[TrussReading] = (),
    policy: Policy = _DEFAULT_POLICY,
    *,
    remedy: bool = True,
) -> Result:
    """The verdict on a pressed truss. Several lines for one face are merged, hand over camera."""
    reading = merge_truss_readings(readings)
    truss, rules = Truss(design, policy, reading.moisture_percent), _usable_rules(design)
    by_joint, wanted = _by_joint(design, measurements), set(joints_to_inspect(design, policy))
    skipped = [joint.id for joint in design.joints if joint.id not in wanted and joint.id not in by_joint]
    inspected = [DrawnJoint(truss, joint) for joint in design.joints if joint.id in wanted or joint.id in by_joint]
    # All lines first, so that a bad one is refused before any calculation.
    merged = [merge_faces(drawn, by_joint.get(drawn.id, [])) for drawn in inspected]
    sheet, joints, observed = TrussSheet(), [], []
    for drawn, lines in zip(inspected, merged, strict=True):
        result, worked = assess(drawn, rules, lines, reading.observations)
        joints.append(_with_remedy(drawn, rules, lines, result) if remedy else result)
        sheet.unchecked += worked.unchecked
        observed += [seen for line in lines.values() for seen in line.observations]
    check_readings(truss, rules, reading, observed, sheet)
    rules.check_whole(truss, sheet, as_built=True)
    return conclude(truss, rules, sheet, joints, skipped)


def check_joint(
    design: Design,
    joint_id: str,
    measurements: Iterable[Measurement],
    readings: Sequence[TrussReading] = (),
    policy: Policy = _DEFAULT_POLICY,
    *,
    remedy: bool = True,
) -> JointResult:
    """One joint as `check_truss` would judge it. With one face it is held for the other, unless it already fails."""
    reading, joint = merge_truss_readings(readings), design.joint(joint_id)
    drawn, rules = DrawnJoint(Truss(design, policy, reading.moisture_percent), joint), _usable_rules(design, [joint])
    lines = merge_faces(drawn, [line for line in measurements if line.joint == joint_id])
    result, _ = assess(drawn, rules, lines, reading.observations)
    return _with_remedy(drawn, rules, lines, result) if remedy else result


def check_design(design: Design, policy: Policy = _DEFAULT_POLICY, *, regions: bool = True) -> Result:
    """The drawing against its standard, with every plate swept through its placement tolerance."""
    truss, rules = Truss(design, policy), _usable_rules(design)
    sheet, joints = TrussSheet(), []
    for joint in design.joints:
        drawn = DrawnJoint(truss, joint)
        result, worked = sweep(drawn, rules)
        joints.append(_with_regions(drawn, rules, result) if regions else result)
        sheet.unchecked += worked.unchecked
    rules.check_whole(truss, sheet, as_built=False)
    return conclude(truss, rules, sheet, joints, [])


def check_drawn_joint(
    design: Design, joint: Joint, policy: Policy = _DEFAULT_POLICY, *, regions: bool = False
) -> JointResult:
    """The design check of one joint, which may be a candidate that the design does not hold yet."""
    drawn, rules = DrawnJoint(Truss(design, policy), joint), _usable_rules(design, [joint])
    result, _ = sweep(drawn, rules)
    return _with_regions(drawn, rules, result) if regions else result


def joints_to_inspect(design: Design, policy: Policy = _DEFAULT_POLICY) -> list[str]:
    """Every joint, or the critical ones. A truss with none has its most stressed joint inspected."""
    if policy.joints == "all":
        return [joint.id for joint in design.joints]
    joints = check_design(design, policy, regions=False).joints
    held_down = {joint.id for joint in design.joints if joint.hold_down}
    critical = [joint.id for joint in joints if joint.critical or joint.id in held_down]
    return critical or [max(joints, key=lambda joint: joint.jsi or 0).id]


def missing_for_verdict(design: Design) -> list[Unchecked]:
    """What the design lacks, without which no truss built to it can pass from photos."""
    try:
        rules = rules_for(design)
        rules.require_usable(design)
    except InputError as error:
        return [Unchecked(check="design", code="unusable", params={"reason": str(error)}, message=str(error))]
    used = dict.fromkeys(plate.type for joint in design.joints for plate in joint.plates)
    missing = [("slots", "needs_slot_pattern", name) for name in used if not design.plate_type(name).slots]
    truss = Truss(design, _DEFAULT_POLICY)
    for joint in design.joints:
        unstated = [m for m in joint.members if m.required_teeth is None]
        if any(m.forces or m.required_area is not None for m in unstated):
            # Whether these can be turned into teeth is for the standard to say.
            findings = sweep(DrawnJoint(truss, joint), rules)[0].findings
            lacking = [(_NEEDS[found.code], found.members[0]) for found in findings if found.code in _NEEDS]
        else:
            lacking = [("needs_demand", m.id) for m in unstated if truss.members[m.id].role != "block"]
        missing += [("teeth", code, f"{joint.id} {member}") for code, member in lacking]
    return list_unchecked(missing)


def merge_measurements(design: Design, lines: Iterable[Measurement]) -> list[Measurement]:
    """One line for each face that has any, in the design's order."""
    truss, by_joint = Truss(design, _DEFAULT_POLICY), _by_joint(design, lines)
    merged = [
        merge_faces(DrawnJoint(truss, joint), by_joint[joint.id]) for joint in design.joints if joint.id in by_joint
    ]
    return [faces[face] for faces in merged for face in FACES if face in faces]


def apply_remedy(
    design: Design, joint_id: str, measurements: Iterable[Measurement], remedy: Remedy
) -> list[Measurement]:
    """The joint's two faces as they would measure after a perfect repair."""
    drawn = DrawnJoint(Truss(design, _DEFAULT_POLICY), design.joint(joint_id))
    lines = merge_faces(drawn, [line for line in measurements if line.joint == joint_id])
    return list(remedies.apply_remedy(drawn, lines, remedy).values())


def effective_teeth(design: Design, measurement: Measurement, policy: Policy = _DEFAULT_POLICY) -> dict[str, float]:
    """Each member's effective teeth on one face, as measured. Hidden slots do not count."""
    if measurement.status == "retake":
        return {}
    face = _face(design, measurement, policy)
    return {name: round(float(face.count(name)[0]), 6) for name in face.drawn.parts if face.can_count(name)}


def teeth_of(design: Design, measurement: Measurement, policy: Policy = _DEFAULT_POLICY) -> list[Tooth]:
    """Every tooth of one face, with the member that it is in and whether it counts."""
    return [] if measurement.status == "retake" else _face(design, measurement, policy).fates()


def gap_limits(design: Design, joint_id: str, policy: Policy = _DEFAULT_POLICY) -> dict[frozenset[str], float]:
    """The widest gap allowed between each pair of a joint's members that touch; a pair with no limit is left out."""
    drawn, rules = DrawnJoint(Truss(design, policy), design.joint(joint_id)), rules_for(design)
    limits = {frozenset(one.members): rules.gap_limit(drawn, one.members) for one in drawn.interfaces}
    return {pair: limit for pair, limit in limits.items() if limit is not None}


def embedment_limit(design: Design, policy: Policy = _DEFAULT_POLICY) -> float | None:
    """The gap under a plate up to which its teeth count in full, where one is stated."""
    return rules_for(design).embedment_limit(Truss(design, policy))


def placement_tolerance(design: Design, policy: Policy = _DEFAULT_POLICY) -> Tolerance:
    return rules_for(design).tolerance(Truss(design, policy))


def _face(design: Design, measurement: Measurement, policy: Policy) -> PlatedFace:
    drawn = DrawnJoint(Truss(design, policy), design.joint(measurement.joint))
    line = merge_faces(drawn, [measurement])[measurement.face]
    return PlatedFace.measured(drawn, rules_for(design).tooth_rules(drawn), line, doubt=False)


def _usable_rules(design: Design, joints: Sequence[Joint] | None = None) -> RuleSet:
    rules = rules_for(design)
    rules.require_usable(design)
    for joint in joints or design.joints:
        for plate in joint.plates:
            if plate.type not in design.plate_types:
                raise InputError(
                    f"design: joints[{joint.id}].plates.type: {plate.type!r} "
                    "is neither in plate_types nor in the plate library"
                )
    return rules


def _by_joint(design: Design, lines: Iterable[Measurement]) -> dict[str, list[Measurement]]:
    by_joint = defaultdict(list)
    for line in lines:
        by_joint[line.joint].append(line)
    for unknown in sorted(by_joint.keys() - {joint.id for joint in design.joints}):
        raise InputError(f"joint: {design.mark} has no joint {unknown!r}")
    return dict(by_joint)


def _with_remedy(drawn: DrawnJoint, rules: RuleSet, lines: dict[Face, Measurement], result: JointResult) -> JointResult:
    if result.verdict != "fail":
        return result
    return result.model_copy(update={"remedy": remedies.find_remedy(drawn, rules, lines, result)})


def _with_regions(drawn: DrawnJoint, rules: RuleSet, result: JointResult) -> JointResult:
    return result.model_copy(update={"landing_regions": landing_regions(drawn, rules)})
