"""The wood under the plate: minimum bite (7.1.7), tension across the grain (7.5.6) and the net section (7.5.5)."""

from collections.abc import Sequence
from math import cos, radians, sin

import numpy as np

from design_core.checking.drawn import DrawnJoint, Part
from design_core.checking.mechanics import check_at_least, check_section, pull_across_grain
from design_core.checking.sheet import Check, Sheet, Working, exceeds
from design_core.checking.teeth import PlatedFace
from design_core.geometry.plates import Floats
from design_core.geometry.wood import clipped
from design_core.messages import msg
from design_core.model import Design, Point
from design_core.model.result import Severity
from design_core.tpic2019 import clauses
from design_core.tpic2019.grip import k_d

BEARS_END_ON = 0.5
"""Cosine: a cut within 60 degrees of square to the grain bears in the direction of the axial force."""


def strength_factor(design: Design, wet_service: float) -> float:
    """K_H K_S K_T on a lumber strength. The plates' K_SF tells whether the service is wet (Table 6.4.4.3)."""
    wet = not exceeds(design.factors.K_SF, clauses.WET_SERVICE_K_SF)
    return design.factors.K_H * design.factors.K_T * (wet_service if wet else 1.0)


def compression_strength(drawn: DrawnJoint, part: Part, cases: list[str]) -> Floats | None:
    """f_c (K_D K_Hc K_Sc K_T K_Zc) in MPa, for each case."""
    strength = part.member.strength
    if not (strength and strength.f_c):
        return None
    return strength.f_c * strength.K_Zc * strength_factor(drawn.design, 0.69) * k_d(drawn, cases)


def check_minimum_bite(sheet: Sheet, part: Part) -> None:
    """A rule for the drawing, so it is taken in the first pose alone, and as built a shortfall is only noted."""
    drawn, member = sheet.drawn, part.member
    if member.role == "block" or sheet.brief:
        return
    needed = clauses.minimum_bite(max(member.depth, member.thickness), drawn.truss.length)
    if _may_take_narrow_plate(drawn):
        needed = 25
    chord = member if member.is_chord else next((c.other for c in part.bearings), member)
    c, s = cos(radians(chord.grain_deg)), sin(radians(chord.grain_deg))
    frame, (nx, ny) = [(c, s), (-s, c)], part.across.tolist()
    # On flat, the table asks for the whole 38 mm face, which no tolerance can keep: the drawing is told, not failed.
    on_flat = drawn.design.lumber == "on_flat"
    directions = [frame[0]] if on_flat and member.is_chord and sheet.stage == "as_built" else [frame[0], frame[1]]
    # No plate can bite further than the face of the lumber reaches.
    rooms = [member.depth / max(abs(dx * nx + dy * ny), 1e-9) for dx, dy in directions]

    def bite(face: PlatedFace) -> float:
        outline, bites = face.wood[part.id].outline, [0.0]
        for poses, found in zip(face.poses, face.pressed, strict=True):
            if plated := clipped(outline, poses.first_corners) if found.present else []:
                reaches = [_extent(plated, direction) for direction in directions]
                reaches = [max(r, needed) if r >= room - 0.5 else r for r, room in zip(reaches, rooms, strict=True)]
                bites.append(min(reaches if member.is_chord else [*reaches, _along_centreline(outline, plated, part)]))
        return max(bites)

    working = Working(
        msg(
            "Table 7.1.7 for {thickness_mm:g} × {depth_mm:g} in a truss of {length_mm:.0f} mm",
            thickness_mm=member.thickness,
            depth_mm=member.depth,
            length_mm=drawn.truss.length,
        )
    )
    severity: Severity = "note" if on_flat else sheet.detailing
    for name, face in sheet.faces.by_name.items():
        value = np.array([bite(face)])
        names = "bite", "minimum_bite", "7.1.7"
        sheet.checks.append(Check(*names, part, value, needed, lambda _: working, True, "mm", name, severity))


def _may_take_narrow_plate(drawn: DrawnJoint) -> bool:
    """7.1.7.1: one web on a chord that runs through, in a short truss of small lumber."""
    parts = list(drawn.parts.values())
    return (
        sorted(part.member.is_chord for part in parts) == [False, True]
        and not drawn.chords[0].ends_here
        and drawn.truss.length < 12_500
        and all(max(part.member.depth, part.member.thickness) <= 141 for part in parts)
        and all(plate.length >= 76 for plate in drawn.joint.plates)
    )


def _extent(points: Sequence[Point], direction: Sequence[float]) -> float:
    dx, dy = direction
    along = [x * dx + y * dy for x, y in points]
    return float(max(along) - min(along))


def _along_centreline(outline: Sequence[Point], plated: list[Point], part: Part) -> float:
    nx, ny = part.across.tolist()
    sideways = [x * nx + y * ny for x, y in outline]
    middle = (min(sideways) + max(sideways)) / 2
    crossings = []
    for (ax, ay), (bx, by) in zip(plated, plated[1:] + plated[:1], strict=True):
        near, far = ax * nx + ay * ny - middle, bx * nx + by * ny - middle
        if near * far <= 0 and near != far:
            crossings.append((ax + (bx - ax) * near / (near - far), ay + (by - ay) * near / (near - far)))
    return _extent(crossings, part.along.tolist()) if crossings else 0.0


def check_splitting(sheet: Sheet, part: Part) -> None:
    if not part.member.is_chord:
        return
    if not part.ultimate:
        sheet.skip("splitting", "no_forces")
        return
    pulls = pull_across_grain(part)
    worst = int(pulls.argmax())
    needed = clauses.bite_against_splitting(float(pulls[worst]), part.member.species, part.member.depth)
    if exceeds(needed, 0):
        text = msg(
            "{pulls_n:.0f} N pulls square to the grain; at most 3/4 of the {depth_mm:g} mm depth",
            pulls_n=pulls[worst],
            depth_mm=part.member.depth,
        )
        working = Working(text, part.ultimate.cases[worst], {"force": pulls[worst]})
        names = "bite", "splitting_bite", "7.5.6"
        check_at_least(sheet, names, part, lambda face: face.bite(part.id, part.across), needed, working)


def check_net_section(sheet: Sheet, part: Part) -> None:
    """A chord that runs through hands the plates only a difference of forces, so its own section is not at stake."""
    drawn, strength = sheet.drawn, part.member.strength
    if part.member.is_chord and drawn.kind == "web" and not part.ends_here:
        return
    if not (part.ultimate and strength and strength.f_t):
        sheet.skip("net_section", "no_lumber_strength" if part.ultimate else "no_forces")
        return
    cases, axial = part.ultimate.cases, part.ultimate.forces @ part.along
    stress = 0.9 * strength.f_t * strength.K_Zt * strength_factor(drawn.design, 0.84) * k_d(drawn, cases)
    force = np.maximum(axial, 0)
    if axial.min() < 0 and not any(contact.normal @ part.along < -BEARS_END_ON for contact in part.contacts):
        crushing = compression_strength(drawn, part, cases)
        if crushing is None:
            sheet.skip("net_section", "no_lumber_strength")
        else:
            force, stress = np.abs(axial), np.where(axial < 0, 0.8 * crushing, stress)
    check_section(sheet, part, "7.5.5", force, stress * drawn.design.factors.K_F, lambda face: face.plated_depth(part))
