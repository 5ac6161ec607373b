"""`plate`: find plates in a photo with no design, and learn a slot pattern from one."""

from pathlib import Path
from typing import Annotated

import typer

from design_core.model import InputError, PlateType
from inspector.cameras.photo_names import read_photo
from inspector.cli.terminal import AsJson, answer, err, exit_with, out, print_json, table
from inspector.home.data_folder import DataFolder
from vision.plates.learning import learn_pattern
from vision.plates.pyramid import Pyramid
from vision.plates.reading import read_plates
from vision.retake import Retake

PLATE_SIDE_MM = (20, 1500)
PhotoPath = Annotated[Path, typer.Argument(help="A photo of a pressed plate.")]


def find(photo: PhotoPath, as_json: AsJson = False) -> None:
    """List every plate in a photo, with its corners, columns and rows."""
    plates = read_plates(Pyramid(read_photo(photo)[1].pixels))
    if not plates:
        (err if as_json else out).print(f"No plate found in {photo}.")
    elif as_json:
        for plate in plates:
            corners, (columns, rows) = plate.from_top_left.round(1).tolist(), plate.count
            print_json({"corners_px": corners, "columns": columns, "rows": rows, "whole": plate.whole})
    else:
        listing = table("Plate", "Columns", "Rows", "Corners (px)", "Note", numbers=("Plate", "Columns", "Rows"))
        for number, plate in enumerate(plates, 1):
            where = "  ".join(f"({x:.0f}, {y:.0f})" for x, y in plate.from_top_left)
            note = "" if plate.whole else "partly hidden" if plate.in_frame else "runs off the frame"
            listing.add_row(str(number), *map(str, plate.count), where, note)
        out.print(listing)


def learn(
    photo: PhotoPath,
    width: Annotated[float, typer.Option(help="Of the plate in the photo, across its slots, in millimetres.")],
    length: Annotated[float, typer.Option(help="Along its slots, in millimetres.")],
    name: Annotated[str, typer.Option(help="The plate type, as designs name it.")],
    as_json: AsJson = False,
) -> None:
    """Work out the slot pattern of a plate of known size, and store it in the plate library."""
    least, most = PLATE_SIDE_MM
    for option, value in (("--width", width), ("--length", length)):
        if not least <= value <= most:
            raise InputError(f"{option} is in millimetres, from {least} to {most}, not {value:g} (4 inches is 101.6)")
    name = name.strip()
    if not name:
        raise InputError("--name is blank: give the plate type as designs name it")

    pattern = learn_pattern(read_photo(photo)[1], width, length)
    if isinstance(pattern, Retake):
        refusal = {"status": "retake", "reason": pattern.reason, "reason_code": pattern.code}
        answer(as_json, refusal, f"Nothing stored. {pattern.reason}")
        exit_with("hold")
    DataFolder.locate().save_plate_type(name, PlateType(slots=pattern))
    if as_json:
        print_json({"status": "learned", "name": name, "slots": pattern.model_dump()})
        return
    out.print(f"Stored the slot pattern of {name} in the plate library:")
    out.print(f"  Slots        {pattern.length:g} x {pattern.width:g} mm")
    out.print(f"  Pitch        {pattern.pitch_along:g} mm along, {pattern.pitch_across:g} mm across")
    offsets = ("unpunched" if offset is None else f"{offset:g}" for offset in pattern.row_offsets)
    out.print(f"  Row offsets  {', '.join(offsets)} mm")
