"""The lumber's face along a line, in the open and through the slots, as the gap network reads it."""

from dataclasses import dataclass

import cv2
import numpy as np

from vision import networks
from vision.arrays import Array
from vision.joints.built import Contact
from vision.joints.scene import Scene

STEP_MM = np.array([0.3, 0.6])
"""Across the line, and along it."""
BEYOND_ROWS = 8  # shown to the network past each end
WALL_MM = 6.0
HIDDEN_WEIGHT = 0.03
PLAIN_BUTT = 0.5
BUTT_SHARE = 0.7  # of the network's own spread
PIECE_ROWS = 160  # one homography follows a wide lens this far


@dataclass(frozen=True)
class Band:
    """Rows along the line and columns across it."""

    spine: Array
    normal: Array
    across: Array
    void: Array
    """Log odds that no member's face is there."""
    shows: Array
    """The chance that steel does not hide it."""
    between: Array
    """The chance that one piece of lumber meets another there."""

    @property
    def points(self) -> Array:
        return np.asarray(self.spine[:, None] + self.across[:, None] * self.normal)

    def seam(self, where: Array | bool = True) -> Array:
        """For each column, the chance of a seam there, by the rows that show it."""
        return self._by_column(self.between, where)

    def butt(self) -> tuple[float, float] | None:
        """Where the first piece ends at a plain seam, and the standard uncertainty of that."""
        seam = self.seam()
        if seam.max() < PLAIN_BUTT:
            return None
        middle = np.average(self.across, weights=seam**2)
        spread = np.sqrt(np.average((self.across - middle) ** 2, weights=seam**2))
        void = self._by_column(networks.chance(self.void), True)[np.abs(self.across - middle) < WALL_MM]
        gap = np.sum(void > 0.5) * (self.across[1] - self.across[0])
        return float(middle - gap / 2), float(np.hypot(BUTT_SHARE * spread, gap / 2))

    def _by_column(self, values: Array, where: Array | bool) -> Array:
        weights = HIDDEN_WEIGHT + self.shows**2 * where
        return np.asarray((values * weights).sum(axis=0) / weights.sum(axis=0))

    def resampled(self, step: float) -> "Band":
        count = int((self.across[-1] + STEP_MM[0] / 2) / step + 1e-6)
        across = (np.arange(-count, count) + 0.5) * step
        columns, rows = np.meshgrid((across - self.across[0]) / STEP_MM[0], np.arange(len(self.spine)))
        at = np.dstack([columns, rows]).astype("f4")
        maps = (self.void, self.shows, self.between)
        found = (cv2.remap(m, at, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE) for m in maps)
        return Band(self.spine, self.normal, across, *found)


def shown(strip: Array, wall: Array) -> Array:
    """`wall` is, for each row, how far across the strip a cut's wall would reach in a wide gap, and to which side."""
    lean = np.broadcast_to(np.tanh(wall / WALL_MM)[:, None], strip.shape[:2])
    return np.concatenate([networks.shown(strip), lean[None]], dtype="f4")


def look_along(scene: Scene, contact: Contact, reach: float, aside: float = 0.0) -> Band:
    """At least `reach` to each side of a line that lies `aside` from the contact."""
    normal = contact.normal
    start, end = contact.start + aside * normal, contact.end + aside * normal
    rows = max(round(np.hypot(*(end - start)) / STEP_MM[1]), 4)
    half = int(np.ceil(reach / STEP_MM[0] / 16)) * 16
    down, across = (end - start) / rows, (np.arange(-half, half) + 0.5) * STEP_MM[0]
    count = -(-(rows + 2 * BEYOND_ROWS) // 16) * 16
    firsts = np.arange(0, count, PIECE_ROWS)[:, None] - BEYOND_ROWS + 0.5
    size = (2 * half, min(count, PIECE_ROWS))
    pieces = scene.patches(start + across[0] * normal + firsts * down, normal * STEP_MM[0], down, size, scene.wood_z)
    spine = start + (np.arange(count)[:, None] - BEYOND_ROWS + 0.5) * down
    maps = networks.run(
        "gaps", shown(np.concatenate(pieces)[:count], scene.camera.slope(spine) @ normal * contact.thickness)[None]
    )[0]
    (void, shows, between), spine = maps[:, BEYOND_ROWS : BEYOND_ROWS + rows], spine[BEYOND_ROWS : BEYOND_ROWS + rows]
    in_frame = scene.in_frame(spine[:, None] + across[[0, half, -1], None] * normal, scene.wood_z)
    shows = networks.chance(shows) * in_frame.all(axis=1, keepdims=True)
    return Band(spine, normal, across, np.ascontiguousarray(void), shows, networks.chance(between))
