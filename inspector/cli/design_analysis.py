"""`design analyse` and `design new`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer
from shapely import LineString, Polygon

from design_core.analysis import Analysis, analyse
from design_core.layouts import Layout
from design_core.layouts.new import drawn_design, plated_design
from design_core.model import Design, InputError, Loading, PlateType, parse_model
from design_core.model.plausible import refuse_implausible
from inspector.cli.arguments import DesignFile
from inspector.cli.design_saving import Replace, Saved, save_design, save_new
from inspector.cli.terminal import AsJson, exit_with, figure, out, print_json, table, warn
from inspector.designs.design_files import read_as_saved, revised, sample_design
from inspector.designs.importers import apply_table, design_json
from inspector.designs.importers.drawing import DRESSED, INCH
from inspector.designs.importers.sketch import sketch_svg
from inspector.designs.importers.tables.quantities import quantity
from inspector.designs.plate_library import library_name
from inspector.files.text_files import read_bytes, read_model
from inspector.home.data_folder import DataFolder


def _load(description: str) -> Any:
    return typer.Option(help=description, rich_help_panel="Specified loads")


TopDead = Annotated[float | None, _load("Dead load on the top chord, kPa.")]
BottomDead = Annotated[float | None, _load("Dead load on the bottom chord, kPa.")]
Snow = Annotated[float | None, _load("Snow load on the roof, kPa.")]
TopLive = Annotated[float | None, _load("Live load on the top chord, kPa.")]
BottomLive = Annotated[float | None, _load("Live load on the bottom chord, kPa.")]
Uplift = Annotated[float | None, _load("Wind suction on the whole top chord, kPa.")]
Importance = Annotated[str | None, _load("low, normal (the default), high or post_disaster.")]
Building = Annotated[str | None, _load("part9, part4 (the default) or farm.")]
Use = Annotated[str | None, _load("roof (the default) or floor.")]
LoadingFile = Annotated[Path | None, _load("A JSON file with any fields of a design's loading.")]
LENGTHS = "mm, or feet-inches-sixteenths such as 24-00-00"


def _loading(known: Loading | None, file: Path | None, uplift: float | None, **flags: float | str | None) -> Loading:
    fields = known.model_dump(exclude_unset=True) if known else {}
    if file:
        fields |= read_model(Loading, file).model_dump(exclude_unset=True)
    fields |= {name: value for name, value in flags.items() if value is not None}
    if uplift is not None:
        others = [wind for wind in fields.get("winds", []) if wind["name"] != "uplift"]
        fields["winds"] = [*others, {"name": "uplift", "left_kpa": -abs(uplift), "right_kpa": -abs(uplift)}]
    if not fields:
        raise InputError("give the specified loads, such as --top-dead 0.3 --bottom-dead 0.35 --snow 1.5")
    return parse_model(Loading, fields, "loading")


def _millimetres(text: str, flag: str) -> float:

    try:
        return round(quantity(text[:50], "length", "mm", None), 2)
    except ValueError as error:
        raise InputError(f"{flag}: {text!r:.40} {error}") from None


def analyse_design(
    design_file: DesignFile,
    top_dead: TopDead = None,
    bottom_dead: BottomDead = None,
    snow: Snow = None,
    top_live: TopLive = None,
    bottom_live: BottomLive = None,
    uplift: Uplift = None,
    importance: Importance = None,
    building: Building = None,
    use: Use = None,
    loading: LoadingFile = None,
    spacing: Annotated[str | None, typer.Option(help=f"Of the trusses: {LENGTHS}.")] = None,
    bearing: Annotated[list[str] | None, typer.Option(help="The x of an 89 mm bearing's middle; repeat it.")] = None,
    path: Saved = None,
    as_json: AsJson = False,
) -> None:
    """Work out forces from the specified loads. They are saved in the design, unless it has the drawing's own."""
    design = read_as_saved(design_file)
    pressures = {"top_dead_kpa": top_dead, "bottom_dead_kpa": bottom_dead, "snow_kpa": snow}
    pressures |= {"top_live_kpa": top_live, "bottom_live_kpa": bottom_live}
    loads = _loading(design.loading, loading, uplift, importance=importance, building=building, use=use, **pressures)
    fields: dict[str, Any] = {"loading": loads}
    if spacing:
        fields["spacing"] = _millimetres(spacing, "--spacing")
    if bearing:
        xs = [_millimetres(text, "--bearing") for text in bearing]
        fields["bearings"] = [{"x": x, "y": _underside(design, x)} for x in xs]
    loaded = revised(design, fields)
    refuse_implausible(loaded)
    analysis = analyse(loaded)
    sealed = design.forces_from == "drawing" and any(entry.forces for j in design.joints for entry in j.members)
    if path or not sealed:
        save_design(analysis.design, path or design_file)
    _report(analysis, as_json, path or (None if sealed else design_file))


