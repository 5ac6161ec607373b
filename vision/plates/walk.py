"""From one slot to its whole grid, asking the slot network at every step.

Slower than matching a template, and kept for plates that defeat it: heavy spangle, or steel as bright as the wood.
"""

from dataclasses import replace

import numpy as np

from vision.arrays import Array, transform
from vision.plates.grid import Grid, fitted, repeating, squared_up, wrapped
from vision.plates.growth import LARGEST_PLATE, LEAST_SLOTS, MISS, in_front
from vision.plates.pyramid import Pyramid, shift_and_scale
from vision.plates.seeds import Seed
from vision.plates.slots import read_slots

SLOT_ASPECT = 4.0
MOST_UNSEEN = 0.2
MOST_ERROR = np.array([0.035, 0.1])
"""Of a slot's length and width. The network is vaguer than this about what is not a slot."""


def _hits(pyramid: Pyramid, image_from_plane: Array, places: Array, size: Array) -> tuple[Array, Array]:
    """The centres and sizes of the slots at any of `places`, the surest first."""
    readings = read_slots(pyramid, image_from_plane, places.reshape(-1, 2), size)
    vagueness = (readings.errors / size / MOST_ERROR).max(axis=1)
    order = np.argsort(vagueness)
    order = order[(readings.unseen[order] < MOST_UNSEEN) & (vagueness[order] < 1)]
    return readings.centres[order], readings.sizes[order]


def _mesh(x: Array, y: Array) -> Array:
    return np.stack(np.meshgrid(x, y), -1)


def slot_axes(centre: Array, long: Array) -> Array:
    """The homography from a plane in which a slot of usual shape is a unit square."""
    return np.vstack([np.column_stack([long, np.array([long[1], -long[0]]) / SLOT_ASPECT, centre]), [0, 0, 1]])


def slot_near(pyramid: Pyramid, seed: Seed) -> Array | None:
    axes = slot_axes(seed.centre, seed.along / 2)
    centres, _ = _hits(pyramid, axes, _mesh(np.arange(-1, 1, 0.25), np.arange(-1.25, 1.3, 0.5)), np.ones(2))
    return axes @ shift_and_scale(*centres[0]) if len(centres) else None


def _first_steps(pyramid: Pyramid, axes: Array) -> tuple[Array, Array] | None:
    """The grid's homography and slot size, from the next slot in the row and the nearest one in another."""
    for _ in range(2):
        centres, sizes = _hits(pyramid, axes, np.zeros(2), np.ones(2))
        if not len(centres):
            return None
        axes = axes @ shift_and_scale(*centres[0], *sizes[0])
    ahead = np.arange(1.5, 2.8, 0.2)
    in_row, _ = _hits(pyramid, axes, _mesh(np.r_[ahead, -ahead], np.zeros(1)), np.ones(2))
    if not len(in_row):
        return None
    along = in_row[0] * np.sign(in_row[0, 0])
    axes = axes @ np.array([[along[0], 0, 0], [along[1], 1, 0], [0, 0, 1]])
    size, aside = np.array([1 / along[0], 1]), np.arange(1.8, 4.1, 0.55)
    beside, _ = _hits(pyramid, axes, _mesh(np.arange(-0.5, 0.5, 0.125), np.r_[aside, -aside]), size)
    spacings = np.abs(beside[:, 1])
    spacings = spacings[spacings > 1.4]
    if not len(spacings):
        return None
    spacing = float(np.median(spacings[spacings < 1.25 * spacings.min()]))
    return axes @ np.diag([1, spacing, 1]), size / [1, spacing]


def _with_row(pyramid: Pyramid, grid: Grid, row: int) -> Grid | None:
    """With the slots of one more row, if it has two or more."""
    homography, size = grid.image_from_grid, grid.slot_size
    known = grid.centres(grid.cells)[:, 0] if len(grid.cells) else np.zeros(1)
    middle = float(np.median(known))
    for start in (middle, middle - 1, middle + 1):
        first, _ = _hits(pyramid, homography, _mesh(start + np.arange(-0.5, 0.5, 0.125), np.array([row])), size)
        if len(first):
            break
    else:
        return None
    offset = float(wrapped(first[0, 0]))
    columns = np.arange(np.floor(known.min() - offset) - 2, np.ceil(known.max() - offset) + 3)
    centres, _ = _hits(pyramid, homography, _mesh(columns + offset, first[:1, 1]), size)
    if len(centres) < 2:
        return None
    rows = {grid.first_row + index: value for index, value in enumerate(grid.offsets)} | {row: offset}
    cells = np.column_stack([np.round(centres[:, 0] - offset), np.full(len(centres), row)]).astype(int)
    grid = replace(
        grid,
        first_row=min(rows),
        offsets=np.array([rows[key] for key in sorted(rows)]),
        cells=np.vstack([grid.cells, cells]),
        seen_px=np.vstack([grid.seen_px, transform(homography, centres)]),
    )
    return fitted(grid, 5 / MISS, stiffness=100)


def walk(pyramid: Pyramid, axes: Array) -> Grid | None:
    """`axes` is as from `slot_axes`."""
    start = _first_steps(pyramid, axes)
    if start is None:
        return None
    grid = _with_row(pyramid, Grid(start[0], 0, np.zeros(1), np.zeros((0, 2), int), np.zeros((0, 2)), start[1]), 0)
    if grid is None:
        return None
    for step in (1, -1):
        for row in range(step, step * int(LARGEST_PLATE[1]), step):
            wider = _with_row(pyramid, grid, row)
            if wider is None or not in_front(wider.image_from_grid, wider.bounds() + np.array([[-3], [3]])):
                break
            grid = wider
    fits = (np.abs(grid.misses()) < MISS / 2).all(axis=1)
    if fits.sum() < max(LEAST_SLOTS, 0.8 * len(fits)) or len(np.unique(grid.cells[fits, 1])) < 3:
        return None
    grid = squared_up(grid.keeping(fits).row_by_row())
    return fitted(repeating(grid, 0.02) or grid, 1 / MISS)
