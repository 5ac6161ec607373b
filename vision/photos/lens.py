"""A calibrated lens, and its frames as a pinhole camera would have taken them."""

from functools import lru_cache

import cv2
import numpy as np
from pydantic import PositiveInt

from design_core.messages import msg
from design_core.model.base import InputError, Model, NonNegative, Point, Positive
from vision.arrays import Array


class FrameSizeError(InputError):
    """A frame of another size than the calibrated one: a fault of the station, not of the truss."""


class Lens(Model):
    """In pixels of the sensor's own frame, before any EXIF turn."""

    size_px: tuple[PositiveInt, PositiveInt]
    focal_px: tuple[Positive, Positive]
    centre_px: Point
    distortion: tuple[float, float, float, float, float]
    """OpenCV's k1, k2, p1, p2, k3."""
    focal_doubt: NonNegative = 0.005
    """The focal length's relative standard deviation."""

    @property
    def matrix(self) -> Array:
        return camera_matrix(self.focal_px, self.centre_px)

    @property
    def straight_focal_px(self) -> float:
        """The focal length of a straightened frame, whose pixels are square."""
        return sum(self.focal_px) / 2

    def check_frame(self, width: int, height: int) -> None:
        if (width, height) != self.size_px:
            raise FrameSizeError(
                msg(
                    "station error: the frame is {width} x {height} but the camera was calibrated at {size_px} x "
                    "{size_px2}; set its resolution back, or calibrate it again",
                    width=width,
                    height=height,
                    size_px=self.size_px[0],
                    size_px2=self.size_px[1],
                )
            )

    def straighten(self, frame: Array) -> Array:
        self.check_frame(frame.shape[1], frame.shape[0])
        whole, fraction = _source_pixels(self)
        return cv2.remap(frame, whole, fraction, cv2.INTER_CUBIC)


def camera_matrix(focal: tuple[float, float], centre: Point) -> Array:
    return np.array([[focal[0], 0, centre[0]], [0, focal[1], centre[1]], [0, 0, 1]], dtype=float)


@lru_cache(maxsize=2)
def _source_pixels(lens: Lens) -> tuple[Array, Array]:
    straight = camera_matrix((lens.straight_focal_px,) * 2, lens.centre_px)
    return cv2.initUndistortRectifyMap(
        lens.matrix, np.array(lens.distortion), np.eye(3), straight, lens.size_px, cv2.CV_16SC2
    )
