"""Row offsets, which settle the one thing that rows of evenly spaced slots leave open: the grid's shear."""

import numpy as np

from vision.arrays import Array, transform
from vision.plates.grid import Grid, fitted, repeating, with_offsets, wrapped
from vision.plates.outline import Side

AGREEMENT_MM = 0.1
"""Root mean square by which measured offsets may differ from stated ones that are then taken as exact."""
REPEAT_MM = 0.3


def as_stated(grid: Grid, stated: Array, tolerance: float) -> Grid | None:
    """With the `stated` offsets, from any row and either way round, if the measured ones agree. All in pitches."""
    grid = grid.row_by_row()
    rows = np.unique(grid.cells[:, 1]) - grid.first_row
    if len(rows) < 3:
        return None
    ways = np.array([np.roll(way, n) for way in (stated, stated[::-1]) for n in range(len(stated))])
    ways = np.vstack([ways, -ways])
    differences = grid.offsets[rows] - ways[:, rows % len(stated)]
    shifts = np.angle(np.exp(2j * np.pi * differences).sum(axis=1)) / (2 * np.pi)
    (shears, rests), misses, *_ = np.polyfit(rows, wrapped(differences - shifts[:, None]).T, 1, full=True)
    best = int(np.argmin(misses))
    if np.sqrt(misses[best] / (len(rows) - 2)) > tolerance:
        return None
    return with_offsets(
        grid.sheared(shears[best]), ways[best] + shifts[best] + rests[best] - shears[best] * grid.first_row
    )


def _squared_to_ends(grid: Grid, ends: list[Side]) -> Grid:
    points = [transform(np.linalg.inv(grid.image_from_grid), end.points_px) for end in ends]
    x, y = np.vstack([on_end - on_end.mean(axis=0) for on_end in points]).T
    return grid.sheared(float(x @ y / max(y @ y, 1e-9)))


def settled(grid: Grid, weights: Array, pitch: Array, stated: Array | None, ends: list[Side]) -> Grid:
    """Fitted under the stated offsets; else under ones that repeat; else row by row, square to the plate's ends."""
    free = fitted(grid.row_by_row(), weights)
    if stated is not None and (known := as_stated(free, stated / pitch[0], AGREEMENT_MM / pitch[0])):
        return fitted(known, weights, hold_offsets=True)
    if periodic := repeating(free, REPEAT_MM / pitch[0]):
        return fitted(periodic, weights)
    return _squared_to_ends(free, ends)
