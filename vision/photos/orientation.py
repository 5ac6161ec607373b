"""The eight EXIF orientations: how a sensor's frame is turned to stand upright."""

import cv2

from design_core.model.base import Point
from vision.arrays import Array

# Orientation to (transposed, then mirrored left to right, mirrored top to bottom).
_STEPS = {
    1: (False, False, False),
    2: (False, True, False),
    3: (False, True, True),
    4: (False, False, True),
    5: (True, False, False),
    6: (True, True, False),
    7: (True, True, True),
    8: (True, False, True),
}


def known_orientation(tag: object) -> int:
    """Cameras write 0, and worse, for "not known"."""
    return tag if isinstance(tag, int) and tag in _STEPS else 1


def turn_upright(frame: Array, orientation: int) -> Array:
    """May overwrite `frame`, so that a large photo is never held three times."""
    transposed, across, down = _STEPS[orientation]
    if transposed:
        frame = cv2.transpose(frame)
    if across or down:
        frame = cv2.flip(frame, -1 if across and down else int(across), dst=frame)
    return frame


def turn_back(upright: Array, orientation: int) -> Array:
    return turn_upright(upright, {6: 8, 8: 6}.get(orientation, orientation))


def upright_point(point: Point, sensor_size: tuple[int, int], orientation: int) -> Point:
    transposed, across, down = _STEPS[orientation]
    (x, y), (width, height) = (point[::-1], sensor_size[::-1]) if transposed else (point, sensor_size)
    return (width - 1 - x if across else x, height - 1 - y if down else y)
