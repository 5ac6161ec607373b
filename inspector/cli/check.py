"""`check` and `design check`: measurements, or the drawing itself, to a verdict with no log."""

from pathlib import Path
from typing import Annotated

import typer

from design_core import check_design, check_truss
from design_core.model import Result
from inspector.cli.arguments import DesignFile, Working
from inspector.cli.results import print_result
from inspector.cli.terminal import AsJson, exit_with, print_json
from inspector.designs.design_files import read_lines
from inspector.home.data_folder import DataFolder


def check(
    design_file: DesignFile,
    measurements: Annotated[Path, typer.Argument(metavar="MEASUREMENTS", help="Measurement lines, as JSON.")],
    working: Working = False,
    as_json: AsJson = False,
) -> None:
    """Check a file of measurement lines against the design, under the plant's policy. Logs nothing."""
    folder = DataFolder.locate()
    design = folder.read_design(design_file)
    result = check_truss(design, *read_lines(measurements, design), folder.policy())
    _conclude(result, f"Job {design.job}, mark {design.mark}", working, as_json)


def design_check(design_file: DesignFile, working: Working = False, as_json: AsJson = False) -> None:
    """Check a drawing against its standard, with every plate swept through its placement tolerance."""
    folder = DataFolder.locate()
    design = folder.read_design(design_file)
    title = f"Job {design.job}, mark {design.mark}: teeth as drawn, JSI at the worst of the sweep"
    _conclude(check_design(design, folder.policy(), regions=as_json), title, working, as_json)


def _conclude(result: Result, title: str, working: bool, as_json: bool) -> None:
    if as_json:
        print_json(result)
    else:
        print_result(result, title, working=working)
    exit_with(result.verdict)
