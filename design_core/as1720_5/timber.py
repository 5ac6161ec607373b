"""The timber at a joint (5.2.2). Its capacities belong to AS 1720.1, so they come from the design."""

import numpy as np

from design_core.as1720_5 import clauses
from design_core.checking.drawn import DrawnJoint, Part
from design_core.checking.mechanics import (
    bearing_under,
    check_at_least,
    check_force,
    check_section,
    depth_at,
    inside_face,
    pull_across_grain,
    ultimate_reactions,
)
from design_core.checking.sheet import EQUAL, Check, Sheet, Working, exceeds
from design_core.checking.steel import Steel
from design_core.checking.teeth import PlatedFace
from design_core.geometry.plates import Floats
from design_core.messages import msg
from design_core.model import Bearing

_HORIZONTAL = np.array([1.0, 0.0])


def check_tension(sheet: Sheet, part: Part) -> None:
    """5.2.2.4: the end of a member must not break away, on the section that the plate covers."""
    drawn, strength, depth = sheet.drawn, part.member.strength, part.member.depth
    if not (part.ends_here or drawn.kind == "heel"):
        return
    if not (part.ultimate and strength and strength.f_t):
        sheet.skip("net_section", "no_lumber_strength" if part.ultimate else "no_forces")
        return
    k1 = [drawn.design.load_cases[name].k1_timber for name in part.ultimate.cases]
    if not (drawn.design.factors.phi_timber and all(k1)):
        sheet.skip("net_section", "no_factors")
        return

    def effective_depth(face: PlatedFace) -> Floats:
        plated = face.plated_depth(part)
        return np.where(plated > clauses.DEPTH_FOR_FULL_SECTION * depth + EQUAL, depth, plated)

    stress = drawn.design.factors.phi_timber * strength.f_t * strength.K_Zt * np.array(k1, dtype=float)
    check_section(sheet, part, "5.2.2.4", np.maximum(part.ultimate.forces @ part.along, 0), stress, effective_depth)


def check_across_grain(sheet: Sheet, part: Part, as_drawn: PlatedFace) -> None:
    """Shear (5.2.1) and tension across the grain (5.2.2.3) in a chord, away from the heels."""
    if not part.member.is_chord or sheet.drawn.has_heel_allowances:
        return
    if not part.ultimate:
        sheet.skip("splitting", "no_forces")
        sheet.skip("timber_shear", "no_forces")
        return
    shear = np.abs(part.ultimate.forces @ part.across)
    check_force(sheet, ("timber_shear", "timber_shear", "5.2.1"), part, shear, part.demand.shear_capacity)
    pulls = pull_across_grain(part)
    if not exceeds(pulls.max(), 1):
        return
    exempt = clauses.DEPTH_AGAINST_SPLITTING * part.member.depth + 2 * EQUAL

    def depth(face: PlatedFace) -> Floats:
        return face.bite(part.id, part.across)

    if sheet.faces.least(depth).min() >= exempt:
        return
    capacity, drawn_depth = part.demand.splitting_capacity, float(depth(as_drawn)[0])
    if capacity is None:
        sheet.skip("splitting", "no_capacity")
    elif exceeds(pulls.max(), capacity):
        working = Working(
            msg(
                "{pulls_n:.0f} N is over the capacity of {capacity_n:.0f} N, so only the depth can excuse it",
                pulls_n=pulls.max(),
                capacity_n=capacity,
            )
        )
        check_at_least(sheet, ("splitting", "splitting_depth", "5.2.2.3"), part, depth, exempt, working)
        return
    # The designer allowed for misplacement; a plate that reaches less far than that is new to them.
    relied_on = min(drawn_depth - clauses.MISPLACEMENT, exempt)
    if sheet.stage == "as_built":
        working = Working(
            msg(
                "the lesser of 85% of the depth and {depth_mm:.1f} mm as drawn less {allowance_mm} mm",
                depth_mm=drawn_depth,
                allowance_mm=6,
            )
        )
        check_at_least(sheet, ("splitting", "splitting_depth", "5.2.2.3"), part, depth, relied_on, working, "hold")


def check_heel(sheet: Sheet, as_drawn: PlatedFace, steel: Steel | None) -> None:
    """5.2.2.2 and 5.2.2.3: unless the plate overlaps the bearing by 5 mm, the chords alone take the reaction."""
    drawn = sheet.drawn
    bearing = bearing_under(drawn)
    bottom = next((part for part in drawn.chords if part.member.role == "bottom_chord"), None)
    if not (bearing and bottom):
        sheet.skip("bearing_overlap", "no_bearing")
        return
    left, right = bearing.x - bearing.width / 2, bearing.x + bearing.width / 2

    def overlap(face: PlatedFace) -> Floats:
        spans = [cover.span(_HORIZONTAL) for cover in face.covers(bottom.id)]
        return np.asarray(np.max([np.maximum(np.minimum(b, right) - np.maximum(a, left), 0) for a, b in spans], axis=0))

    unaided = _unaided_index(drawn, bearing, inside_face(bearing, bottom))
    names = "bearing_overlap", "bearing_overlap", "5.2.2.2"
    if unaided is None:
        sheet.skip("timber_shear", "no_capacity")
        relied_on = not exceeds(clauses.BEARING_OVERLAP, float(overlap(as_drawn)[0]))
        if relied_on:
            working = Working(msg("drawn to overlap, and the design gives no capacities for the chords alone"))
            check_at_least(sheet, names, None, overlap, clauses.BEARING_OVERLAP, working, "hold")
        else:
            sheet.skip("splitting", "no_capacity")
        return
    index, text, left_over = unaided
    if not exceeds(index, 1):
        sheet.checks.append(
            Check("timber_shear", "timber_shear", "5.2.2.2", None, np.array([index]), 1.0, lambda _: Working(text))
        )
        return
    check_at_least(sheet, names, None, overlap, clauses.BEARING_OVERLAP, Working(text))
    if left_over.any() and not steel:
        sheet.unrun("timber_shear", "no_factors", bottom)
    elif left_over.any() and steel and sheet.faces.complete:
        # An overlapping plate takes what the chords cannot, on the plumb line through the bearing's inside face.
        cases, _ = ultimate_reactions(drawn.design, bearing)
        steel.check_shear_along(((inside_face(bearing, bottom), bearing.y), 90.0), bottom, cases, left_over, "5.2.2.2")


def _unaided_index(drawn: DrawnJoint, bearing: Bearing, edge: float) -> tuple[float, str, Floats] | None:
    """One ply's reaction over what the chords take by themselves, its working, and by case the shear that is left."""
    reactions = abs(ultimate_reactions(drawn.design, bearing)[1])
    top = next((part for part in drawn.chords if part.member.role == "top_chord"), None)
    if not (len(reactions) and top and top.demand.shear_capacity and top.demand.splitting_capacity):
        return None
    reaction, shear = float(reactions.max()), top.demand.shear_capacity
    for part in drawn.chords:
        if part.member.role == "bottom_chord":
            depth = depth_at(part.member, edge)
            if not exceeds(clauses.SHALLOWEST_CHORD_IN_SHEAR, depth):
                shear += part.demand.shear_capacity or 0
    splitting = top.demand.splitting_capacity
    text = msg(
        "{reaction_n:.0f} N on the chords alone, which take {shear_n:.0f} N in shear, {splitting_n:.0f} N in splitting",
        reaction_n=reaction,
        shear_n=shear,
        splitting_n=splitting,
    )
    return reaction / min(shear, splitting), text, np.maximum(reactions - shear, 0)
