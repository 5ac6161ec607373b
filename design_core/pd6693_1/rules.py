"""PD 6693-1 as a rule set. Plate strengths belong to EN 1995-1-1, so the drawing's teeth or area stand in."""

import numpy as np

from design_core.checking.drawn import DrawnJoint, Part, Truss
from design_core.checking.faults import check_thickness
from design_core.checking.mechanics import acute, check_at_least, check_force, pull_across_grain
from design_core.checking.ruleset import Clauses, RuleSet, TrussSheet
from design_core.checking.sections import check_sections
from design_core.checking.sheet import Sheet, Working, exceeds, finding
from design_core.checking.steel import Steel
from design_core.checking.teeth import PlatedFace, ToothRules
from design_core.checking.whole import check_moisture_elsewhere
from design_core.checking.workmanship import check_stated_limits
from design_core.geometry.plates import Floats
from design_core.messages import msg
from design_core.model import Tolerance
from design_core.model.result import Params, Severity
from design_core.pd6693_1 import anchorage, clauses
from design_core.pd6693_1.handling import check_handling


class Pd6693(RuleSet):
    name = "PD 6693-1"
    named_by = r"6693"
    # Clause 18 itself provides for gaps over 3 mm.
    unstated_gap = 2 * clauses.CONTACT_MAX_GAP
    clauses = Clauses(evidence="17", plate="design")

    def tolerance(self, truss: Truss) -> Tolerance:
        return Tolerance(
            shape="square", translation=clauses.MISALIGNMENT, rotation_deg=truss.limits.rotation_deg, clause="17"
        )

    def tooth_rules(self, drawn: DrawnJoint) -> ToothRules:
        limits = drawn.truss.limits
        return ToothRules(limits.end_distance or 0, limits.edge_distance or 0)

    def check_strength(self, sheet: Sheet) -> None:
        drawn, limits = sheet.drawn, sheet.drawn.truss.limits
        # Anchorage rests on the drawing's number, which holds only where the designer checked the plate.
        sheet.recomputed = False
        gamma = drawn.design.factors.gamma_M_steel
        steel = Steel(sheet, 1 / gamma, lambda part: anchorage.force_factor(drawn, part)) if gamma else None
        if limits.end_distance is None or limits.edge_distance is None:
            sheet.skip("edge_distance", "no_limit")
        for part in drawn.loaded_parts:
            anchorage.check_anchorage(sheet, self, part)
            if steel:
                steel.check(part, "16.2")
            else:
                sheet.unrun("steel", "no_factors", part)
            if "moment" in self.needs(drawn, part):
                sheet.unrun("moment", "other_standard", part)
            if part.member.is_chord:
                _check_chord(sheet, part)
            if part.member.finger_jointed and not drawn.design.finger_joints_tested:
                sheet.find("finger_joint", "fail", "16.1", "finger_joint", part=part)
        if steel:
            check_sections(sheet, steel, "16.2")
            sheet.skip("plate_compression", "other_standard")
        _check_splice_length(sheet)

    def check_workmanship(self, sheet: Sheet) -> None:
        check_stated_limits(sheet)
        if sheet.drawn.design.finger_joints_tested:
            return
        for name, face in sheet.faces.by_name.items():
            for defect in (defect for defect in face.line.defects if "finger" in defect.kind.lower()):
                under = face.share_under(defect.member, [defect.outline])[0] > 0
                if under.any():
                    part = sheet.drawn.parts[defect.member]
                    severity: Severity = "fail" if under.all() and not defect.doubtful else "hold"
                    sheet.find("finger_joint", severity, "16.1", "finger_joint", part=part, face=name)

    def check_whole(self, truss: Truss, sheet: TrussSheet) -> None:
        design = truss.design
        if design.girder and design.plies > clauses.MOST_PLIES:
            params: Params = {"value": design.plies, "limit": clauses.MOST_PLIES}
            sheet.findings.append(finding("scope", "hold", "19.3", "girder_plies", params))
        elif design.plies > clauses.MOST_PLIES_OF_ANY_TRUSS:
            params = {"value": design.plies, "limit": clauses.MOST_PLIES_OF_ANY_TRUSS}
            sheet.void("scope", "9.3", "plies_no_thickness", params)
        if design.loading and design.loading.wet_service and not design.sealed:
            sheet.void("scope", "design", "wet_service_unsealed")
        check_moisture_elsewhere(truss, sheet)
        check_handling(truss, sheet)
        check_thickness(truss, sheet, "design")
        if not sheet.as_built:
            sheet.unchecked += [("member_strength", "other_standard", ""), ("bracing", "not_in_a_design", "")]


def _check_chord(sheet: Sheet, part: Part) -> None:
    drawn, design = sheet.drawn, sheet.drawn.design
    pulled = drawn.kind == "web"
    if part.ultimate:
        pulls = pull_across_grain(part) * anchorage.girder_factor(design)
        pulled = exceeds(pulls.max(), 1e-3 * np.abs(part.ultimate.forces).max())
        if anchorage.carries_floor(design) and not drawn.splice_line(part):
            pulls = pulls * clauses.FLOOR_FACTOR
        if pulled:
            check_force(sheet, ("splitting", "splitting_force", "19.3"), part, pulls, part.demand.splitting_capacity)
    elif pulled:
        sheet.skip("splitting", "no_forces")
    if anchorage.carries_floor(design) or (design.girder and pulled):
        names = "bite", "half_depth_bite", "19.4" if anchorage.carries_floor(design) else "19.3"
        working = Working(msg("0.5 × {depth_mm:g} mm", depth_mm=part.member.depth))
        check_at_least(sheet, names, part, lambda face: face.bite(part.id, part.across), part.member.depth / 2, working)


def _check_splice_length(sheet: Sheet) -> None:
    chords = [part.member for part in sheet.drawn.chords if sheet.drawn.splice_line(part)]
    if not chords:
        return
    chord = max(chords, key=lambda member: member.depth)

    def length(face: PlatedFace) -> Floats:
        lengthwise = acute(face.angles_deg - chord.grain_deg) < 45
        sides = np.where(lengthwise, [p.plate.length for p in face.poses], [p.plate.width for p in face.poses])
        return np.asarray((sides * face.present).max(axis=1))

    needed, working = (
        clauses.shortest_splice_plate(chord.depth),
        Working(msg("0.8 × {depth_mm:g} + {more_mm} mm", depth_mm=chord.depth, more_mm=80)),
    )
    check_at_least(sheet, ("splice", "splice_length", "19.5"), None, length, needed, working, sheet.detailing)
