"""`truss-inspector design ...`: bring a design in, complete it and check it."""

from pathlib import Path
from typing import Annotated

import typer

from design_core.model import InputError
from inspector.cli.terminal import AsJson, out, print_json, warn
from inspector.data_folder import DataFolder
from inspector.durable import write_atomically
from inspector.text_files import read_bytes

app = typer.Typer(help="Import, draw, complete and check designs.", no_args_is_help=True)

try:  # TEMPORARY
    from inspector.cli.design_check import design_check

    app.command("check")(design_check)
except ImportError:
    pass


@app.command("import")
def import_file(
    file: Annotated[Path, typer.Argument(help="An SBCA .uds archive, a MiTek .tre file or a design .json.")],
    folder: Annotated[Path, typer.Option("--out", help="The folder to write a .json design into for each truss.")],
) -> None:
    """Turn another program's file into designs."""
    from inspector.importers import design_json, file_names, import_designs

    designs = import_designs(read_bytes(file), file.name).designs
    for design, name in zip(designs, file_names(d.mark for d in designs), strict=True):
        write_atomically(folder / name, design_json(design).encode())
