"""AS 1720.5 as a rule set."""

import re

from design_core.as1720_5 import clauses, teeth, timber
from design_core.checking.drawn import DrawnJoint, Truss
from design_core.checking.faults import check_thickness
from design_core.checking.mechanics import acute, hold_unless_designed
from design_core.checking.ruleset import Clauses, RuleSet, TrussSheet
from design_core.checking.sections import check_sections
from design_core.checking.sheet import Sheet, exceeds
from design_core.checking.steel import Steel
from design_core.checking.teeth import PlatedFace, ToothRules
from design_core.checking.whole import check_moisture_elsewhere
from design_core.checking.workmanship import check_stated_limits
from design_core.model import Design, Measurement, Tolerance


class As1720(RuleSet):
    name = "AS 1720.5"
    named_by = r"1720"
    clauses = Clauses(evidence="5.2.1", plate="design")

    def tolerance(self, truss: Truss) -> Tolerance:
        turn = truss.limits.rotation_deg
        return Tolerance(shape="circle", translation=clauses.MISPLACEMENT, rotation_deg=turn, clause="5.2.3.2(d)")

    def tooth_rules(self, drawn: DrawnJoint) -> ToothRules:
        return ToothRules(clauses.END_DISTANCE, clauses.EDGE_DISTANCE)

    def check_strength(self, sheet: Sheet) -> None:
        drawn, phi = sheet.drawn, sheet.drawn.design.factors.phi_steel
        as_drawn = PlatedFace.measured(
            drawn, self.tooth_rules(drawn), Measurement(joint=drawn.id, face="front"), doubt=False
        )
        steel = Steel(sheet, phi) if phi else None
        for part in drawn.loaded_parts:
            teeth.check_teeth(sheet, self, part)
            if steel:
                steel.check(part, "5.2.1")
            else:
                sheet.unrun("steel", "no_factors", part)
                hold_unless_designed(sheet, part, "steel", "5.2.1")
            if "moment" in self.needs(drawn, part):
                sheet.unrun("moment", "other_standard", part)
            timber.check_tension(sheet, part)
            timber.check_across_grain(sheet, part, as_drawn)
        if drawn.kind == "heel":
            timber.check_heel(sheet, as_drawn, steel)
        if steel:
            check_sections(sheet, steel, "5.2.1")

    def check_workmanship(self, sheet: Sheet) -> None:
        check_stated_limits(sheet)

    def check_whole(self, truss: Truss, sheet: TrussSheet) -> None:
        """Outside the scope of 1.1 a drawing fails; a truss built to it is for the engineer, not the crew."""
        design = truss.design
        tops = [float(acute(member.grain_deg)) for member in design.members if member.role == "top_chord"]
        if design.spacing is None:
            sheet.unchecked.append(("scope", "no_spacing", ""))
        # J1 to J6 are the groups of unseasoned timber.
        unseasoned = all(re.fullmatch(r"J\d", member.tooth_group or "") for member in design.members)
        check_moisture_elsewhere(truss, sheet, designed_wet=unseasoned)
        _check_factors(design, sheet)
        check_thickness(truss, sheet, "design")
        if design.loading and design.loading.wet_service and not (unseasoned or design.sealed):
            sheet.void("scope", "3.4.2.2", "scope_wet_service")
        if not sheet.as_built:
            sheet.unchecked += [(name, "other_standard", "") for name in ("member_strength", "deflections")]
        for code, value, limit, unit in (
            ("scope_pitch", max(tops, default=0.0), clauses.MAX_PITCH_DEG, "deg"),
            ("scope_span", truss.span, clauses.MAX_SPAN, "mm"),
            ("scope_spacing", design.spacing or 0.0, clauses.MAX_SPACING, "mm"),
        ):
            if exceeds(value, limit):
                sheet.void("scope", "1.1", code, {"value": value, "limit": limit}, unit=unit)


def _check_factors(design: Design, sheet: TrussSheet) -> None:
    """No capacity factor raises a capacity, and a case's own k1 may not pass the table's for its action."""
    factors = [(name, getattr(design.factors, name), 1.0) for name in ("phi_teeth", "phi_steel", "phi_timber")]
    factors += [(f"k1 ({name})", c.k1, clauses.K1[c.action or "wind"]) for name, c in design.load_cases.items()]
    for name, value, limit in factors:
        if exceeds(value or 0, limit):
            sheet.void("factors", "5.2.3.2", "factor_too_high", {"factor": name, "value": value, "limit": limit})
