"""Four straight sides from a network's map of a plate."""

from dataclasses import dataclass

import cv2
import numpy as np

from vision.arrays import Array

ON_LINE = 0.9  # cells of the map
PLAIN_SIDE = 0.55
ANCHORS = 9  # points of a side, among which every pair is tried as its line
_PAIRS = np.array(np.triu_indices(ANCHORS, 2))


@dataclass(frozen=True)
class Outline:
    corners: Array
    """Clockwise in the picture. Side k runs from corner k to the next."""
    sides: tuple[Array, ...]
    """The points of each side that lie on its line."""

    @property
    def support(self) -> Array:
        """For each side, the share of its length that was seen straight."""
        lengths = np.abs(np.roll(self.corners, -1, axis=0) - self.corners).max(axis=1)
        return np.asarray(np.minimum(np.array([len(side) for side in self.sides]) / np.maximum(lengths, 1), 1))

    @property
    def steadied(self) -> Array:
        """The corners, with no perspective unless all four sides are plain: a stray one would pass for it."""
        if self.support.min() >= PLAIN_SIDE:
            return self.corners
        runs = np.roll(self.corners, -1, axis=0) - self.corners
        ways = [runs[k + 2 * int(self.support[k + 2] > self.support[k])] for k in (0, 1)]
        axes = np.array([way * np.sign(way @ runs[k]) for k, way in enumerate(ways)]).T
        seen = np.concatenate([*self.sides, self.corners.mean(axis=0)[None]]) @ np.linalg.inv(axes).T
        (left, top), (right, bottom) = seen.min(axis=0), seen.max(axis=0)
        return np.asarray(np.array([[left, top], [right, top], [right, bottom], [left, bottom]]) @ axes.T)

    def turned(self, steps: int) -> "Outline":
        return Outline(np.roll(self.corners, -steps, axis=0), self.sides[steps:] + self.sides[:steps])


def fit_outline(chance: Array, region: Array, grown: float = 0.0) -> Outline | None:
    """Where `chance` falls through a half round one region of it, moved outwards by `grown`.

    A side is the line that most of it follows, so a bent corner, a thumb or a touching plate does not turn it.
    """
    contour = max(cv2.findContours(region.astype("u1"), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0], key=len)
    hull = cv2.convexHull(contour)
    if len(hull) < 4 or cv2.contourArea(hull) < 9:
        return None
    rough = cv2.approxPolyN(hull.astype("f4"), 4).reshape(-1, 2).astype(float)
    if len(rough) != 4:
        return None
    rough = rough if cv2.contourArea(rough.astype("f4"), oriented=True) > 0 else rough[::-1]
    points = _onto_half(chance, contour[:, 0])
    inward = np.array([_through(start, end) for start, end in zip(rough, np.roll(rough, -1, axis=0), strict=True)])
    nearest = np.abs(points @ inward[:, :2].T + inward[:, 2]).argmin(axis=1)
    lines, sides = zip(*(_side(points[nearest == k], inward[k]) for k in range(4)), strict=True)
    moved = np.array(lines) + np.array([0, 0, grown])
    meets = np.cross(np.roll(moved, 1, axis=0), moved)
    if np.abs(meets[:, 2]).min() < 0.2:
        return None
    corners = meets[:, :2] / meets[:, 2:]
    convex = cv2.isContourConvex(corners.astype("f4")) and cv2.contourArea(corners.astype("f4"), oriented=True) > 9
    return Outline(corners, sides) if convex else None


def _onto_half(chance: Array, cells: Array) -> Array:
    padded = np.pad(chance, 1, "edge")
    x, y = (cells + 1).T
    here = padded[y, x]
    # Of each axis, the step to the lower neighbour; the steeper of the two carries the point.
    ahead, behind = np.array([padded[y, x + 1], padded[y + 1, x]]), np.array([padded[y, x - 1], padded[y - 1, x]])
    falls = here - np.minimum(ahead, behind)
    steps = np.where(ahead < behind, 1, -1) * np.clip((here - 0.5) / np.maximum(falls, 1e-3), 0, 1)
    return np.asarray(cells + (steps * (falls.argmax(axis=0) == np.arange(2)[:, None])).T)


def _through(start: Array, end: Array) -> Array:
    """Lines as (normal, offset), positive on the right of the way from `start` to `end`, with y down."""
    run = end - start
    normal = run[..., ::-1] * [-1, 1] / (np.linalg.norm(run, axis=-1, keepdims=True) + 1e-9)
    return np.concatenate([normal, -np.sum(normal * start, axis=-1, keepdims=True)], axis=-1)


def _side(points: Array, rough: Array) -> tuple[Array, Array]:
    if len(points) < 4:
        return rough, points[:0]
    points = points[np.argsort(points @ [rough[1], -rough[0]])]
    anchors = points[np.linspace(0, len(points) - 1, ANCHORS + 2)[1:-1].astype(int)]
    lines = np.vstack([rough, _through(*anchors[_PAIRS])])
    lines = lines[lines[:, :2] @ rough[:2] > 0.9]
    line = lines[np.exp(-((points @ lines[:, :2].T + lines[:, 2]) ** 2) / ON_LINE**2).sum(axis=0).argmax()]
    on = points[:0]
    for _ in range(2):
        on = points[np.abs(points @ line[:2] + line[2]) < ON_LINE]
        if len(on) < 3:
            break
        along_x, along_y, x, y = cv2.fitLine(on.astype("f4"), cv2.DIST_L2, 0, 0, 0).ravel().tolist()
        line = np.array([-along_y, along_x, along_y * x - along_x * y])
        line *= np.sign(line[:2] @ rough[:2])
    return line, on
