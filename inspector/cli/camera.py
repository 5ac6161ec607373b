"""`camera`: calibration and trial captures."""

import re
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from design_core.model.base import InputError
from inspector.cameras import calibrations
from inspector.cameras.board_sheet import board_pdf
from inspector.cameras.calibrations import Calibration, stored_calibrations
from inspector.cameras.faults import CameraFault
from inspector.cameras.photo_names import photos_among
from inspector.cameras.rack import CameraRack
from inspector.cli.design_saving import save_new
from inspector.cli.dispatch import FAULT
from inspector.cli.terminal import AsJson, err, out, print_json, progress, table, warn
from inspector.home.data_folder import DataFolder
from vision.calibration.boards import Board

Squares = Annotated[str, typer.Option(help="Squares across and down.", metavar="COLUMNSxROWS")]
MarkerRatio = Annotated[float, typer.Option(help="A ChArUco marker's side over its square's.")]
Dictionary = Annotated[str, typer.Option(help="The markers' ArUco dictionary.")]


def _board(kind: str, squares: str, marker_ratio: float, dictionary: str) -> Board:

    if kind.lower() not in ("charuco", "chess"):
        raise InputError(f"--board is charuco or chess, not {kind!r}")
    if not (size := re.fullmatch(r"\s*(\d{1,3})\s*[x×]\s*(\d{1,3})\s*", squares.lower())):
        raise InputError(f"--squares is written like 10x7, not {squares!r}")
    chess = kind.lower() == "chess"
    return Board("chess" if chess else "charuco", int(size[1]), int(size[2]), marker_ratio, dictionary.upper())


def board(
    out_file: Annotated[Path, typer.Option("--out", help="The PDF to write.")] = Path("calibration-board.pdf"),
    kind: Annotated[str, typer.Option("--board", help="charuco or chess.")] = "charuco",
    paper: Annotated[str, typer.Option(help="letter, a4, tabloid or a3.")] = "letter",
    squares: Squares = "10x7",
    marker_ratio: MarkerRatio = 0.7,
    dictionary: Dictionary = "DICT_6X6_250",
) -> None:
    """Write a calibration board to print."""
    save_new({out_file: board_pdf(_board(kind, squares, marker_ratio, dictionary), paper)}, replace=True)
    out.print(f"Wrote {out_file}. Glue it flat and take 12 to 20 photos: tilted each way, and out to every corner.")


def calibrate(
    photos: Annotated[list[Path], typer.Argument(help="Photos of the board, or folders of them.")],
    name: Annotated[str, typer.Option("--name", "--camera", help="The camera's name.")],
    kind: Annotated[str | None, typer.Option("--board", help="charuco or chess; by default either.")] = None,
    squares: Squares = "10x7",
    marker_ratio: MarkerRatio = 0.7,
    dictionary: Dictionary = "DICT_6X6_250",
    as_json: AsJson = False,
) -> None:
    """Fit a camera's lens to photos of a board, try it on views held out of the fit, and store it."""
    layout = _board(kind or "charuco", squares, marker_ratio, dictionary)
    paths = photos_among(photos)
    if not 0 < len(paths) <= calibrations.MAX_PHOTOS:
        raise InputError(f"{len(paths)} photos were given; take 12 to 20, and {calibrations.MAX_PHOTOS} at most")
    shown = progress(paths, len(paths), "Finding the board")
    calibration = calibrations.calibrate(name, shown, layout, or_chess=kind is None)
    stored = calibrations.save_calibration(DataFolder.locate().path, calibration)
    warn(*(f"{photo} was left out: {why}" for photo, why in calibration.left_out.items()), *calibration.warnings)
    if as_json:
        print_json(calibration)
    else:
        _print_calibration(calibration, stored)


def _print_calibration(calibration: Calibration, stored: Path) -> None:
    views = table("Photo", "Error when held out (px)")
    for photo, error in calibration.views.items():
        views.add_row(photo, f"{error:.2f}")
    lens = calibration.lens
    out.print(views)
    out.print(
        f"Camera {calibration.camera}: {lens.size_px[0]} x {lens.size_px[1]}, focal length "
        f"{lens.straight_focal_px:.0f} px (± {2 * lens.focal_doubt:.1%}), k1 {lens.distortion[0]:.3f}.\n"
        f"Error {calibration.fit_px:.2f} px in the fit and {calibration.held_out_px:.2f} px on held-out views, "
        f"over {calibration.coverage:.0%} of the frame.\n"
        f"Stored in {stored}. Give --camera to measure and inspect; a station's camera of this name uses it by itself."
    )


def list_cameras(as_json: AsJson = False) -> None:
    """List this station's cameras and calibrations."""
    folder = DataFolder.locate()
    sources = folder.settings.cameras
    calibrated = {calibration.camera.casefold(): calibration for calibration in stored_calibrations(folder.path)}
    names = {key: calibration.camera for key, calibration in calibrated.items()}
    names |= {name.casefold(): name for name in sources}
    rows = table("Camera", "Source", "Calibrated", "Frame", "Held-out error (px)")
    for key, name in sorted(names.items()):
        source, found = sources[name].kind if name in sources else None, calibrated.get(key)
        if as_json:
            print_json({"camera": name, "source": source, "calibration": found and found.model_dump(mode="json")})
        elif found:
            frame = "{} x {}".format(*found.lens.size_px)
            rows.add_row(name, source or "", f"{found.calibrated_at:%Y-%m-%d}", frame, f"{found.held_out_px:.2f}")
        else:
            rows.add_row(name, source, "no")
    if not as_json:
        out.print(rows if names else "No cameras. Name them in station.toml, or run `camera calibrate`.")


def capture(
    name: Annotated[str, typer.Argument(help="A camera of station.toml.")],
    out_file: Annotated[Path, typer.Option("--out", help="The photo to write.")],
) -> None:
    """Save one fresh frame, as the camera sent it: to aim and focus, or of the calibration board."""
    folder = DataFolder.locate()
    with closing(CameraRack(folder.settings.cameras, folder.path)) as rack:
        try:
            save_new({out_file: rack.capture(name, calibrated=False).data}, replace=True)
        except CameraFault as fault:
            err.print(str(fault))
            raise typer.Exit(FAULT) from None
    out.print(f"Wrote {out_file}.")
