"""The plates of a face: that they are the drawn ones, and where they landed."""

from math import asin, cos, degrees, hypot, radians, sin

import numpy as np
import shapely

from design_core.checking import sealed
from design_core.checking.lines import is_camera
from design_core.checking.pressed import OVERCUT, SAME_SIZE
from design_core.checking.ruleset import RuleSet
from design_core.checking.sheet import Sheet, exceeds
from design_core.checking.teeth import PlatedFace
from design_core.checking.tolerance import standing_out
from design_core.geometry import as_pressed, axes
from design_core.geometry.poses import shifted
from design_core.messages import msg
from design_core.model import DrawnPlate, Face, PressedPlate, Reading
from design_core.model.result import Params, Severity
from design_core.wording import word

LEAST_STEP, STEP_SHARE = 6.35, 0.06
"""Stock sizes differ by at least a quarter inch, and by at least this share of a long side."""


def check_plates(sheet: Sheet, rules: RuleSet, name: Face, face: PlatedFace) -> None:
    for number, (drawn, found) in enumerate(zip(sheet.drawn.joint.plates, face.pressed, strict=True)):
        _check_plate(sheet, rules, name, face, drawn, found)
        if found.present:
            _check_size(sheet, rules, name, face, drawn, found)
            _check_translation(sheet, rules, name, face, drawn, found)
            _check_polygon(sheet, name, drawn, found)
            _check_rotation(sheet, rules, name, number, found)


def _check_plate(
    sheet: Sheet, rules: RuleSet, name: Face, face: PlatedFace, drawn: DrawnPlate, found: PressedPlate
) -> None:
    clause = rules.clauses.plate
    params: Params = {"drawn_width": drawn.width, "drawn_length": drawn.length}
    if not found.present:
        sheet.find("plate", "fail", clause, "plate_missing", params, face=name, working=msg("no plate on this face"))
        return
    if is_camera(face.line) and (found.dx is None or found.dy is None):
        settle = Reading(kind="position", joint=sheet.drawn.id, face=name)
        sheet.find("evidence", "hold", rules.clauses.evidence, "plate_not_located", params, face=name, settle=settle)
    if found.type and found.type.strip().lower() != drawn.type.strip().lower():
        sheet.find("plate", "fail", clause, "plate_type", {"found": found.type, "drawn": drawn.type}, face=name)
    if found.width is None or found.length is None:
        sheet.skip("plate_size", "assumed_as_drawn", name)
    if found.slots is None and any(part.id not in face.line.counted_teeth for part in sheet.drawn.loaded_parts):
        sheet.skip("flattening", "slots_not_seen" if face.line.views else "assumed_sound", name)


def _check_size(
    sheet: Sheet, rules: RuleSet, name: Face, face: PlatedFace, drawn: DrawnPlate, found: PressedPlate
) -> None:
    """A size is right once its interval can hold no other stock size, and wrong once it cannot hold this one."""
    width, length, u = found.width or drawn.width, found.length or drawn.length, found.u_size or 0
    sides = [(width, drawn.width), (length, drawn.length)]
    wrong = any(exceeds(abs(size - meant) - u, SAME_SIZE) for size, meant in sides)
    if not wrong and all(
        abs(size - meant) + u < max(LEAST_STEP, STEP_SHARE * meant) - OVERCUT for size, meant in sides
    ):
        return
    policy = sheet.drawn.truss.policy
    accepted = policy.accept_larger_plates or (policy.accept_larger_repair_plates and bool(face.line.replated))
    value, limit = max(reversed(sides), key=lambda side: abs(side[0] - side[1]))
    params: Params = {"drawn_width": drawn.width, "drawn_length": drawn.length, "width": width, "length": length}
    params |= {"value": value, "limit": limit}
    severity: Severity
    if not wrong:
        severity, code, params["u"] = "hold", "plate_size_doubt", u
    elif not accepted or any(exceeds(meant - size - u, SAME_SIZE) for size, meant in sides):
        severity, code = "fail", "plate_size"
    elif any(size - u <= meant - max(LEAST_STEP, STEP_SHARE * meant) + OVERCUT for size, meant in sides):
        severity, code, params["u"] = "hold", "plate_size_doubt", u
    else:
        severity, code = "note", "plate_larger"
        _check_inside(sheet, rules, name, as_pressed(drawn, found))
    working = msg(
        "{width_mm:g} × {length_mm:g} against {width2_mm:g} × {length2_mm:g} mm",
        width_mm=width,
        length_mm=length,
        width2_mm=drawn.width,
        length2_mm=drawn.length,
    )
    nearer = Reading(kind="photo", joint=sheet.drawn.id, face=name)
    sheet.find(
        "plate", severity, rules.clauses.plate, code, params, face=name, settle=nearer, unit="mm", working=working
    )


def _check_inside(sheet: Sheet, rules: RuleSet, name: Face, plate: DrawnPlate) -> None:
    """A plate that nobody drew must not stand out of the truss by more than any plate may miss its place."""
    out = float(standing_out(sheet.drawn, shifted(plate, np.zeros((1, 2))))[0])
    tolerance = rules.tolerance(sheet.drawn.truss)
    if exceeds(out, tolerance.translation):
        params: Params = {"value": out, "limit": tolerance.translation}
        sheet.find("plate", "hold", rules.clauses.inside, "plate_outside", params, face=name, unit="mm")


