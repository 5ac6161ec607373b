"""The teeth: grip (7.3.3.2, 7.5.2, 7.5.7), slip (7.4) and the decision of G.4.1.4."""

from collections.abc import Callable
from functools import cache, partial
from math import hypot

import numpy as np
import shapely

from design_core.checking import sealed
from design_core.checking.drawn import DrawnJoint, Loads, Part, Truss
from design_core.checking.mechanics import Demand, after_bearing, by_name, heel_angle_deg, rests_on
from design_core.checking.ruleset import RuleSet
from design_core.checking.sheet import Check, Sheet, Working, exceeds, row, stress_index
from design_core.geometry.contacts import TOUCHING, edges
from design_core.geometry.plates import Floats
from design_core.messages import N_, msg
from design_core.model import Face
from design_core.tpic2019 import clauses
from design_core.tpic2019.tooth_values import Grip, Grips


def is_long_span(truss: Truss) -> bool:
    return exceeds(truss.span, clauses.LONG_SPAN)


def designers_limit(truss: Truss) -> float:
    if is_long_span(truss):
        return clauses.LONG_SPAN_JSI
    return 0.95 if truss.design.lumber == "on_flat" else 0.90


def k_sf(truss: Truss) -> float:
    return clauses.service_condition_factor(truss.design.factors.K_SF, truss.moisture_percent)


def k_d(drawn: DrawnJoint, cases: list[str]) -> Floats:
    return np.array(list(map(drawn.truss.duration_factors.get, cases)), dtype=float)


def is_heel(drawn: DrawnJoint) -> bool:
    """7.5.7(4): so is a bottom chord's end on a rafter that runs on down to its bearing, whatever it is called."""
    if drawn.kind == "heel":
        return True
    bottoms = [chord for chord in drawn.chords if chord.member.role == "bottom_chord"]
    rafters = [c.other for chord in bottoms for c in chord.contacts if c.is_cut and c.other.role == "top_chord"]
    return any(rests_on(rafter, bearing) for rafter in rafters for bearing in drawn.design.bearings)


def heel_cut_scale(drawn: DrawnJoint) -> float:
    """The factor of B.3.2 on the chords' forces, from the height of the bottom chord's square end."""
    if drawn.kind != "heel" or heel_reinforcement(drawn):
        return 1.0
    bottoms = [chord for chord in drawn.chords if chord.member.role == "bottom_chord"]
    return max((clauses.heel_cut_factor(_square_end(chord), chord.member.depth) for chord in bottoms), default=1.0)


def heel_reinforcement(drawn: DrawnJoint) -> Part | None:
    """The wedge or reinforcing member of B.2.3 and B.3.3: it fills a cut so deep that the chords no longer meet."""
    for part in drawn.parts.values() if len(drawn.parts) > 2 else ():
        tops, bottoms = ([c.other for c in part.contacts if c.other.role == r] for r in ("top_chord", "bottom_chord"))
        outlines = [(shapely.polygons(a.outline), shapely.polygons(b.outline)) for a in tops for b in bottoms]
        if outlines and not any(shapely.dwithin(top, bottom, TOUCHING) for top, bottom in outlines):
            return part
    return None


def _square_end(chord: Part) -> float:
    """The height of the edge at the chord's very end, unless that edge is the scarf that the top chord sits on."""
    (gx, gy), sides = chord.along.tolist(), edges(chord.member.outline)
    scarfs = [contact.normal.tolist() for contact in chord.contacts if contact.other.role == "top_chord"]
    end, height = min(x * gx + y * gy for x, y in chord.member.outline), 0.0
    for (ax, ay), (bx, by) in sides:
        dx, dy = bx - ax, by - ay
        rise, at_end = abs(dy * gx - dx * gy), min(ax * gx + ay * gy, bx * gx + by * gy) < end + 1
        is_scarf = any(dy * nx - dx * ny > 0.9999 * hypot(dx, dy) for nx, ny in scarfs)
        # A plumb cut on a sloping chord is its square end too, so the test is loose.
        if at_end and not is_scarf and abs(dx * gx + dy * gy) < 0.6 * rise:
            height += rise
    return height


