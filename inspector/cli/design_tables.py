"""`design template` and `design tables`: blank tables for a design, and filled ones into it."""

from pathlib import Path
from typing import Annotated

import typer

from design_core import missing_for_verdict
from design_core.model import InputError
from inspector.cli.arguments import DesignFile
from inspector.cli.design_saving import Replace, Saved, save_design, save_new, say_what_is_missing
from inspector.cli.terminal import out
from inspector.designs.design_files import read_as_saved
from inspector.designs.importers import TABLE_KINDS, apply_tables, table_template
from inspector.files.text_files import read_bytes
from inspector.home.data_folder import DataFolder


def template(
    design_file: DesignFile,
    path: Annotated[Path, typer.Option("--out", help="An .xlsx workbook, or a .csv for one kind of table.")],
    kind: Annotated[str | None, typer.Option(help="forces, teeth, plates, lumber, bearings or loads.")] = None,
    imperial: Annotated[bool, typer.Option("--imperial", help="Head the columns in inches and pounds.")] = False,
    replace: Replace = False,
) -> None:
    """Write blank tables for a design, to fill in from its drawing."""
    chosen = next((known for known in TABLE_KINDS if known == (kind or "").lower()), None)
    if kind and not chosen:
        raise InputError(f"--kind is one of {', '.join(TABLE_KINDS)}")
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{path}: the name must end in .xlsx or .csv")
    blank = table_template(read_as_saved(design_file), chosen, xlsx=path.suffix.lower() == ".xlsx", imperial=imperial)
    save_new({path: blank}, replace)
    out.print(f"Wrote {path}. Fill in what you have, then: truss-inspector design tables {design_file} {path}")


def add_tables(
    design_file: DesignFile,
    tables: Annotated[list[Path], typer.Argument(metavar="TABLE...", help="CSV or XLSX files.", readable=False)],
    path: Saved = None,
) -> None:
    """Add forces, required teeth, plate values, lumber strengths, bearings or loads to a design."""
    applied = apply_tables(read_as_saved(design_file), [(read_bytes(table), table.name) for table in tables])
    design, notes = applied.design, applied.notes
    lacks = missing_for_verdict(DataFolder.locate().complete(design))
    save_design(design, path or design_file)
    out.print("\n".join([*notes, f"Wrote {path or design_file}"]))
    say_what_is_missing(lacks)
