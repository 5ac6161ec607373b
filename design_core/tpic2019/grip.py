"""The teeth: grip (7.3.3.2, 7.5.2, 7.5.7), slip (7.4) and the decision of G.4.1.4."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from math import hypot, prod
from operator import add, mul

import numpy as np
from shapely import Polygon

from design_core.caching import cached_property
from design_core.checking.drawn import DrawnJoint, Loads, Part, Truss
from design_core.checking.mechanics import Demand, acute, after_bearing, by_name, heel_angle_deg
from design_core.checking.sheet import Check, Sheet, Working, exceeds, row, stress_index
from design_core.checking.teeth import PlatedFace
from design_core.geometry import plate_outline
from design_core.geometry.contacts import edges
from design_core.geometry.plates import Floats
from design_core.model import Face
from design_core.tpic2019 import clauses

Values = tuple[float, float, float, float]


def is_long_span(truss: Truss) -> bool:
    return exceeds(truss.span, clauses.LONG_SPAN)


def designers_limit(truss: Truss) -> float:
    if is_long_span(truss):
        return clauses.LONG_SPAN_JSI
    return 0.95 if truss.design.lumber == "on_flat" else 0.90


def k_sf(truss: Truss) -> float:
    return clauses.service_condition_factor(truss.design.factors.K_SF, truss.moisture_percent)


def k_d(drawn: DrawnJoint, cases: list[str]) -> Floats:
    load_cases = drawn.design.load_cases
    return np.array([load_cases[case].K_D for case in cases], dtype=float)


def heel_cut_scale(drawn: DrawnJoint, part: Part) -> float:
    """The factor of B.3.2 on a chord's forces, from the height of the bottom chord's square end."""
    if drawn.joint.kind != "heel" or not part.member.is_chord:
        return 1.0
    bottoms = [chord for chord in drawn.chords if chord.member.role == "bottom_chord"]
    return max((clauses.heel_cut_factor(_square_end(chord), chord.member.depth) for chord in bottoms), default=1.0)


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


def lateral_demand(drawn: DrawnJoint, part: Part, loads: Loads) -> Demand:
    if drawn.joint.kind == "heel":
        return after_bearing(part, loads, 1.0, heel_cut_scale(drawn, part))
    butted = part.member.is_chord and drawn.joint.kind in ("splice", "pitch_break")
    return after_bearing(part, loads, 0.65 if butted else 0.5)


@dataclass(frozen=True)
class Grip:
    """A member's demand, and what one tooth of each plate is worth against it."""

    drawn: DrawnJoint
    part: Part
    demand: Demand
    values: list[Values]
    areas: list[float]
    factors: dict[str, Floats | float]

    @classmethod
    def ultimate(cls, drawn: DrawnJoint, part: Part, demand: Demand) -> "Grip | None":
        design = drawn.design
        factors: dict[str, Floats | float] = {
            "φ": clauses.PHI_TEETH,
            "K_D": k_d(drawn, demand.cases),
            "K_SF": k_sf(drawn.truss),
            "K_T": design.factors.K_T,
            "K_F": design.factors.K_F,
        }
        if drawn.joint.kind == "heel":
            factors["J_H"] = clauses.heel_moment_factor(heel_angle_deg(drawn))
        return cls._of(drawn, part, demand, ("p_u", "q_u", "p_u_prime", "q_u_prime"), factors)

    @classmethod
    def slip(cls, drawn: DrawnJoint, part: Part, demand: Demand) -> "Grip | None":
        return cls._of(drawn, part, demand, ("p_s", "q_s", "p_s_prime", "q_s_prime"), {"K_SF": k_sf(drawn.truss)})

    @classmethod
    def _of(
        cls, drawn: DrawnJoint, part: Part, demand: Demand, names: tuple[str, ...], factors: dict[str, Floats | float]
    ) -> "Grip | None":
        values, areas = [], []
        for kind in drawn.plate_types:
            table = by_name(kind.grip, part.member.species)
            p, q, p_prime, q_prime = (getattr(table, name, None) for name in names)
            if not (p and q and p_prime and q_prime and kind.slots):
                return None
            values.append((p, q, p_prime, q_prime))
            areas.append(kind.slots.area_per_tooth)
        if drawn.area_method == "gross":
            factors = factors | {"gross": clauses.GROSS_AREA_SHARE}
        return cls(drawn, part, demand, values, areas, factors)

    @cached_property
    def factor(self) -> Floats | float:
        return prod(self.factors.values())

    @cached_property
    def to_grain(self) -> Floats:
        return acute(self.demand.direction_deg - self.part.member.grain_deg)

    @cached_property
    def _per_tooth(self) -> list[Floats]:
        """For each plate, factored newtons with the load along its slots and across them."""
        return [
            clauses.lateral_resistances(values, self.to_grain) * area * self.factor
            for values, area in zip(self.values, self.areas, strict=True)
        ]

    @cached_property
    def _worth(self) -> dict[int, list[Floats]]:
        return {}

    @cached_property
    def _shares(self) -> Floats:
        """How the member's teeth divide among the plates as drawn."""
        if len(self.values) == 1:
            return np.ones(1)
        wood = Polygon(self.part.member.outline)
        teeth = np.array([(plate_outline(plate) & wood).area for plate in self.drawn.joint.plates]) / self.areas + 1e-9
        return np.asarray(teeth / teeth.sum())

    def worth(self, face: PlatedFace) -> list[Floats]:
        """Newtons for one tooth of each plate, by pose and demand row."""
        if id(face) not in self._worth:
            worth = []
            for per_tooth, poses in zip(self._per_tooth, face.poses, strict=True):
                angles, by_pose = poses.distinct_angles_deg
                to_slots = acute(self.demand.direction_deg - angles[:, None])
                worth.append(clauses.between_axes(per_tooth[0], per_tooth[1], to_slots).take(by_pose, axis=0))
            self._worth[id(face)] = worth
        return self._worth[id(face)]

    def resistance(self, face: PlatedFace) -> Floats:
        teeth = face.teeth[self.part.id]
        return reduce(add, [teeth[:, plate, None] * worth for plate, worth in enumerate(self.worth(face))])

    def mean_worth(self, face: PlatedFace) -> Floats:
        worth = self.worth(face)
        return worth[0] if len(worth) == 1 else reduce(add, map(mul, self._shares, worth))

    def check(self, sheet: Sheet, names: tuple[str, str, str], limit: float) -> Check:
        resisted = sheet.faces.total(self.resistance)
        indices = stress_index(self.demand.size, resisted)

        def explain(k: int) -> Working:
            worst = int(indices[k].argmax())
            force, strength = self.demand.size.item(worst), resisted.item(k, worst)
            faces = []
            for name, face in sheet.faces.by_name.items():
                pose = 0 if face.is_interval else k
                to_slots = abs((self.demand.direction_deg.item(worst) - face.angles_deg.item(pose, 0) + 90) % 180 - 90)
                n = row(self.worth(face)[0][:, worst], pose) / (self.areas[0] * row(self.factor, worst))
                teeth = row(sheet.faces.teeth(self.part.id)[name], k)
                faces.append(f"{name or 'each face'} {teeth:.4g} teeth × {n:.3f} MPa ({to_slots:.1f}° to the slots)")
            factors = " × ".join(f"{name} {row(value, worst):.3g}" for name, value in self.factors.items())
            text = (
                f"{force:.0f} N at {self.to_grain.item(worst):.1f}° to the grain / {strength:.0f} N; "
                f"{' + '.join(faces)}, × {self.areas[0]:.1f} mm² a tooth × {factors}"
            )
            return Working(text, self.demand.cases[worst], {"force": force, "resistance": strength})

        return Check(*names, self.part, indices.max(axis=1), limit, explain)


