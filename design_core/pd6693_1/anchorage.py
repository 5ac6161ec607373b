"""Anchorage against the drawing's teeth or area, raised by 19.3 and 19.4, with or without contact (Clause 18)."""

import numpy as np

from design_core.checking import sealed
from design_core.checking.drawn import DrawnJoint, Part
from design_core.checking.mechanics import Demand, after_bearing, check_each_face
from design_core.checking.ruleset import RuleSet
from design_core.checking.sheet import EQUAL, Sheet, exceeds
from design_core.geometry.plates import Floats
from design_core.messages import msg
from design_core.model import Design, Face, Gap, Reading
from design_core.model.result import Params, Severity
from design_core.pd6693_1 import clauses


def carries_floor(design: Design) -> bool:
    return not exceeds(clauses.FLOOR_LOAD, design.floor_load or 0)


def girder_factor(design: Design) -> float:
    return clauses.eccentricity_factor(design.plies) if design.girder else 1.0


def check_anchorage(sheet: Sheet, rules: RuleSet, part: Part) -> None:
    stated = sheet.drawn.stated_teeth(part)
    sheet.made.add(("grip", part.id))
    if sealed.stands_in(sheet.drawn, part):
        sealed.check_bound(sheet, rules, part, "17")
        _check_contact(sheet, part, sealed.bounds(sheet.drawn, rules)[part.id].teeth, 1.0)
        return
    if stated is None:
        sheet.find("teeth", "hold", "17", "no_required", part=part)
        return
    factor = 1.0 if sheet.drawn.design.required_includes_factors else force_factor(sheet.drawn, part)
    source = msg("{stated:.4g} required by the drawing", stated=stated)
    if factor > 1:
        source = msg(
            "{stated:.4g} required by the drawing × {factor:.3g} for 19.3 and 19.4", stated=stated, factor=factor
        )
    check_each_face(sheet, part, "17", stated * factor, source)
    _check_contact(sheet, part, stated, factor)


def force_factor(drawn: DrawnJoint, part: Part) -> float:
    """How much larger 19.3 and 19.4 make a member's force. 16.2 gives the steel no k_sys to set against it."""
    design = drawn.design
    floor = clauses.FLOOR_FACTOR if carries_floor(design) and not drawn.splice_line(part) else 1.0
    k_e = girder_factor(design) if part.member.is_chord else 1.0
    if not part.ultimate:
        return floor * (k_e if drawn.kind == "web" else 1.0)
    along, across = part.ultimate.forces @ part.along, part.ultimate.forces @ part.across
    return floor * _largest_ratio(np.hypot(along, k_e * across), np.hypot(along, across))


def _largest_ratio(after: Floats, before: Floats) -> float:
    """Load durations are not known here, so any case may be the one that governs."""
    loaded = before > EQUAL
    return float((after[loaded] / before[loaded]).max(initial=1.0))


def _check_contact(sheet: Sheet, part: Part, stated: float, factor: float) -> None:
    others = _bears_on(sheet.drawn, part)
    gaps = [
        (name, gap)
        for name, face in sheet.faces.by_name.items()
        for gap in face.line.gaps
        if part.id in gap.pair and gap.pair - {part.id} <= others and not _bears(gap, +1)
    ]
    if not gaps:
        return
    lost = [(name, gap) for name, gap in gaps if not _bears(gap, -1)]
    name, gap = (lost or gaps)[0]
    without, is_stated = _teeth_without_contact(part, stated)
    params: Params = {"first": gap.members[0], "second": gap.members[1], "value": gap.width}
    params |= {"limit": clauses.CONTACT_MAX_GAP, "mean": clauses.CONTACT_MEAN_GAP}
    working = msg("widest {width_mm:g} mm against {limit_mm:g}", width_mm=gap.width, limit_mm=clauses.CONTACT_MAX_GAP)
    if gap.mean is not None:
        working = msg(
            "{widest}, mean {mean_mm:g} mm against {limit_mm:g}",
            widest=working,
            mean_mm=gap.mean,
            limit_mm=clauses.CONTACT_MEAN_GAP,
        )

    def find(severity: Severity, code: str, settle: Reading | None = None) -> None:
        sheet.find(
            "gap",
            severity,
            "18",
            code,
            params,
            face=name,
            members=list(gap.members),
            settle=settle,
            unit="mm",
            working=working,
        )

    if not lost:
        teeth = float(sheet.faces.least(lambda face: face.count(part.id)).min())
        if without is None or exceeds(without * factor, teeth):
            find("hold", "contact_doubt", _settling(sheet, name, gap))
    elif without is None:
        find("hold", "contact_unchecked")
    else:
        find("note", "contact_lost")
        source = msg("{without:.4g} without contact pressure", without=without * factor)
        # A number scaled from the drawing's is an upper estimate, so falling short of it is for the engineer.
        code = "teeth_required" if is_stated else "teeth_without_contact"
        check_each_face(sheet, part, "18", without * factor, source, code, "fail" if is_stated else "hold")


def _bears_on(drawn: DrawnJoint, part: Part) -> set[str]:
    """The members that it may press on. With no forces that is all of them, but across a bottom chord's splice."""
    normals = [contact.normal for contact in part.bearings]
    contacts = [c for c in part.contacts if any(c.normal @ normal > 1 - 1e-6 for normal in normals)]
    if part.ultimate:
        size = Demand(part.ultimate.cases, part.ultimate.forces).size
        return {c.other.id for c in contacts if (part.ultimate.forces @ c.normal > 1e-3 * size + EQUAL).any()}
    in_tension = part.member.role == "bottom_chord" and drawn.splice_line(part)
    return set() if in_tension else {contact.other.id for contact in contacts}


def _bears(gap: Gap, lean: int) -> bool:
    """Whether contact pressure holds, at the wide (+1) or the narrow (-1) end of what is known of the gap."""
    u = (gap.widest if lean > 0 else gap.narrowest) - gap.width
    mean = gap.mean if gap.mean is not None else gap.width if lean > 0 else 0.0
    return not (exceeds(gap.width + u, clauses.CONTACT_MAX_GAP) or exceeds(mean + u, clauses.CONTACT_MEAN_GAP))


def _settling(sheet: Sheet, face: Face | None, gap: Gap) -> Reading:
    widest_in_doubt = exceeds(gap.widest, clauses.CONTACT_MAX_GAP)
    return Reading(
        kind="gap" if widest_in_doubt else "gap_mean", joint=sheet.drawn.id, face=face, members=list(gap.members)
    )


def _teeth_without_contact(part: Part, stated: float) -> tuple[float | None, bool]:
    """The number, and whether the drawing states it."""
    if part.demand.required_without_contact is not None:
        return part.demand.required_without_contact, True
    if not part.ultimate:
        return None, False
    reduced = after_bearing(part, part.ultimate, clauses.SHARE_LEFT_BY_CONTACT).size
    full = np.resize(Demand(part.ultimate.cases, part.ultimate.forces).size, len(reduced))
    return stated * _largest_ratio(full, reduced), False
