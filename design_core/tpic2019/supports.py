"""Lumber and plates over a bearing: shear (7.5.7(3), Appendix F) and crushing (6.5.4.3, 7.5.9)."""

import numpy as np

from design_core.checking.drawn import DrawnJoint, Part
from design_core.checking.mechanics import (
    Demand,
    bearing_under,
    check_at_least,
    depth_at,
    inside_face,
    rests_on,
    ultimate_reactions,
)
from design_core.checking.sheet import Check, Sheet, Working, exceeds, stress_index
from design_core.checking.steel import Steel
from design_core.checking.teeth import PlatedFace
from design_core.geometry.plates import Floats
from design_core.geometry.wood import clipped
from design_core.messages import msg
from design_core.model import Bearing, Member, Point
from design_core.model.result import Severity
from design_core.tpic2019 import clauses
from design_core.tpic2019.grip import k_d, ultimate_grip
from design_core.tpic2019.lumber import strength_factor
from design_core.tpic2019.tooth_values import Grips

FLUSH = 1.0 + 6.4
"""mm from the bearing edge within which a plate that was drawn flush with it may land."""


def check_support(sheet: Sheet, steel: Steel) -> None:
    drawn = sheet.drawn
    bearing = bearing_under(drawn)
    chord = next((chord for chord in drawn.chords if bearing and rests_on(chord.member, bearing)), None)
    if not (bearing and chord and sheet.faces.complete):
        return
    top = next((other for other in drawn.chords if other.member.role == "top_chord"), None)
    if drawn.kind == "heel" and top and top is not chord:
        _check_heel_shear(sheet, steel, bearing, chord, top)
    _check_crushing(sheet, bearing, chord)


def _shear_resistance(drawn: DrawnJoint, member: Member, depth: float, cases: list[str]) -> Floats:
    assert member.strength and member.strength.f_v
    stress = member.strength.f_v * strength_factor(drawn.design, 0.96) * k_d(drawn, cases)
    return clauses.lumber_shear(stress, member.thickness * depth, member.strength.K_Zv) * drawn.design.factors.K_F


def _check_heel_shear(sheet: Sheet, steel: Steel, bearing: Bearing, bottom: Part, top: Part) -> None:
    drawn, edge = sheet.drawn, inside_face(bearing, bottom)
    cases, reactions = ultimate_reactions(drawn.design, bearing)
    strengths = [part.member.strength for part in (bottom, top)]
    if not cases or not all(values and values.f_v for values in strengths):
        if drawn.design.girder or sheet.stage == "drawing":
            sheet.skip("timber_shear", "no_lumber_strength" if cases else "no_reactions")
        return
    # The 45° line from the bearing's inside edge meets the chord's centreline half a depth further in.
    projection = edge + float(np.copysign(bottom.member.depth / 2, bottom.along[0]))
    truss_point = _crossing(bottom, top)
    if drawn.design.girder and truss_point and (truss_point[0] - projection) * bottom.along[0] > 0:
        if strengths[0] and strengths[0].composite:
            sheet.skip("timber_shear", "other_standard")
        else:
            _check_shear_plate(sheet, steel, bottom, projection, truss_point, cases, abs(reactions))
            _check_extension(sheet, bottom, top, edge, cases, abs(reactions))
        return
    lumber = sum(_shear_resistance(drawn, part.member, depth_at(part.member, edge), cases) for part in (bottom, top))
    if (abs(reactions) > lumber).any():
        left = np.maximum(abs(reactions) - lumber, 0)
        steel.check_shear_along(((edge, bearing.y), 90.0), bottom, cases, left, "7.5.7")


def _middle(part: Part) -> float:
    sideways = np.array(part.member.outline) @ part.across
    return float(sideways.min() + sideways.max()) / 2


