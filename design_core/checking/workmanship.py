"""Checks on the faces as measured that read alike under every standard: blocks, embedment, defects, hand findings."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely

from design_core.checking import unstated
from design_core.checking.drawn import Part
from design_core.checking.patterns import SAME_DENSITY
from design_core.checking.placement import check_plates
from design_core.checking.ruleset import RuleSet
from design_core.checking.sheet import Sheet, exceeds
from design_core.checking.teeth import PlatedFace, harmful
from design_core.geometry.wood import FURTHEST_OFF_LINE
from design_core.messages import msg
from design_core.model import Face, Measurement, Observation, Reading
from design_core.model.result import Params, Severity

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
    "ply_nailing": "plies",
}


class _StatedLimit(NamedTuple):
    check: str
    code: str
    unit: str
    settled_by: Literal["embedment", "photo"]


_EMBEDMENT = _StatedLimit("embedment", "embedment_limit", "mm", "embedment")
_DEFECTS = _StatedLimit("defects", "defect_share", "%", "photo")


def observation_clause(rules: RuleSet, kind: str) -> str:
    clauses = rules.clauses
    by_check = {"lumber": clauses.lumber, "plate": clauses.plate, "block": clauses.block, "hold_down": "TR 44"}
    return clauses.splits if kind == "splits" else by_check.get(OBSERVATION_CHECKS[kind], clauses.plies)


def check_face(sheet: Sheet, rules: RuleSet, name: Face, face: PlatedFace) -> None:
    check_plates(sheet, rules, name, face)
    if twins := ", ".join(face.line.twins):
        sheet.find("evidence", "note", rules.clauses.evidence, "may_be_twin", {"twins": twins}, face=name)
    for part in sheet.drawn.parts.values():
        _check_counted(sheet, rules, name, face, part)
        _check_attached(sheet, rules, name, face, part)
    for defect in harmful(face.line.defects):
        wood = shapely.polygons(sheet.drawn.parts[defect.member].member.outline)
        # The camera finds a defect on the member as built, which may lie off its drawn line.
        slack = FURTHEST_OFF_LINE if face.line.members else 0
        if not shapely.dwithin(wood, shapely.polygons(defect.outline), slack):
            part = sheet.drawn.parts[defect.member]
            sheet.find("evidence", "hold", rules.clauses.evidence, "defect_elsewhere", part=part, face=name)


def check_one_pattern(sheet: Sheet, rules: RuleSet) -> None:
    """Where the photos supply the pattern, two faces that show different ones cannot both have the drawn plate."""
    for plates in zip(*(face.pressed for face in sheet.faces.by_name.values()), strict=True):
        areas = [plate.pattern.area_per_tooth for plate in plates if plate.pattern and plate.present]
        if areas and max(areas) > SAME_DENSITY * min(areas):
            sheet.find("plate", "hold", rules.clauses.plate, "patterns_differ")


def check_observations(sheet: Sheet, rules: RuleSet, lines: dict[Face, Measurement]) -> None:
    for name, line in lines.items():
        for seen in line.observations:
            if not seen.ok:
                check, part = OBSERVATION_CHECKS[seen.kind], sheet.drawn.parts.get(seen.member or "")
                clause, params = observation_clause(rules, seen.kind), observation_params(seen)
                sheet.find(check, "fail", clause, f"found_{seen.kind}", params, part=part, face=name)


def observation_params(seen: Observation) -> Params:
    return {"note": seen.note} if seen.note else {}


def _check_counted(sheet: Sheet, rules: RuleSet, name: Face, face: PlatedFace, part: Part) -> None:
    """That the member's embedment was read; for a plain block, that it is covered."""
    drawn = sheet.drawn
    if not face.has_plate:
        return
    if not part.carries_load:
        covered = face.bite(part.id, part.across) > 0
        if not covered.all() and face.line.counted_teeth.get(part.id, 0) == 0:
            severity: Severity = "hold" if covered.any() else "fail"
            doubt = Params(doubt="yes") if covered.any() else Params()
            count = Reading(kind="count", joint=drawn.id, face=name, members=[part.id])
            clause = rules.clauses.block
            sheet.find("block", severity, clause, "block_uncovered", doubt, part=part, face=name, settle=count)
        return
    if part.id not in face.line.embedment:
        sheet.skip("embedment", "embedment_not_read", name)
        if "embedment" in drawn.truss.policy.required_readings:
            settle = Reading(kind="embedment", joint=drawn.id, face=name, members=[part.id])
            sheet.find("embedment", "hold", "policy", "embedment_required", part=part, face=name, settle=settle)


