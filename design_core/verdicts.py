"""From a design and its measurements to a result, under the standard that the design names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from design_core.checking import remedy as remedies
from design_core.checking.drawn import DrawnJoint, Truss
from design_core.checking.edge_plates import check_edge_plates, edge_plate_names
from design_core.checking.extents import check_extents
from design_core.checking.faults import check_drawing
from design_core.checking.joint import assess
from design_core.checking.lines import merge_faces, merge_truss_readings
from design_core.checking.patterns import learned_patterns
from design_core.checking.ruleset import RuleSet, TrussSheet
from design_core.checking.sealed import AtRisk, at_risk
from design_core.checking.sweep import landing_regions, shortfall_notes, sweep
from design_core.checking.teeth import PlatedFace, Tooth
from design_core.checking.tolerance import standing_out
from design_core.checking.whole import check_readings, conclude, list_unchecked, note_drying
from design_core.geometry.poses import shifted
from design_core.messages import msg
from design_core.model import (
    FACES,
    Design,
    DrawnPlate,
    Face,
    Finding,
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
from design_core.tpic2019.contents import items_lacking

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
    """The verdict on a pressed truss. Several lines for one face are merged, hand over camera.

    Without `remedy`, what changes no verdict and takes long is left out: the remedies, and the drawing's sweep.
    """
    reading, measurements, rules = merge_truss_readings(readings), list(measurements), _usable_rules(design)
    truss = _truss(design, policy, measurements, reading)
    by_joint, wanted = _by_joint(truss, measurements), set(joints_to_inspect(design, policy))
    skipped = [name for name in truss.joints if name not in wanted and name not in by_joint]
    inspected = [drawn for name, drawn in truss.joints.items() if name in wanted or name in by_joint]
    # All lines first, so that a bad one is refused before any calculation.
    merged = [merge_faces(drawn, by_joint.get(drawn.id, [])) for drawn in inspected]
    sheet, joints, observed = _whole(truss, rules, as_built=True), [], []
    for drawn, lines in zip(inspected, merged, strict=True):
        result, worked = assess(drawn, rules, lines, reading.observations, by_joint.get(drawn.id, []))
        joints.append(_with_remedy(drawn, rules, lines, result) if remedy else result)
        sheet.unchecked += worked.unchecked
        observed += [seen for line in lines.values() for seen in line.observations]
    check_readings(truss, rules, reading, observed, sheet)
    note_drying(readings, sheet)
    check_extents(truss, rules, reading, [line for lines in merged for line in lines.values()], sheet)
    check_edge_plates(truss, rules, measurements, sheet)
    if remedy and not sheet.sealed_elsewhere:
        sheet.findings += shortfall_notes(zip(inspected, joints, strict=True), rules)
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
    measurements, rules = list(measurements), _usable_rules(design, [joint])
    drawn = DrawnJoint(_truss(design, policy, measurements, reading), joint)
    own = [line for line in measurements if line.joint == joint_id]
    lines = merge_faces(drawn, own)
    result, _ = assess(drawn, rules, lines, reading.observations, own)
    return _with_remedy(drawn, rules, lines, result) if remedy else result


def check_design(design: Design, policy: Policy = _DEFAULT_POLICY, *, regions: bool = True) -> Result:
    """The drawing against its standard, with every plate swept through its placement tolerance."""
    truss, rules = Truss(design, policy), _usable_rules(design)
    sheet, joints = _whole(truss, rules, as_built=False), []
    for drawn in truss.joints.values():
        result, worked = sweep(drawn, rules)
        joints.append(_with_regions(drawn, rules, result) if regions else result)
        sheet.unchecked += worked.unchecked
    sheet.unchecked += [("edge_plate", "edge_plate_unsized", name) for name in edge_plate_names(truss.design)]
    return conclude(truss, rules, sheet, joints, [])


def drawing_faults(design: Design) -> list[Finding]:
    """The faults of the drawing that hold every truss built to it, however well it is pressed."""
    sheet = _whole(Truss(design, _DEFAULT_POLICY), rules_for(design), as_built=True)
    return [found for found in sheet.findings if found.severity != "note"]


def drawing_lacks(design: Design) -> list[Unchecked]:
    """What Appendix H of TPIC 2019 asks a drawing to state, and this design's file does not hold."""
    items = items_lacking(design) if rules_for(design).name == "TPIC 2019" else []
    return list_unchecked([(name, "not_on_drawing", f"H.1({number})") for number, name in items])


def web_bracing(design: Design) -> list[Finding]:
    """The webs that need lateral bracing on site, as every result notes them."""
    sheet = _whole(Truss(design, _DEFAULT_POLICY), rules_for(design), as_built=True)
    return [found for found in sheet.findings if found.check == "bracing"]


def members_at_risk(design: Design, policy: Policy = _DEFAULT_POLICY, *, least_share: float = 0.01) -> list[AtRisk]:
    """The members of a sealed design that an ordinary press's scatter would hold on their bound, likeliest first."""
    if not design.sealed:
        return []
    rules, found = _usable_rules(design), []
    for drawn in Truss(design, policy).joints.values():
        if bounded := [member.id for member in sweep(drawn, rules)[0].members if member.bound]:
            found += at_risk(drawn, rules, bounded)
    return sorted((one for one in found if one.share_held >= least_share), key=lambda one: -one.share_held)


