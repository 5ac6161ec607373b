"""What a drawing must state (Appendix H) and be made of (4.1, 6.7.8), and the clauses that no design file can show."""

import re
from itertools import pairwise

import shapely

from design_core.checking.drawn import Truss
from design_core.checking.mechanics import acute_one
from design_core.checking.ruleset import TrussSheet
from design_core.checking.sheet import exceeds, finding
from design_core.messages import msg
from design_core.model import Design, Source
from design_core.model.result import Params

ROOM_TO_DEPTH = 22
SMALLEST_ROOM = 2400.0, 900.0
"""The width, and the height of the side walls, from which an opening between two upright webs is a room."""
_UNDER_NO_2 = re.compile(r"^(no\.?\s*3|#\s*3|3|stud|utility|economy|standard)$", re.IGNORECASE)


def items_lacking(design: Design) -> list[tuple[int, str]]:
    """The items of H.1 that the design's file does not hold, by number and name. The printed drawing may."""
    types = [design.plate_type(plate.type) for joint in design.joints for plate in joint.plates]
    lumber = [member for member in design.members if member.role != "block"]
    reactions = {case for bearing in design.bearings for case in bearing.reactions}
    factored = {name for name, case in design.load_cases.items() if case.limit_state == "ultimate"}
    analysed = design.forces_from == "analysis"
    stated = {
        (1, "building_code"): design.loading,
        (2, "spacing"): design.spacing,
        (3, "supports"): design.bearings,
        (4, "bearing_widths"): design.bearings and analysed and any(m.strength and m.strength.f_cp for m in lumber),
        (5, "software"): analysed or (isinstance(design.source, Source) and design.source.software),
        (6, "loads"): design.loading,
        (9, "ply_nailing"): design.plies == 1 or any(nailing.rows for nailing in design.ply_nailing),
        (10, "factored_reactions"): reactions & factored,
        (11, "csi"): analysed and all(member.strength for member in lumber),
        (12, "service_reactions"): reactions - factored,
        (13, "plate_maker"): all(kind.maker for kind in types),
        (13, "plate_gauge"): all(kind.thickness for kind in types),
        (14, "species"): all(member.species for member in lumber),
        (14, "grade"): all(member.grade for member in lumber),
        (15, "deflections"): analysed and all(member.strength and member.strength.E for member in lumber),
        (16, "member_forces"): all(any(member.forces for member in joint.members) for joint in design.joints),
        (18, "bracing"): design.loading and (analysed or design.loading.web_braces),
        (20, "design_equation"): analysed,
    }
    return [item for item, given in stated.items() if not given]


def check_contents(truss: Truss, sheet: TrussSheet) -> None:
    _check_lumber(truss.design, sheet)
    _check_attic(truss, sheet)
    if sheet.as_built:
        return
    design = truss.design
    if lacking := items_lacking(design):
        params: Params = {"items": ",".join(name for _, name in lacking)}
        sheet.findings.append(finding("contents", "note", "H.1", "drawing_lacks", params))
    sheet.unchecked += [("exposure", "not_in_a_design", ""), ("member_strength", "see_analysis", "")]
    if design.loading.use == "floor" if design.loading else design.lumber == "on_flat":
        sheet.unchecked.append(("vibration", "other_standard", ""))
    elif any(member.role == "top_chord" and acute_one(member.grain_deg) < 2 for member in design.members):
        sheet.unchecked.append(("ponding", "not_in_a_design", ""))
    if any(member.finger_jointed for member in design.members):
        sheet.unchecked.append(("finger_joint", "other_standard", ""))


def _check_lumber(design: Design, sheet: TrussSheet) -> None:
    for member in (member for member in design.members if member.role != "block"):
        thin, wide = sorted((member.thickness, member.depth))
        composite = bool(member.strength and member.strength.composite)
        params: Params = {"member": member.id, "role": member.role}
        if thin < 37 or wide < (88 if composite else 63) or (composite and thin > 90):
            params |= {"width": thin, "length": wide}
            sheet.detail("detailing", "4.1", "lumber_size", params, members=[member.id])
        elif (member.is_chord or wide < 65) and _UNDER_NO_2.match((member.grade or "").strip()):
            sheet.detail(
                "detailing", "4.1", "lumber_grade", params | {"grade": member.grade or ""}, members=[member.id]
            )


def _check_attic(truss: Truss, sheet: TrussSheet) -> None:
    for left, right, depth in _rooms(truss):
        if truss.design.loading and truss.design.loading.building == "part9":
            sheet.detail("detailing", "6.7.8.1", "attic_part_9")
        if exceeds(right - left, ROOM_TO_DEPTH * depth) and not truss.design.vibration_checked:
            params: Params = {"value": right - left, "limit": ROOM_TO_DEPTH * depth}
            sheet.detail(
                "detailing",
                "6.7.8.2",
                "attic_room",
                params,
                unit="mm",
                working=msg("22 × {depth_mm:g} mm", depth_mm=depth),
            )


def _rooms(truss: Truss) -> list[tuple[float, float, float]]:
    """Between neighbouring upright webs on the bottom chord, with nothing across: its ends, and its floor's depth."""
    walls = {}
    for drawn in truss.joints.values():
        for part in (part for part in drawn.parts.values() if part.member.role == "web"):
            floors = [c.other for c in part.contacts if c.other.role == "bottom_chord" and c.normal[1] < -0.9]
            if floors and acute_one(part.member.grain_deg) > 85:
                walls[part.id] = shapely.polygons(part.member.outline).bounds, min(floor.depth for floor in floors)
    rooms = []
    for (one, depth), (other, other_depth) in pairwise(sorted(walls.values())):
        floor, ceiling = max(one[1], other[1]), min(one[3], other[3])
        if other[0] - one[2] >= SMALLEST_ROOM[0] and ceiling - floor >= SMALLEST_ROOM[1]:
            inside = shapely.box(one[2] + 50, floor + 50, other[0] - 50, floor + (ceiling - floor) * 0.75)
            if not shapely.intersects(inside, [shapely.polygons(m.outline) for m in truss.design.members]).any():
                rooms.append((one[2], other[0], min(depth, other_depth)))
    return rooms
