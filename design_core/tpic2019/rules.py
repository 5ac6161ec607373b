"""TPIC 2019 as a rule set."""

import numpy as np

from design_core.checking.drawn import DrawnJoint, Part, Truss
from design_core.checking.pressed import SAME_SIZE
from design_core.checking.ruleset import Clauses, RuleSet, TrussSheet
from design_core.checking.sections import check_sections
from design_core.checking.sheet import Sheet, exceeds, finding
from design_core.checking.steel import Steel
from design_core.checking.teeth import ToothRules
from design_core.geometry import axes
from design_core.messages import msg
from design_core.model import Design, InputError, Tolerance
from design_core.model.result import Params
from design_core.tpic2019 import clauses, grip, lumber, splices
from design_core.tpic2019.bracing import check_bracing
from design_core.tpic2019.contents import check_contents
from design_core.tpic2019.heel_details import check_heels
from design_core.tpic2019.plies import check_plies
from design_core.tpic2019.scope import check_scope
from design_core.tpic2019.splice_places import check_splice_places
from design_core.tpic2019.supports import check_support
from design_core.tpic2019.top_bearing import check_top_bearings

_OF_THE_DRAWING = (
    check_scope,
    check_splice_places,
    check_heels,
    check_top_bearings,
    check_plies,
    check_bracing,
    check_contents,
)
_ON_EDGE = Tolerance(shape="square", translation=6.4, rotation_deg=5.0, clause="G.4.2.1.1")
_ON_FLAT = Tolerance(shape="square", translation=3.2, rotation_deg=1.0, clause="G.4.2.1.2")


