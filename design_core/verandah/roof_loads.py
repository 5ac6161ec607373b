"""What each rafter or truss puts on its support, from the text's formulas or from the truss's own analysis."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from design_core.analysis.analogue import build_analogue
from design_core.analysis.frame import BarLoad, solve
from design_core.analysis.loads import Loader
from design_core.analysis.tpic_combinations import ULTIMATE_SNOW_AND_WIND
from design_core.analysis.truss import TPIC, analyse
from design_core.geometry.plates import Floats
from design_core.messages import fault_in, msg
from design_core.model.base import InputError
from design_core.model.design import Design
from design_core.verandah import clauses
from design_core.verandah.inputs import Gusts, Roof
from design_core.verandah.results import KN, METRE, Load, needed

TPIC_WIND_FACTOR = 1.4
"""A TPIC design gives specified winds, where this text and AS 1720.5 work with ultimate ones."""


@dataclass(frozen=True)
class RoofLoads:
    """On one support, from one rafter or truss, in N and mm. Down is positive."""

    spacing: float
    load_width: float
    dead: float
    least_dead: float
    """Of the lightest truss, which is all that can be counted on against uplift."""
    live: float = 0.0
    """A truss's own. The text's live load applies where it is greater."""
    winds: tuple[float, float] | None = None
    """A truss's own ultimate wind, the most downward and the most upward."""
    all_have_wind: bool = False
    has_snow: bool = False
    from_trusses: bool = False

    @property
    def area(self) -> float:
        """In m²."""
        return self.spacing * self.load_width / METRE**2

    def ultimate_winds(self, gusts: Gusts | None) -> tuple[float, float]:
        if self.winds and self.all_have_wind:
            return self.winds
        down, up = winds_on(self.area, needed(gusts, "gusts"))
        own_down, own_up = self.winds or (0.0, 0.0)
        return max(down, own_down), min(up, own_up)


def winds_on(area: float, gusts: Gusts) -> tuple[float, float]:
    down, up = (KN * clauses.wind_load(gusts.ultimate, c, area) for c in (clauses.C_PT_DOWN, clauses.C_PT_UP))
    return down, up


def wind_working(gusts: Gusts, coefficient: float, area: float) -> str:
    return msg(
        "{ultimate:g} kPa × {coefficient:g} × {area:.3f} m²",
        ultimate=gusts.ultimate,
        coefficient=coefficient,
        area=area,
    )


def rafter_loads(roof: Roof) -> RoofLoads:
    width, spacing = needed(roof.load_width, "roof.load_width"), needed(roof.spacing, "roof.spacing")
    dead = KN * clauses.rafter_dead_load(needed(roof.mass, "roof.mass"), width / METRE, spacing / METRE)
    return RoofLoads(spacing, width, dead, dead)


def listed_roof_loads(loads: RoofLoads, roof: Roof, gusts: Gusts) -> list[Load]:
    width, spacing = loads.load_width / METRE, loads.spacing / METRE
    own = msg("the truss's reaction")
    dead = own
    if not loads.from_trusses:
        dead = msg(
            "0.01 × {mass:g} × {width:g} × {spacing:g} + 0.02 × {width:g}² × {spacing:g} kN",
            mass=roof.mass,
            width=width,
            spacing=spacing,
        )
    listed = [Load(on="beam", symbol="G2", value=loads.dead, clause="2.12.2(1)", working=dead)]
    for index, (symbol, coefficient) in enumerate((("Wu↓", clauses.C_PT_DOWN), ("Wu↑", clauses.C_PT_UP))):
        wind = loads.ultimate_winds(gusts)[index]
        working = own if loads.winds and wind == loads.winds[index] else wind_working(gusts, coefficient, loads.area)
        listed.append(Load(on="beam", symbol=symbol, value=wind, clause="2.12.2(3)", working=working))
    return listed


