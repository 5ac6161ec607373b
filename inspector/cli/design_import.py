"""`design import`, and the plant's default quality factor for what it imports as sealed."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

import typer

from design_core import missing_for_verdict
from design_core.analysis import ReactionComparison
from design_core.model import Design, InputError, Unchecked
from inspector.cli.design_saving import By, Replace, save_new, say_what_is_missing, who
from inspector.cli.terminal import AsJson, counted, out, print_json, progress, warn
from inspector.designs.importers import apply_tables, design_json, file_names, import_designs
from inspector.designs.importers.edge_splices import EDGE_SPLICE_DOUBT, with_splices_on_edges
from inspector.designs.importers.sketch import sketch_svg
from inspector.designs.own_loads import with_own_forces
from inspector.designs.plate_library import with_library
from inspector.designs.sealing import Seal, seal_notes
from inspector.files.text_files import read_bytes
from inspector.home.data_folder import DataFolder

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
MAX_FILES = 2000


def _sealing(description: str, *names: str) -> Any:
    return typer.Option(*names, help=description, rich_help_panel="A sealed drawing")


@dataclass
class _Truss:
    design: Design
    cautions: list[str]
    comparison: list[ReactionComparison] = field(default_factory=list)
    missing: list[Unchecked] = field(default_factory=list)


def import_files(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="SBCA .uds, MiTek .tre, Eagle .KXR or design .json files.", readable=False
        ),
    ],
    folder: Annotated[Path, typer.Option("--out", help="The folder that gets a .json design for each truss.")],
    sealed: Annotated[bool, _sealing("An engineer sealed these drawings.", "--sealed")] = False,
    by: By = None,
    drawing_number: Annotated[str | None, _sealing("The sealed drawing's number.")] = None,
    drawing_pdf: Annotated[Path | None, _sealing("The sealed drawing, kept in the data folder.")] = None,
    factor: Annotated[float | None, _sealing("As the drawing states it, for this job.", "--quality-factor")] = None,
    tables: Annotated[list[Path] | None, typer.Option("--table", help="A CSV or XLSX table to add.")] = None,
    job: Annotated[str | None, typer.Option(help="The job's number; by default the file's name.")] = None,
    analyse: Annotated[bool, typer.Option("--analyse", help="Work out forces from each file's own loads.")] = False,
    on_edges: Annotated[
        bool, typer.Option("--splices-on-edges", help="A .tre's floor splices are on the lumber's edges.")
    ] = False,
    drawings: Annotated[bool, typer.Option("--drawings", help="Also write an .svg drawing of each truss.")] = False,
    replace: Replace = False,
    as_json: AsJson = False,
) -> None:
    """Turn other programs' files into designs, and say what each still needs."""
    if job is not None and (len(job) > 200 or not job.isprintable()):
        raise InputError("--job takes up to 200 printable characters")
    if not sealed and any(given is not None for given in (by, drawing_number, drawing_pdf, factor)):
        raise InputError("--by, --drawing-number, --drawing-pdf and --quality-factor go with --sealed")
    home, pdf = DataFolder.locate(), read_bytes(drawing_pdf) if drawing_pdf else None
    designs, notes = _read(files, Seal(who(by), drawing_number, pdf, factor) if sealed else None, home)
    designs = [design if job is None else design.model_copy(update={"job": job}) for design in designs]
    designs = [with_splices_on_edges(design) if on_edges else design for design in designs]
    if tables:
        designs = [_with_tables(designs, tables, notes)]
    library, trusses = home.plate_library(), []
    for design in progress(designs, len(designs), "Analysing" if analyse else "Checking"):
        truss = _Truss(design, _cautions(design))
        if analyse:
            truss.design, truss.comparison, caution = with_own_forces(design)
            truss.cautions += [caution] if caution else []
        truss.missing = missing_for_verdict(with_library(truss.design, library))
        trusses.append(truss)
    paths = dict(zip((folder / name for name in file_names(d.mark for d in designs)), trusses, strict=True))
    written = {path: design_json(truss.design).encode() for path, truss in paths.items()}
    if drawings:
        written |= {path.with_suffix(".svg"): sketch_svg(truss.design) for path, truss in paths.items()}
    if pdf is not None:
        home.keep_drawing(pdf)
    save_new(written, replace)
    warn(*notes)
    for path, truss in paths.items():
        _report(path, truss, as_json)
    if not as_json:
        _sum_up(trusses)