def _underside(design: Design, x: float) -> float:

    plumb = LineString([(x, -1e6), (x, 1e6)])
    cuts = [Polygon(member.outline) & plumb for member in design.members]
    return min((round(cut.bounds[1], 2) for cut in cuts if not cut.is_empty), default=0.0)


def new_truss(
    shape: Annotated[str, typer.Argument(help="king-post, queen, fink, howe, mono or parallel.")],
    span: Annotated[str, typer.Option(help=f"Over the bottom chord: {LENGTHS}.")],
    path: Annotated[Path, typer.Option("--out", help="The .json design to write.")],
    pitch: Annotated[str | None, typer.Option(help="The rise in a run of 12, as 5 or 5/12.")] = None,
    depth: Annotated[str | None, typer.Option(help="The overall depth of a parallel chord truss.")] = None,
    overhang: Annotated[str, typer.Option(help="Of the top chord, on plan.")] = "0",
    spacing: Annotated[str, typer.Option(help="Of the trusses.")] = "610",
    plies: Annotated[int, typer.Option(help="Trusses fastened side by side.")] = 1,
    top_chord: Annotated[str, typer.Option(help="Its lumber: 2x4, 2x6 ..., or 38x89 in mm; 4x2 is on flat.")] = "2x4",
    bottom_chord: Annotated[str | None, typer.Option(help="By default, the same as the top chord.")] = None,
    web: Annotated[str | None, typer.Option(help="By default 2x4, or 4x2 between chords on flat.")] = None,
    species: Annotated[str, typer.Option(help="As the plate's grip values name it.")] = "S-P-F",
    grade: Annotated[str, typer.Option(help="Of all the lumber.")] = "No.2",
    strengths: Annotated[Path | None, typer.Option(help="A table of lumber strengths, for CSI.")] = None,
    plate: Annotated[str | None, typer.Option(help="A type in the plate library; else an illustrative one.")] = None,
    job: Annotated[str, typer.Option(help="The job's number.")] = "new",
    mark: Annotated[str, typer.Option(help="The truss's mark.")] = "T01",
    top_dead: TopDead = None,
    bottom_dead: BottomDead = None,
    snow: Snow = None,
    top_live: TopLive = None,
    bottom_live: BottomLive = None,
    uplift: Uplift = None,
    importance: Importance = None,
    building: Building = None,
    use: Use = None,
    loading: LoadingFile = None,
    drawing: Annotated[bool, typer.Option("--drawing", help="Also write an .svg drawing.")] = False,
    replace: Replace = False,
    as_json: AsJson = False,
) -> None:
    """Draw a common truss, analyse it, and pick the smallest stock plates that pass `design check`."""
    fields: dict[str, Any] = {"shape": shape.lower().replace("-", "_").removesuffix("_chord"), "plies": plies}
    fields |= {"job": job, "mark": mark, "species": species, "grade": grade}
    fields |= {"pitch": pitch and pitch.removesuffix("/12").removesuffix(":12").replace(",", ".")}
    lengths = {"span": span, "depth": depth, "overhang": overhang, "spacing": spacing}
    fields |= {name: _millimetres(text, f"--{name}") for name, text in lengths.items() if text}
    layout = parse_model(Layout, fields | _lumber(top_chord, bottom_chord, web))
    pressures = {"top_dead_kpa": top_dead, "bottom_dead_kpa": bottom_dead, "snow_kpa": snow}
    pressures |= {"top_live_kpa": top_live, "bottom_live_kpa": bottom_live}
    loads = _loading(None, loading, uplift, importance=importance, building=building, use=use, **pressures)
    name, plate_type = _plate_type(plate)
    design = drawn_design(layout, loads, name, plate_type)
    if strengths:
        applied = apply_table(design, read_bytes(strengths), strengths.name)
        design = applied.design
        warn(*applied.notes[1:])
    analysis = plated_design(design)
    written = {path: design_json(analysis.design).encode()}
    save_new(written | ({path.with_suffix(".svg"): sketch_svg(analysis.design)} if drawing else {}), replace)
    if not as_json:
        plates = table("Joint", "Kind", "Members", f"{name} plate, mm", "Angle", numbers=("Angle",))
        for joint in analysis.design.joints:
            ids, (chosen,) = " ".join(member.id for member in joint.members), joint.plates
            size = f"{chosen.width:.0f} x {chosen.length:.0f}"
            plates.add_row(joint.id, joint.kind.replace("_", " "), ids, size, f"{chosen.angle_deg:.0f}")
        out.print(plates, "")
    _report(analysis, as_json, path)


