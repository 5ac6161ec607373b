"""AS 1720.5, Table 4.2.2: the action combinations for strength, each with its row of Table 5.2.3.2."""

from collections.abc import Iterator
from typing import Literal

from design_core.analysis.analogue_points import is_steep
from design_core.analysis.loads import Loader, LoadPlan, load_name
from design_core.messages import msg
from design_core.model.base import InputError
from design_core.model.design import LoadCase
from design_core.model.loading import Chord

LEAST_Q1_KPA = 0.25
FROM_THE_TIP = 150.0
"""4.2.1.2, note 1: where the concentrated action stands on an overhang."""
Duration = Literal["permanent", "floor", "roof", "concentrated_roof", "wind"]


def as_plan(loader: Loader) -> LoadPlan:
    loading, plan = loader.loading, LoadPlan()
    if loading.use == "floor" or loading.bottom_live_kpa:
        raise InputError(
            msg("Table 4.2.2 of AS 1720.5 has no combination for imposed floor or bottom chord area loads")
        )
    if loader.listed("soil") or loader.listed("earthquake"):
        raise InputError(msg("Table 4.2.2 of AS 1720.5 has no combination for soil or earthquake loads"))
    permanent = plan.add("G", loader.dead())
    plan.permanent = set(permanent)

    def strength(g: float, names: list[str], factor: float, action: Duration) -> None:
        for name in names:
            plan.combine(dict.fromkeys(permanent, g) | {name: factor}, LoadCase(limit_state="ultimate", action=action))

    strength(1.35, permanent, 1.35, "permanent")
    make_up = loader.area("top", max(LEAST_Q1_KPA - loading.top_live_kpa, 0), "on_plan")
    distributed = plan.add("Q1", loader.live() + make_up)
    strength(1.2, distributed, 1.5, "roof")
    for name, loads in loader.cases("live").items():
        strength(1.2, plan.add(f"Q1({name[:60]})", loads + make_up), 1.5, "roof")
    for symbol, chord, x, newtons in _concentrated(loader):
        name = load_name(
            symbol, msg("top at {x_mm:.0f}", x_mm=x) if chord == "top" else msg("bottom at {x_mm:.0f}", x_mm=x)
        )
        if newtons and name not in plan.loads:
            strength(1.2, plan.add(name, [loader.point(chord, x, (0, -newtons))]), 1.5, "concentrated_roof")
    snow = plan.add("Su", loader.snow())
    if snow and loader.has_ridge_over(0):
        snow += [
            n for name, lie in loader.unbalanced().items() for n in plan.add(load_name("Su", name), loader.snow(lie))
        ]
    snow += [n for name, loads in loader.cases("snow").items() for n in plan.add(f"Su({name[:60]})", loads)]
    plan.name_plain(permanent, snow, distributed, floor=False)
    strength(1.2, snow, 1.0, "floor" if loading.alpine_snow else "roof")
    for wind, loads in loader.winds().items():
        names = plan.add(f"Wu({wind[:60]})", loads)
        # A wind that lifts one slope and presses the other is taken both ways.
        if any(load.force[1] >= 0 for load in loads):
            strength(0.9, names, 1.0, "wind")
        if any(load.force[1] <= 0 for load in loads):
            strength(1.2, names, 1.0, "wind")
    if not any(name.startswith("Wu") for name in plan.loads):
        plan.warnings.append(msg("No wind was given, so the wind rows of Table 4.2.2 are missing"))
    for name in permanent + distributed:  # Table 4.3.1
        plan.combine({name: 1}, LoadCase(limit_state="serviceability"))
    return plan


def _concentrated(loader: Loader) -> Iterator[tuple[str, Chord, float, float]]:
    """Q2, Q3 and Q4 stand in turn at each panel point, in the middle of each panel, and near each overhang's tip."""
    loading, model = loader.loading, loader.model
    for panel in model.panels:
        member = model.owner(panel.bars[0])
        if not member.is_chord or is_steep(member):
            continue
        chord: Chord = "top" if member.role == "top_chord" else "bottom"
        left, right = (model.frame.nodes[node][0] for node in model.panel_ends(panel))
        if panel.free_end is not None:
            at_left = panel.free_end == model.panel_ends(panel)[0]
            x = min(left + FROM_THE_TIP, right) if at_left else max(right - FROM_THE_TIP, left)
            yield "Q4", chord, x, loading.concentrated_overhang
            continue
        splices = [model.frame.nodes[model.frame.bars[bar].end][0] for bar in panel.bars[:-1]]
        symbol, newtons = ("Q2", loading.concentrated_top) if chord == "top" else ("Q3", loading.concentrated_bottom)
        for x in (left, (left + right) / 2, *splices, right):
            yield symbol, chord, x, newtons