def _crossing(bottom: Part, top: Part) -> Point | None:
    """Of the two centrelines."""
    normals = np.array([bottom.across, top.across])
    if abs(np.linalg.det(normals)) < 1e-3:
        return None
    x, y = np.linalg.solve(normals, [_middle(bottom), _middle(top)]).tolist()
    return x, y


def _check_shear_plate(
    sheet: Sheet, steel: Steel, chord: Part, projection: float, truss_point: Point, cases: list[str], reactions: Floats
) -> None:
    """F.3 and F.4(1) to (3), for one ply."""
    drawn, member = sheet.drawn, chord.member
    depth, apart = max(depth_at(member, projection), 1.0), abs(truss_point[0] - projection)
    net = clauses.net_heel_shear(apart, reactions, _shear_resistance(drawn, member, depth, cases), depth)
    if not net.any():
        return
    centreline = truss_point, member.grain_deg
    working = Working(msg("L' between the projection point and the truss point; D' {depth_mm:.1f} mm", depth_mm=depth))

    def length(face: PlatedFace) -> Floats:
        return np.asarray(face.steel_along(*centreline).sum(axis=1))

    check_at_least(sheet, ("steel", "shear_plate_length", "F.4"), chord, length, apart, working, sheet.detailing)
    steel.check_shear_along(centreline, chord, cases, net, "F.4")
    grip = ultimate_grip(drawn, chord, Demand(cases, np.outer(np.maximum(net, 1e-9), chord.along)))
    if not grip:
        sheet.unrun("timber_shear", "no_grip_values", chord)
        return
    teeth, far = Grips(drawn, sheet.faces, [grip]), 1e6

    def lesser_half(face: PlatedFace) -> Floats:
        """The chord's grip, by the share of its plated area that lies on the poorer side of the centreline."""
        halves = []
        for side in 1, -1:
            corners = [(-far, 0), (far, 0), (far, far), (-far, far)]
            frame = side * np.array([chord.along, chord.across])
            window = [(x, y) for x, y in (np.array(corners) @ frame + truss_point).tolist()]
            half = clipped(face.wood[chord.id].outline, window)
            halves.append(sum(poses.cover(half).area() for poses in face.poses) if len(half) > 2 else 0.0)
        share = np.minimum(halves[0], halves[1]) / np.maximum(halves[0] + halves[1], 1e-9)
        return np.asarray(teeth.resistance(face) * np.reshape(share, (-1, 1)))

    resisted = sheet.faces.total(lesser_half)
    indices = stress_index(net, resisted)

    def explain(k: int) -> Working:
        worst = int(indices[k].argmax())
        text = msg(
            "V_fNet {net_n:.0f} N / {resisted_n:.0f} N from the teeth on one side of the centreline",
            net_n=net[worst],
            resisted_n=resisted[k, worst],
        )
        return Working(text, cases[worst], {"force": net[worst], "resistance": resisted[k, worst]})

    sheet.checks.append(Check("teeth", "shear_plate_grip", "F.4", chord, indices.max(axis=1), 1.0, explain))


def _check_extension(sheet: Sheet, bottom: Part, top: Part, edge: float, cases: list[str], reactions: Floats) -> None:
    """F.4(5): the bottom chord alone bends between the bearing and where the top chord's scarf begins."""
    drawn, member, inward = sheet.drawn, bottom.member, np.sign(bottom.along[0])
    lines = [drawn.lines[contact.line] for contact in bottom.contacts if contact.other.id == top.id]
    arm = min((inward * (end[0] - edge) for line in lines for end in (line.start, line.end)), default=0.0)
    if arm <= 0:
        return
    if not (member.strength and member.strength.f_b):
        sheet.skip("timber_shear", "no_lumber_strength")
        return
    stress = 0.9 * member.strength.f_b * member.strength.K_Zb * strength_factor(drawn.design, 0.84) * k_d(drawn, cases)
    resisted = stress * member.thickness * depth_at(member, edge + inward * arm) ** 2 / 6 * drawn.design.factors.K_F
    indices = stress_index(reactions * arm, resisted)
    worst = int(indices.argmax())
    working = Working(
        msg(
            "{reactions_n:.0f} N × {arm_mm:.0f} mm / {resisted_nmm:.0f} N·mm",
            reactions_n=reactions[worst],
            arm_mm=arm,
            resisted_nmm=resisted[worst],
        ),
        cases[worst],
    )
    _check_fixed(sheet, ("lumber", "heel_extension", "F.4"), bottom, float(indices[worst]), working)


