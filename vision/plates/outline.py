"""Where the steel ends, on each of a plate's four sides."""

from dataclasses import dataclass

import cv2
import numpy as np

from vision.arrays import Array, transform
from vision.plates import network
from vision.plates.grid import Grid, wrapped
from vision.plates.pyramid import Pyramid
from vision.plates.seeds import opponent, vertex

SIDES = ((0, 0), (0, 1), (1, 0), (1, 1))
"""The axis that each side is square to, and whether it is at the low or the high end."""
STEP_MM = np.array([0.25, 0.8])
"""Of the strip searched: outwards, and along the side."""
SLOT_RIM_MM = 0.6
"""About a slot, where its walls and blur make edges that are not the plate's."""
CANDIDATES = 3
STRETCH_MM = 11.0


@dataclass(frozen=True)
class Side:
    likeliest: float
    """In grid axes."""
    points_px: Array
    """On the edge of the outer face, wherever it could be made out."""
    errors_mm: Array
    share_seen: float


def _candidates(pyramid: Pyramid, grid: Grid, pitch: Array, axis: int, end: int) -> tuple[Array, Array]:
    """Lines parallel to a side across which the picture changes, outside the slots; and the merit of each, 0 to 1."""
    bounds, sign = grid.bounds(), 2 * end - 1
    step = STEP_MM / pitch[[axis, 1 - axis]]
    start = bounds[end, axis] - sign * 0.1
    columns, rows = int(1.4 / step[0]), int((np.ptp(bounds[:, 1 - axis]) + 0.8) / step[1])
    grid_from_strip = np.array([[sign * step[0], 0, start], [0, step[1], bounds[0, 1 - axis] - 0.4], [0, 0, 1]])
    grid_from_strip = grid_from_strip[[axis, 1 - axis, 2]]
    colour = cv2.GaussianBlur(
        opponent(pyramid.rectify(grid.image_from_grid @ grid_from_strip, columns, rows)), (5, 5), 0.8
    )
    slope = np.sqrt(np.linalg.norm(np.gradient(colour, axis=1), axis=2))

    x, y = transform(grid_from_strip, np.stack(np.meshgrid(np.arange(columns), np.arange(rows)), -1)).transpose(2, 0, 1)
    offsets = grid.offsets[(np.round(y).astype(int) - grid.first_row) % len(grid.offsets)]
    reach = grid.slot_size / 2 + SLOT_RIM_MM / pitch
    steel = (np.abs(wrapped(x - offsets)) > reach[0]) | (np.abs(wrapped(y)) > min(reach[1], 0.4))
    profile = (slope * steel).sum(axis=0) / np.maximum(steel.sum(axis=0), 1)
    profile -= np.quantile(profile, 0.15)

    tops = 1 + np.flatnonzero((profile[1:-1] > profile[:-2]) & (profile[1:-1] >= profile[2:]))
    if not len(tops):
        return np.array([bounds[end, axis] + sign * 0.5]), np.zeros(1)
    places = start + sign * step[0] * (tops + vertex(profile[tops - 1], profile[tops], profile[tops + 1]))
    # Plates are mostly cut midway between slots, and the steel's edge comes before any edge of the lumber.
    midway = bounds[end, axis] + sign * (0.5 - (np.ptp(grid.offsets) / 2 if axis == 0 else 0))
    merits = profile[tops] / max(profile[tops].max(), 1e-6) * (0.5 + 0.5 * np.exp(-(((places - midway) / 0.2) ** 2)))
    best = np.argsort(-merits)[:CANDIDATES]
    return places[best], merits[best]


def find_side(pyramid: Pyramid, grid: Grid, pitch: Array, axis: int, end: int) -> Side:
    """`pitch` is the millimetres to a unit of each grid axis, and may be rough."""
    axes = np.eye(2)[[axis, 1 - axis]] * network.EDGE_STEP_MM[:, None] / pitch * [[2 * end - 1], [1]]
    low, high = grid.bounds()[:, 1 - axis]

    def read(places: Array, count: int) -> tuple[Array, Array, Array]:
        centres = np.stack(np.meshgrid(places, np.linspace(low, high, count), indexing="ij"), -1).reshape(-1, 2)
        centres = centres[:, [axis, 1 - axis]]
        out = network.run("edge", pyramid.patches(grid.image_from_grid, centres, axes, network.PATCH))
        belief = 0.5 + 0.5 * np.tanh(out[:, 0] / 2)
        return belief.reshape(-1, count), centres + out[:, 1:2] * axes[0], np.exp(out[:, 2]) * network.EDGE_STEP_MM[0]

    places, merits = _candidates(pyramid, grid, pitch, axis, end)
    belief, points, _ = read(places, 4)
    best = int(np.argmax(belief.mean(axis=1) + 0.6 * merits))
    place = float(np.average([*points[4 * best : 4 * best + 4, axis], places[best]], weights=[*belief[best], 0.3]))
    belief, points, errors = read(np.array([place]), int(np.clip((high - low) * pitch[1 - axis] / STRETCH_MM, 4, 10)))
    seen = belief[0] > 0.5
    return Side(place, transform(grid.image_from_grid, points[seen]), errors[seen], float(seen.mean()))


def placed(side: Side, plane_from_image: Array, axis: int) -> tuple[float, float]:
    """Where a side lies in a plane measured in millimetres, and the standard uncertainty of that."""
    at = transform(plane_from_image, side.points_px)[:, axis]
    weights = 1 / (side.errors_mm**2 + (at - np.median(at)) ** 2)
    mean = float(np.average(at, weights=weights))
    # Stretches of one side share their light and their view of the wall, so their errors hardly average out.
    return mean, float(np.hypot(np.median(side.errors_mm) * 0.7, np.std(at) / np.sqrt(len(at))))
