"""Trusses that hang from their top chord (6.7.6, Appendix E), and the blocks that they may stand on."""

from itertools import pairwise

import numpy as np
import shapely

from design_core.checking.drawn import DrawnJoint, Truss
from design_core.checking.mechanics import HEEL_REACH, acute_one, rests_on, ultimate_reactions
from design_core.checking.ruleset import TrussSheet
from design_core.checking.sheet import exceeds, finding
from design_core.geometry import plate_outline
from design_core.messages import msg
from design_core.model import Bearing, Member
from design_core.model.result import Params
from design_core.tpic2019 import tables

LONG_BLOCK, NEAR_THE_END, BETWEEN_PLATES, BLOCK_BITE = 610.0, 150.0, 1200.0, 0.6


def hung_joints(truss: Truss) -> list[tuple[DrawnJoint, Bearing]]:
    """For each bearing under a top chord or a bearing block, the nearest joint of the top chord."""
    found = []
    for bearing in (bearing for bearing in truss.design.bearings if bearing.holds == "vertical"):
        on = [member for member in truss.design.members if rests_on(member, bearing)]
        if not any(m.role == "top_chord" or _is_bearing_block(m) for m in on) or any(
            m.role == "bottom_chord" for m in on
        ):
            continue
        joints = [d for d in truss.joints.values() if any(c.member.role == "top_chord" for c in d.chords)]
        near = min(joints, key=lambda drawn: abs(drawn.joint.plates[0].centre[0] - bearing.x), default=None)
        if near and near.kind != "heel" and abs(near.joint.plates[0].centre[0] - bearing.x) < HEEL_REACH / 2:
            found.append((near, bearing))
    return found


def _is_bearing_block(member: Member) -> bool:
    return member.role == "block" and acute_one(member.grain_deg) > 85


def check_top_bearings(truss: Truss, sheet: TrussSheet) -> None:
    for drawn, bearing in hung_joints(truss):
        _check_detail(drawn, bearing, sheet)
        for block in truss.design.members:
            if _is_bearing_block(block) and rests_on(block, bearing) and truss.design.lumber == "on_edge":
                _check_block(truss, block, sheet)


def _check_detail(drawn: DrawnJoint, bearing: Bearing, sheet: TrussSheet) -> None:
    """The appendix's figures say which detail a joint is, so that is an input. Without it the best of them is tried."""
    stated, on_flat = drawn.joint.top_chord_bearing, drawn.design.lumber == "on_flat"
    chord = next(chord.member for chord in drawn.chords if chord.member.role == "top_chord")
    webs = [p.member for p in drawn.parts.values() if p.member.role == "web" and acute_one(p.member.grain_deg) < 85]
    diagonal, skewed = min((web.depth for web in webs), default=None), bool(stated and stated.wall_angle_deg < 90)
    gaps = (stated.gap_a, stated.gap_b, stated.gap_c) if stated else (None, None, None)
    tabulated = [
        tables.bearing_on_flat(detail, chord.thickness, gaps[0] or 0, skewed=skewed)
        if on_flat
        else (None if skewed else tables.bearing_on_edge(detail, chord.depth, diagonal))
        for detail in ([stated.detail] if stated else range(1, 11))
    ]
    limits = max(filter(None, tabulated), key=lambda one: one.reaction, default=None)
    clause = "6.7.6.2" if on_flat else "6.7.6.1.1"
    if not (stated and limits):
        sheet.unchecked.append(("top_chord_bearing", "outside_table" if stated else "no_bearing_detail", drawn.id))
    if not limits:
        return
    if on_flat and skewed and stated and stated.detail == 5:
        sheet.unchecked.append(("tie_plate", "in_a_figure", drawn.id))
    cases, reactions = ultimate_reactions(drawn.design, bearing)
    durations = np.array([drawn.truss.duration_factors[case] or 1.0 for case in cases])
    allowed = limits.reaction * (np.minimum(durations, 1) if on_flat else durations)
    if not cases:
        sheet.unchecked.append(("top_chord_bearing", "no_reactions", drawn.id))
    elif exceeds(reactions[worst := int((reactions / allowed).argmax())], allowed[worst]):
        params: Params = {"joint": drawn.id, "value": float(reactions[worst]), "limit": float(allowed[worst])}
        working = msg(
            "{reaction_n:.0f} N × K_D {allowed:.3g}, in {cases}",
            reaction_n=limits.reaction,
            allowed=allowed[worst] / limits.reaction,
            cases=cases[worst],
        )
        # The tables only recommend.
        sheet.findings.append(finding("detailing", "note", clause, "hung_reaction", params, unit="N", working=working))
    for name, gap, most in zip("ABC", gaps, limits.gaps, strict=True) if stated else ():
        if most and gap is None:
            sheet.unchecked.append(("top_chord_bearing", "no_bearing_detail", drawn.id))
        elif most and gap and exceeds(gap, most):
            params = {"joint": drawn.id, "gap": name, "value": gap, "limit": most}
            sheet.detail("detailing", clause, "hung_gap", params, unit="mm")
    sides = [sorted((plate.width, plate.length)) for plate in drawn.joint.plates]
    if stated and (least := limits.plate) and not any(a + 1 >= least[0] and b + 1 >= least[1] for a, b in sides):
        sheet.detail("detailing", clause, "hung_plate", {"joint": drawn.id, "width": least[0], "length": least[1]})


def _check_block(truss: Truss, block: Member, sheet: TrussSheet) -> None:
    """6.7.6.1.2(1) and (3)."""
    wood = shapely.polygons(block.outline)
    plates = [plate for d in truss.joints.values() if block.id in d.parts for plate in d.joint.plates]
    covers = sorted((c.bounds for plate in plates if (c := plate_outline(plate) & wood).area), key=lambda box: box[1])
    _, bottom, _, top = wood.bounds

    def at_most(code: str, value: float, limit: float, shown: tuple[float, float] | None = None) -> None:
        if exceeds(value, limit):
            value, limit = shown or (value, limit)
            params: Params = {"member": block.id, "role": "block", "value": value, "limit": limit}
            sheet.detail("detailing", "6.7.6.1.2", code, params, members=[block.id], unit="mm")

    bite, needed = covers[0][2] - covers[0][0] if covers else 0.0, BLOCK_BITE * block.depth
    at_most("block_bite", needed, bite, (bite, needed))
    if covers and not exceeds(LONG_BLOCK, top - bottom):
        at_most("block_end_unplated", covers[0][1] - bottom, NEAR_THE_END)
        middles = [*((box[1] + box[3]) / 2 for box in covers), top]
        at_most("block_plates_apart", max(upper - lower for lower, upper in pairwise(middles)), BETWEEN_PLATES)
    sheet.unchecked.append(("block_brace", "no_brace_places", block.id))