def _check_attached(sheet: Sheet, rules: RuleSet, name: Face, face: PlatedFace, part: Part) -> None:
    """A design that asks no teeth of a member does not mean that it may hang loose."""
    figures = sheet.figures.get(part.id)
    if not figures or figures.bound or figures.required_teeth is None or figures.required_teeth.max() >= 1:
        return
    if face.has_plate and not face.count(part.id).any():
        as_drawn = PlatedFace.measured(sheet.drawn, face.rules, Measurement(joint=sheet.drawn.id, face=name))
        if as_drawn.count(part.id).any():
            sheet.find("teeth", "hold", rules.clauses.evidence, "no_teeth", part=part, face=name)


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
                if not exceeds(unstated.EMBEDMENT, gap + u):
                    feeler = Reading(kind="embedment", joint=drawn.id, face=name, members=[member])
                    whose: Params = {"member": member, "role": drawn.parts[member].member.role}
                    # At the limit itself TPIC already takes teeth away.
                    interval, limit = (gap - u + 1e-5, gap, gap + u), unstated.EMBEDMENT
                    unstated.refer(sheet, "embedment", "embedment_unstated", whose, interval, limit, feeler)
            elif exceeds(gap + u, limits.embedment):
                certain = exceeds(gap - u, limits.embedment)
                params: Params = {"value": gap if certain else gap + u, "limit": limits.embedment}
                working = msg(
                    "{gap_mm:g} ± {u_mm:g} mm against {embedment_mm:g} mm",
                    gap_mm=gap,
                    u_mm=u,
                    embedment_mm=limits.embedment,
                )
                _over_stated_limit(sheet, _EMBEDMENT, drawn.parts[member], name, params, working, certain=certain)
        for member in face.line.replated:
            sheet.find("replated", "hold", "design", "old_holes_unvalued", part=drawn.parts[member], face=name)
        for part in drawn.parts.values():
            _check_defect_share(sheet, name, face, part)


def _check_defect_share(sheet: Sheet, name: Face | None, face: PlatedFace, part: Part) -> None:
    defects = [defect for defect in harmful(face.line.defects) if defect.member == part.id]
    limit = sheet.drawn.truss.limits.defect_share
    if limit is None:
        sheet.skip("defects", "no_limit")
    if limit is None or not defects:
        return
    most, plated = face.share_under(part.id, [defect.outline for defect in defects])
    least, _ = face.share_under(part.id, [defect.outline for defect in defects if not defect.doubtful])
    sure = exceeds((least / np.maximum(plated, 1)).min(), limit)
    shares = (least if sure else most) / np.maximum(plated, 1)
    pose = 0 if sure else int(shares.argmax())
    if exceeds(shares[pose], limit):
        params: Params = {"value": 100 * float(shares[pose]), "limit": 100 * limit}
        working = msg(
            "{taken_mm2:.0f} mm² of {plated_mm2:.0f} mm²",
            taken_mm2=shares[pose] * plated[pose],
            plated_mm2=plated[pose],
        )
        _over_stated_limit(sheet, _DEFECTS, part, name, params, working, certain=sure)


def _over_stated_limit(
    sheet: Sheet, rule: _StatedLimit, part: Part, face: Face | None, params: Params, working: str, *, certain: bool
) -> None:
    """A fail where the whole interval is over it, and otherwise a hold."""
    sheet.find(
        rule.check,
        "fail" if certain else "hold",
        "design",
        rule.code,
        params if certain else params | {"doubt": "yes"},
        part=part,
        face=face,
        settle=Reading(kind=rule.settled_by, joint=sheet.drawn.id, face=face, members=[part.id]),
        unit=rule.unit,
        working=working,
    )
