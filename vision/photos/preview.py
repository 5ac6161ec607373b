"""Photos for pages and reports: upright JPEGs that any browser shows, with no metadata."""

import cv2

from vision.arrays import Array
from vision.photos.decoding import decode
from vision.photos.lens import Lens
from vision.photos.loader import load_photo

_LONGEST_JPEG_SIDE = 65_500


def encode_jpeg(pixels: Array, longest_side: int | None = None, quality: int = 88) -> bytes:
    """Shrinks to `longest_side`, and never enlarges."""
    height, width = pixels.shape[:2]
    scale = min(longest_side or _LONGEST_JPEG_SIDE, _LONGEST_JPEG_SIDE) / max(height, width)
    if scale < 1:
        size = max(1, round(width * scale)), max(1, round(height * scale))
        pixels = cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)
    return cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, quality])[1].tobytes()


def browser_jpeg(data: bytes, longest_side: int | None = None, lens: Lens | None = None) -> bytes:
    """The frame that was measured, so that overlays line up: give the `lens` that it was measured with."""
    pixels = load_photo(data, lens).pixels if lens else decode(data, longest_side).pixels
    return encode_jpeg(pixels, longest_side)
