"""The span and member lengths that 19.2 allows for handling."""

from itertools import pairwise

import numpy as np
from shapely import LineString, Polygon

from design_core.checking.drawn import Truss
from design_core.checking.panels import panel_points
from design_core.checking.ruleset import TrussSheet
from design_core.checking.sheet import exceeds
from design_core.geometry import axes
from design_core.messages import msg
from design_core.model import Member
from design_core.model.result import Params
from design_core.pd6693_1 import clauses


def check_handling(truss: Truss, sheet: TrussSheet) -> None:
    thickness = min(member.thickness for member in truss.design.members)
    longest = clauses.longest_span(thickness)
    if longest is None:
        sheet.unchecked.append(("handling", "outside_table", ""))
    elif exceeds(truss.span, longest):
        params: Params = {"value": truss.span, "limit": longest}
        sheet.detail(
            "handling",
            "19.2",
            "handling_span",
            params,
            unit="mm",
            working=msg("345 × {thickness_mm:g} mm", thickness_mm=thickness),
        )
    nodes = {role: [point.x for point in panel_points(truss, role)] for role in ("top_chord", "bottom_chord")}
    for member in truss.design.members:
        if member.role == "block":
            continue
        limit = clauses.longest_member(member.role, member.thickness, member.depth)
        if limit is None:
            sheet.unchecked.append(("handling", "outside_table", member.id))
            continue
        lengths = _bays(member, nodes[member.role], limit) if member.is_chord else [(_centreline(member), limit)]
        length, allowed = max(lengths, key=lambda pair: pair[0] - pair[1], default=(0.0, limit))
        if exceeds(length, allowed):
            params = {"member": member.id, "role": member.role, "value": length, "limit": allowed}
            working = msg(
                "Table 6 for {thickness_mm:g} × {depth_mm:g}", thickness_mm=member.thickness, depth_mm=member.depth
            )
            sheet.detail("handling", "19.2", "handling_length", params, members=[member.id], unit="mm", working=working)


def _bays(chord: Member, nodes: list[float], limit: float) -> list[tuple[float, float]]:
    """Each bay that the chord has a part in, and each of its overhangs, with what it is allowed."""
    left, right = min(x for x, _ in chord.outline), max(x for x, _ in chord.outline)
    bays = [(end - start, limit) for start, end in pairwise(nodes) if min(end, right) - max(start, left) > chord.depth]
    allowed = limit * (clauses.OVERHANG_ALLOWANCE if chord.role == "top_chord" else 1)
    return [*bays, (nodes[0] - left, allowed), (right - nodes[-1], allowed)] if nodes else bays


def _centreline(web: Member) -> float:
    frame = axes(web.grain_deg)
    local = np.array(web.outline) @ frame.T
    middle = (local[:, 1].min() + local[:, 1].max()) / 2
    return float((Polygon(local) & LineString([(local[:, 0].min(), middle), (local[:, 0].max(), middle)])).length)