def check_teeth(sheet: Sheet, part: Part) -> None:
    drawn, truss = sheet.drawn, sheet.drawn.truss
    clause = "G.4.1.4.2" if drawn.design.lumber == "on_flat" else "G.4.1.4.1"
    grip = Grip.ultimate(drawn, part, lateral_demand(drawn, part, part.ultimate)) if part.ultimate else None
    stated = drawn.stated_teeth(part)
    if not grip:
        sheet.recomputed = False
        sheet.skip("grip", "no_grip_values" if part.ultimate else "no_forces")
        if stated is None:
            sheet.find("teeth", "hold", clause, "no_grip_data" if part.ultimate else "no_demand", part=part)
            return
        # With nothing to recompute from, wet lumber can only be allowed for in the drawing's own number.
        stated *= drawn.design.factors.K_SF / k_sf(truss)
    required, source = _required_teeth(sheet, grip, stated)
    sheet.of(part).required_teeth = required
    if not all(face.can_count(part.id) for face in sheet.faces.by_name.values()):
        return
    if sheet.stage == "as_built":
        _check_each_face(sheet, part, clause, required, source)
    if not sheet.faces.complete:
        return
    counts = list(sheet.faces.teeth(part.id).values())
    mean = (counts[0] + counts[-1]) / 2

    def explain_mean(k: int) -> Working:
        added = " + ".join(f"{row(count, k):.4g}" for count in counts)
        mean_of = f"({added}) / 2" if len(sheet.faces.by_name) == 2 else f"{added} on each face"
        return Working(f"{mean_of} against {source(k)}")

    enough = Check("teeth", "teeth_mean", clause, part, mean, required, explain_mean, at_least=True, unit="teeth")
    limit = designers_limit(truss) if sheet.stage == "drawing" else 1.0
    names = (
        "teeth",
        "grip_jsi",
        "G.4.1.4.3" if sheet.stage == "as_built" else "6.7.7.1" if is_long_span(truss) else "G.4.2",
    )
    if grip:
        index = grip.check(sheet, names, limit)
    else:
        by_count = stress_index(required, mean)
        index = Check(*names, part, by_count, limit, lambda k: Working(f"{source(k)} / {row(mean, k):.4g} effective"))
    sheet.of(part).jsi = index.value
    sheet.checks += [enough, index] if sheet.stage == "as_built" else [index, enough]
    if sheet.stage == "as_built" and is_long_span(truss):
        reserve = clauses.LONG_SPAN_JSI / 0.90
        sheet.checks.append(
            Check("teeth", "long_span_jsi", "6.7.7.1", part, index.value, reserve, index.explain, severity="hold")
        )


