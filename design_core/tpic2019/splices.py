"""Chord splices (7.5.8): the plate's width, its effective width, and bending."""

from typing import Literal

import numpy as np

from design_core.checking.drawn import Contact, DrawnJoint, Part
from design_core.checking.mechanics import Demand, acute, check_at_least, hold_unless_designed, plain
from design_core.checking.sheet import Check, Sheet, Working, row, stress_index
from design_core.checking.steel import Steel
from design_core.checking.teeth import PlatedFace
from design_core.geometry.plates import Floats
from design_core.messages import msg
from design_core.model import PlateType
from design_core.tpic2019 import clauses
from design_core.tpic2019.grip import designers_limit, ultimate_grip
from design_core.tpic2019.lumber import compression_strength
from design_core.tpic2019.tooth_values import Grip, Grips


def is_in_compression(drawn: DrawnJoint) -> bool:
    """By its largest ultimate force; with no forces, by being in a top chord."""
    axial = [f for part in drawn.chords if part.ultimate for f in (part.ultimate.forces @ part.along).tolist()]
    if not any(axial):
        return any(part.member.role == "top_chord" for part in drawn.chords)
    return bool(-min(axial) >= max(axial))


def effective_width(face: PlatedFace, butt: Contact) -> Floats:
    """w_br of 7.5.8.2, by pose and plate."""
    before, after = _effective_extensions(face, butt)
    return np.asarray(face.metal[:, butt.line] + before + after)


def _effective_extensions(face: PlatedFace, butt: Contact) -> tuple[Floats, Floats]:
    """What counts of the steel past the start and past the end of the butt. Unblocked, 13 mm counts in all."""
    drawn, line = face.drawn, face.drawn.lines[butt.line]
    enters, leaves = (ends[:, butt.line] for ends in face.crossings)
    within = face.metal[:, butt.line]
    crosses, blocked = within > 0, [_is_blocked(drawn, butt, side) for side in (0, 1)]
    past = [np.maximum(-enters, 0) * crosses, np.maximum(leaves - line.length, 0) * crosses]
    allowance: Floats | float = clauses.UNBLOCKED_EXTENSION
    counted = [np.zeros(within.shape)] * 2
    for side in sorted((0, 1), key=lambda side: not blocked[side]):
        if blocked[side] and not counted[1 - side].any():
            counted[side] = clauses.blocked_width(within, past[side], butt.other.depth) - within
        else:
            counted[side] = np.minimum(past[side], allowance)
        allowance = np.maximum(allowance - counted[side], 0)
    return counted[0], counted[1]


def _is_blocked(drawn: DrawnJoint, butt: Contact, side: int) -> bool:
    """Whether a block or a web lies along the chord's edge on that side of the butt, where the plate reaches it."""
    line = drawn.lines[butt.line]
    outward = (-line.normal[1], line.normal[0]) if side else (line.normal[1], -line.normal[0])
    corner = line.end if side else line.start
    for chord in drawn.chords:
        for contact in chord.contacts:
            if not contact.other.is_chord and contact.normal @ outward > 0.5:
                edge = drawn.lines[contact.line]
                along = sorted(float((np.array(end) - corner) @ chord.along) for end in (edge.start, edge.end))
                if max(along[0], -along[1]) <= drawn.joint.plates[0].length / 2:
                    return True
    return False


def check_plate_width(sheet: Sheet) -> None:
    chords = [part for part in sheet.drawn.chords if sheet.drawn.splice_line(part)]
    if not chords:
        return
    chord = min(chords, key=lambda part: part.member.depth)

    def width(face: PlatedFace) -> Floats:
        """The side that lies across the chord, of the plates that cross the butt."""
        butt = sheet.drawn.splice_line(chord)
        assert butt
        lengthwise = acute(face.angles_deg - chord.member.grain_deg) < 45
        sides = np.where(lengthwise, [p.plate.width for p in face.poses], [p.plate.length for p in face.poses])
        return np.asarray((sides * (face.metal[:, butt.line] > 0)).sum(axis=1))

    needed = clauses.SPLICE_WIDTH_SHARE * chord.member.depth
    working = Working(msg("0.65 × {depth_mm:g} mm", depth_mm=chord.member.depth))
    check_at_least(sheet, ("splice", "splice_width", "7.5.8.1"), None, width, needed, working, sheet.detailing)


