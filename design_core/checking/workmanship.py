"""Checks on the faces as measured that read alike under every standard: plates, placement, gaps, hand findings."""

from collections.abc import Sequence
from math import asin, cos, degrees, hypot, radians, sin

from shapely import Polygon, union_all

from design_core.checking.drawn import Part
from design_core.checking.lines import is_camera
from design_core.checking.ruleset import RuleSet
from design_core.checking.sheet import Sheet, exceeds
from design_core.checking.teeth import PlatedFace, harmful
from design_core.model import DrawnPlate, Face, Gap, Measurement, Observation, PressedPlate, Reading
from design_core.model.result import Params, Severity

SAME_SIZE = 3.2
"""mm by which a plate may differ from its size: more than cutting and measuring err, half the least step of stock."""
OBSERVATION_CHECKS = {
    "grade": "lumber",
    "species": "lumber",
    "size": "lumber",
    "splits": "lumber",
    "plate_gauge": "plate",
    "plate_maker": "plate",
    "block": "block",
    "hold_down": "hold_down",
    "overstrap": "hold_down",
}


def observation_clause(rules: RuleSet, kind: str) -> str:
    clauses = rules.clauses
    by_check = {"lumber": clauses.lumber, "plate": clauses.plate, "block": clauses.block, "hold_down": "TR 44"}
    return clauses.splits if kind == "splits" else by_check[OBSERVATION_CHECKS[kind]]


def check_face(sheet: Sheet, rules: RuleSet, name: Face, face: PlatedFace) -> None:
    for number, (drawn, found) in enumerate(zip(sheet.drawn.joint.plates, face.pressed, strict=True)):
        _check_plate(sheet, rules, name, face, drawn, found)
        if found.present:
            _check_translation(sheet, rules, name, drawn, found)
            _check_rotation(sheet, rules, name, number, found)
    for part in sheet.drawn.parts.values():
        _check_counted(sheet, rules, name, face, part)


def check_observations(sheet: Sheet, rules: RuleSet, lines: dict[Face, Measurement]) -> None:
    for name, line in lines.items():
        for seen in line.observations:
            if not seen.ok:
                check, part = OBSERVATION_CHECKS[seen.kind], sheet.drawn.parts.get(seen.member or "")
                clause, params = observation_clause(rules, seen.kind), observation_params(seen)
                sheet.find(check, "fail", clause, f"found_{seen.kind}", params, part=part, face=name)


def observation_params(seen: Observation) -> Params:
    return {"note": seen.note} if seen.note else {}


def _check_plate(
    sheet: Sheet, rules: RuleSet, name: Face, face: PlatedFace, drawn: DrawnPlate, found: PressedPlate
) -> None:
    clause, policy = rules.clauses.plate, sheet.drawn.truss.policy
    params: Params = {"drawn_width": drawn.width, "drawn_length": drawn.length}
    if not found.present:
        sheet.find("plate", "fail", clause, "plate_missing", params, face=name, working="no plate on this face")
        return
    if is_camera(face.line) and (found.dx is None or found.dy is None):
        settle = Reading(kind="position", joint=sheet.drawn.id, face=name)
        sheet.find("evidence", "hold", rules.clauses.evidence, "plate_not_located", params, face=name, settle=settle)
    if found.type and found.type.strip().lower() != drawn.type.strip().lower():
        sheet.find("plate", "fail", clause, "plate_type", {"found": found.type, "drawn": drawn.type}, face=name)
    if found.width is None or found.length is None:
        sheet.skip("plate_size", "assumed_as_drawn", name)
    if found.slots is None and any(part.id not in face.line.counted_teeth for part in sheet.drawn.loaded_parts):
        sheet.skip("flattening", "assumed_sound", name)
    width, length = found.width or drawn.width, found.length or drawn.length
    over = width - drawn.width, length - drawn.length
    if exceeds(max(map(abs, over)), SAME_SIZE):
        accepted = policy.accept_larger_plates or (policy.accept_larger_repair_plates and bool(face.line.replated))
        larger = accepted and not exceeds(-min(over), SAME_SIZE)
        value, limit = (width, drawn.width) if abs(over[0]) > abs(over[1]) else (length, drawn.length)
        params |= {"width": width, "length": length, "value": value, "limit": limit}
        working = f"{width:g} × {length:g} against {drawn.width:g} × {drawn.length:g} mm"
        severity: Severity = "note" if larger else "fail"
        code = "plate_larger" if larger else "plate_size"
        sheet.find("plate", severity, clause, code, params, face=name, unit="mm", working=working)


