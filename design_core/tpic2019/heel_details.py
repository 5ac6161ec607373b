"""The drawing of a heel: a girder's scarf (6.7.4.1.1), short cantilevers and reinforcement (Appendix B)."""

from dataclasses import dataclass

import numpy as np
import shapely

from design_core.checking.drawn import DrawnJoint, Part, Truss
from design_core.checking.mechanics import acute, acute_one, bearing_under, by_name, depth_at, inside_face
from design_core.checking.panels import panel_points
from design_core.checking.ruleset import TrussSheet
from design_core.checking.sheet import exceeds, stress_index
from design_core.checking.steel import shear_value
from design_core.geometry import plate_outline, shared_segments
from design_core.geometry.outlines import extent
from design_core.messages import counted, msg
from design_core.model import Bearing, DrawnPlate, Member
from design_core.model.result import Params
from design_core.tpic2019 import clauses
from design_core.tpic2019.grip import k_d, k_sf

NO_CANTILEVER, LONGEST_CANTILEVER, CANTILEVER_SHARE = 12.7, 1372.0, 0.25
TIE_PLATE_SHARE, ONE_PLATE_FACTOR, LARGEST_REINFORCEMENT = 0.2, 1.2, 184.0


@dataclass(frozen=True)
class _Heel:
    drawn: DrawnJoint
    top: Part
    bottom: Part
    sheet: TrussSheet

    def broke(self, clause: str, code: str, value: float, limit: float, unit: str = "mm", working: str = "") -> None:
        params: Params = {"joint": self.drawn.id, "value": value, "limit": limit}
        self.sheet.detail("detailing", clause, code, params, unit=unit, working=working)

    def contact(self, part: Part, other: Part) -> float:
        """On plan."""
        lines = [self.drawn.lines[c.line] for c in part.contacts if c.other.id == other.id]
        return sum(abs(line.end[0] - line.start[0]) for line in lines)


def check_heels(truss: Truss, sheet: TrussSheet) -> None:
    cantilevers = []
    for drawn in (drawn for drawn in truss.joints.values() if drawn.kind == "heel"):
        roles = {chord.member.role: chord for chord in reversed(drawn.chords)}
        if len(roles) < 2:
            continue
        heel, bearing = _Heel(drawn, roles["top_chord"], roles["bottom_chord"], sheet), bearing_under(drawn)
        added = _reinforcement(heel)
        if added:
            _check_reinforcement(heel, *added)
        if bearing and truss.design.girder:
            _check_scarf(heel, bearing)
        if bearing and (cantilever := _short_cantilever(heel, bearing)):
            cantilevers.append((heel, cantilever))
            _check_cantilever(heel, bearing, cantilever, added)
    places = [bearing.x for bearing in truss.design.bearings if bearing.holds == "vertical"]
    total = sum(length for _, length in cantilevers)
    if cantilevers and len(places) > 1 and exceeds(total, most := CANTILEVER_SHARE * (max(places) - min(places))):
        cantilevers[0][0].broke("B.1", "cantilevers_too_long", total, most)


def _check_scarf(heel: _Heel, bearing: Bearing) -> None:
    chord = heel.bottom.member
    left = depth_at(chord, inside_face(bearing, heel.bottom))
    needed = clauses.girder_heel_depth(chord.depth, composite=bool(chord.strength and chord.strength.composite))
    if exceeds(min(needed, chord.depth - 1), left):
        heel.broke("6.7.4.1.1", "heel_depth", left, needed)


def _reinforcement(heel: _Heel) -> tuple[Part, Part, bool] | None:
    """The member that lies along one chord and meets the other; that chord; and whether it is a mere wedge."""
    for part in heel.drawn.parts.values():
        along_each = [heel.contact(part, chord) for chord in (heel.top, heel.bottom)]
        if part.id in (heel.top.id, heel.bottom.id) or not min(along_each):
            continue
        for chord in heel.top, heel.bottom:
            if acute_one(part.member.grain_deg - chord.member.grain_deg) < 5:
                return part, chord, min(along_each) > 0.8 * max(along_each)
    return None


def _short_cantilever(heel: _Heel, bearing: Bearing) -> float:
    """From the end of the bottom chord to the bearing's outer face. A bearing under a panel point makes none."""
    inward = np.sign(heel.bottom.along[0])
    length = float(inward * bearing.x - bearing.width / 2 - min(inward * x for x, _ in heel.bottom.member.outline))
    if not exceeds(length, NO_CANTILEVER):
        return 0.0
    points = [point for point in panel_points(heel.drawn.truss, "bottom_chord") if point.drawn.id != heel.drawn.id]
    reach = bearing.width / 2
    return 0.0 if any(point.left - reach <= bearing.x <= point.right + reach for point in points) else length


