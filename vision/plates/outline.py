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
STOCK_STEP = np.array([0.5, 1.0])
"""Plates are sold in half pitches of length and whole rows of width."""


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
    places = start + sign * step[0] * (tops + vertex(profile[tops - 1], profile[tops], profile[tops + 1]))
    # Plates are mostly cut midway between slots, and the steel's edge comes before any edge of the lumber.
    midway = bounds[end, axis] + sign * (0.5 - (np.ptp(grid.offsets) / 2 if axis == 0 else 0))
    merits = (
        profile[tops]
        / max(profile[tops].max(initial=0), 1e-6)
        * (0.5 + 0.5 * np.exp(-(((places - midway) / 0.2) ** 2)))
    )
    best = np.argsort(-merits)[:CANDIDATES]
    if (np.abs(places[best] - midway) * pitch[axis] < 0.8).any():
        return places[best], merits[best]
    return np.append(places[best], midway), np.append(merits[best], 0)


def _read(
    pyramid: Pyramid, grid: Grid, pitch: Array, side: tuple[int, int], places: Array, count: int
) -> tuple[Array, Array, Array]:
    """At `count` stretches of each line: the belief that the steel ends near it, the point where, and its error."""
    axis, end = side
    axes = np.eye(2)[[axis, 1 - axis]] * network.EDGE_STEP_MM[:, None] / pitch * [[2 * end - 1], [1]]
    low, high = grid.bounds()[:, 1 - axis]
    along = np.linspace(low, high, count)
    centres = np.stack(np.meshgrid(places, along, indexing="ij"), -1).reshape(-1, 2)[:, [axis, 1 - axis]]
    out = network.run("edge", pyramid.patches(grid.image_from_grid, centres, axes, network.PATCH))
    belief, points = 0.5 + 0.5 * np.tanh(out[:, 0] / 2), centres + out[:, 1:2] * axes[0]
    return belief.reshape(-1, count), points.reshape(-1, count, 2), np.exp(out[:, 2]) * network.EDGE_STEP_MM[0]


def _weighed(pyramid: Pyramid, grid: Grid, pitch: Array, side: tuple[int, int]) -> tuple[Array, Array]:
    places, merits = _candidates(pyramid, grid, pitch, *side)
    belief, points, _ = _read(pyramid, grid, pitch, side, places, 4)
    places = ((belief * points[..., side[0]]).sum(axis=1) + 0.3 * places) / (belief.sum(axis=1) + 0.3)
    return places, belief.mean(axis=1) + 0.6 * merits


def find_sides(pyramid: Pyramid, grid: Grid, pitch: Array) -> list[Side]:
    """In the order of SIDES. `pitch` is the millimetres to a unit of each grid axis, and may be rough."""
    sides = []
    for axis in (0, 1):
        (lows, low_merits), (highs, high_merits) = (_weighed(pyramid, grid, pitch, (axis, end)) for end in (0, 1))
        # An edge of the lumber close beside the plate's can look as good, but seldom makes a stock size.
        odd_mm = wrapped((highs - lows[:, None]) / STOCK_STEP[axis]) * STOCK_STEP[axis] * pitch[axis]
        merits = low_merits[:, None] + high_merits + 0.7 * np.exp(-((odd_mm / 0.9) ** 2))
        low, high = np.unravel_index(np.argmax(merits), merits.shape)
        count = int(np.clip(np.ptp(grid.bounds()[:, 1 - axis]) * pitch[1 - axis] / STRETCH_MM, 4, 8))
        for end, place in enumerate((lows[low], highs[high])):
            belief, points, errors = _read(pyramid, grid, pitch, (axis, end), np.array([place]), count)
            seen = belief[0] > 0.5
            sides.append(
                Side(place, transform(grid.image_from_grid, points[0, seen]), errors[seen], float(seen.mean()))
            )
    return sides


def box_of(sides: list[Side]) -> Array:
    """The least and the greatest (x, y) of the outline, in grid axes."""
    return np.array([side.likeliest for side in sides]).reshape(2, 2).T


def placed(side: Side, plane_from_image: Array, axis: int) -> tuple[float, float]:
    """Where a side lies in a plane measured in millimetres, and the standard uncertainty of that."""
    at = transform(plane_from_image, side.points_px)[:, axis]
    weights = 1 / (side.errors_mm**2 + (at - np.median(at)) ** 2)
    mean = float(np.average(at, weights=weights))
    # Stretches of one side share their light and their view of the wall, so their errors hardly average out.
    return mean, float(np.hypot(np.median(side.errors_mm) * 1.3, np.std(at) / np.sqrt(len(at))))