def lateral_demand(drawn: DrawnJoint, part: Part, loads: Loads, chord_scale: float) -> Demand:
    if is_heel(drawn):
        return after_bearing(part, loads, 1.0, chord_scale if part.member.is_chord else 1.0)
    butted = part.member.is_chord and drawn.kind in ("splice", "pitch_break")
    return after_bearing(part, loads, 0.65 if butted else 0.5)


def ultimate_grip(drawn: DrawnJoint, part: Part, demand: Demand) -> Grip | None:
    design = drawn.design
    factors: dict[str, Floats | float] = {
        "φ": clauses.PHI_TEETH,
        "K_D": k_d(drawn, demand.cases),
        "K_SF": k_sf(drawn.truss),
        "K_T": design.factors.K_T,
        "K_F": design.factors.K_F,
    }
    if is_heel(drawn):
        factors["J_H"] = clauses.heel_moment_factor(heel_angle_deg(drawn))
    return _grip(drawn, part, demand, ("p_u", "q_u", "p_u_prime", "q_u_prime"), factors)


def service_grip(drawn: DrawnJoint, part: Part, demand: Demand) -> Grip | None:
    return _grip(drawn, part, demand, ("p_s", "q_s", "p_s_prime", "q_s_prime"), {"K_SF": k_sf(drawn.truss)})


def _grip(
    drawn: DrawnJoint, part: Part, demand: Demand, names: tuple[str, ...], factors: dict[str, Floats | float]
) -> Grip | None:
    """None where a plate's values for this species are not known."""
    values = []
    for kind in drawn.plate_types:
        table = by_name(kind.grip, part.member.species)
        p, q, p_prime, q_prime = [getattr(table, name, None) for name in names]
        if not (p and q and p_prime and q_prime):
            return None
        values.append((p, q, p_prime, q_prime))
    if drawn.area_method == "gross":
        factors = factors | {"gross": clauses.GROSS_AREA_SHARE}
    return Grip(part, demand, values, factors)


class JointGrips(Grips):
    """Each loaded member's grip in each limit state, where the design gives its forces and the plates' values."""

    def __init__(self, sheet: Sheet, chord_scale: float) -> None:
        drawn = sheet.drawn
        self.ultimate: dict[str, Grip] = {}
        self.service: dict[str, Grip] = {}
        for part in drawn.loaded_parts:
            states = (part.ultimate, ultimate_grip, self.ultimate), (part.service, service_grip, self.service)
            for loads, grip_of, grips in states:
                if loads and (grip := grip_of(drawn, part, lateral_demand(drawn, part, loads, chord_scale))):
                    grips[part.id] = grip
        super().__init__(drawn, sheet.faces, [*self.ultimate.values(), *self.service.values()])


