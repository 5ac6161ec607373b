"""`inspect`: measure, check and log."""

from collections.abc import Iterable
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from inspector.cameras.measuring import MeasuredFace
from inspector.cli.arguments import Camera, DesignFile, Working
from inspector.cli.passes import Back, Front, given_passes, pass_progress
from inspector.cli.results import not_released, print_result
from inspector.cli.terminal import AsJson, exit_with, out, print_json, progress, warn
from inspector.faults import StorageError
from inspector.home.data_folder import DataFolder
from inspector.inspecting.from_files import Repair, inspect_folder
from inspector.inspecting.standing import TrussStanding, truss_standing
from inspector.plant import Plant
from inspector.records.models import InspectionRecord
from inspector.records.serials import clean_serial
from inspector.upkeep.health import disk_warning
from inspector.webhook import deliver_due

_HOW_TO_ANSWER = {
    "replated": 'a "replated" list for each such face in --readings, empty if its plate was not pulled',
    "new_members": "--new-members, naming them or none",
    "new_plates": "--new-plates, naming their joints or none",
    "order": "--as-ordered, once the engineer's order has been followed",
}
_RECORD_FIELDS = {"id", "serial", "job", "mark", "hash", "design_hash", "finished_at", "attempt", "follows"}


def inspect(
    design_file: DesignFile,
    serial: Annotated[str, typer.Option(help="The truss's serial. Inspecting it again adds a record.")],
    folder: Annotated[
        Path | None, typer.Argument(metavar="FOLDER", help="Its photos, named like J1_front.jpg.")
    ] = None,
    front: Front = None,
    back: Back = None,
    readings: Annotated[Path | None, typer.Option(metavar="FILE", help="Measurement lines taken by hand.")] = None,
    operator: Annotated[str | None, typer.Option(help="Who inspected it; your login name if left out.")] = None,
    station: Annotated[str | None, typer.Option(help="Where; this computer's station if left out.")] = None,
    note: Annotated[str | None, typer.Option(help="A remark to keep in the record.")] = None,
    key: Annotated[str | None, typer.Option(help="Runs with the same key log one record between them.")] = None,
    new_members: Annotated[str | None, typer.Option(metavar="IDS", help="After a repair: W1,W2 or none.")] = None,
    new_plates: Annotated[str | None, typer.Option(metavar="JOINTS", help="After a repair: J1,J2 or none.")] = None,
    as_ordered: Annotated[
        bool, typer.Option("--as-ordered", help="The engineer's written order was followed.")
    ] = False,
    camera: Camera = None,
    working: Working = False,
    as_json: AsJson = False,
) -> None:
    """Measure a folder of photos, check the truss and log it. The verdict is printed only once the record is saved."""
    serial = clean_serial(serial)
    design = DataFolder.locate().read_design(design_file)
    with Plant.from_environment() as plant:
        if low := disk_warning(plant.folder):
            warn(low)
        passes, repair = given_passes(front, back), Repair(_listed(new_members), _listed(new_plates), as_ordered)
        run = partial(inspect_folder, plant, design, folder, serial, operator, readings, camera, key, repair=repair)
        if passes:
            with pass_progress(passes) as watch:
                record = run(station=station, note=note, passes=passes, watch_passes=watch)
        else:
            record = run(station=station, note=note, watch=measuring)
        truss = None
        # A new verdict is logged, so it stands even if the log is lost now. With a key it may be an old one.
        with suppress(StorageError) if key is None else nullcontext():
            truss = truss_standing(plant, record.serial)
        if as_json:
            logged = record.model_dump(mode="json", include=_RECORD_FIELDS)
            print_json(record.result.model_dump(mode="json") | logged | {"standing": truss and truss.standing})
        else:
            print_inspection(record, working=working)
            if truss and truss.overrules(record.verdict):
                out.print(f"Standing: {not_released(truss.standing)}.", style="bold red")
        _advise(record, truss)
        deliver_due(plant.database)
    if truss and truss.overrules(record.verdict):
        exit_with("hold" if truss.standing == "on_hold" else "fail")
    exit_with(record.verdict)


def _listed(names: str | None) -> list[str] | None:
    if names is None:
        return None
    return [] if names.strip().lower() == "none" else [name.strip() for name in names.split(",")]


def _advise(record: InspectionRecord, truss: TrussStanding | None) -> None:
    for kind in dict.fromkeys(recheck.kind for recheck in record.rechecks or []):
        if kind in _HOW_TO_ANSWER:
            warn(f"inspect it again with {_HOW_TO_ANSWER[kind]}")
    if truss and truss.overrules(record.verdict):
        warn(f"record {record.id} no longer speaks for this truss, which is {not_released(truss.standing)}")
    elif truss and truss.standing == "released_by_engineer":
        warn("the engineer has accepted all that stands against this truss, so it is released")


def measuring(faces: Iterable[MeasuredFace], total: int) -> Iterable[MeasuredFace]:
    return progress(faces, total, "Measuring")


def print_inspection(record: InspectionRecord, *, working: bool = False) -> None:
    print_result(record.result, f"Truss {record.serial}: job {record.job}, mark {record.mark}", working=working)
    again = f", after record {record.follows} of the same truss" if record.follows else ""
    out.print(f"Logged as record {record.id}{again}.")
