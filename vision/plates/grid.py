"""The slot grid as a model, and fitting it to measured slots.

Grid axes: x counts pitches along the slots and y counts rows. The slot in `column` of `row` is centred at
(column + that row's offset, row).
"""

from dataclasses import dataclass, replace

import numpy as np

from vision.arrays import Array, transform

USUAL_SLOT_MM = np.array([12.7, 3.2])
LONGEST_PERIOD = 6
"""Rows after which a die's offsets repeat, at most."""


@dataclass(frozen=True)
class Grid:
    image_from_grid: Array
    first_row: int
    offsets: Array
    """For each row from `first_row` on; the list repeats beyond its ends."""
    cells: Array
    """(n, 2) column and row of each slot that was seen."""
    seen_px: Array
    slot_size: Array
    """Length in pitches and width in rows."""

    def centres(self, cells: Array) -> Array:
        offsets = self.offsets[(cells[:, 1] - self.first_row) % len(self.offsets)]
        return np.column_stack([cells[:, 0] + offsets, cells[:, 1]])

    def bounds(self) -> Array:
        """The least and the greatest (x, y) of the slots seen."""
        centres = self.centres(self.cells)
        return np.array([centres.min(axis=0), centres.max(axis=0)])

    def cells_within(self, bounds: Array) -> Array:
        (left, low), (right, high) = bounds
        columns = np.arange(np.floor(left - self.offsets.max()), np.ceil(right - self.offsets.min()) + 1)
        cells = (
            np.stack(np.meshgrid(columns, np.arange(np.ceil(low), np.floor(high) + 1)), -1).reshape(-1, 2).astype(int)
        )
        x = self.centres(cells)[:, 0]
        return np.asarray(cells[(x >= left) & (x <= right)])

    def misses(self) -> Array:
        """Seen less fitted, in grid axes."""
        return np.asarray(transform(np.linalg.inv(self.image_from_grid), self.seen_px) - self.centres(self.cells))

    def keeping(self, chosen: Array) -> "Grid":
        return replace(self, cells=self.cells[chosen], seen_px=self.seen_px[chosen])

    def sheared(self, shear: float) -> "Grid":
        """The same slots, with `shear` pitches a row taken out of the offsets. Needs an offset for every row."""
        offsets = self.offsets - shear * (self.first_row + np.arange(len(self.offsets)))
        whole = np.round(offsets - circular_mean(offsets)).astype(int)
        cells = self.cells.copy()
        cells[:, 0] += whole[cells[:, 1] - self.first_row]
        homography = self.image_from_grid @ np.array([[1, shear, 0], [0, 1, 0], [0, 0, 1]])
        return replace(self, image_from_grid=homography, offsets=offsets - whole, cells=cells)

    def row_by_row(self) -> "Grid":
        """With an offset of its own for each row seen."""
        rows = np.arange(self.cells[:, 1].min(), self.cells[:, 1].max() + 1)
        return replace(self, first_row=int(rows[0]), offsets=self.offsets[(rows - self.first_row) % len(self.offsets)])


def rough_pitch(grid: Grid) -> Array:
    """In millimetres, where nothing gives the scale but the slots themselves."""
    return np.asarray(USUAL_SLOT_MM / np.clip(grid.slot_size, [0.4, 0.3], [0.6, 0.5]))


def wrapped(pitches: Array) -> Array:
    return np.asarray(pitches - np.round(pitches))


def circular_mean(pitches: Array) -> float:
    return float(np.angle(np.exp(2j * np.pi * pitches).sum()) / (2 * np.pi))


def corners_of(bounds: Array) -> Array:
    (left, low), (right, high) = bounds
    return np.array([[left, low], [right, low], [right, high], [left, high]])


def fitted(grid: Grid, weights: Array, *, hold_offsets: bool = False, stiffness: float = 0.0) -> Grid:
    """Least squares for the homography and the offsets. `weights`, (n, 2) or (2,), is one over each slot's standard
    error in grid axes. `stiffness` holds back perspective while few slots are known."""
    count = len(grid.cells)
    weights = np.broadcast_to(weights, (count, 2)).T.ravel()
    groups = np.eye(len(grid.offsets))[(grid.cells[:, 1] - grid.first_row) % len(grid.offsets)]
    groups = groups[:, :0] if hold_offsets else groups
    # Free offsets can mimic a shift or a shear of the grid; a faint penalty makes the homography stay as it is.
    penalty = np.diag(np.r_[0, 1e-1, 1e-1, 0, 0, 0, stiffness, stiffness, np.full(groups.shape[1], 1e-4)] + 1e-6)
    for _ in range(2):
        centres = grid.centres(grid.cells)
        middle = centres.mean(axis=0)
        x, y = (centres - middle).T
        one, zero = np.ones(count), np.zeros(count)
        design = np.vstack([
            np.column_stack([x, y, one, zero, zero, zero, -x * x, -x * y, groups]),
            np.column_stack([zero, zero, zero, x, y, one, -x * y, -y * y, 0 * groups]),
        ]) * weights[:, None]  # fmt: skip
        step = np.linalg.solve(design.T @ design + penalty**2, design.T @ (grid.misses().T.ravel() * weights))
        to_middle = np.array([[1, 0, middle[0]], [0, 1, middle[1]], [0, 0, 1]])
        change = to_middle @ (np.eye(3) + np.append(step[:8], 0).reshape(3, 3)) @ np.linalg.inv(to_middle)
        offsets = grid.offsets if hold_offsets else grid.offsets + step[8:]
        grid = replace(grid, image_from_grid=grid.image_from_grid @ change, offsets=offsets)
    return grid


def squared_up(grid: Grid) -> Grid:
    """Sheared so that the slots fill the narrowest upright box, as they do on a rectangular plate."""
    x, y = grid.centres(grid.cells).T
    shears = np.linspace(-0.8, 0.8, 641)
    sheared = np.sort(x - shears[:, None] * y, axis=1)
    ends = max(1, len(np.unique(y)) // 3)
    spans = sheared[:, -ends:].mean(axis=1) - sheared[:, :ends].mean(axis=1)
    return grid.sheared(float(shears[np.argmin(spans + 0.05 * np.abs(shears))]))


def repeating(grid: Grid, tolerance: float) -> Grid | None:
    """With the shortest repeating list of offsets that fits within `tolerance` pitches, if the rows show one."""
    rows = len(grid.offsets)
    seen = np.bincount(grid.cells[:, 1] - grid.first_row, minlength=rows) > 0
    for period in range(1, min(LONGEST_PERIOD, rows - 2) + 1):
        steps = wrapped(grid.offsets[period:] - grid.offsets[:-period])[seen[period:] & seen[:-period]]
        if len(steps) < 2:
            continue
        drift = float(np.median(steps))
        if np.quantile(np.abs(steps - drift), 0.8) > tolerance or abs(drift) / period > min(1.5 / rows, 0.12):
            continue
        upright = grid.sheared(drift / period)
        phases = [upright.offsets[start::period][seen[start::period]] for start in range(period)]
        if all(len(phase) for phase in phases):
            return with_offsets(upright, np.array([circular_mean(phase) for phase in phases]))
    return None


def with_offsets(grid: Grid, offsets: Array) -> Grid:
    """Under other offsets, each slot renumbered to the column that it is now nearest."""
    changed = replace(grid, offsets=offsets)
    cells = grid.cells.copy()
    cells[:, 0] += np.round(grid.centres(cells) - changed.centres(cells))[:, 0].astype(int)
    return replace(changed, cells=cells)