def _required_teeth(sheet: Sheet, grip: Grip | None, stated: float | None) -> tuple[Floats, Callable[[int], str]]:
    """For one face: the greater of the drawing's number and Clause 7's at the worse face's angle."""
    if not grip:
        return np.array([stated], dtype=float), lambda _: f"{stated:.4g} required by the drawing"
    by_clause = (grip.demand.size / (2 * sheet.faces.least(grip.mean_worth))).max(axis=1)
    required = np.maximum(by_clause, stated or 0)
    drawing = "" if stated is None else f"drawing {stated:.4g}, "
    return required, lambda k: f"{row(required, k):.4g} required ({drawing}Clause 7 {row(by_clause, k):.2f})"


def _check_each_face(sheet: Sheet, part: Part, clause: str, required: Floats, source: Callable[[int], str]) -> None:
    def check(name: Face | None, count: Floats) -> Check:
        def explain(k: int) -> Working:
            params = {"required": row(required, k)} | sheet.faces.by_name[name].losses(part.id)
            return Working(f"{row(count, k):.4g} against 0.85 × {source(k)}", params=dict(params))

        least = clauses.ONE_FACE_SHARE * required
        return Check("teeth", "teeth_face", clause, part, count, least, explain, True, "teeth", name)

    sheet.checks += [check(name, count) for name, count in sheet.faces.teeth(part.id).items()]


def check_slip(sheet: Sheet, part: Part) -> None:
    drawn = sheet.drawn
    slip = Grip.slip(drawn, part, lateral_demand(drawn, part, part.service)) if part.service else None
    if not slip:
        sheet.skip("slip", "no_slip_values" if part.service else "no_service_forces")
    elif sheet.faces.complete:
        sheet.checks.append(slip.check(sheet, ("slip", "slip", "7.4.2"), 1.0))
        sheet.of(part).slip_index = sheet.checks[-1].value
