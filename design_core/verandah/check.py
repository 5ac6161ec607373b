"""The beam, the post and the studs under one roof, to one result."""

from collections.abc import Iterator, Sequence

from design_core.messages import msg
from design_core.model.design import Design
from design_core.model.result import Step
from design_core.verandah import clauses
from design_core.verandah.beams import check_beam, listed_beam_loads
from design_core.verandah.inputs import Verandah
from design_core.verandah.posts import check_post, roof_by_area, roof_by_beam
from design_core.verandah.results import Load, VerandahResult, needed
from design_core.verandah.roof_loads import RoofLoads, listed_roof_loads, rafter_loads, truss_loads
from design_core.verandah.studs import stud_dead_load


def check_verandah(verandah: Verandah, trusses: Sequence[Design] = (), bearing: int | None = None) -> VerandahResult:
    """With `trusses`, the roof's loads are their reactions at `bearing`, counted from the left from 1, or at any."""
    beam, post, roof = verandah.beam, verandah.post, verandah.roof
    reactions = truss_loads(trusses, bearing) if trusses else None
    loads: list[Load] = []
    steps: list[Step] = []
    on_post = None
    if beam:
        rafters, gusts = reactions or rafter_loads(roof), needed(verandah.gusts, "gusts")
        loads += [*listed_roof_loads(rafters, roof, gusts), *listed_beam_loads(beam, rafters)]
        steps += sorted(check_beam(beam, rafters, gusts), key=lambda step: step.check == "beam_deflection")
        on_post = roof_by_beam(beam, rafters, gusts)
    if post:
        if on_post is None or post.roof_area is not None:
            on_post = roof_by_area(needed(post.roof_area, "post.roof_area"), roof, verandah.gusts)
        post_loads, post_steps = check_post(post, on_post)
        loads, steps = loads + post_loads, steps + post_steps
    loads += [stud_dead_load(stud, f"studs[{k}]", roof, reactions) for k, stud in enumerate(verandah.studs)]
    return VerandahResult(
        verdict="fail" if not all(step.met for step in steps) else "hold" if verandah.studs else "pass",
        loads=loads,
        steps=steps,
        notes=list(_notes(verandah, trusses, reactions)),
    )


def _notes(verandah: Verandah, trusses: Sequence[Design], reactions: RoofLoads | None) -> Iterator[str]:
    if beam := verandah.beam:
        spacing = reactions.spacing if reactions else verandah.roof.spacing
        yield msg(
            "The beam's load factors, the gust pressures and the timber's values are as given, and were not checked"
        )
        breadth = beam.breadth / beam.laminations
        yield msg(
            "The beam's k12 must be for a breadth of {breadth_mm:g} mm, with its top edge held every {spacing_mm:g} mm",
            breadth_mm=breadth,
            spacing_mm=spacing,
        )
        if beam.continuous:
            held = clauses.contraflexure_from_support(beam.span)
            yield msg(
                "The beam also counts as held against buckling {held_mm:g} mm from its inner support", held_mm=held
            )
        if reactions and not reactions.all_have_wind:
            yield msg(
                "A truss has no wind case, so 2.12.2(3) was used on a load width of {load_width_mm:.0f} mm",
                load_width_mm=reactions.load_width,
            )
        if reactions and reactions.has_snow:
            yield msg("The text has no snow, so it was taken as a live load on the roof, with k1 0.94")
    if post := verandah.post:
        yield msg(
            "The post's k12 must be for an effective length of {post_effective_length_mm:g} mm",
            post_effective_length_mm=clauses.post_effective_length(post.height),
        )
        if trusses and post.roof_area is not None:
            yield msg("The post's loads come from its roof area, and not from the trusses")
    if verandah.beam or verandah.post:
        yield msg("Bearing and the connections that carry the uplift were not checked")
    if verandah.studs:
        yield msg("Studs were not checked: the text gives their dead loads and no more")