def check_moment(sheet: Sheet, part: Part, steel: Steel) -> None:
    drawn, butt = sheet.drawn, sheet.drawn.splice_line(part)
    given = drawn.joint.moments or {}
    cases = [c for c, moment in given.items() if moment and drawn.design.load_cases[c].limit_state == "ultimate"]
    if not butt or not cases:
        if butt and drawn.joint.moments is None:
            sheet.skip("moment", "no_moment")
        elif part.member.is_chord and any(given.values()):
            sheet.unrun("moment", "no_moment" if butt else "no_splice", part)
        return
    moments = np.array([given[case] for case in cases])
    forces = np.array([(part.demand.forces or {}).get(case, (0.0, 0.0)) for case in cases])
    # With no force the angle is the grain's, as an axial force's would be.
    demand = Demand(cases, np.where(forces.any(axis=1, keepdims=True), forces, part.along * 1e-9))
    grip, crushing = ultimate_grip(drawn, part, demand), compression_strength(drawn, part, cases)
    on_edge, kind = drawn.design.lumber == "on_edge", drawn.plate_types[0]
    ratio = _yield_ratio(kind)
    if not (part.ultimate and grip):
        sheet.unrun("moment", "no_grip_values" if part.ultimate else "no_forces", part)
        return
    teeth = Grips(drawn, sheet.faces, [grip])
    if on_edge and sheet.faces.complete:
        _check_moment_grip(sheet, grip, teeth, moments)
    if crushing is None or not kind.tension or (on_edge and ratio is None):
        sheet.unrun("moment", "no_lumber_strength" if crushing is None else "no_steel_values", part)
        hold_unless_designed(sheet, part, "moment", "7.5.8.4")
        return
    tension = forces @ part.along
    c_m = np.where(tension < 0, drawn.joint.C_m or 1.0, 1.0)
    if on_edge and drawn.joint.C_m is None and tension.min() < 0:
        sheet.unrun("moment", "no_c_m", part)
    b, d = part.member.thickness, min(part.member.depth, butt.other.depth)

    def pair_resistance(face: PlatedFace) -> Floats:
        """Of two plates like this face's."""
        t_p = steel.values(face)[0][:, butt.line]
        if not on_edge:
            pulled = steel.factor * (t_p * effective_width(face, butt)).sum(axis=1, keepdims=True)
            return clauses.moment_resistance_on_flat(
                2 * np.minimum(teeth.resistance(face), pulled), tension, b, d, crushing
            )
        assert ratio
        width, z = effective_width(face, butt)[:, :1], _compression_edge(face, butt, moments, d)
        resistance = clauses.moment_resistance_on_edge(t_p[:, :1], width, z, b, d, ratio, 1.4 * crushing, tension)
        return np.asarray(resistance * c_m * drawn.design.factors.K_F * (width > 0))

    if not sheet.faces.complete:
        return
    resisted = sheet.faces.total(pair_resistance) / 2
    indices = stress_index(np.abs(moments), resisted)

    def explain(k: int) -> Working:
        worst = int(indices[k].argmax())
        width = row(sheet.faces.total(lambda face: effective_width(face, butt).sum(axis=1)) / 2, k)
        text = msg(
            "M_f {moments_nmm:.0f} N·mm / M_rT {resisted_nmm:.0f} N·mm, with T_f {tension_n:.0f} N, w {width_mm:.1f} "
            "mm, b {b_mm:g} mm, d {d_mm:g} mm, F_c {crushing_mpa:.2f} MPa",
            moments_nmm=abs(moments[worst]),
            resisted_nmm=resisted[k, worst],
            tension_n=tension[worst],
            width_mm=width,
            b_mm=b,
            d_mm=d,
            crushing_mpa=crushing[worst],
        )
        return Working(text, cases[worst])

    clause, index = "7.5.8.4.1.1" if on_edge else "7.5.8.4.1.3", indices.max(axis=1)
    settled_by: Literal["teeth", "position"] = "position" if on_edge else "teeth"
    sheet.checks.append(Check("steel", "moment_steel", clause, part, index, 1.0, explain, settled_by=settled_by))
    sheet.made.add(("moment", part.id))
    figures = sheet.of(part)
    figures.metal_jsi = index if figures.metal_jsi is None else np.maximum(figures.metal_jsi, index)


def _yield_ratio(kind: PlateType) -> float | None:
    if kind.yield_strength and kind.tensile_strength:
        return kind.yield_strength / kind.tensile_strength
    grade = clauses.STEEL_GRADES.get(plain(kind.steel or ""))
    return grade[0] / grade[1] if grade else None


def _compression_edge(face: PlatedFace, butt: Contact, moments: Floats, depth: float) -> Floats:
    """z of Figure 7.5.8 for the first plate, by pose and case."""
    line = face.drawn.lines[butt.line]
    enters, leaves = (ends[:, butt.line, :1] for ends in face.crossings)
    before, after = (extension[:, :1] for extension in _effective_extensions(face, butt))
    from_start, from_end = np.maximum(enters, 0) - before, np.maximum(line.length - leaves, 0) - after
    start_is_compressed = (line.start[1] > line.end[1]) == (moments > 0)
    return np.asarray(np.minimum(np.where(start_is_compressed, from_start, from_end), depth))


def _check_moment_grip(sheet: Sheet, grip: Grip, teeth: Grips, moments: Floats) -> None:
    """7.5.8.4.2, on the mean effective area of the two faces."""
    part = grip.part
    area = sheet.faces.total(lambda face: face.teeth[part.id] @ np.array(teeth.areas))[:, None] / 2
    edge = next(iter(sheet.faces.by_name.values())).rules.edge_distance
    height = np.minimum(sheet.faces.total(lambda face: face.plated_depth(part)) / 2, part.member.depth - 2 * edge)
    bending = np.abs(moments) / np.maximum(clauses.moment_grip_modulus(area, height[:, None]), 1e-12)
    direct = grip.demand.size / np.maximum(area, 1e-12)
    weakest = 2 * min(min(values) for values in grip.values) * teeth.factor
    oriented = sheet.faces.total(teeth.mean_worth) / max(teeth.areas)
    indices = np.maximum(stress_index(bending, weakest), stress_index(bending + direct, oriented))

    def explain(k: int) -> Working:
        worst = int(indices[k].argmax())
        text = msg(
            "N_fM {bending_mpa:.3f} MPa against N_rMIN {weakest_mpa:.3f}, and with N_fP {direct_mpa:.3f} against N_rP "
            "{oriented_mpa:.3f}; A_ef {area_mm2:.0f} mm², h {height_mm:.1f} mm",
            bending_mpa=bending[k, worst],
            weakest_mpa=row(weakest, worst),
            direct_mpa=direct[k, worst],
            oriented_mpa=row(oriented[:, worst], k),
            area_mm2=area[k, 0],
            height_mm=height[k],
        )
        return Working(text, grip.demand.cases[worst])

    limit = designers_limit(sheet.drawn.truss) if sheet.stage == "drawing" else 1.0
    sheet.checks.append(Check("teeth", "moment_grip", "7.5.8.4.2", part, indices.max(axis=1), limit, explain))
