"""Calibrations, kept in the data folder by camera name."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal
from urllib.parse import quote

from pydantic import ValidationError

from design_core.messages import msg
from design_core.model.base import InputError, Model
from design_core.wording import word
from inspector.files.durable import write_atomically
from inspector.files.text_files import faults_in, read_text
from inspector.home.data_folder import CALIBRATIONS_FOLDER
from vision.calibration.boards import Board, BoardView, find_board
from vision.calibration.fitting import fit_lens
from vision.photos import Lens, read_photo_bytes
from vision.photos.loader import load_sensor_frame

MAX_NAME_LENGTH = 40
MAX_PHOTOS = 100


class Calibration(Model):
    format: Literal["camera-calibration/1"] = "camera-calibration/1"
    camera: str
    calibrated_at: datetime
    lens: Lens
    fit_px: float
    held_out_px: float
    coverage: float
    views: dict[str, float]
    """Each photo's error in pixels when it was held out of the fit."""
    left_out: dict[str, str]
    warnings: list[str]


def calibrate(camera: str, photos: Iterable[Path], board: Board, *, or_chess: bool = False) -> Calibration:
    """With `or_chess`, a photo that shows no markers is searched for a chess board."""
    _file_name(camera)
    views: dict[str, BoardView] = {}
    sizes: dict[str, tuple[int, int]] = {}
    left_out = {}
    for path in photos:
        name = path.name if path.name not in sizes else str(path)
        with faults_in(path):
            frame = load_sensor_frame(read_photo_bytes(path))
        sizes[name] = frame.shape[1], frame.shape[0]
        if view := find_board(frame, board) or (find_board(frame, replace(board, kind="chess")) if or_chess else None):
            views[name] = view
        else:
            left_out[name] = "no board found"
    if not views:
        raise InputError(
            "no board was found in any photo; for a ChArUco board that `camera board` did not print, "
            "give its --squares, --marker-ratio and --dictionary"
        )
    size = Counter(sizes.values()).most_common(1)[0][0]
    if odd := next((name for name in views if sizes[name] != size), None):
        raise InputError(f"{odd} is {sizes[odd][0]} x {sizes[odd][1]}, and the other photos are {size[0]} x {size[1]}")
    fit = fit_lens(views, size)
    return Calibration(
        camera=camera.strip(),
        calibrated_at=datetime.now(UTC),
        lens=fit.lens,
        fit_px=fit.fit_px,
        held_out_px=fit.held_out_rms_px,
        coverage=fit.coverage,
        views=fit.held_out_px,
        left_out=left_out | fit.left_out,
        warnings=fit.warnings,
    )


def save_calibration(home: Path, calibration: Calibration) -> Path:
    path = home / CALIBRATIONS_FOLDER / _file_name(calibration.camera)
    write_atomically(path, calibration.model_dump_json(indent=2).encode())
    return path


def stored_calibrations(home: Path) -> list[Calibration]:
    return [_read(path) for path in sorted((home / CALIBRATIONS_FOLDER).glob("camera-*.json"))]


def find_lens(home: Path, camera: str) -> Lens | None:
    if not 0 < len(camera.strip()) <= MAX_NAME_LENGTH:
        return None
    path = home / CALIBRATIONS_FOLDER / _file_name(camera)
    return _read(path).lens if path.exists() else None


def load_lens(home: Path, camera: str) -> Lens:
    if lens := find_lens(home, camera):
        return lens
    known = ", ".join(calibration.camera for calibration in stored_calibrations(home)) or word("none")
    raise InputError(
        msg(
            "camera {camera!r} is not calibrated (calibrated: {known}); see `camera calibrate`",
            camera=camera,
            known=known,
        )
    )


def _file_name(camera: str) -> str:
    """The same file on every system: no case, no separators, and never a name that Windows reserves."""
    name = quote(camera.strip().casefold(), safe="", errors="replace")
    if not 0 < len(camera.strip()) <= MAX_NAME_LENGTH:
        raise InputError(msg("a camera's name has 1 to {limit} characters", limit=MAX_NAME_LENGTH))
    return f"camera-{name[:220]}.json"


def _read(path: Path) -> Calibration:
    try:
        return Calibration.model_validate_json(read_text(path))
    except (InputError, ValidationError) as error:
        raise InputError(msg("{path} is not a readable calibration; calibrate that camera again", path=path)) from error
