"""How the design and camera commands write their files."""

from collections.abc import Mapping, Sequence
from getpass import getuser
from pathlib import Path
from typing import Annotated

import typer

from design_core.model import Design, InputError, Unchecked
from inspector.cli.terminal import out
from inspector.designs.importers import design_json
from inspector.files.durable import write_atomically
from inspector.files.text_files import read_bytes

Replace = Annotated[bool, typer.Option("--replace", help="Write over files that hold something else.")]
Saved = Annotated[Path | None, typer.Option("--out", help="Write the design here, and leave DESIGN as it is.")]
By = Annotated[str | None, typer.Option("--by", help="Who says so; by default the computer's user.")]


def who(by: str | None) -> str:
    if by and by.strip():
        return by.strip()
    try:
        return getuser()
    except (KeyError, OSError, ImportError):
        return "command line"


def save_design(design: Design, path: Path) -> None:
    save_new({path: design_json(design).encode()}, replace=True)


def save_new(files: Mapping[Path, bytes], replace: bool) -> None:
    """Writes none of them if one would take the place of other work, such as a design with its tables added."""
    for path, data in files.items():
        if path.is_dir():
            raise InputError(f"{path}: is a folder, not a file")
        if blocking := next((parent for parent in path.parents if parent.is_file()), None):
            raise InputError(f"{blocking}: is a file, not a folder")
        if not replace and path.exists() and read_bytes(path) != data:
            raise InputError(f"{path}: is already there with other contents; use --replace, or another --out")
    for path, data in files.items():
        write_atomically(path, data)


def say_what_is_missing(missing: Sequence[Unchecked]) -> None:
    for each in missing:
        out.print(f"  Still missing: {each.message}")
    if not missing:
        out.print("  Nothing is missing for a verdict.")