def _check_translation(
    sheet: Sheet, rules: RuleSet, name: Face, face: PlatedFace, drawn: DrawnPlate, found: PressedPlate
) -> None:
    if found.dx is None and found.dy is None:
        sheet.skip("translation", "assumed_as_drawn", name)
        if not found.u_position:
            return
    tolerance, u = rules.tolerance(sheet.drawn.truss), found.u_position or 0
    dx, dy, c, s = found.dx or 0, found.dy or 0, cos(radians(drawn.angle_deg)), sin(radians(drawn.angle_deg))
    if found.unmarked_along_deg is not None and found.u_across is not None:
        # Teeth and steel are still worked out over the whole interval along the members.
        sheet.skip("translation", "unmarked_along", name)
        square = axes(found.unmarked_along_deg)[1]
        (dx, dy), u = (square * (square @ (dx, dy))).tolist(), found.u_across
    along, across = dx * c + dy * s, dy * c - dx * s
    off = max(abs(along), abs(across)) if tolerance.shape == "square" else hypot(along, across)
    working = msg(
        "{along_mm:+.2f} mm along the drawn plate and {across_mm:+.2f} mm across it; the tolerance is a {shape}",
        along_mm=along,
        across_mm=across,
        shape=word(tolerance.shape),
    )
    vouched, may_be_excused = sealed.vouched_tolerance(sheet.drawn, rules).translation, False
    if not sheet.recomputed and exceeds(off + u, vouched) and _seal_may_excuse(sheet):
        excused, may_be_excused = sealed.keeps_its_steel(sheet.drawn, rules, face)
        vouched = np.inf if excused else vouched
    limits = tolerance.translation, vouched
    _judge(sheet, "translation", tolerance.clause, name, (off, u), limits, "mm", working, may_be_excused)


def _seal_may_excuse(sheet: Sheet) -> bool:
    """Not while a member is surely short of teeth, nor where bending depends on more than the steel's length."""
    short = any(check.check == "teeth" and not check.met.any() for check in sheet.checks)
    return sheet.drawn.design.sealed is not None and not short and not any((sheet.drawn.joint.moments or {}).values())


def _check_polygon(sheet: Sheet, name: Face, drawn: DrawnPlate, found: PressedPlate) -> None:
    """The designer's own region for the plate's centre. One that leaves out the drawn centre is not believed."""
    seal = sheet.drawn.design.sealed
    if not drawn.tolerance_polygon or sheet.recomputed or (found.dx is None and found.dy is None):
        return
    region, u = shapely.polygons(drawn.tolerance_polygon), found.u_position or 0
    if (seal and seal.placement_tolerance) or not shapely.intersects_xy(region, *drawn.centre):
        return
    centre = shapely.points(as_pressed(drawn, found).centre)
    outside = float(shapely.distance(region.boundary, centre)) * (-1 if region.contains(centre) else 1)
    if exceeds(outside + u, 0):
        sure, position = exceeds(outside - u, 0), Reading(kind="position", joint=sheet.drawn.id, face=name)
        params: Params = {"value": outside} if sure else {"value": outside + u, "doubt": "yes"}
        settle = None if sure else position
        sheet.find("translation", "hold", "design", "outside_polygon", params, face=name, settle=settle, unit="mm")


def _check_rotation(sheet: Sheet, rules: RuleSet, name: Face, number: int, found: PressedPlate) -> None:
    drawn = sheet.drawn
    if found.rotation_deg is None:
        sheet.skip("rotation", "assumed_as_drawn", name)
        if not found.u_rotation_deg:
            return
    tolerance = rules.tolerance(drawn.truss)
    limit, unchecked = tolerance.rotation_deg, rules.unchecked_rotation_deg(drawn.truss)
    if limit is None or unchecked is None:
        # Where no angle is stated, a turn is misplacement once it carries a corner past the tolerance.
        limit = unchecked = degrees(asin(min(tolerance.translation / drawn.half_diagonal(number), 1)))
    if own := drawn.joint.rotation_limit_deg:
        limit, unchecked = min(limit, own), min(unchecked, own)
    rotation_deg = found.rotation_deg or 0.0
    turn = abs((rotation_deg + 90) % 180 - 90), found.u_rotation_deg or 0
    working = msg("pressed less drawn: {rotation_deg:+.2f}°", rotation_deg=rotation_deg)
    _judge(sheet, "rotation", tolerance.clause, name, turn, (limit, unchecked), "deg", working)


def _judge(
    sheet: Sheet,
    check: str,
    clause: str,
    name: Face,
    reading: tuple[float, float],
    limits: tuple[float, float],
    unit: str,
    working: str,
    may_be_excused: bool = False,
) -> None:
    """Placement is a "should" until the plant makes it a "shall", or the plate goes where nobody has checked it."""
    (value, u), (limit, unchecked) = reading, limits
    params: Params = {"value": value, "limit": limit}
    severity: Severity
    code, settle = check, None
    strict = getattr(sheet.drawn.truss.policy, check) == "fail"
    if strict and exceeds(value - u, limit):
        severity, code = "fail", f"{check}_policy"
    elif not sheet.recomputed and exceeds(value + u, unchecked):
        severity, code, params["limit"] = "hold", f"{check}_unchecked", unchecked
        if may_be_excused or not exceeds(value - u, unchecked):
            settle = Reading(kind="position", joint=sheet.drawn.id, face=name)
            params |= {"value": value + u, "doubt": "yes"}
    elif strict and exceeds(value + u, limit):
        severity, code, settle = "hold", f"{check}_policy", Reading(kind="position", joint=sheet.drawn.id, face=name)
        params |= {"value": value + u, "doubt": "yes"}
    elif exceeds(value, limit):
        severity = "note"
    else:
        return
    sheet.find(check, severity, clause, code, params, face=name, settle=settle, unit=unit, working=working)
