"""3.1: a post in compression and under uplift."""

from dataclasses import dataclass

from design_core.messages import fault_in, msg
from design_core.model.result import Step
from design_core.verandah import clauses
from design_core.verandah.beams import rafter_places, self_weight
from design_core.verandah.inputs import Beam, Gusts, Post, Roof
from design_core.verandah.results import KN, Load, compared, needed
from design_core.verandah.roof_loads import RoofLoads, wind_working, winds_on
from design_core.verandah.spans import Spans, rafters_on_inner_post

COMPRESSION_CASES = {1: "1.25 (G + Q1)", 2: "1.25 G + 1.5 Q2", 3: "1.25 (G + Q1) + 1.5 Q3", 4: "1.25 (G + Q1) + Wu↓"}


@dataclass(frozen=True)
class RoofOnPost:
    """In N, each with its working."""

    dead: tuple[float, str]
    live: tuple[float, str]
    wind_down: tuple[float, str]
    wind_up: tuple[float, str]
    least_dead: float


def roof_by_area(area: float, roof: Roof, gusts: Gusts | None) -> RoofOnPost:
    if not area:
        return RoofOnPost((0.0, "0"), (0.0, "0"), (0.0, "0"), (0.0, "0"), 0.0)
    roofing, gusts = needed(roof.roofing, "roof.roofing"), needed(gusts, "gusts")
    dead, (down, up) = KN * clauses.post_dead_load(roofing, area, 0), winds_on(area, gusts)
    return RoofOnPost(
        dead=(dead, msg("{load:g} kPa × {area:g} m²", load=clauses.ROOF_KPA[roofing], area=area)),
        live=_roof_live(area),
        wind_down=(down, wind_working(gusts, clauses.C_PT_DOWN, area)),
        wind_up=(up, wind_working(gusts, clauses.C_PT_UP, area)),
        least_dead=dead,
    )


def roof_by_beam(beam: Beam, loads: RoofLoads, gusts: Gusts) -> RoofOnPost:
    """The reaction where two spans meet."""
    places = rafter_places(beam, loads.spacing)
    rafters = max(rafters_on_inner_post(beam.span, beam.continuous, first, loads.spacing) for first in places)
    weight = self_weight(beam) * Spans.under(beam.span, beam.continuous, 0, loads.spacing).uniform().inner_post

    def shared(load: float) -> tuple[float, str]:
        return rafters * load, msg("{rafters:.3f} × {load_n:.0f} N", rafters=rafters, load_n=load)

    down, up = loads.ultimate_winds(gusts)
    dead, working = shared(loads.dead)
    return RoofOnPost(
        dead=(dead + weight, msg("{working} + {weight_n:.0f} N", working=working, weight_n=weight)),
        live=max(_roof_live(rafters * loads.area), shared(loads.live)),
        wind_down=shared(down),
        wind_up=shared(up),
        least_dead=rafters * loads.least_dead + weight,
    )


def _roof_live(area: float) -> tuple[float, str]:
    return KN * clauses.post_roof_live_load(area), msg("max(1.8 + 0.12 × {area:.3f}; 0.25 × {area:.3f}) kN", area=area)


def check_post(post: Post, roof: RoofOnPost) -> tuple[list[Load], list[Step]]:
    floor = KN * clauses.FLOOR_KPA * post.floor_area
    q1, q2 = (KN * load for load in clauses.post_floor_live_loads(post.floor_area))
    listed = [
        ("G", "Table 3.1.1", *roof.dead),
        (
            "G",
            "Table 3.1.1",
            floor,
            msg("{load:g} kPa × {floor_area:g} m²", load=clauses.FLOOR_KPA, floor_area=post.floor_area),
        ),
        ("Q1", "3.1.2.2(b)", q1, msg("0.5 kPa × {floor_area:g} m²", floor_area=post.floor_area)),
        ("Q2", "3.1.2.2(b)", q2, msg("1.5 kPa × {floor_area:g} m²", floor_area=post.floor_area)),
        ("Q3", "3.1.2.2(b)", *roof.live),
        ("Wu↓", "3.1.2.2(c)", *roof.wind_down),
        ("Wu↑", "3.1.2.2(c)", *roof.wind_up),
    ]
    loads = [Load(on="post", symbol=s, clause=c, value=value, working=w) for s, c, value, w in listed if value]

    def step(check: str, category: int, case: str, force: float, k12: float, strength: float) -> Step:
        k1, k4 = clauses.POST_K1[category], clauses.moisture_factor(category, post.seasoned, post.k4)
        area = post.breadth * post.depth
        factors = msg(
            "φ {phi:g} × k1 {k1:g} × k4 {k4:g} × k6 {k6:g} × k12 {k12:g}",
            phi=post.phi,
            k1=k1,
            k4=k4,
            k6=post.k6,
            k12=k12,
        )
        capacity = post.phi * k1 * k4 * post.k6 * k12 * strength * area
        working = msg(
            "{factors} × {strength_mpa:g} MPa × {area_mm2:.0f} mm²",
            factors=factors,
            strength_mpa=strength,
            area_mm2=area,
        )
        return compared(check, "3.1.2.4", fault_in(category, case), force, capacity, "N", working)

    pressed = clauses.post_compression(roof.dead[0] + floor, q1, q2, roof.live[0], roof.wind_down[0])
    steps = [
        step("post_compression", category, COMPRESSION_CASES[category], max(force, 0.0), post.k12, post.f_c)
        for category, force in pressed.items()
    ]
    lifted = clauses.post_tension(roof.least_dead + floor, roof.wind_up[0])
    return loads, [*steps, step("post_uplift", 4, "0.8 G + Wu↑", lifted, 1.0, post.f_t)]
