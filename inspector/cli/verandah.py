"""`design verandah`: the beam, post and studs that a roof bears on."""

from pathlib import Path
from typing import Annotated

import typer

from design_core.model import InputError, parse_model
from design_core.verandah import Verandah, VerandahResult, check_verandah
from inspector.cli.terminal import AsJson, exit_with, out, print_json, printable, table
from inspector.designs.design_files import read_as_saved
from inspector.files.text_files import parse_json, parse_toml, read_text

EXAMPLE = """\
# Lengths in mm, pressures in kPa, strengths in MPa. Every figure is an example: put in your own.

[roof]                  # with --truss, the loads are the truss's reactions instead
roofing = "sheet"
mass = 20               # kg/m2
load_width = 1800
spacing = 600

[gusts]                 # Table B2 of the code, for the wind classification
ultimate = 1.0
serviceability = 0.4

[beam]
span = 2700
continuous = true       # over two equal spans
breadth = 45
depth = 190
density = 550           # kg/m3
seasoned = true
E = 10000
f_b = 16
f_s = 2.5
phi = 0.9               # phi, k4, k6, k9 and k12 come from AS 1720.1
k12_top = 1.0
k12_bottom = 0.8
load_factors = { dead = 1.25, live = 1.5, dead_against_uplift = 0.8 }  # Table 2.12.2; these are the posts'

[post]                  # an inner post under the beam; give roof_area in m2 for any other
height = 2400
breadth = 90
depth = 90
seasoned = true
f_c = 18
f_t = 7
phi = 0.9
k12 = 0.3

# [[studs]]
# kind = "jamb"         # or common, or concentrated
# opening = 1800
"""
_SHOWN_IN = {"N": ("kN", 1e3), "N·mm": ("kN·m", 1e6), "N/mm": ("kN/m", 1), "mm": ("mm", 1)}


def verandah(
    file: Annotated[Path | None, typer.Argument(help="The beam, post and studs, as TOML or JSON.")] = None,
    trusses: Annotated[
        list[Path] | None, typer.Option("--truss", help="A design with its loading, whose reactions are the loads.")
    ] = None,
    bearing: Annotated[int | None, typer.Option(help="Counted from the left, from 1; by default the worst.")] = None,
    example: Annotated[bool, typer.Option("--example", help="Print a file to start from.")] = False,
    as_json: AsJson = False,
) -> None:
    """Check the verandah beam and post that a roof bears on, and give the dead load on studs."""
    if example:
        print(EXAMPLE, end="")
        return
    if file is None:
        raise InputError("name the file that describes the beam, post or studs; --example prints one")
    if bearing is not None and not trusses:
        raise InputError("--bearing needs a --truss")
    text = read_text(file)
    data = (parse_json if text.lstrip().startswith("{") else parse_toml)(text, str(file))
    result = check_verandah(parse_model(Verandah, data, str(file)), list(map(read_as_saved, trusses or [])), bearing)
    if as_json:
        print_json(result)
    else:
        _show(result)
    exit_with(result.verdict)


def _figure(value: float, unit: str | None) -> str:
    name, size = _SHOWN_IN[unit or "N"]
    return f"{value / size:.2f} {name}"


def _show(result: VerandahResult) -> None:
    loads = table("On", "Load", "Value", "Clause", "Working", numbers=["Value"])
    for load in result.loads:
        on = printable(f"{load.on}: {load.name}") if load.name else load.on
        loads.add_row(on, load.symbol, _figure(load.value, load.unit), load.clause, load.working)
    out.print(loads)
    if result.steps:
        steps = table("Check", "Category", "Value", "Limit", "", "Clause", "Working", numbers=["Value", "Limit"])
        for step in result.steps:
            figures = _figure(step.value, step.unit), _figure(step.limit, step.unit)
            state = "met" if step.met else "OVER"
            steps.add_row(step.check.replace("_", " "), step.case, *figures, state, step.clause, step.working)
        out.print("", steps, "")
    out.print("\n".join([*(f"{note}." for note in result.notes), result.verdict.upper()]))