def _check_crushing(sheet: Sheet, bearing: Bearing, chord: Part) -> None:
    """The webs that press on the chord's other edge within its depth of the bearing's middle."""
    drawn, member = sheet.drawn, chord.member
    spans = {}
    for contact in (c for c in chord.contacts if c.other.role == "web" and not c.is_cut and c.normal[1] > 0):
        left, right = sorted((drawn.lines[contact.line].start[0], drawn.lines[contact.line].end[0]))
        if left - member.depth < bearing.x < right + member.depth:
            spans[contact.other.id] = left, right
    webs = [drawn.parts[name] for name in spans]
    if not webs:
        return
    if not (member.strength and member.strength.f_cp and all(web.ultimate for web in webs)):
        if sheet.stage == "drawing":
            sheet.skip("crushing", "no_lumber_strength" if all(web.ultimate for web in webs) else "no_forces")
        return
    cases = list(dict.fromkeys(case for web in webs if web.ultimate for case in web.ultimate.cases))
    load = np.array([max(-sum((web.demand.forces or {}).get(case, (0, 0))[1] for web in webs), 0) for case in cases])
    factors = strength_factor(drawn.design, 0.67) / drawn.design.factors.K_H * k_d(drawn, cases)
    per_mm = 0.8 * member.strength.f_cp * member.strength.K_Zcp * factors * member.thickness
    contact_length = sum(right - left for left, right in spans.values())
    plain = stress_index(load, 2 / 3 * per_mm * clauses.average_bearing_length(bearing.width, contact_length))
    worst = int(plain.argmax())
    if not exceeds(plain[worst], 1):
        return
    ends = bearing.x - bearing.width / 2, bearing.x + bearing.width / 2
    overlap = sum(max(min(right, ends[1]) - max(left, ends[0]), 0) for left, right in spans.values())
    reinforced = stress_index(load, per_mm * min(overlap, bearing.width, contact_length))
    working = Working(
        msg(
            "{load_n:.0f} N is {plain:.2f} of Q'_r, so the plates must reinforce",
            load_n=load[worst],
            plain=plain[worst],
        ),
        cases[worst],
    )
    if exceeds(reinforced.max(), 1) or member.strength.composite:
        index = plain[worst] if member.strength.composite else min(plain[worst], reinforced.max())
        _check_fixed(sheet, ("lumber", "crushing", "6.5.4.3"), chord, float(index), working)
        return
    underside = float((np.array(member.outline) @ (up := chord.across * np.sign(chord.across[1]))).min())

    def short_of_the_edge(face: PlatedFace) -> Floats:
        """Negative, so that less is worse."""
        lowest = np.min([cover.span(up)[0] for cover in face.covers(chord.id)], axis=0)
        return np.asarray(-np.minimum(lowest - underside, member.depth))

    for name, short in sheet.faces.each(short_of_the_edge):
        names = "bite", "bearing_not_flush", "7.5.9"
        sheet.checks.append(
            Check(*names, chord, -short, FLUSH, lambda _: working, False, "mm", name, "fail", "position")
        )


def _check_fixed(sheet: Sheet, names: tuple[str, str, str], part: Part, index: float, working: Working) -> None:
    """An index that no plate changes: over 1 it is the drawing's fault, so a built truss goes to the engineer."""
    severity: Severity = "fail" if sheet.stage == "drawing" else "hold"
    sheet.checks.append(Check(*names, part, np.array([index]), 1.0, lambda _: working, severity=severity))
