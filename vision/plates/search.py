"""Every slot grid in a photo."""

from dataclasses import dataclass, field

import numpy as np

from vision.arrays import Array, transform
from vision.plates.grid import Grid
from vision.plates.growth import grow
from vision.plates.pyramid import Pyramid, jacobian
from vision.plates.seeds import Seed, seeds_at
from vision.plates.slots import centred, extended

USUAL_SIDE_PX = 570
"""A frame that holds one joint shows its slots best at about this size, so the search starts there."""
LARGEST_SIDE_PX = 2600
PLACES = 14
FAILURES = 5
"""Seeds that may come to nothing before a level is given up."""
MANY_SLOTS = 40
LEAST_FILL = 0.55
"""Neither grain nor saw marks make a lattice this large and this full."""
CENTRAL = 0.25
"""Of the frame's longer side from its middle. A plate this near is what the photo was aimed at."""


@dataclass
class Found:
    slots: list[Grid] = field(default_factory=list)
    """Nearest the middle of the frame first."""
    lattices: list[Grid] = field(default_factory=list)
    """Things that repeat but cannot be read as slots: a plate far off or slanting, a misreading of one, or grain."""

    def unread(self) -> list[Grid]:
        """The lattices that are plates all the same. Of rival readings of one, that which explains most slots."""
        plates = list(self.slots)
        for grid in sorted(self.lattices, key=lambda grid: -len(grid.cells)):
            full = len(grid.cells) >= max(MANY_SLOTS, LEAST_FILL * len(grid.cells_within(grid.bounds())))
            if full and not any(holds(plate, grid.seen_px.mean(axis=0)) for plate in plates):
                plates.append(grid)
        return plates[len(self.slots) :]


def holds(grid: Grid, point: Array) -> bool:
    at = transform(np.linalg.inv(grid.image_from_grid), point)
    return bool((np.abs(at - grid.bounds().mean(axis=0)) < np.ptp(grid.bounds(), axis=0) / 2 + [0.8, 2]).all())


def off_centre(pyramid: Pyramid, grid: Grid) -> float:
    middle = np.array([pyramid.width, pyramid.height]) / 2
    return float(np.linalg.norm(grid.seen_px.mean(axis=0) - middle) / (2 * middle.max()))


def _retraces(grid: Grid, seed: Seed) -> bool:
    """Whether the seed would only grow into this grid again."""
    steps = np.abs(jacobian(np.linalg.inv(grid.image_from_grid), seed.centre) @ np.array([seed.along, seed.across]).T)
    return holds(grid, seed.centre) and bool((np.abs(steps.ravel()[[0, 2, 3]] - [1, 0, 1]) < [0.15, 0.5, 0.2]).all())


def search(pyramid: Pyramid, *, everywhere: bool = False) -> Found:
    """Level by level, the likeliest first. Unless `everywhere`, it ends with the level that shows a central plate."""
    sides = np.array([max(level.shape[:2]) for level in pyramid.levels])
    found = Found()
    for level in np.argsort(np.abs(np.log(sides / USUAL_SIDE_PX))).tolist():
        if sides[level] > LARGEST_SIDE_PX:
            continue
        failures = 0
        for seed in seeds_at(pyramid, level, PLACES * max(1, round(sides[level] / 700))):
            if any(holds(grid, seed.centre) for grid in found.slots) or any(_retraces(g, seed) for g in found.lattices):
                continue
            rough = grow(pyramid, seed)
            if rough and not any(holds(grid, rough.seen_px.mean(axis=0)) for grid in found.slots):
                if grid := centred(pyramid, rough):
                    found.slots.append(extended(pyramid, grid))
                    continue
                found.lattices.append(rough)
            failures += 1
            if failures >= FAILURES * (2 if everywhere else 1):
                break
        found.slots.sort(key=lambda grid: off_centre(pyramid, grid))
        if not everywhere and found.slots and off_centre(pyramid, found.slots[0]) < CENTRAL:
            break
    return found
