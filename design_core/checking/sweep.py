"""The drawing itself: each plate moved through its placement tolerance, and the region in which it may land."""

from collections.abc import Iterable

import numpy as np

from design_core.checking.drawn import DrawnJoint
from design_core.checking.joint import check_strength, joint_result, member_result, report_check, step_of
from design_core.checking.ruleset import RuleSet
from design_core.checking.sheet import EQUAL, Check, Faces, Sheet, Working, finding, row
from design_core.checking.teeth import PlatedFace
from design_core.checking.tolerance import run_length, swept
from design_core.geometry import axes
from design_core.geometry.plates import Flags, Floats
from design_core.geometry.poses import compass, shifted
from design_core.messages import N_, msg
from design_core.model import FACES, Finding, JointResult, Point
from design_core.model.result import Severity

CRITICAL_JSI = 0.80
_DETAILING = frozenset({"minimum_bite", "splice_width", "splice_length"})
_AS_DRAWN = N_("{working}; plate as drawn")
_MOVED = N_("{working}; plate moved {dx_mm:+.1f}, {dy_mm:+.1f} mm and turned {turned:+.1f}°")
_RAYS = 24
_COARSE_STEP, _FINE_STEP, _LANDING_REACH = 2.0, 0.25, 40.0


def _swept_sheet(drawn: DrawnJoint, rules: RuleSet, *, brief: bool = False) -> Sheet:
    tolerance, turn = rules.tolerance(drawn.truss), rules.swept_rotation_deg(drawn.truss)
    poses = [swept(drawn, plate, tolerance, turn) for plate in drawn.joint.plates]
    face = PlatedFace.trial(drawn, rules.tooth_rules(drawn), poses)
    sheet = Sheet(drawn, Faces({None: face}, as_interval=False), "drawing", brief)
    check_strength(sheet, rules)
    return sheet


def sweep(drawn: DrawnJoint, rules: RuleSet) -> tuple[JointResult, Sheet]:
    sheet, steps = _swept_sheet(drawn, rules), []
    face = sheet.faces.by_name[None]
    poses = face.poses[0]
    for check in sheet.take_checks():
        worst = int(check.excess.argmax())
        (dx, dy), turned = poses.shifts[worst].tolist(), float(poses.turns_deg[worst])
        working, said = check.explain(worst), _MOVED if worst else _AS_DRAWN
        moves = {"dx_mm": dx, "dy_mm": dy, "turned": turned} if worst else {}
        working = Working(msg(said, working=working.text, **moves), working.case)
        step = step_of(check, row(check.value, worst), row(check.limit, worst), working)
        steps.append(step)
        if not step.met:
            severity = _on_the_drawing(drawn, rules, check)
            report_check(sheet, check, worst, severity, {"dx": dx, "dy": dy, "turn": turned} if worst else {})
    members = []
    for part in drawn.parts.values():
        teeth = dict.fromkeys(FACES, float(face.count(part.id)[0]))
        members.append(member_result(part.id, teeth, {}, sheet.of(part), worst=True))
        if not part.carries_load and not face.bite(part.id, part.across)[0] > 0:
            sheet.find("block", "fail", rules.clauses.block, "block_uncovered", part=part)
    result = joint_result(sheet, members, steps)
    return result.model_copy(update={"critical": _is_critical(drawn, result)}), sheet


def shortfall_notes(joints: Iterable[tuple[DrawnJoint, JointResult]], rules: RuleSet) -> list[Finding]:
    """For a truss as built, whose plates are judged where they lie. Its detailing has notes of its own.

    A sweep costs half as much as the joint's check, so one that passed with room to spare is not swept.
    """
    short = [
        drawn.id
        for drawn, built in joints
        if _works_hard(built)
        and any(
            check.check in ("teeth", "slip", "steel") and not check.met.all()
            for check in _swept_sheet(drawn, rules, brief=True).take_checks()
        )
    ]
    return [finding("provenance", "note", "design", "sweep_short", {"joints": ", ".join(short)})] if short else []


