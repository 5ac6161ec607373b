"""One loader, by content, for every photo."""

import math
from dataclasses import dataclass

from vision.arrays import Array
from vision.photos.decoding import decode
from vision.photos.lens import Lens
from vision.photos.orientation import turn_back, turn_upright, upright_point

FULL_FRAME_DIAGONAL_MM = math.hypot(36, 24)


@dataclass(frozen=True)
class Photo:
    pixels: Array
    """Upright, 8-bit BGR."""
    focal_px: float | None = None
    """Focal length in these pixels, where the file or a calibration gives it."""
    centre_px: tuple[float, float] | None = None
    """The principal point, where a calibration gives it; otherwise the middle of the frame is assumed."""
    lens: Lens | None = None
    """The calibration by which these pixels were straightened."""


def load_photo(data: bytes, lens: Lens | None = None) -> Photo:
    """Raises InputError for a file that is no image, is cut off or is past the limits."""
    decoded = decode(data)
    if lens is None:
        px_per_mm = math.hypot(*decoded.pixels.shape[:2]) / FULL_FRAME_DIAGONAL_MM
        return Photo(decoded.pixels, decoded.focal_35mm and decoded.focal_35mm * px_per_mm)
    turn = decoded.orientation
    pixels = turn_upright(lens.straighten(turn_back(decoded.pixels, turn)), turn)
    return Photo(pixels, lens.straight_focal_px, upright_point(lens.centre_px, lens.size_px, turn), lens)


def load_sensor_frame(data: bytes) -> Array:
    """The pixels as the sensor had them, whichever way up the camera was held: the frame that a lens belongs to."""
    decoded = decode(data)
    return turn_back(decoded.pixels, decoded.orientation)