def _check_translation(sheet: Sheet, rules: RuleSet, name: Face, drawn: DrawnPlate, found: PressedPlate) -> None:
    if found.dx is None and found.dy is None:
        sheet.skip("translation", "assumed_as_drawn", name)
        return
    tolerance = rules.tolerance(sheet.drawn.truss)
    dx, dy, c, s = found.dx or 0, found.dy or 0, cos(radians(drawn.angle_deg)), sin(radians(drawn.angle_deg))
    along, across = dx * c + dy * s, dy * c - dx * s
    off = max(abs(along), abs(across)) if tolerance.shape == "square" else hypot(along, across)
    working = (
        f"{along:+.2f} mm along the drawn plate and {across:+.2f} mm across it; the tolerance is a {tolerance.shape}"
    )
    limits = tolerance.translation, tolerance.translation
    _judge_placement(sheet, "translation", tolerance.clause, name, off, found.u_position or 0, limits, "mm", working)


def _check_rotation(sheet: Sheet, rules: RuleSet, name: Face, number: int, found: PressedPlate) -> None:
    drawn = sheet.drawn
    if found.rotation_deg is None:
        sheet.skip("rotation", "assumed_as_drawn", name)
        return
    tolerance = rules.tolerance(drawn.truss)
    limit, unchecked = tolerance.rotation_deg, rules.unchecked_rotation_deg(drawn.truss)
    if limit is None or unchecked is None:
        # Where no angle is stated, a turn is misplacement once it carries a corner past the tolerance.
        limit = unchecked = degrees(asin(min(tolerance.translation / drawn.half_diagonal(number), 1)))
    if own := drawn.joint.rotation_limit_deg:
        limit, unchecked = min(limit, own), min(unchecked, own)
    turn = abs((found.rotation_deg + 90) % 180 - 90)
    working = f"pressed less drawn: {found.rotation_deg:+.2f}°"
    u = found.u_rotation_deg or 0
    _judge_placement(sheet, "rotation", tolerance.clause, name, turn, u, (limit, unchecked), "deg", working)


def _judge_placement(
    sheet: Sheet,
    check: str,
    clause: str,
    name: Face,
    value: float,
    u: float,
    limits: tuple[float, float],
    unit: str,
    working: str,
) -> None:
    """Placement is a "should", so its interval matters only where the plant has made it a "shall"."""
    limit, unchecked = limits
    params: Params = {"value": value, "limit": limit}
    severity: Severity
    code, settle = check, None
    strict = getattr(sheet.drawn.truss.policy, check) == "fail"
    if strict and exceeds(value - u, limit):
        severity, code = "fail", f"{check}_policy"
    elif not sheet.recomputed and exceeds(value, unchecked):
        severity, code, params["limit"] = "hold", f"{check}_unchecked", unchecked
    elif strict and exceeds(value + u, limit):
        severity, code, settle = "hold", f"{check}_policy", Reading(kind="position", joint=sheet.drawn.id, face=name)
        params |= {"value": value + u, "doubt": "yes"}
    elif exceeds(value, limit):
        severity = "note"
    else:
        return
    sheet.find(check, severity, clause, code, params, face=name, settle=settle, unit=unit, working=working)


def check_gaps(sheet: Sheet, rules: RuleSet, lines: dict[Face, Measurement]) -> None:
    """A hidden gap is judged once, and only where neither face shows it, unless it is surely too wide."""
    drawn, gaps = sheet.drawn, [(name, gap) for name, line in lines.items() for gap in line.gaps]
    read = {gap.pair for _, gap in gaps if not gap.hidden}
    for name, gap in gaps:
        limit = rules.gap_limit(drawn, gap.members) if gap.hidden else None
        if not (gap.hidden and gap.pair in read) or (limit is not None and exceeds(gap.narrowest, limit)):
            _check_gap(sheet, rules, name, gap)
            read.add(gap.pair)
    for first, second in (one.members for one in drawn.interfaces if frozenset(one.members) not in read):
        sheet.skip("gap", "gap_not_read")
        if "gap" in drawn.truss.policy.required_readings:
            settle = Reading(kind="gap", joint=drawn.id, face=next(iter(lines)), members=[first, second])
            params: Params = {"first": first, "second": second}
            sheet.find("gap", "hold", "policy", "gap_required", params, members=settle.members, settle=settle)


