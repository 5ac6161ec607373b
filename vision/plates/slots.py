"""Each slot's state and exact centre."""

from dataclasses import dataclass, replace

import numpy as np

from vision.arrays import Array, transform
from vision.plates import network
from vision.plates.grid import Grid
from vision.plates.pyramid import Pyramid, jacobian, shift_and_scale

SAMPLE = 12
"""Slots enough to give the size and centre that all share."""
PROBES = 5
"""Slots tried in the row or column beyond the last one known."""
LEAST_WIDTH_PX = 3.0
LEAST_ASPECT = 1.9
MOST_OPEN = 0.38
"""Share of the steel punched out. Plates have about a quarter; more is a misreading that takes slots in pairs."""
SPARSE = 0.3
"""Slots under this share of their pitch leave room for others between them."""


@dataclass(frozen=True)
class Readings:
    flattened: Array
    unseen: Array
    """Like `flattened`, a probability."""
    centres: Array
    errors: Array
    sizes: Array
    """Like `centres` and their standard `errors`, in the axes that the slots were asked for in."""


def read_slots(pyramid: Pyramid, image_from_plane: Array, centres: Array, slot_size: Array) -> Readings:
    step = slot_size / network.SLOT_PX
    out = network.run("slot", pyramid.patches(image_from_plane, centres, np.diag(step), network.PATCH))
    odds = np.exp(out[:, :3] - out[:, :3].max(axis=1, keepdims=True))
    odds /= odds.sum(axis=1, keepdims=True)
    outside = pyramid.clearance(transform(image_from_plane, centres)).min(axis=1) < 0
    unseen = np.where(outside, 1.0, odds[:, 2])
    return Readings(
        odds[:, 1], unseen, centres + out[:, 3:5] * step, np.exp(out[:, 5:7]) * step, np.exp(out[:, 7:9]) * slot_size
    )


def _spread(cells: Array, count: int) -> Array:
    return np.asarray(cells[np.unique(np.linspace(0, len(cells) - 1, count).round().astype(int))])


def centred(pyramid: Pyramid, grid: Grid) -> Grid | None:
    """With the slots' true centre and size in place of the template's, or None if what repeats is not slots."""
    grid = replace(grid, slot_size=np.clip(grid.slot_size, [0.3, 0.25], [0.65, 0.55]))
    for _ in range(5):
        centres = grid.centres(_spread(grid.cells, SAMPLE))
        readings = read_slots(pyramid, grid.image_from_grid, centres, grid.slot_size)
        seen = readings.unseen < 0.5
        if seen.mean() < 0.4:
            return None
        homography = grid.image_from_grid @ shift_and_scale(*np.median((readings.centres - centres)[seen], axis=0))
        seen_px = transform(homography, grid.centres(grid.cells))
        size, before = np.median(readings.sizes[seen], axis=0), grid.slot_size
        grid = replace(grid, image_from_grid=homography, seen_px=seen_px, slot_size=size)
        if (np.abs(size / before - 1) < 0.07).all():
            break
    if grid.slot_size.prod() > MOST_OPEN:
        return None
    length, width = np.linalg.norm(jacobian(grid.image_from_grid, grid.bounds().mean(axis=0)), axis=0) * grid.slot_size
    return None if width < LEAST_WIDTH_PX or length < LEAST_ASPECT * width or _skips_slots(pyramid, grid) else grid


def _skips_slots(pyramid: Pyramid, grid: Grid) -> bool:
    """Whether the grid has taken every other row or column."""
    for axis in np.flatnonzero(grid.slot_size < SPARSE):
        centres = grid.centres(_spread(grid.cells, PROBES))
        for between in ([0, 0.5], [0.25, 0.5], [0.5, 0.5], [0.75, 0.5]) if axis else ([0.5, 0],):
            if np.median(read_slots(pyramid, grid.image_from_grid, centres + between, grid.slot_size).unseen) < 0.1:
                return True
    return False


def extended(pyramid: Pyramid, grid: Grid) -> Grid:
    """With the outer rows and columns that look unlike the rest: flattened, or over the floor."""
    for axis, end in ((0, 0), (0, 1), (1, 0), (1, 1)):
        for _ in range(20):
            strip = grid.bounds() + np.array([[-0.1], [0.1]])
            strip[:, axis] = strip[end, axis] + np.array([0.05, 1.0] if end else [-1.0, -0.05])
            cells = _spread(grid.cells_within(strip), PROBES) if len(grid.cells_within(strip)) else grid.cells[:0]
            if not len(cells):
                break
            centres = grid.centres(cells)
            seen = read_slots(pyramid, grid.image_from_grid, centres, grid.slot_size).unseen < 0.3
            if seen.sum() < max(2, len(cells) / 2):
                break
            seen_px = np.vstack([grid.seen_px, transform(grid.image_from_grid, centres[seen])])
            grid = replace(grid, cells=np.vstack([grid.cells, cells[seen]]), seen_px=seen_px)
    return grid
