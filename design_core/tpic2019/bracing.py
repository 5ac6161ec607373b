"""Which webs need lateral bracing, and for what force (6.7.5, Appendix D)."""

from collections import defaultdict

import numpy as np

from design_core.checking.drawn import Truss
from design_core.checking.ruleset import TrussSheet
from design_core.checking.sheet import exceeds, finding
from design_core.geometry.outlines import extent
from design_core.geometry.plates import Floats
from design_core.messages import msg
from design_core.model import Member
from design_core.model.result import Params
from design_core.tpic2019 import clauses, tables
from design_core.tpic2019.lumber import strength_factor

MOST_BRACES = 2
UNLOADED = 1.0


def check_bracing(truss: Truss, sheet: TrussSheet) -> None:
    pushes: dict[str, list[tuple[list[str], Floats]]] = defaultdict(list)
    for drawn in truss.joints.values():
        for part in drawn.parts.values():
            if part.member.role == "web":
                pushes[part.id] += [(part.ultimate.cases, -part.ultimate.forces @ part.along)] if part.ultimate else []
    for name, ends in pushes.items():
        web = truss.members[name]
        start, end = extent(web.outline, web.grain_deg)
        durations = np.array([truss.duration_factors[case] or 1.0 for cases, _ in ends for case in cases])
        _check_web(truss, sheet, web, end - start, np.concatenate([[], *(push for _, push in ends)]), durations)


def _check_web(truss: Truss, sheet: TrussSheet, web: Member, length: float, push: Floats, durations: Floats) -> None:
    loading, pushed = truss.design.loading, bool((push > UNLOADED).any())
    drawn = loading.web_braces.get(web.id, 0) if loading else 0
    stands = [n for n in range(MOST_BRACES + 1) if _stands(truss, web, length, n, push, durations)]
    braces = max(min(stands, default=MOST_BRACES), drawn)
    if not len(push) and exceeds(0.8 * length / web.thickness, clauses.MOST_SLENDER_IN_COMPRESSION):
        sheet.unchecked.append(("bracing", "no_forces", web.id))
    elif pushed and not (web.strength and web.strength.f_c and web.strength.E_05) and not sheet.as_built:
        sheet.unchecked.append(("bracing", "no_lumber_strength", web.id))
    params: Params = {"member": web.id, "role": "web", "braces": braces}
    if not stands and drawn <= MOST_BRACES:
        sheet.detail("bracing", "6.7.5.1", "web_unbraceable", params, members=[web.id])
    elif braces:
        code, working = (
            "web_brace_slender",
            msg("{length_mm:.0f} mm long, {thickness_mm:g} mm thick", length_mm=length, thickness_mm=web.thickness),
        )
        if pushed:
            code, force = "web_brace", float(push.max()) * truss.design.plies
            params["force"], working = (
                clauses.brace_force(force),
                msg("{working}; 1.25% of {force_n:.0f} N", working=working, force_n=force),
            )
            carries = tables.t_braced_web(web.depth, length)
            # The table is for one ply, with the load sharing of 6.4.4.5 and a standard term.
            factor = strength_factor(truss.design, 0.69) / 1.1 * np.minimum(durations, 1)
            if carries and truss.design.plies == 1 and (push <= carries * factor).all():
                params["t_brace"] = carries
        sheet.findings.append(finding("bracing", "note", "6.7.5", code, params, members=[web.id], working=working))


def _stands(truss: Truss, web: Member, length: float, braces: int, push: Floats, durations: Floats) -> bool:
    """Out of the truss's plane: by its slenderness (6.5.3.2, 6.5.5.2) and, with the lumber's values, by 6.5.3.3."""
    slenderness = (length / (braces + 1) if braces else 0.8 * length) / web.thickness
    if not (push > UNLOADED).any():
        return not exceeds(slenderness, clauses.MOST_SLENDER_IN_TENSION)
    values, design = web.strength, truss.design
    if exceeds(slenderness, clauses.MOST_SLENDER_IN_COMPRESSION):
        return False
    if not (values and values.f_c and values.E_05):
        return True
    size = 1.0 if values.composite else clauses.compression_size_factor(web.thickness, length)
    stress = values.f_c * strength_factor(design, 0.69) * durations * size
    stiffness = values.E_05 * strength_factor(design, 0.94) / design.factors.K_H
    resisted = 0.8 * stress * web.thickness * web.depth * clauses.slenderness_factor(stress, slenderness, stiffness)
    return bool((push <= resisted * design.factors.K_F).all())