def check_teeth(sheet: Sheet, rules: RuleSet, part: Part, grips: JointGrips) -> None:
    drawn, truss = sheet.drawn, sheet.drawn.truss
    clause = "G.4.1.4.2" if drawn.design.lumber == "on_flat" else "G.4.1.4.1"
    grip = grips.ultimate.get(part.id)
    stated = drawn.stated_teeth(part)
    if grip:
        sheet.made.add(("grip", part.id))
    else:
        sheet.unrun("grip", "no_grip_values" if part.ultimate else "no_forces", part)
        # With nothing to recompute from, wet lumber can only be allowed for in the drawing's own number.
        wet = drawn.design.factors.K_SF / k_sf(truss)
        if sealed.stands_in(drawn, part):
            # A long span's designer kept more reserve under this standard, and under no other.
            long_span = is_long_span(truss) and rules.sealed_elsewhere(drawn.design)
            sealed.check_bound(sheet, rules, part, clause, wet / (clauses.LONG_SPAN_JSI / 0.90 if long_span else 1))
            return
        if stated is None:
            sheet.find("teeth", "hold", clause, "no_grip_data" if part.ultimate else "no_demand", part=part)
            return
        stated *= wet
    required, source = _required_teeth(grips.teeth_needed(grip) if grip else None, stated)
    sheet.of(part).required_teeth = required
    if sheet.stage == "as_built":
        _check_each_face(sheet, part, clause, required, source)
    if not sheet.faces.complete:
        return
    counts = list(sheet.faces.teeth(part.id).values())
    mean = (counts[0] + counts[-1]) / 2

    def explain_mean(k: int) -> Working:
        front, back = row(counts[0], k), row(counts[-1], k)
        if len(counts) == 2:
            return Working(
                msg("({front:.4g} + {back:.4g}) / 2 against {source}", front=front, back=back, source=source(k))
            )
        return Working(msg("{count:.4g} on each face against {source}", count=front, source=source(k)))

    enough = Check("teeth", "teeth_mean", clause, part, mean, required, explain_mean, at_least=True, unit="teeth")
    limit = designers_limit(truss) if sheet.stage == "drawing" else 1.0
    names = (
        "teeth",
        "grip_jsi",
        "G.4.1.4.3" if sheet.stage == "as_built" else "6.7.7.1" if is_long_span(truss) else "G.4.2",
    )
    if grip:
        index = grips.check(grip, names, limit)
    else:
        by_count = stress_index(required, mean)
        index = Check(
            *names,
            part,
            by_count,
            limit,
            lambda k: Working(msg("{source} / {mean:.4g} effective", source=source(k), mean=row(mean, k))),
        )
    sheet.of(part).jsi = index.value
    sheet.checks += [enough, index] if sheet.stage == "as_built" else [index, enough]
    if sheet.stage == "as_built" and is_long_span(truss):
        reserve = clauses.LONG_SPAN_JSI / 0.90
        sheet.checks.append(
            Check("teeth", "long_span_jsi", "6.7.7.1", part, index.value, reserve, index.explain, severity="hold")
        )


def _required_teeth(by_clause: Floats | None, stated: float | None) -> tuple[Floats, Callable[[int], str]]:
    """For one face: the greater of the drawing's number and Clause 7's at the worse face's angle."""
    if by_clause is None:
        return np.array([stated], dtype=float), lambda _: msg("{stated:.4g} required by the drawing", stated=stated)
    required = np.maximum(by_clause, stated or 0)
    said = N_("{required:.4g} required (drawing {stated:.4g}, Clause 7 {by_clause:.2f})")
    if stated is None:
        said = N_("{required:.4g} required (Clause 7 {by_clause:.2f})")
    figures = partial(msg, said) if stated is None else partial(msg, said, stated=stated)
    return required, cache(lambda k: figures(required=row(required, k), by_clause=row(by_clause, k)))


def _check_each_face(sheet: Sheet, part: Part, clause: str, required: Floats, source: Callable[[int], str]) -> None:
    least = clauses.ONE_FACE_SHARE * required

    def check(name: Face | None, count: Floats) -> Check:
        def explain(k: int) -> Working:
            params = {"required": row(required, k)} | sheet.faces.by_name[name].losses(part.id)
            return Working(
                msg("{count:.4g} against 0.85 × {source}", count=row(count, k), source=source(k)), params=dict(params)
            )

        return Check("teeth", "teeth_face", clause, part, count, least, explain, True, "teeth", name)

    sheet.checks += [check(name, count) for name, count in sheet.faces.teeth(part.id).items()]


def check_slip(sheet: Sheet, part: Part, grips: JointGrips) -> None:
    slip = grips.service.get(part.id)
    if not part.service:
        sheet.skip("slip", "no_service_forces")
    elif not slip:
        sheet.unrun("slip", "no_slip_values", part)
    elif sheet.faces.complete:
        sheet.made.add(("slip", part.id))
        sheet.checks.append(grips.check(slip, ("slip", "slip", "7.4.2"), 1.0))
        sheet.of(part).slip_index = sheet.checks[-1].value
