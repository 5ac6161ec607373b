"""Every slot grid in a photo."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from vision.arrays import Array, transform
from vision.plates.grid import Grid
from vision.plates.growth import grow
from vision.plates.pyramid import Pyramid, jacobian
from vision.plates.seeds import Seed, busy_places, seeds_at
from vision.plates.slots import centred, extended
from vision.plates.strays import lone_slots
from vision.plates.walk import slot_near, walk

USUAL_SIDE_PX = 480
"""A frame that holds one joint shows its slots best at about this size, so the search starts there."""
LARGEST_SIDE_PX = 2600
PLACES = 14
STRONG_SEED = 0.14
FAINTEST_PLACE = 0.3
"""A second plate in the same light is at least this busy, against the busiest place."""
FAILURES = 5
"""Seeds that may come to nothing before a level is given up."""
MANY_SLOTS = 40
LEAST_FILL = 0.55
"""Neither grain nor saw marks make a lattice this large and this full."""
SECOND_TRIES = 4
CENTRAL = 0.25
"""Of the frame's longer side from its middle. A plate this near is what the photo was aimed at."""


@dataclass
class Found:
    slots: list[Grid] = field(default_factory=list)
    """Nearest the middle of the frame first."""
    lattices: list[Grid] = field(default_factory=list)
    """Things that repeat but cannot be read as slots: a plate far off or slanting, a misreading of one, or grain."""
    tried: list[Seed] = field(default_factory=list)
    strays: list[Array] = field(default_factory=list)
    """Single slots, once `search_slot_by_slot` has looked for them."""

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


def _search_level(pyramid: Pyramid, level: int, found: Found, patience: int, alone: bool) -> None:
    picture = pyramid.levels[level]
    places = list(busy_places(picture, PLACES * max(1, round(max(picture.shape[:2]) / 700))))
    seeds: list[Seed] = []
    least_strength = 0.0

    def taken(point: Array) -> bool:
        return any(holds(grid, point) for grid in found.slots)

    least_crowd = FAINTEST_PLACE * places[0][1] if places else 0.0
    while patience and (places or seeds):
        # A strong seed is tried at once; weak ones wait until every place has been heard.
        if places and not any(seed.strength > STRONG_SEED for seed in seeds):
            place, crowd = places.pop(0)
            if not taken(np.multiply(place, 2**level)) and (crowd > least_crowd or not least_strength):
                seeds += seeds_at(pyramid, level, place)
            continue
        seed = seeds.pop(int(np.argmax([seed.strength for seed in seeds])))
        if seed.strength < least_strength or taken(seed.centre) or any(_retraces(g, seed) for g in found.lattices):
            continue
        found.tried.append(seed)
        rough = grow(pyramid, seed)
        if rough and not taken(rough.seen_px.mean(axis=0)):
            if grid := centred(pyramid, rough):
                found.slots.append(extended(pyramid, grid))
                if alone and holds(found.slots[-1], np.array([pyramid.width, pyramid.height]) / 2):
                    return
                if off_centre(pyramid, grid) < CENTRAL:
                    least_strength = min(STRONG_SEED, seed.strength) / 2
                continue
            found.lattices.append(rough)
        patience -= 1


def search(pyramid: Pyramid, *, everywhere: bool = False, alone: bool = False) -> Found:
    """Level by level, the likeliest first. Unless `everywhere`, it ends with the level that shows a central plate.

    When one plate `alone` is wanted, it ends at once with a plate that lies over the middle of the frame.
    """
    sides = np.array([max(level.shape[:2]) for level in pyramid.levels])
    found = Found()
    for level in np.argsort(np.abs(np.log(sides / USUAL_SIDE_PX))).tolist():
        if sides[level] <= LARGEST_SIDE_PX:
            _search_level(pyramid, level, found, FAILURES * (2 if everywhere else 1), alone)
        found.slots.sort(key=lambda grid: off_centre(pyramid, grid))
        if not everywhere and found.slots and off_centre(pyramid, found.slots[0]) < CENTRAL:
            break
    return found


def _starts(pyramid: Pyramid, found: Found) -> Iterator[Array | None]:
    for grid in found.slots[:1]:
        for centre in grid.centres(grid.cells[len(grid.cells) // 3 :: len(grid.cells) // 3][:2]):
            along = jacobian(grid.image_from_grid, centre)[:, 0]
            yield slot_near(pyramid, Seed(transform(grid.image_from_grid, centre), along, along * 0, 0))
    found.strays = lone_slots(pyramid)
    yield from found.strays[:SECOND_TRIES]
    middle = np.array([pyramid.width, pyramid.height]) / 2
    central = [seed for seed in found.tried if np.linalg.norm(seed.centre - middle) < 2 * CENTRAL * middle.max()]
    for seed in sorted(central, key=lambda seed: -seed.strength)[:SECOND_TRIES]:
        yield slot_near(pyramid, seed)


def search_slot_by_slot(pyramid: Pyramid, found: Found) -> Grid | None:
    """A second look, for when `search` found no plate or made no sense of it."""
    for start in _starts(pyramid, found):
        if start is not None and (rough := walk(pyramid, start)) and (grid := centred(pyramid, rough)):
            return extended(pyramid, grid)
    return None