def _works_hard(built: JointResult) -> bool:
    teeth = [(m.required_teeth or 0) / max(count, 1) for m in built.members for count in m.effective_teeth.values()]
    return bool(teeth) and (built.verdict != "pass" or max(built.metal_jsi or 0, *teeth) >= CRITICAL_JSI)


def _on_the_drawing(drawn: DrawnJoint, rules: RuleSet, check: Check) -> Severity:
    """A designer who worked to other rules owed this standard neither its sweep, its reserve nor its detailing."""
    if not rules.sealed_elsewhere(drawn.design):
        return check.severity
    in_reserve = check.code in ("grip_jsi", "moment_grip") and row(check.value, 0) <= 1 + EQUAL
    return "note" if in_reserve or check.met[0] or check.code in _DETAILING else check.severity


def _is_critical(drawn: DrawnJoint, result: JointResult) -> bool:
    """A bound says nothing of how hard a member works, so without a printed JSI its joint may be critical."""
    printed = [drawn.joint.printed_jsi, *(member.printed_jsi for member in drawn.joint.members)]
    known = [index for index in (*printed, result.metal_jsi) if index is not None]
    for member, demand in zip(result.members, drawn.joint.members, strict=True):
        if member.bound and drawn.joint.printed_jsi is None and demand.printed_jsi is None:
            return True
        known += [member.jsi] if member.jsi is not None and not member.bound else []
    return result.verdict != "pass" or max(known, default=1.0) >= CRITICAL_JSI - EQUAL


def passing(sheet: Sheet, rules: RuleSet, rows: int) -> Flags:
    """Which trial poses meet every check that could fail or hold them."""
    check_strength(sheet, rules)
    passes = np.full(rows, all(found.severity == "note" for found in sheet.findings))
    for check in sheet.take_checks():
        if check.severity != "note":
            passes &= check.met
    return passes


def landing_regions(drawn: DrawnJoint, rules: RuleSet) -> list[list[Point]]:
    """For each plate, how far its centre may go along rays from the drawn place and still pass as built.

    Both faces land alike and square with every tooth sound, while the joint's other plates stay as drawn.
    """
    return [_landing_region(drawn, rules, index) for index in range(len(drawn.joint.plates))]


def _landing_region(drawn: DrawnJoint, rules: RuleSet, moving: int) -> list[Point]:
    plate, tolerance = drawn.joint.plates[moving], rules.tolerance(drawn.truss)
    directions = compass(_RAYS)
    rays = directions @ axes(plate.angle_deg)
    recomputed = True

    def reach(start: Floats, step: float, steps: int) -> Floats:
        nonlocal recomputed
        distances = start[:, None] + step * np.arange(steps)
        shifts = (rays[:, None] * distances[..., None]).reshape(-1, 2)
        poses = [shifted(other, shifts * (index == moving)) for index, other in enumerate(drawn.joint.plates)]
        face = PlatedFace.trial(drawn, rules.tooth_rules(drawn), poses)
        sheet = Sheet(drawn, Faces({None: face}, as_interval=False), "as_built", brief=True)
        passes = passing(sheet, rules, len(shifts)).reshape(_RAYS, steps)
        recomputed = sheet.recomputed
        return np.asarray(start + step * (run_length(passes) - 1))

    coarse = reach(np.zeros(_RAYS), _COARSE_STEP, round(_LANDING_REACH / _COARSE_STEP) + 1)
    if coarse.min() < 0:
        return []
    distances = np.minimum(reach(coarse, _FINE_STEP, round(_COARSE_STEP / _FINE_STEP)), _LANDING_REACH)
    if not recomputed or drawn.truss.policy.translation == "fail":
        spread = np.abs(directions).max(axis=1) if tolerance.shape == "square" else 1
        distances = np.minimum(distances, tolerance.translation / spread)
    return [(round(x, 3), round(y, 3)) for x, y in (rays * distances[:, None] + plate.centre).tolist()]
