"""2.12: a verandah beam's bending, shear and deflection, with the rafters wherever they do most harm."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from design_core.geometry.plates import Floats
from design_core.messages import fault_in, msg
from design_core.model.result import Step
from design_core.verandah import clauses
from design_core.verandah.inputs import Beam, Gusts
from design_core.verandah.results import KN, METRE, Load, compared
from design_core.verandah.roof_loads import RoofLoads
from design_core.verandah.spans import Spans, first_rafter_places

GRAVITY = 9.81


@dataclass(frozen=True)
class _Case:
    category: int
    name: str
    moment: Floats
    shear: Floats


def self_weight(beam: Beam) -> float:
    """G_1 of 2.12.2.2(a), in N/mm."""
    return beam.density * GRAVITY * beam.breadth * beam.depth / METRE**3


def rafter_places(beam: Beam, spacing: float) -> list[float]:
    if beam.first_rafter is not None:
        return [beam.first_rafter % spacing]
    return first_rafter_places(beam.span, spacing, clauses.SHEAR_FREE_DEPTHS * beam.depth)


def check_beam(beam: Beam, loads: RoofLoads, gusts: Gusts) -> list[Step]:
    """For each check and load category, the layout of rafters and the combination that come nearest its limit."""
    worst: dict[tuple[str, str], Step] = {}
    for spans in _layouts(beam, loads):
        strength = (step for case in _strength_cases(beam, spans, loads, gusts) for step in _strength(beam, case))
        for step in (*strength, *_deflections(beam, spans, loads, gusts)):
            key = step.check, (step.case or "").partition(":")[0]
            if key not in worst or step.value / step.limit > worst[key].value / worst[key].limit:
                worst[key] = step
    return list(worst.values())


def listed_beam_loads(beam: Beam, loads: RoofLoads) -> list[Load]:
    fewest = max(min(len(spans.rafters) for spans in _layouts(beam, loads)), 1)
    live = _live(fewest, loads)
    formula = msg("max(1.8 / {fewest} + 0.12 × {area:.3f}; 0.25 × {area:.3f}) kN", fewest=fewest, area=loads.area)
    weight = msg(
        "{density:g} kg/m³ × {breadth:g} × {depth:g} mm", density=beam.density, breadth=beam.breadth, depth=beam.depth
    )
    working = msg("the truss's reaction") if live == loads.live else formula
    return [
        Load(on="beam", symbol="Q", value=live, clause="2.12.2(2)", working=working),
        Load(on="beam", symbol="G1", value=self_weight(beam), unit="N/mm", clause="2.12.2.2(a)", working=weight),
    ]


def _layouts(beam: Beam, loads: RoofLoads) -> list[Spans]:
    places = rafter_places(beam, loads.spacing)
    return [Spans.under(beam.span, beam.continuous, first, loads.spacing) for first in places]


def _live(rafters: int, loads: RoofLoads, service: bool = False) -> float:
    formula = clauses.rafter_service_live_load if service else clauses.rafter_live_load
    return max(KN * formula(max(rafters, 1), loads.load_width / METRE, loads.spacing / METRE), loads.live)


def _strength_cases(beam: Beam, spans: Spans, loads: RoofLoads, gusts: Gusts) -> Iterator[_Case]:
    shear_free, factors = clauses.SHEAR_FREE_DEPTHS * beam.depth, beam.load_factors
    row, weight = spans.points(spans.rafters, shear_free), spans.uniform()

    def case(category: int, name: str, on_dead: float, dead: float, extra: float, at: Floats | None = None) -> _Case:
        other, own = row if at is None else spans.points(at, shear_free), self_weight(beam)
        moment = on_dead * (own * weight.moment + dead * row.moment) + extra * other.moment
        shear = on_dead * (own * weight.shear + dead * row.shear) + extra * other.shear
        return _Case(category, f"{category}: {on_dead:g} G{name}", moment, shear)

    yield case(1, "", factors.dead, loads.dead, 0.0)
    live = factors.live * _live(len(spans.rafters), loads)
    for at in (None, *spans.on_each_span) if beam.continuous else (None,):
        yield case(2, f" + {factors.live:g} Q", factors.dead, loads.dead, live, at)
    down, up = loads.ultimate_winds(gusts)
    yield case(3, " + Wu↓", factors.dead, loads.dead, down)
    yield case(3, " + Wu↑", factors.dead_against_uplift, loads.least_dead, up)
    if loads.least_dead < 0:  # a truss whose own weight lifts this bearing
        yield case(1, "", factors.dead, loads.least_dead, 0.0)
        yield case(3, " + Wu↑", factors.dead, loads.least_dead, up)


def _strength(beam: Beam, case: _Case) -> Iterator[Step]:
    k1, k4 = clauses.BEAM_K1[case.category], clauses.moisture_factor(case.category, beam.seasoned, beam.k4)
    common, shown = (
        beam.phi * k1 * k4 * beam.k6,
        msg("φ {phi:g} × k1 {k1:g} × k4 {k4:g} × k6 {k6:g}", phi=beam.phi, k1=k1, k4=k4, k6=beam.k6),
    )
    modulus, area = beam.breadth * beam.depth**2 / 6, 2 / 3 * beam.breadth * beam.depth
    for moment, k12 in ((case.moment.max(), beam.k12_top), (-case.moment.min(), beam.k12_bottom)):
        capacity = common * beam.k9 * k12 * beam.f_b * modulus
        working = msg(
            "{factors} × k9 {k9:g} × k12 {k12:g} × {f_b:g} MPa × Z {z:.0f} mm³",
            factors=shown,
            k9=beam.k9,
            k12=k12,
            f_b=beam.f_b,
            z=modulus,
        )
        yield compared("beam_moment", "2.12.2.4", case.name, max(float(moment), 0.0), capacity, "N·mm", working)
    shear, working = (
        float(abs(case.shear).max()),
        msg(
            "{factors} × {strength_mpa:g} MPa × {area_mm2:.0f} mm²", factors=shown, strength_mpa=beam.f_s, area_mm2=area
        ),
    )
    yield compared("beam_shear", "2.12.2.4", case.name, shear, common * beam.f_s * area, "N", working)


def _deflections(beam: Beam, spans: Spans, loads: RoofLoads, gusts: Gusts) -> Iterator[Step]:
    inertia = beam.breadth * beam.depth**3 / 12
    row, weight = spans.points(spans.rafters).sag, self_weight(beam) * spans.uniform().sag
    wind = max(map(abs, loads.ultimate_winds(gusts))) * gusts.serviceability / gusts.ultimate
    sags = [(1, "G", dead, dead * row + weight) for dead in (loads.dead, loads.least_dead)]
    for at in spans.on_each_span:
        live = _live(len(at), loads, service=True)
        sags.append((2, "Q", live, live * spans.points(at).sag))
    for category, name, load, sag in (*sags, (3, "Ws", wind, wind * row)):
        j2 = clauses.creep_factor(category, beam.seasoned)
        value, limit = j2 * float(np.abs(sag).max()) / (beam.E * inertia), clauses.deflection_limit(category, beam.span)
        working = msg(
            "{load:.0f} N on each rafter; j2 {j2:g}; E {E:g} MPa; I {inertia:.0f} mm⁴",
            load=load,
            j2=j2,
            E=beam.E,
            inertia=inertia,
        )
        yield compared("beam_deflection", "2.12.3.4", fault_in(category, name), value, limit, "mm", working)
