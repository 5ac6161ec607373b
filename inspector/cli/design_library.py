"""`design library`: the plant's plate types, and the slot patterns that photos offer for them."""

from pathlib import Path
from typing import Annotated

import typer

from design_core.messages.units import MM_PER_INCH
from inspector.cli.design_saving import By, who
from inspector.cli.terminal import counted, out, warn
from inspector.designs.patterns import Offer
from inspector.engineering.library import confirm_pattern, save_table
from inspector.files.text_files import read_bytes
from inspector.home.data_folder import DataFolder
from inspector.plant import Plant


def library(
    table: Annotated[Path | None, typer.Argument(help="A CSV or XLSX table of plate values.", readable=False)] = None,
    confirm: Annotated[str | None, typer.Option(help="Take the slot pattern offered for this plate type.")] = None,
    reject: Annotated[str | None, typer.Option(help="Drop the slot pattern offered for this plate type.")] = None,
    by: By = None,
) -> None:
    """List the plant's plate library, add a table of plate values to it, or confirm a pattern that photos offer."""
    folder = DataFolder.locate()
    if table or confirm:
        with Plant.from_environment() as plant:
            if table:
                warn(*save_table(plant, read_bytes(table), table.name, who(by))[1])
            if confirm:
                confirm_pattern(plant, confirm, who(by))
    if reject:
        folder.reject_pattern(reject)
    for name, plate in folder.plate_library().items():
        parts = {"slots": plate.slots, "tension": plate.tension, "shear": plate.shear, "sizes": plate.sizes}
        has = [part for part, given in parts.items() if given]
        has += [f"grip in {species}" for species in (*plate.grip, *plate.tooth_capacity)]
        out.print(f"{name}: {', '.join(has) or 'no values'}{' (illustrative)' if plate.is_illustrative else ''}")
    if not folder.plate_library():
        out.print("The plate library is empty. `design template --kind plates` writes a table to fill in.")
    for offer in folder.offered_patterns():
        out.print(_offered(offer))


def _offered(offer: Offer) -> str:
    slots = offer.pattern
    rows = ", ".join("unpunched" if shift is None else f"{shift:.1f}" for shift in slots.row_offsets)
    seen, density = counted(offer.faces, "plate"), MM_PER_INCH**2 / slots.area_per_tooth
    return (
        f"{offer.plate_type}: a slot pattern is on offer, seen on {seen}, first on {offer.mark}.\n"
        f"  Slots {slots.length:.1f} x {slots.width:.1f} mm, {slots.pitch_along:.2f} mm apart along the plate and "
        f"{slots.pitch_across:.2f} mm across; row offsets {rows}; {density:.1f} teeth to the square inch.\n"
        f'  Compare it with a plate, then: truss-inspector design library --confirm "{offer.plate_type}"'
    )
