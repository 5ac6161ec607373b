"""A photo at every halving of its size, and square-on pictures cut from it."""

import cv2
import numpy as np

from vision.arrays import Array, transform

SMALLEST_SIDE_PX = 160


def shift_and_scale(x: float, y: float, step_x: float = 1.0, step_y: float = 1.0) -> Array:
    return np.array([[step_x, 0.0, x], [0.0, step_y, y], [0.0, 0.0, 1.0]])


def jacobian(homography: Array, at: Array) -> Array:
    """Its columns are the images of unit steps in x and y."""
    depth = homography[2, :2] @ at + homography[2, 2]
    return np.asarray((homography[:2, :2] - np.outer(transform(homography, at), homography[2, :2])) / depth)


class Pyramid:
    def __init__(self, pixels: Array) -> None:
        self.height, self.width = pixels.shape[:2]
        self.levels = [pixels]
        while max(self.levels[-1].shape[:2]) >= 2 * SMALLEST_SIDE_PX and min(self.levels[-1].shape[:2]) >= 32:
            last = self.levels[-1]
            rows, columns = last.shape[0] // 2, last.shape[1] // 2
            self.levels.append(
                cv2.resize(last[: 2 * rows, : 2 * columns], (columns, rows), interpolation=cv2.INTER_AREA)
            )

    @staticmethod
    def image_from_level(level: int) -> Array:
        step = 2.0**level
        return shift_and_scale((step - 1) / 2, (step - 1) / 2, step, step)

    def level_for(self, px_per_sample: float) -> int:
        """The coarsest level that still has about one pixel for each sample."""
        return int(np.clip(np.floor(np.log2(max(px_per_sample, 1e-6) * 1.1)), 0, len(self.levels) - 1))

    def rectify(self, image_from_picture: Array, columns: int, rows: int) -> Array:
        steps = np.linalg.norm(jacobian(image_from_picture, np.array([columns, rows]) / 2), axis=0)
        level = self.level_for(float(steps.min()))
        return cv2.warpPerspective(
            self.levels[level],
            np.linalg.inv(self.image_from_level(level)) @ image_from_picture,
            (columns, rows),
            flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
            borderMode=cv2.BORDER_REPLICATE,
        )

    def patches(self, image_from_plane: Array, centres: Array, axes: Array, shape: tuple[int, int]) -> Array:
        """(n, rows, columns, 3) pictures about `centres`. The rows of `axes` are one pixel's steps right and down."""
        rows, columns = shape
        steps = np.linalg.norm(jacobian(image_from_plane, centres.mean(axis=0)) @ axes.T, axis=0)
        level = self.level_for(float(steps.min()))
        level_from_plane = np.linalg.inv(self.image_from_level(level)) @ image_from_plane
        corners = centres - np.array([columns - 1, rows - 1]) / 2 @ axes
        cut = np.empty((len(centres), rows, columns, 3), np.uint8)
        plane_from_patch = np.eye(3)
        plane_from_patch[:2, :2] = axes.T
        for index, corner in enumerate(corners):
            plane_from_patch[:2, 2] = corner
            cut[index] = cv2.warpPerspective(
                self.levels[level],
                level_from_plane @ plane_from_patch,
                (columns, rows),
                flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
                borderMode=cv2.BORDER_REPLICATE,
            )
        return cut

    def clearance(self, points: Array) -> Array:
        """(..., 4) pixels from each point to the left, top, right and bottom of the frame; negative outside it."""
        return np.concatenate([points, np.array([self.width - 1, self.height - 1]) - points], axis=-1)
