"""What puts a drawing outside TPIC 2019, or contradicts its resistance values."""

from math import atan, degrees

import numpy as np

from design_core.checking.drawn import Truss
from design_core.checking.faults import check_thickness
from design_core.checking.mechanics import acute_one, bearing_under, depth_at, inside_face
from design_core.checking.ruleset import TrussSheet
from design_core.checking.sheet import exceeds
from design_core.messages import msg
from design_core.model import Design
from design_core.model.result import Params
from design_core.tpic2019 import clauses
from design_core.tpic2019.grip import is_long_span

_GREATEST = {"K_SF": (1.0, "7.3.2.2"), "K_T": (1.0, "7.3.2.3"), "K_F": (1.0, "7.3.2.4"), "K_H": (1.1, "6.4.4.5")}
_SHORT_TERM, _LONG_TERM = 1.15, 0.65
_FLAT_DEG = degrees(atan(1 / 6))


def check_scope(truss: Truss, sheet: TrussSheet) -> None:
    _check_factors(truss, sheet)
    check_thickness(truss, sheet, "7.1.3")
    design = truss.design
    most = 5 if design.girder and not design.plies_loaded_evenly else 10
    if design.plies > most:
        sheet.void("scope", "6.7.4.2", "too_many_plies", {"value": design.plies, "limit": most})
    if is_long_span(truss):
        _check_long_span(truss, sheet)


def _check_factors(truss: Truss, sheet: TrussSheet) -> None:
    design, loading = truss.design, truss.design.loading

    def at_most(name: str, value: float, limit: float, clause: str, code: str = "factor_too_high") -> None:
        if exceeds(value, limit):
            sheet.void("factors", clause, code, {"factor": name, "value": value, "limit": limit})

    for name, (limit, clause) in _GREATEST.items():
        at_most(name, getattr(design.factors, name), limit, clause)
    for name, case in design.load_cases.items():
        if case.limit_state == "ultimate":
            dead_alone = name.replace(" ", "").lower() in ("1.4d", "dead", "d")
            at_most(f"K_D ({name})", case.K_D or 0, _LONG_TERM if dead_alone else _SHORT_TERM, "6.4.4.2")
    if design.sealed and not design.load_cases:
        # These factors are then used for nothing: the designer's own stand behind the seal.
        return
    if loading and loading.wet_service:
        at_most("K_SF", design.factors.K_SF, clauses.WET_SERVICE_K_SF, "7.3.2.2", "factor_wet_service")
    if loading and (loading.building, loading.use) == ("part9", "roof") and has_flat_roof(design):
        at_most("K_F", design.factors.K_F, 0.75, "7.3.2.4", "factor_flat_roof")
    shared = 1220 if loading and loading.building == "farm" else 610
    if design.spacing and design.plies < 3 and exceeds(design.spacing, shared):
        at_most("K_H", design.factors.K_H, 1.0, "6.4.4.5", "factor_spacing")


def has_flat_roof(design: Design) -> bool:
    """More than half of the top chord, on plan, slopes less than 1 in 6."""
    tops = [member for member in design.members if member.role == "top_chord"]
    runs = [(float(np.ptp([x for x, _ in top.outline])), acute_one(top.grain_deg)) for top in tops]
    return 2 * sum(run for run, slope in runs if slope < _FLAT_DEG - 0.01) > sum(run for run, _ in runs)


def _check_long_span(truss: Truss, sheet: TrussSheet) -> None:
    design = truss.design
    if not exceeds(design.factors.K_SF, clauses.WET_SERVICE_K_SF) or (design.loading and design.loading.wet_service):
        sheet.void("scope", "6.7.7.1", "long_span_wet_service")
    if exceeds(truss.span, clauses.VERY_LONG_SPAN) and design.plies < 2:
        sheet.void("scope", "6.7.7.2", "long_span_plies", {"value": design.plies, "limit": 2})
    for member in design.members:
        if member.role != "block" and (size := max(member.depth, member.thickness)) < 88:
            params: Params = {"member": member.id, "role": member.role, "value": size, "limit": 89}
            sheet.void("scope", "4.1", "long_span_lumber", params, members=[member.id], unit="mm")
    for drawn in (drawn for drawn in truss.joints.values() if drawn.kind == "heel"):
        bearing = bearing_under(drawn)
        if not bearing:
            sheet.unchecked.append(("heel_depth", "no_bearing", drawn.id))
            continue
        for chord in (chord for chord in drawn.chords if chord.member.role == "bottom_chord"):
            depth = depth_at(chord.member, inside_face(bearing, chord))
            if exceeds(needed := 0.75 * chord.member.depth, depth):
                params = {"joint": drawn.id, "value": depth, "limit": needed}
                working = msg("0.75 × {depth_mm:g} mm", depth_mm=chord.member.depth)
                sheet.void("scope", "6.7.7.1", "heel_depth", params, members=[chord.id], unit="mm", working=working)