def overhang(design: Design, joint_id: str, plate: DrawnPlate) -> float:
    """How much further this plate would stand out of the truss than the joint's drawn plates do, in mm."""
    drawn = DrawnJoint(Truss(design, _DEFAULT_POLICY), design.joint(joint_id))
    return float(standing_out(drawn, shifted(plate, np.zeros((1, 2))))[0])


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
    printed = {joint.id: joint.printed_jsi for joint in design.joints}
    return critical or [max(joints, key=lambda joint: printed[joint.id] or joint.jsi or 0).id]


def missing_for_verdict(design: Design) -> list[Unchecked]:
    """What the design lacks, without which no truss built to it can pass from photos."""
    try:
        rules = rules_for(design)
        rules.require_usable(design)
    except InputError as error:
        return [Unchecked(check="design", code="unusable", params={"reason": str(error)}, message=str(error))]
    truss, missing = Truss(design, _DEFAULT_POLICY), []
    for joint in () if design.sealed else design.joints:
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
    lines = list(lines)
    truss = _truss(design, _DEFAULT_POLICY, lines)
    by_joint = _by_joint(truss, lines)
    merged = [merge_faces(drawn, by_joint[name]) for name, drawn in truss.joints.items() if name in by_joint]
    on_edges = [line for line in lines if line.joint not in truss.joints]
    return [faces[face] for faces in merged for face in FACES if face in faces] + on_edges


def apply_remedy(
    design: Design, joint_id: str, measurements: Iterable[Measurement], remedy: Remedy
) -> list[Measurement]:
    """The joint's two faces as they would measure after a perfect repair."""
    measurements = list(measurements)
    drawn = DrawnJoint(_truss(design, _DEFAULT_POLICY, measurements), design.joint(joint_id))
    lines = merge_faces(drawn, [line for line in measurements if line.joint == joint_id])
    return list(remedies.apply_remedy(drawn, lines, remedy).values())


def effective_teeth(design: Design, measurement: Measurement, policy: Policy = _DEFAULT_POLICY) -> dict[str, float]:
    """Each member's effective teeth on one face, as a best estimate: what may be sound is taken to be.

    A verdict never rests on this. There, hidden slots and doubtful defects are doubt.
    """
    if measurement.status == "retake":
        return {}
    plates = [
        plate.model_copy(
            update={
                "slots": [slot.model_copy(update={"hidden": False}) if slot.hidden else slot for slot in plate.slots]
            }
        )
        if plate.slots
        else plate
        for plate in measurement.plates
    ]
    defects = [defect for defect in measurement.defects if not defect.doubtful]
    face = _face(design, measurement.model_copy(update={"plates": plates, "defects": defects, "views": []}), policy)
    return {name: round(float(face.count(name)[0]), 6) for name in face.drawn.parts}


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
    drawn = DrawnJoint(_truss(design, policy, [measurement]), design.joint(measurement.joint))
    line = merge_faces(drawn, [measurement])[measurement.face]
    return PlatedFace.measured(drawn, rules_for(design).tooth_rules(drawn), line, doubt=False)


def _truss(design: Design, policy: Policy, lines: list[Measurement], reading: TrussReading | None = None) -> Truss:
    return Truss(design, policy, reading.moisture_percent if reading else None, learned_patterns(design, lines))


def _whole(truss: Truss, rules: RuleSet, *, as_built: bool) -> TrussSheet:
    sheet = TrussSheet(as_built, rules.sealed_elsewhere(truss.design))
    check_drawing(truss, sheet)
    if truss.design.forces_from == "analysis" and truss.design.loading and not truss.design.analysed_for:
        from design_core.analysis.unmarked import loads_outgrow_forces  # slow to load, and seldom needed

        if loads_outgrow_forces(truss.design):
            sheet.void("forces", "design", "forces_outgrown")
    rules.check_whole(truss, sheet)
    return sheet


def _usable_rules(design: Design, joints: Sequence[Joint] | None = None) -> RuleSet:
    rules = rules_for(design)
    rules.require_usable(design)
    for joint in joints or design.joints:
        for plate in joint.plates:
            if plate.type not in design.plate_types:
                raise InputError(
                    msg(
                        "design: joints[{joint}].plates.type: {type!r} is neither in plate_types nor in the plate "
                        "library",
                        joint=joint.id,
                        type=plate.type,
                    )
                )
    return rules


def _by_joint(truss: Truss, lines: Iterable[Measurement]) -> dict[str, list[Measurement]]:
    by_joint = defaultdict(list)
    for line in lines:
        by_joint[line.joint].append(line)
    for unknown in sorted(by_joint.keys() - truss.joints.keys() - edge_plate_names(truss.design).keys()):
        raise InputError(msg("joint: {mark} has no joint {unknown!r}", mark=truss.design.mark, unknown=unknown))
    return dict(by_joint)


def _with_remedy(drawn: DrawnJoint, rules: RuleSet, lines: dict[Face, Measurement], result: JointResult) -> JointResult:
    if result.verdict != "fail":
        return result
    return result.model_copy(update={"remedy": remedies.find_remedy(drawn, rules, lines, result)})


def _with_regions(drawn: DrawnJoint, rules: RuleSet, result: JointResult) -> JointResult:
    return result.model_copy(update={"landing_regions": landing_regions(drawn, rules)})