def _lumber(top_chord: str, bottom_chord: str | None, web: str | None) -> dict[str, float]:
    dressed = {str(nominal): round(inches * INCH) for nominal, inches in DRESSED.items()}

    def sides(text: str, flag: str) -> list[float]:
        parts = text.lower().replace("×", "x").replace(" ", "").split("x")
        if len(parts) != 2:
            raise InputError(f"{flag}: {text!r:.40} is no lumber size such as 2x4 or 38x89")
        return [dressed.get(part) or _millimetres(part, flag) for part in parts]

    thickness, top = sides(top_chord, "--top-chord")
    bottom = sides(bottom_chord or top_chord, "--bottom-chord")
    webs = sides(web, "--web") if web else [thickness, min(top, 89)]
    if {bottom[0], webs[0]} != {thickness}:
        raise InputError("the chords and webs must all be of one thickness, for the plates to lie flat")
    return {"thickness": thickness, "top_chord": top, "bottom_chord": bottom[1], "web": webs[1]}


def _plate_type(name: str | None) -> tuple[str, PlateType]:
    if name is None:
        return next(iter(sample_design().plate_types.items()))
    library = DataFolder.locate().plate_library()
    if known := library_name(library, name):
        return known, library[known]
    raise InputError(f"the plate library has no {name!r:.60}; add it with `design library TABLE`")


def _report(analysis: Analysis, as_json: bool, saved: Path | None) -> None:
    design = analysis.design
    warn(*analysis.warnings)
    if analysis.illustrative or any(plate.is_illustrative for plate in design.plate_types.values()):
        warn("Some plate or lumber values are illustrative: do not build to this design")
    if as_json:
        print_json(analysis)
    else:
        if analysis.members:
            _print_tables(analysis)
        if analysis.comparison:
            _print_comparison(analysis)
        outcome = {True: "are within their limits", False: "are NOT within their limits", None: "were not all judged"}
        if not analysis.withheld:
            out.print(f"\n{len(design.load_cases)} combinations. Lumber and deflections {outcome[analysis.passed]}.")
        if saved and analysis.withheld:
            out.print(f"Wrote {saved} with these reactions and none of these forces: {analysis.withheld}.")
        elif saved:
            out.print(f"Wrote {saved}. Its forces come from this analysis, not from a sealed drawing.")
        else:
            out.print("The design keeps the drawing's forces. Use --out to save these in a design.")
    exit_with("fail" if analysis.passed is False else "pass")


def _print_comparison(analysis: Analysis) -> None:
    figures = ("The file's kN", "Ours kN")
    rows = table("Unfactored reaction at x", *figures, "", numbers=figures)
    for each in analysis.comparison:
        cells = f"{each.x:.0f}", f"{each.stated / 1e3:.2f}", f"{each.ours / 1e3:.2f}"
        rows.add_row(*cells, "agrees" if each.agrees else "DIFFERS", style=None if each.agrees else "red")
    out.print("", rows)


def _print_tables(analysis: Analysis) -> None:
    index = partial(figure, style=".2f", absent="")
    figures = ("Compression kN", "Tension kN", "Moment kN·m", "CSI")
    members = table("Member", *figures, "Governed by", numbers=figures)
    for m in analysis.members:
        why = f"{m.clause}, {m.case}" if m.clause else ""
        if m.slenderness and m.slenderness_limit and m.slenderness > m.slenderness_limit:
            why = f"too slender: {m.slenderness:.0f}, limit {m.slenderness_limit:.0f}; brace it"
        forces = index(m.compression / 1e3), index(m.tension / 1e3), index(m.moment / 1e6)
        members.add_row(m.id, *forces, index(m.csi), why, style="red" if m.passed is False else None)
    figures = ("Down kN", "Uplift kN", "Sideways kN", "Bearing index")
    reactions = table("Bearing at x", *figures, numbers=figures)
    for r in analysis.reactions:
        forces = index(r.down / 1e3), index(r.uplift / 1e3), index(r.horizontal / 1e3)
        reactions.add_row(f"{r.x:.0f}", *forces, index(r.bearing_index))
    deflections = table("Deflection", "mm", "Limit", "Combination", numbers=("mm", "Limit"))
    for d in analysis.deflections:
        limit = figure(d.limit, ".1f", "")
        deflections.add_row(d.where, f"{d.value:.1f}", limit, d.case, style="red" if d.passed is False else None)
    out.print(members, "", reactions, "", deflections)
    for splice in analysis.splices:
        out.print(f"Splice {splice.joint}: {'pinned' if splice.pinned else f'{splice.moment / 1e6:.3f} kN·m'}")