def _check_cantilever(heel: _Heel, bearing: Bearing, length: float, added: tuple[Part, Part, bool] | None) -> None:
    scarf = heel.contact(heel.bottom, heel.top)
    working: str
    if not added:
        clause, most, working = (
            "B.2.2",
            scarf - bearing.width + 12.7,
            msg("S {s_mm:.0f} - L_b {bearing_mm:g} + {more_mm}", s_mm=scarf, bearing_mm=bearing.width, more_mm=12.7),
        )
    elif added[2]:
        clause, most, working = "B.2.3", scarf + 89, msg("S_1 {s_mm:.0f} + {more_mm}", s_mm=scarf, more_mm=89)
    else:
        second = heel.contact(added[0], heel.bottom if added[1] is heel.top else heel.top)
        clause, most = "B.2.4", scarf + second - (bearing.width + 12.7)
        working = msg(
            "S_1 {s1_mm:.0f} + S_2 {s2_mm:.0f} - (L_b {bearing_mm:g} + {more_mm})",
            s1_mm=scarf,
            s2_mm=second,
            bearing_mm=bearing.width,
            more_mm=12.7,
        )
    if most > LONGEST_CANTILEVER:
        clause, most, working = "B.1", LONGEST_CANTILEVER, ""
    if exceeds(length, most):
        heel.broke(clause, "cantilever_too_long", length, max(most, 0), working=working)


def _check_reinforcement(heel: _Heel, added: Part, chord: Part, is_wedge: bool) -> None:
    design, main = heel.drawn.design, max(heel.drawn.joint.plates, key=lambda plate: plate.width * plate.length)
    joints = [joint for joint in design.joints if any(member.id == added.id for member in joint.members)]
    others = [p for joint in joints for p in joint.plates if p is not main and _area(p, added.member)]
    if is_wedge:
        for tied in heel.top, heel.bottom:
            area, needed = sum(_area(plate, tied.member) for plate in others), _needed_area(heel, tied, main)
            if exceeds(TIE_PLATE_SHARE * needed, area):
                params: Params = {"joint": heel.drawn.id, "member": tied.id, "role": tied.member.role}
                params |= {"value": area, "limit": TIE_PLATE_SHARE * needed}
                heel.sheet.detail("detailing", "B.2.3", "tie_plates", params, members=[tied.id], unit="mm²")
        return
    if exceeds(added.member.depth, LARGEST_REINFORCEMENT + 1):
        heel.broke("B.2.4", "reinforcement_too_deep", added.member.depth, LARGEST_REINFORCEMENT)
    points = panel_points(heel.drawn.truss, chord.member.role)
    beyond = [
        abs(p.x - main.centre[0]) for p in points if {q.id for q in p.drawn.parts.values()} - {added.id, chord.id}
    ]
    panel = min((apart for apart in beyond if apart > main.length + main.width), default=0.0)
    start, end = extent(added.member.outline, 0)
    if exceeds(least := panel * (1 / 2 if chord is heel.top else 2 / 3), end - start):
        heel.broke("B.2.4", "reinforcement_too_short", end - start, least)
    heel.sheet.unchecked.append(("reinforcement_overlap", "in_a_figure", heel.drawn.id))
    _check_transfer(heel, added, chord, [plate for plate in others if _area(plate, chord.member)])


def _needed_area(heel: _Heel, chord: Part, main: DrawnPlate) -> float:
    """What the heel plate needs on a chord: the drawing's figure, or failing that all that it has."""
    teeth = heel.drawn.stated_teeth(chord)
    return _area(main, chord.member) if teeth is None else teeth * heel.drawn.patterns[0].area_per_tooth


def _check_transfer(heel: _Heel, added: Part, chord: Part, plates: list[DrawnPlate]) -> None:
    """B.2.4(1), on the plates as drawn: grip in each of the two members, and steel in shear along their seam."""
    drawn, design, grain = heel.drawn, heel.drawn.design, chord.member.grain_deg
    kinds = [design.plate_type(plate.type) for plate in plates]
    grips = [[by_name(kind.grip, part.member.species) for kind in kinds] for part in (added, chord)]
    shears = [shear_value(kind, acute_one(grain - plate.angle_deg)) for plate, kind in zip(plates, kinds, strict=True)]
    if not chord.ultimate or not all(map(all, grips)) or None in shears:
        heel.sheet.unchecked.append(("reinforcement", "no_grip_values" if chord.ultimate else "no_forces", drawn.id))
        return
    force = abs(chord.ultimate.forces @ chord.along) * (ONE_PLATE_FACTOR if len(plates) == 1 else 1.0)
    seams = [(seam.start, seam.end) for seam in shared_segments(added.member.outline, chord.member.outline)]
    lengths = [(plate_outline(plate) & shapely.MultiLineString(seams)).length for plate in plates]
    steel = 2 * clauses.PHI_STEEL * sum((shear or 0) * length for shear, length in zip(shears, lengths, strict=True))
    held = [
        sum(
            _area(plate, part.member) * clauses.between_axes(grip.p_u, grip.p_u_prime, acute(grain - plate.angle_deg))
            for plate, grip in zip(plates, values, strict=True)
            if grip
        )
        for part, values in zip((added, chord), grips, strict=True)
    ]
    # Whole plated areas are taken, so the gross method's share applies.
    factors = clauses.GROSS_AREA_SHARE * k_d(drawn, chord.ultimate.cases) * k_sf(drawn.truss) * design.factors.K_T
    resisted = design.factors.K_F * np.minimum(2 * clauses.PHI_TEETH * float(min(held)) * factors, steel)
    worst = int(stress_index(force, resisted).argmax())
    if exceeds(force[worst], resisted[worst]):
        working = counted(
            "{count} plate, in {case}", "{count} plates, in {case}", len(plates), case=chord.ultimate.cases[worst]
        )
        heel.broke("B.2.4", "reinforcement_transfer", float(force[worst]), float(resisted[worst]), "N", working)


def _area(plate: DrawnPlate, member: Member) -> float:
    return float((plate_outline(plate) & shapely.polygons(member.outline)).area)
