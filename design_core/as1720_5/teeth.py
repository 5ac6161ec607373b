"""Tooth capacity (5.2.3.2). The text allows no averaging of faces, so each face carries its own half."""

import numpy as np
from shapely import Polygon

from design_core.as1720_5 import clauses
from design_core.checking import sealed
from design_core.checking.drawn import Part
from design_core.checking.mechanics import (
    acute,
    after_bearing,
    by_name,
    check_at_least,
    check_each_face,
    heel_angle_deg,
)
from design_core.checking.ruleset import RuleSet
from design_core.checking.sheet import Check, Sheet, Working, row, stress_index
from design_core.checking.teeth import PlatedFace
from design_core.geometry import plate_outline
from design_core.geometry.plates import Floats
from design_core.messages import msg
from design_core.model import Face, ToothCapacity


def check_teeth(sheet: Sheet, rules: RuleSet, part: Part) -> None:
    drawn = sheet.drawn
    group = part.member.tooth_group or part.member.species
    found = [by_name(kind.tooth_capacity, group) for kind in drawn.plate_types]
    values = [value for value in found if value] if all(found) else []
    phi, stated = drawn.design.factors.phi_teeth, drawn.stated_teeth(part)
    cases = [drawn.design.load_cases[name] for name in part.ultimate.cases] if part.ultimate else []
    recomputed = bool(values and phi and cases and all(map(clauses.load_duration_factor, cases)))
    if recomputed:
        _check_capacity(sheet, part, values)
        sheet.made.add(("grip", part.id))
    else:
        sheet.unrun("grip", "no_forces" if not cases else "no_factors" if values else "no_grip_values", part)
        if sealed.stands_in(drawn, part):
            sealed.check_bound(sheet, rules, part, "5.2.3.2")
        elif stated is None:
            sheet.find("teeth", "hold", "5.2.3.2", "no_grip_data" if cases else "no_demand", part=part)
    if stated is not None:
        check_each_face(sheet, part, "5.2.3.2", stated, msg("{stated:.4g} required by the drawing", stated=stated))
    _check_handling(sheet, part, values, phi)


def _check_capacity(sheet: Sheet, part: Part, values: list[ToothCapacity]) -> None:
    drawn, design = sheet.drawn, sheet.drawn.design
    assert part.ultimate and design.factors.phi_teeth
    demand = after_bearing(part, part.ultimate, clauses.SHARE_LEFT_BY_BEARING if design.bearing_checked else 1.0)
    k1 = np.array([clauses.load_duration_factor(design.load_cases[name]) for name in demand.cases], dtype=float)
    at_heel = drawn.kind == "heel"
    heel = clauses.heel_plate_factor(heel_angle_deg(drawn)) if at_heel else 1.0
    factor, to_grain = design.factors.phi_teeth * k1 * heel, acute(demand.direction_deg - part.member.grain_deg)
    shares = _plate_shares(sheet, part)

    def worth(face: PlatedFace) -> Floats:
        """Newtons for a tooth, by pose, plate and demand row."""
        to_slots = acute(demand.direction_deg - face.angles_deg[..., None])
        each = [clauses.tooth_capacity(value, to_grain, to_slots[:, plate]) for plate, value in enumerate(values)]
        return np.asarray(np.stack(each, axis=1) * factor)

    def capacity(face: PlatedFace) -> Floats:
        by_plate = worth(face) * face.teeth[part.id][..., None]
        if not at_heel:
            return np.asarray(by_plate.sum(axis=1))
        # 5.2.3.2(j): each heel plate takes its share by size, so the first to reach its capacity governs.
        return np.asarray((by_plate[:, shares > 0] / shares[shares > 0, None]).min(axis=1))

    def check(name: Face | None, resisted: Floats) -> Check:
        indices, face = stress_index(demand.size / 2, resisted), sheet.faces.by_name[name]

        def explain(k: int) -> Working:
            worst, teeth = int(indices[k].argmax()), row(sheet.faces.strength(face, face.count(part.id)), k)
            text = msg(
                "half of {size_n:.0f} N at {to_grain:.1f}° to the grain / {resisted_n:.0f} N from {teeth:.4g} teeth, "
                "with φ {phi_teeth:g}, k1 {k1:g}, H {heel:.3g}",
                size_n=demand.size[worst],
                to_grain=to_grain[worst],
                resisted_n=resisted[k, worst],
                teeth=teeth,
                phi_teeth=design.factors.phi_teeth,
                k1=k1[worst],
                heel=heel,
            )
            return Working(text, demand.cases[worst], dict(face.losses(part.id)) if name else {})

        return Check("teeth", "grip_jsi", "5.2.3.2", part, indices.max(axis=1), 1.0, explain, face=name)

    checks = [check(name, resisted) for name, resisted in sheet.faces.each(capacity)]
    sheet.checks += checks
    figures = sheet.of(part)
    figures.jsi = np.maximum(checks[0].value, checks[-1].value)
    weakest = sheet.faces.least(lambda face: (worth(face) * shares[:, None]).sum(axis=1))
    figures.required_teeth = (demand.size / 2 / weakest).max(axis=1)


def _plate_shares(sheet: Sheet, part: Part) -> Floats:
    """By size, among the plates that are drawn on the member."""
    wood, plates = Polygon(part.member.outline), sheet.drawn.joint.plates
    sizes = np.array([plate.width * plate.length for plate in plates])
    on_member = np.array([(plate_outline(plate) & wood).area >= clauses.HANDLING_AREA for plate in plates])
    sizes = sizes * on_member if on_member.any() else sizes
    return np.asarray(sizes / sizes.sum())


def _check_handling(sheet: Sheet, part: Part, values: list[ToothCapacity], phi: float | None) -> None:
    def area(face: PlatedFace) -> Floats:
        return np.asarray(sum(cover.area() for cover in face.covers(part.id)))

    names = "handling", "handling_area", "5.2.3.2(a)"
    check_at_least(sheet, names, part, area, clauses.HANDLING_AREA, Working(msg("plate over the member")), unit="mm²")
    if not (values and phi):
        sheet.skip("handling", "no_factors" if values else "no_grip_values")
    elif sheet.faces.complete:

        def axial(face: PlatedFace) -> Floats:
            to_slots, teeth = acute(part.member.grain_deg - face.angles_deg), face.teeth[part.id]
            each = (teeth[:, i] * clauses.tooth_capacity(v, np.zeros(1), to_slots[:, i]) for i, v in enumerate(values))
            return np.asarray(phi * sum(each))

        working = Working(msg("both faces' teeth along the grain, with φ {phi:g} and k1 1.0", phi=phi))
        names = "handling", "handling_force", "5.2.3.2(a)"
        sheet.checks.append(
            Check(*names, part, sheet.faces.total(axial), clauses.HANDLING_FORCE, lambda _: working, True, "N")
        )
