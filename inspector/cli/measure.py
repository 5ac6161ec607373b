"""`measure`: photos to measurements, with no verdict and no log."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

import typer

import vision
from design_core.model import Design, InputError, Measurement, PressedPlate
from inspector.cameras.measuring import MeasuredFace, measure_files
from inspector.cameras.passes import completed_by, measure_passes
from inspector.cameras.photo_names import group_photos, photos_among
from inspector.cameras.same_plates import each_its_own
from inspector.cli.arguments import Camera, DesignFile
from inspector.cli.passes import Back, Front, given_passes, pass_progress
from inspector.cli.results import badge
from inspector.cli.terminal import AsJson, exit_with, out, print_json, progress, table, warn
from inspector.home.data_folder import DataFolder
from vision.photos import Lens, encode_jpeg, load_photo


def measure(
    design_file: DesignFile,
    photos: Annotated[
        list[Path] | None,
        typer.Argument(metavar="PHOTO...", help="Photos named like J1_front.jpg, or folders of them."),
    ] = None,
    front: Front = None,
    back: Back = None,
    overlays: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Draw what was measured on each photo, into this folder.")
    ] = None,
    camera: Camera = None,
    as_json: AsJson = False,
) -> None:
    """Measure plates, slots and gaps from photos. Logs nothing. Exits 3 when a photo must be taken again."""
    folder = DataFolder.locate()
    design = folder.read_design(design_file)
    groups = group_photos(design, photos_among(photos or []))
    passes = given_passes(front, back)
    if photos and not groups:
        raise InputError(f"{photos[0]}: holds no photos")
    if not photos and not passes:
        raise InputError("name the photos, or give a pass with --front or --back")
    lens = _lens(folder, camera)
    if overlays:
        _prepare_overlay_folder(overlays, [path for paths in groups.values() for path in paths], passes.values())
    faces = list(progress(measure_files(design, groups, lens), len(groups), "Measuring"))
    if passes:
        with pass_progress(passes) as watch:
            faces = completed_by(measure_passes(design, passes, lens, folder.policy(), watch), faces)
    faces = each_its_own(faces)
    lines = [face.measurement for face in faces]
    if overlays:
        for face in faces:
            _write_overlays(design, face, lens, overlays)
    if as_json:
        for line in lines:
            print_json(line.model_dump(mode="json", exclude_none=True))
    else:
        _print_measurements(lines)
    exit_with("hold" if any(line.status == "retake" for line in lines) else "pass")


def _lens(folder: DataFolder, camera: str | None) -> Lens | None:
    if camera is None:
        return None
    from inspector.cameras.calibrations import load_lens

    return load_lens(folder.path, camera)


def _prepare_overlay_folder(overlays: Path, photos: list[Path], passes: Iterable[Path]) -> None:
    if overlays.resolve() in {*(photo.resolve().parent for photo in photos), *(path.resolve() for path in passes)}:
        raise InputError(f"{overlays}: holds the photos, and overlays would be taken for them; name another folder")
    overlays.mkdir(parents=True, exist_ok=True)


def _write_overlays(design: Design, face: MeasuredFace, lens: Lens | None, folder: Path) -> None:
    line = face.measurement
    for view, (path, data) in enumerate(zip(face.paths, face.photos, strict=True)):
        if view < len(line.views) and line.views[view]:
            drawn = vision.draw_overlay(design, line, load_photo(data, lens=lens), view)
            stem = path.stem if path.is_file() else f"{line.joint}_{line.face}_{view + 1}"  # a frame has several joints
            (folder / f"{stem}_overlay.jpg").write_bytes(encode_jpeg(drawn))
        else:
            warn(f"{path.name} has no overlay: the joint was not located in it")


def _print_measurements(lines: list[Measurement]) -> None:
    numbers = ("dx", "dy", "Turn", "Flat slots", "Widest gap")
    drawn = table("Joint", "Face", "Plate", *numbers, "Effective teeth", numbers=numbers)
    for line in lines:
        if line.status == "retake":
            drawn.add_row(line.joint, line.face, badge("retake"))
        for cells in _rows(line):
            drawn.add_row(line.joint, line.face, *cells)
    out.print(drawn)
    out.print("Millimetres and degrees, in the front face's axes.", style="dim")
    for line in lines:
        defects = [f"{defect.kind.replace('_', ' ')} in {defect.member}" for defect in line.defects]
        embedment = [f"{gap:.1f} mm under the plate on {member}" for member, gap in line.embedment.items()]
        for remark in filter(None, [line.reason, *defects, *embedment, *line.notes]):
            out.print(f"{line.joint} {line.face}: {remark}")


def _rows(line: Measurement) -> Iterator[list[str]]:
    """One for each plate."""
    gap = f"{max(gap.width for gap in line.gaps):.1f}" if line.gaps else "-"
    teeth = ", ".join(f"{member} {round(count, 1):g}" for member, count in line.effective_teeth.items())
    for place, plate in enumerate(line.plates):
        yield [*_plate_cells(plate), *(("", "") if place else (gap, teeth))]


def _plate_cells(plate: PressedPlate) -> list[str]:
    if not plate.present:
        return ["MISSING", "-", "-", "-", "-"]
    pose = (f"{value or 0:+.1f}" for value in (plate.dx, plate.dy, plate.rotation_deg))
    flattened = sum(slot.flattened for slot in plate.slots or [])
    return [f"{plate.width or 0:.0f} x {plate.length or 0:.0f}", *pose, f"{flattened}/{len(plate.slots or [])}"]