def _read(files: list[Path], seal: Seal | None, home: DataFolder) -> tuple[list[Design], list[str]]:

    if len(files) > MAX_FILES:
        raise InputError(f"one import takes at most {MAX_FILES:,} files")
    designs: list[Design] = []
    notes: list[str] = []
    plant_factor = home.quality_factor() if seal else None
    for file in progress(dict.fromkeys(files), len(set(files)), "Reading"):
        if file.suffix.lower() in TABLE_SUFFIXES:
            raise InputError(f"{file.name}: a table has no outlines; name the design, and give the table with --table")
        imported = import_designs(read_bytes(file), file.name, seal, plant_factor)
        designs += imported.designs
        notes += imported.skipped
    return designs, notes


def _with_tables(designs: list[Design], tables: list[Path], notes: list[str]) -> Design:
    if len(designs) > 1:
        raise InputError(f"the import holds {len(designs)} trusses; add a table to one of them with `design tables`")
    applied = apply_tables(designs[0], [(read_bytes(table), table.name) for table in tables])
    notes += applied.notes[1:]
    return applied.design


def _cautions(design: Design) -> list[str]:
    return list(getattr(design.source, "warnings", [])) + [
        f"{plate.id or 'a splice'}: the {plate.width:.0f} x {plate.length:.0f} edge plate at x = {plate.centre[0]:.0f} "
        "is on the lumber's top and bottom edges, and is checked there by eye"
        for plate in design.edge_plates
    ]


def _report(path: Path, truss: _Truss, as_json: bool) -> None:
    design = truss.design
    warn(*(f"{design.mark}: {caution}" for caution in truss.cautions))
    if as_json:
        line: dict[str, Any] = {"mark": design.mark, "file": str(path), "warnings": truss.cautions + seal_notes(design)}
        line["missing"] = [each.message for each in truss.missing]
        if design.sealed:
            line["sealed"] = design.sealed.model_dump(exclude_none=True)
        if truss.comparison:
            line["reactions"] = [each.model_dump() for each in truss.comparison]
        print_json(line)
        return
    out.print(f"{path}: {counted(len(design.members), 'member')}, {counted(len(design.joints), 'joint')}")
    if truss.comparison:
        pairs = ", ".join(f"{each.ours / 1e3:.2f} ({each.stated / 1e3:.2f})" for each in truss.comparison)
        out.print(f"  Reactions in kN, with the file's in brackets: {pairs}")
    say_what_is_missing(truss.missing)


def _sum_up(trusses: list[_Truss]) -> None:
    designs = [truss.design for truss in trusses]
    if rules := {each for design in designs if (each := getattr(design.source, "designed_to", None))}:
        out.print(f"Designed to {', '.join(sorted(rules))}. Inspection is under {designs[0].standard}.")
    if names := {design.sealed.stated_by for design in designs if design.sealed and design.sealed.stated_by}:
        out.print(f"Sealed, as stated by {', '.join(sorted(names))}.")
    notes = Counter(note for design in designs for note in seal_notes(design))
    for note, count in notes.items():
        marks = [design.mark for design in designs if note in seal_notes(design)] if count < len(designs) else []
        warn(f"{', '.join(marks)}: {note}" if marks else note)
    if notes:
        out.print("Set a job's quality factor with --quality-factor, and the plant's with `design quality-factor`.")
    if any(EDGE_SPLICE_DOUBT in caution for truss in trusses for caution in truss.cautions):
        out.print("To put the floor splices on the edges, import with --splices-on-edges.")
    if any(truss.missing and not truss.design.sealed for truss in trusses):
        out.print("If an engineer sealed these drawings, import them with --sealed: they then need nothing typed.")


def quality_factor(
    factor: Annotated[float | None, typer.Argument(help="0.5 to 1; a fabrication tolerance of 20% is 0.8.")] = None,
    clear: Annotated[bool, typer.Option("--clear", help="Have no default.")] = False,
) -> None:
    """Show or set the quality factor that a sealed import takes when its file states none."""
    home = DataFolder.locate()
    if clear and factor is not None:
        raise InputError("give a quality factor or --clear, not both")
    if clear or factor is not None:
        home.save_quality_factor(factor)
    if (default := home.quality_factor()) is None:
        out.print("The plant has no default quality factor.")
    else:
        out.print(f"The plant's default quality factor is {default:.2f}. Designs already imported keep their own.")