def truss_loads(trusses: Sequence[Design], bearing: int | None) -> RoofLoads:
    """The worst of the trusses, at the `bearing` counted from the left from 1, or else at any."""
    each = [loads for truss in trusses for loads in _at_bearings(truss, bearing)]
    if len({loads.spacing for loads in each}) > 1:
        raise InputError(msg("the trusses on one support must have the same spacing"))
    winds = [wind for loads in each for wind in loads.winds or ()]
    return RoofLoads(
        spacing=each[0].spacing,
        load_width=max(loads.load_width for loads in each),
        dead=max(loads.dead for loads in each),
        least_dead=min(loads.dead for loads in each),
        live=max(loads.live for loads in each),
        winds=(max(winds), min(winds)) if winds else None,
        all_have_wind=all(loads.winds for loads in each),
        has_snow=any(loads.has_snow for loads in each),
        from_trusses=True,
    )


def _at_bearings(truss: Design, chosen: int | None) -> list[RoofLoads]:
    if why := analyse(truss).withheld:
        raise InputError(
            fault_in(truss.mark, msg("No forces from this analysis are used for a verdict: {why}", why=why))
        )
    loading, spacing = needed(truss.loading, "loading"), needed(truss.spacing, fault_in(truss.mark, msg("spacing")))
    if loading.use == "floor":
        raise InputError(
            fault_in(truss.mark, msg("a floor truss is not a roof load; give its floor as an area or a load width"))
        )
    upright = sorted((b.x, index) for index, b in enumerate(truss.bearings) if b.holds == "vertical")
    if chosen is not None and not 1 <= chosen <= len(upright):
        raise InputError(
            fault_in(truss.mark, msg("the bearings are numbered 1 to {count}, from the left", count=len(upright)))
        )
    loader = Loader(truss, loading, build_analogue(truss))
    patterns = loader.spans(0.0).values()
    drifts = loader.unbalanced().values() if loader.has_ridge_over(0) else ()
    live = [loader.live(), *map(loader.live, patterns), *loader.cases("live").values()]
    snow = [loader.snow(), *map(loader.snow, [*patterns, *drifts]), *loader.cases("snow").values()]
    winds = [loads for loads in loader.winds().values() if loads]
    upward = _reactions(
        loader, [loader.dead() + loader.listed("soil"), loader.area("top", 1.0, "on_plan"), *live, *snow, *winds]
    )
    dead, per_kpa = upward[:2]
    lives, snows, gusts = np.split(upward[2:], [len(live), len(live) + len(snow)])
    if truss.standard == TPIC:
        importance = max(ULTIMATE_SNOW_AND_WIND[loading.importance], 1.0)
        snows, gusts = snows * importance, gusts * importance * TPIC_WIND_FACTOR
    # People on a roof and snow do not come together; a load in the attic comes with either.
    together = loading.bottom_live_kpa or loader.listed("live")
    imposed = lives.max(axis=0) + snows.max(axis=0) if together else np.maximum(lives.max(axis=0), snows.max(axis=0))
    return [
        RoofLoads(
            spacing=spacing,
            load_width=max(float(per_kpa[k]), 0.0) * METRE / spacing,
            dead=float(dead[k]),
            least_dead=float(dead[k]),
            live=max(float(imposed[k]), 0.0),
            winds=(max(float(gusts[:, k].max()), 0.0), min(float(gusts[:, k].min()), 0.0)) if winds else None,
            has_snow=any(snow),
        )
        for _, k in (upright if chosen is None else upright[chosen - 1 : chosen])
    ]


def _reactions(loader: Loader, loads: list[list[BarLoad]]) -> Floats:
    """[load, bearing], upward, for all plies."""
    at_nodes = solve(loader.model.frame, loads).reactions[:, :, 1] * loader.design.plies
    upward = np.zeros((len(loads), len(loader.design.bearings)))
    for node, station in enumerate(loader.model.stations):
        for index, _ in station.bearings:
            upward[:, index] += at_nodes[:, node] / len(station.bearings)
    return upward