def _check_gap(sheet: Sheet, rules: RuleSet, name: Face, gap: Gap) -> None:
    limit, u, members = rules.gap_limit(sheet.drawn, gap.members), gap.u or 0, list(gap.members)
    if limit is None:
        sheet.skip("gap", "no_limit")
        return
    interval = f" ({gap.narrowest:.3g} to {gap.widest:.3g})" if gap.narrowest < gap.widest else ""
    clause, working = rules.clauses.gap, f"{gap.width:g}{interval} mm against {limit:g} mm"
    sheet.step("gap", clause, members, name, gap.width, limit, "mm", working)
    if exceeds(gap.widest, limit):
        params: Params = {"first": members[0], "second": members[1], "value": gap.width, "limit": limit, "u": u}
        severity: Severity = "fail" if exceeds(gap.narrowest, limit) else "hold"
        sheet.find(
            "gap",
            severity,
            clause,
            "gap" if severity == "fail" else "gap_doubt",
            params,
            face=name,
            members=members,
            settle=Reading(kind="gap", joint=sheet.drawn.id, face=name, members=members),
            unit="mm",
            working=working,
        )


def _check_counted(sheet: Sheet, rules: RuleSet, name: Face, face: PlatedFace, part: Part) -> None:
    """That the member's teeth could be counted and their embedment read; for a plain block, that it is covered."""
    drawn = sheet.drawn
    if not face.has_plate:
        return
    if not part.carries_load:
        if not face.bite(part.id, part.across)[0] > 0 and face.line.counted_teeth.get(part.id, 0) == 0:
            sheet.find("block", "fail", rules.clauses.block, "block_uncovered", part=part, face=name)
        return
    if not face.can_count(part.id):
        settle = Reading(kind="count", joint=drawn.id, face=name, members=[part.id])
        sheet.find("evidence", "hold", rules.clauses.evidence, "no_slot_pattern", part=part, face=name, settle=settle)
    if part.id not in face.line.embedment:
        sheet.skip("embedment", "embedment_not_read", name)
        if "embedment" in drawn.truss.policy.required_readings:
            settle = Reading(kind="embedment", joint=drawn.id, face=name, members=[part.id])
            sheet.find("embedment", "hold", "policy", "embedment_required", part=part, face=name, settle=settle)


def check_hold_down(sheet: Sheet, on_truss: Sequence[Observation]) -> None:
    """The inspector confirms a drawn hold-down, and that its overstrap is tight."""
    hold_down = sheet.drawn.joint.hold_down
    if not hold_down:
        return
    seen = [*on_truss, *(seen for face in sheet.faces.by_name.values() for seen in face.line.observations)]
    strapped = hold_down.type >= 3 if hold_down.overstrap is None else hold_down.overstrap
    for kind in ("hold_down", "overstrap") if strapped else ("hold_down",):
        if not any(one.kind == kind and one.member in (None, *sheet.drawn.parts) for one in seen):
            settle = Reading(kind="observation", joint=sheet.drawn.id, name=kind)
            params: Params = {"type": hold_down.type, "bolt": hold_down.bolt}
            sheet.find("hold_down", "hold", "TR 44", f"confirm_{kind}", params, settle=settle)


def check_stated_limits(sheet: Sheet) -> None:
    """Embedment, defects and old holes, for standards that leave their limits to the design."""
    drawn, limits = sheet.drawn, sheet.drawn.truss.limits
    for name, face in sheet.faces.by_name.items():
        for member, gap in face.line.embedment.items():
            u = face.line.u_embedment.get(member, 0)
            if limits.embedment is None:
                sheet.skip("embedment", "no_limit")
            elif exceeds(gap + u, limits.embedment):
                certain = exceeds(gap - u, limits.embedment)
                params: Params = {"value": gap if certain else gap + u, "limit": limits.embedment}
                sheet.find(
                    "embedment",
                    "fail" if certain else "hold",
                    "design",
                    "embedment_limit",
                    params if certain else params | {"doubt": "yes"},
                    part=drawn.parts[member],
                    face=name,
                    settle=Reading(kind="embedment", joint=drawn.id, face=name, members=[member]),
                    unit="mm",
                    working=f"{gap:g} ± {u:g} mm against {limits.embedment:g} mm",
                )
        for member in face.line.replated:
            sheet.find("replated", "hold", "design", "old_holes_unvalued", part=drawn.parts[member], face=name)
        for part in drawn.parts.values():
            _check_defect_share(sheet, name, face, part)


def _check_defect_share(sheet: Sheet, name: Face | None, face: PlatedFace, part: Part) -> None:
    defects = [Polygon(defect.outline) for defect in harmful(face.line.defects) if defect.member == part.id]
    limit = sheet.drawn.truss.limits.defect_share
    if limit is None:
        sheet.skip("defects", "no_limit")
    elif defects:
        plated = face.plated_area(part.id)
        spoilt = (union_all(defects) & plated).area
        if plated.area and exceeds(spoilt / plated.area, limit):
            params: Params = {"value": 100 * spoilt / plated.area, "limit": 100 * limit}
            working = f"{spoilt:.0f} mm² of {plated.area:.0f} mm²"
            sheet.find(
                "defects", "fail", "design", "defect_share", params, part=part, face=name, unit="%", working=working
            )
