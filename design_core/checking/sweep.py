"""The drawing itself: each plate moved through its placement tolerance, and the region in which it may land."""

import numpy as np
import shapely
from numpy.typing import NDArray

from design_core.checking.drawn import DrawnJoint
from design_core.checking.joint import joint_result, member_result, report_check, step_of
from design_core.checking.ruleset import RuleSet
from design_core.checking.sheet import EQUAL, Faces, Sheet, row
from design_core.checking.teeth import PlatedFace
from design_core.geometry import axes, plate_corners
from design_core.geometry.plates import Flags, Floats
from design_core.geometry.poses import Poses, compass, shifted
from design_core.model import FACES, DrawnPlate, JointResult, Point, Tolerance

CRITICAL_JSI = 0.80
_SHARES = np.linspace(0, 1, 17)
_RAYS = 24
_COARSE_STEP, _FINE_STEP, _LANDING_REACH = 2.0, 0.25, 40.0


def sweep(drawn: DrawnJoint, rules: RuleSet) -> tuple[JointResult, Sheet]:
    tolerance, turn = rules.tolerance(drawn.truss), rules.swept_rotation_deg(drawn.truss)
    poses = [_swept(drawn, plate, tolerance, turn) for plate in drawn.joint.plates]
    face = PlatedFace.trial(drawn, rules.tooth_rules(drawn), poses)
    sheet = Sheet(drawn, Faces({None: face}, as_interval=False), "drawing")
    rules.check_strength(sheet)
    steps = []
    for check in sheet.take_checks():
        worst = int(check.excess.argmax())
        (dx, dy), turned = poses[0].shifts[worst].tolist(), float(poses[0].turns_deg[worst])
        step = step_of(check, row(check.value, worst), row(check.limit, worst), check.explain(worst))
        moved = f"; plate moved {dx:+.1f}, {dy:+.1f} mm and turned {turned:+.1f}°" if worst else "; plate as drawn"
        steps.append(step.model_copy(update={"working": step.working + moved}))
        if not step.met:
            report_check(sheet, check, worst, check.severity, {"dx": dx, "dy": dy, "turn": turned} if worst else {})
    if not drawn.slots_known:
        sheet.find("teeth", "hold", rules.clauses.evidence, "no_slot_pattern")
    members = []
    for part in drawn.parts.values():
        teeth = dict.fromkeys(FACES, float(face.count(part.id)[0])) if face.can_count(part.id) else {}
        members.append(member_result(part.id, teeth, {}, sheet.of(part), worst=True))
        if not part.carries_load and not face.bite(part.id, part.across)[0] > 0:
            sheet.find("block", "fail", rules.clauses.block, "block_uncovered", part=part)
    result = joint_result(sheet, members, steps)
    known = result.verdict == "pass" and result.jsi is not None
    critical = not known or max(result.jsi or 0, result.metal_jsi or 0) >= CRITICAL_JSI - EQUAL
    return result.model_copy(update={"critical": critical}), sheet


def _swept(drawn: DrawnJoint, plate: DrawnPlate, tolerance: Tolerance, turn: float) -> Poses:
    """As drawn, then the shifts, then the two turns; each stops where it would carry the plate out of the truss."""
    frame, (x, y) = axes(plate.angle_deg), plate.centre
    # Testing a point takes time in proportion to the outline's length, so only the part in reach is kept.
    reach = plate.length + plate.width + 2 * tolerance.translation
    boundary = drawn.truss.boundary & shapely.box(x - reach, y - reach, x + reach, y + reach)
    shapely.prepare(boundary)
    if tolerance.shape == "square":
        steps = np.array([(u, v) for u in (-1, 0, 1) for v in (-1, 0, 1) if u or v]) * tolerance.translation
    else:
        steps = compass(16) * tolerance.translation
    # Each axis is stopped by itself first, so that a plate flush with an edge still slides along it.
    square = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)]) * tolerance.translation
    room = _room(boundary, plate, square @ frame, np.zeros(4)) * tolerance.translation
    shifts = np.clip(steps, -room[2:], room[:2]) @ frame
    turns = np.array([turn, -turn] if turn else [])
    shifts, turns = np.concatenate([shifts, np.zeros((len(turns), 2))]), np.concatenate([np.zeros(len(shifts)), turns])
    share = _room(boundary, plate, shifts, turns)
    return Poses(plate, np.concatenate([[[0, 0]], shifts * share[:, None]]), np.concatenate([[0], turns * share]))


def _room(boundary: shapely.Geometry, plate: DrawnPlate, shifts: Floats, turns: Floats) -> Floats:
    """The share of each move that keeps inside the truss every corner that is drawn inside it."""
    drawn_inside = shapely.contains_xy(boundary, *plate_corners(plate).T)
    tried = Poses(plate, (shifts[:, None] * _SHARES[:, None]).reshape(-1, 2), np.outer(turns, _SHARES).ravel())
    corners = tried.corners[:, drawn_inside]
    inside = shapely.contains_xy(boundary, corners[..., 0], corners[..., 1]).all(axis=1).reshape(len(turns), -1)
    return np.asarray(_SHARES[np.maximum(_run_length(inside) - 1, 0)])


def _run_length(flags: Flags) -> NDArray[np.intp]:
    """How many of each row hold before the first that does not."""
    return np.asarray(np.logical_and.accumulate(flags, axis=1).sum(axis=1))


def passing(sheet: Sheet, rules: RuleSet, rows: int) -> Flags:
    """Which trial poses meet every check that could fail or hold them."""
    rules.check_strength(sheet)
    passes = np.full(rows, all(found.severity == "note" for found in sheet.findings))
    for check in sheet.take_checks():
        if check.severity != "note":
            passes &= check.met
    return passes


def landing_regions(drawn: DrawnJoint, rules: RuleSet) -> list[list[Point]]:
    """For each plate, how far its centre may go along rays from the drawn place and still pass as built.

    Both faces land alike and square with every tooth sound, while the joint's other plates stay as drawn.
    """
    if not drawn.slots_known:
        return [[] for _ in drawn.joint.plates]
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
        return np.asarray(start + step * (_run_length(passes) - 1))

    coarse = reach(np.zeros(_RAYS), _COARSE_STEP, round(_LANDING_REACH / _COARSE_STEP) + 1)
    if coarse.min() < 0:
        return []
    distances = np.minimum(reach(coarse, _FINE_STEP, round(_COARSE_STEP / _FINE_STEP)), _LANDING_REACH)
    if not recomputed or drawn.truss.policy.translation == "fail":
        spread = np.abs(directions).max(axis=1) if tolerance.shape == "square" else 1
        distances = np.minimum(distances, tolerance.translation / spread)
    return [(round(x, 3), round(y, 3)) for x, y in (rays * distances[:, None] + plate.centre).tolist()]
