"""One loader, by content, for every photo."""

import io
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageOps

from design_core.model.base import InputError
from vision.arrays import Array


@dataclass(frozen=True)
class Photo:
    pixels: Array
    """Upright, 8-bit BGR."""
    focal_px: float | None = None
    """Focal length in these pixels, where the file or a calibration gives it."""
    centre_px: tuple[float, float] | None = None
    """The principal point, where a calibration gives it; otherwise the middle of the frame is assumed."""


def load_photo(data: bytes) -> Photo:
    try:
        image = Image.open(io.BytesIO(data))
        focal_35 = image.getexif().get_ifd(0x8769).get(41989)
        pixels = np.ascontiguousarray(np.asarray(ImageOps.exif_transpose(image).convert("RGB"))[..., ::-1])
    except OSError as error:
        raise InputError(f"not a readable photo: {error}") from error
    return Photo(pixels, focal_35 / 43.267 * float(np.hypot(*pixels.shape[:2])) if focal_35 else None)
