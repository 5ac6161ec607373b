"""Row offsets, which settle the one thing that rows of evenly spaced slots leave open: the grid's shear."""

import numpy as np

from vision.arrays import Array, transform
from vision.plates.grid import Grid, circular_mean, fitted, repeating, with_offsets, wrapped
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
    fits = []
    for way in (stated, -stated, stated[::-1], -stated[::-1]):
        for start in range(len(stated)):
            offsets = np.roll(way, start)
            differences = grid.offsets[rows] - offsets[rows % len(offsets)]
            shift = circular_mean(differences)
            left = wrapped(differences - shift)
            line = np.polyfit(rows, left, 1)
            miss = np.sqrt(np.sum((left - np.polyval(line, rows)) ** 2) / (len(rows) - 2))
            fits.append((miss, line[0], offsets + shift + line[1] - line[0] * grid.first_row))
    miss, shear, offsets = min(fits, key=lambda fit: fit[0])
    return with_offsets(grid.sheared(shear), offsets) if miss < tolerance else None


def _squared_to_ends(grid: Grid, ends: list[Side]) -> Grid:
    points = [transform(np.linalg.inv(grid.image_from_grid), end.points_px) for end in ends]
    x, y = np.vstack([on_end - on_end.mean(axis=0) for on_end in points]).T
    return grid.sheared(float(x @ y / max(y @ y, 1e-9)))


def settled(grid: Grid, weights: Array, pitch: Array, stated: Array | None, ends: list[Side]) -> Grid:
    """The best fit: under the stated offsets, else ones that repeat, else each row's own, square to the plate's ends."""
    free = fitted(grid.row_by_row(), weights)
    if stated is not None and (known := as_stated(free, stated / pitch[0], AGREEMENT_MM / pitch[0])):
        return fitted(known, weights, hold_offsets=True)
    if periodic := repeating(free, REPEAT_MM / pitch[0]):
        return fitted(periodic, weights)
    return _squared_to_ends(free, ends)