class Tpic2019(RuleSet):
    name = "TPIC 2019"
    named_by = r"(?<![a-z])TPIC(?![a-z])"
    one_face_share = clauses.ONE_FACE_SHARE
    clauses = Clauses(
        evidence="G.4.1.4",
        plate="G.3.2.1",
        block="G.4.2.3",
        gap="G.5.1",
        dimension="G.5.2",
        lumber="G.3.1.1",
        splits="G.3.1.2",
        inside="G.4.2.1.3",
        plies="6.7.4.2",
    )

    def require_usable(self, design: Design) -> None:
        for name, case in design.load_cases.items():
            if case.limit_state == "ultimate" and case.K_D is None:
                raise InputError(
                    msg("design: load_cases.{name}.K_D: is missing, and an ultimate case needs it", name=name)
                )

    def tolerance(self, truss: Truss) -> Tolerance:
        return _ON_FLAT if truss.design.lumber == "on_flat" else _ON_EDGE

    def swept_rotation_deg(self, truss: Truss) -> float:
        return 0.0 if truss.design.lumber == "on_flat" else 5.0

    def unchecked_rotation_deg(self, truss: Truss) -> float:
        return 5.0

    def tooth_rules(self, drawn: DrawnJoint) -> ToothRules:
        distances = 0.0, 0.0
        if drawn.area_method == "net" and not drawn.has_heel_allowances:
            distances = clauses.end_and_edge_distances(max(kind.tooth_length or 0 for kind in drawn.plate_types))
        return ToothRules(*distances, clauses.embedment_effectiveness, clauses.OLD_HOLES_SHARE)

    def gap_limit(self, drawn: DrawnJoint, pair: tuple[str, str]) -> float:
        kind, roles = drawn.kind, {drawn.parts[name].member.role for name in pair}
        butted = kind in ("pitch_break", "splice") and roles <= {"top_chord", "bottom_chord"}
        if kind == "web" and roles in ({"top_chord"}, {"bottom_chord"}):  # a splice or peak by another name
            butted = all(any(c.is_cut and c.other.id in pair for c in drawn.parts[name].contacts) for name in pair)
        return clauses.gap_limit(
            chords_in_compression=butted and (kind == "pitch_break" or splices.is_in_compression(drawn))
        )

    def embedment_limit(self, truss: Truss) -> float:
        return clauses.FULL_EMBEDMENT

    def dimension_limit(self, truss: Truss, name: str, drawn: float) -> float:
        return clauses.dimension_limit(name, drawn)

    def sealed_share(self, truss: Truss) -> float | None:
        if self.sealed_elsewhere(truss.design):
            return None
        return 0.95 if truss.design.lumber == "on_flat" else 0.90

    def needs(self, drawn: DrawnJoint, part: Part) -> set[str]:
        return super().needs(drawn, part) | ({"slip"} if part.service else set())

    def check_strength(self, sheet: Sheet) -> None:
        drawn, chord_scale = sheet.drawn, grip.heel_cut_scale(sheet.drawn)
        factor = clauses.PHI_STEEL * drawn.design.factors.K_F
        steel = Steel(sheet, factor, lambda part: chord_scale if part.member.is_chord else 1.0, splices.effective_width)
        grips = grip.JointGrips(sheet, chord_scale)
        for part in drawn.loaded_parts:
            grip.check_teeth(sheet, self, part, grips)
            grip.check_slip(sheet, part, grips)
            steel.check(part, "7.5.8.2" if drawn.splice_line(part) else "7.5.4")
            splices.check_moment(sheet, part, steel)
            lumber.check_splitting(sheet, part)
            lumber.check_net_section(sheet, part)
            lumber.check_minimum_bite(sheet, part)
        check_sections(sheet, steel, "7.5.1")
        check_support(sheet, steel)
        splices.check_plate_width(sheet)

    def check_workmanship(self, sheet: Sheet) -> None:
        """Embedment and old holes are judged through the teeth that they cost, and noted here."""
        for name, face in sheet.faces.by_name.items():
            for member, gap in face.line.embedment.items():
                if (share := clauses.embedment_effectiveness(gap)) < 1:
                    params: Params = {"value": gap, "limit": clauses.FULL_EMBEDMENT, "share": 100 * share}
                    part, working = (
                        sheet.drawn.parts[member],
                        msg("Table G.4.1.6 gives {share:.0f}% at {gap_mm:g} mm", share=100 * share, gap_mm=gap),
                    )
                    sheet.find(
                        "embedment",
                        "note",
                        "G.4.1.6",
                        "embedment",
                        params,
                        part=part,
                        face=name,
                        unit="mm",
                        working=working,
                    )
            for member in face.line.replated:
                sheet.find("replated", "note", "G.4.1.3", "old_holes", part=sheet.drawn.parts[member], face=name)
        _check_opposite(sheet, 2 * self.tolerance(sheet.drawn.truss).translation)

    def check_whole(self, truss: Truss, sheet: TrussSheet) -> None:
        moisture, long_span = truss.moisture_percent, grip.is_long_span(truss)
        if moisture is not None and exceeds(moisture, clauses.DRY_LUMBER_PERCENT):
            params: Params = {"value": moisture, "limit": clauses.DRY_LUMBER_PERCENT, "k_sf": grip.k_sf(truss)}
            if long_span:
                sheet.findings.append(finding("moisture", "fail", "6.7.7.1", "wet_long_span", params, unit="%"))
            else:
                sheet.findings.append(finding("moisture", "note", "7.3.2.2", "wet_lumber", params, unit="%"))
        for check in _OF_THE_DRAWING:
            check(truss, sheet)


def _check_opposite(sheet: Sheet, limit: float) -> None:
    """7.1.4. Each face is recomputed with its own plate where it lies, so a difference is only noted."""
    faces = list(sheet.faces.by_name.values())
    for number, drawn in enumerate(sheet.drawn.joint.plates if len(faces) == 2 else ()):
        if not all(face.pressed[number].present for face in faces):
            continue
        front, back = (face.poses[number].plate for face in faces)
        apart = float(abs(axes(drawn.angle_deg) @ np.subtract(front.centre, back.centre)).max())
        if exceeds(max(abs(front.width - back.width), abs(front.length - back.length)), 2 * SAME_SIZE):
            sheet.find("opposite", "note", "7.1.4", "plates_unlike")
        elif exceeds(apart, limit):
            sheet.find("opposite", "note", "7.1.4", "plates_apart", {"value": apart, "limit": limit}, unit="mm")
