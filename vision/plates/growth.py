"""From a seed to every slot of its plate, by matching the plate's own mean slot over a widening area.

Nothing here knows what a slot looks like, so any shape, colour and light will do.
"""

from dataclasses import replace

import cv2
import numpy as np

from vision.arrays import Array, transform
from vision.plates.grid import Grid, corners_of, fitted, repeating, squared_up, wrapped
from vision.plates.pyramid import Pyramid, shift_and_scale
from vision.plates.seeds import Seed, opponent, peaks

CELL = np.array([32, 8])
"""Samples to a pitch and to a row."""
TEMPLATE = (29, 11)
MISS = np.array([0.07, 0.2])
"""How far from its place in the grid a slot may be found, in pitches and rows."""
LEAST_MATCH = 0.42
LEAST_TYPICAL_MATCH = 0.55
LEAST_CHANGE_ALONG = 0.15
"""Share of a template's variance that lies along its rows. A slot half a pitch long has about a half."""
MOST_MATCHES = 4
"""For each cell searched."""
LEAST_SLOTS = 6
REACH = np.array([2.6, 6.4])
"""Pitches and rows searched beyond the slots known: enough to step over a strap or a finger."""
CLEAR = np.array([1.9, 3.9])
"""Searched in vain on every side before a grid is taken to be complete."""
LARGEST_PLATE = np.array([48, 100])


class Sheet:
    """Part of the grid's plane seen square on: three channels of colour, then the edge strength in x and in y."""

    def __init__(self, pyramid: Pyramid, image_from_grid: Array, bounds: Array) -> None:
        margin = np.array(TEMPLATE) / 2 / CELL
        self.grid_from_sheet = shift_and_scale(*(bounds[0] - margin), *(1 / CELL))
        columns, rows = np.ceil((bounds[1] - bounds[0] + 2 * margin) * CELL).astype(int)
        picture = pyramid.rectify(image_from_grid @ self.grid_from_sheet, columns, rows)
        colour = cv2.GaussianBlur(opponent(picture), (3, 3), 0.6)
        slopes = [cv2.Sobel(colour, cv2.CV_32F, dx, 1 - dx, ksize=1) for dx in (1, 0)]
        edges = [np.sqrt(np.sqrt(cv2.transform(slope * slope, np.ones((1, 3))) + 4)) for slope in slopes]
        self.channels = np.dstack([colour, *edges])

    def cut(self, centres: Array) -> Array:
        spots = transform(np.linalg.inv(self.grid_from_sheet), centres)
        planes = [np.ascontiguousarray(plane) for plane in self.channels.transpose(2, 0, 1)]
        cuts = [[cv2.getRectSubPix(plane, TEMPLATE, (x, y)) for plane in planes] for x, y in spots.tolist()]
        return np.array(cuts).transpose(0, 2, 3, 1)

    def matches(self, template: Array) -> tuple[Array, Array]:
        """Places like the template, in grid axes, and how like. A slot may be lighter or darker than the steel."""
        colour, edges = (
            _correlation(self.channels[..., part], template[..., part]) for part in (slice(3), slice(3, 5))
        )
        spots, scores = peaks(0.4 * np.abs(colour) + 0.6 * edges, LEAST_MATCH, (5, 17))
        return transform(self.grid_from_sheet, spots + np.array(TEMPLATE) // 2), scores


def _correlation(picture: Array, template: Array) -> Array:
    """Normalised, over all channels. Several times quicker than matchTemplate, which works in double precision."""
    template = template - template.mean(axis=(0, 1))
    product, squares, means = np.zeros((3, *picture.shape[:2]), np.float32)
    for channel in range(picture.shape[2]):
        plane = picture[..., channel] - picture[::4, ::4, channel].mean()
        product += cv2.filter2D(plane, -1, np.ascontiguousarray(template[..., channel]))
        squares += plane * plane
        means += cv2.blur(plane, TEMPLATE) ** 2
    spread = cv2.blur(squares, TEMPLATE) - means
    power = float((template**2).sum())
    # The floor keeps a faint likeness in plain wood from scoring as a slot would.
    score = product / np.sqrt((np.maximum(spread, 0) * np.prod(TEMPLATE) + 0.03 * power) * power + 1e-6).astype(
        np.float32
    )
    x, y = np.array(TEMPLATE) // 2
    return np.asarray(score[y:-y, x:-x])


def _first_slot(sheet: Sheet) -> tuple[Array, Array]:
    """The centre and picture of the plainest slot near a seed, from three pitches laid over one another."""
    pitch, row = CELL
    start = (sheet.channels.shape[1] - 3 * pitch) // 2
    stack = sheet.channels[:, start : start + 3 * pitch].reshape(-1, 3, pitch, 5)
    folded = np.median(stack, axis=1)
    # The steel between two rows is alike all along, whereas a row changes from slot to steel and back.
    change = cv2.blur(np.sqrt(folded[..., :3].var(axis=1).sum(axis=1)), (1, row // 2)).ravel()
    change = 2 * change - np.roll(change, row // 2) - np.roll(change, -row // 2)
    half = TEMPLATE[1] // 2
    y = half + int(np.argmax((change * np.hanning(len(change)) ** 0.5)[half:-half]))
    sides = folded[y - row // 2 + 1 : y + row // 2, :, 4].mean(axis=0)
    x = round(np.angle(sides @ np.exp(2j * np.pi * np.arange(pitch) / pitch)) / (2 * np.pi) * pitch) % pitch
    template = folded[y - half : y + half + 1].take(np.arange(TEMPLATE[0]) - TEMPLATE[0] // 2 + x, axis=1, mode="wrap")
    return transform(sheet.grid_from_sheet, [start + pitch + x, y]), template


def _slot_box(template: Array) -> tuple[Array, Array]:
    """The centre of the slot in a template, from the template's own, and its size; both in grid axes."""
    sides = template[..., 4]
    middle = np.array(TEMPLATE) // 2
    across = sides[:, middle[0] - 5 : middle[0] + 6].mean(axis=1)
    low, high = 1 + np.argmax(across[1 : middle[1]]), middle[1] + 1 + np.argmax(across[middle[1] + 1 : -1])
    along = (sides[low] + sides[high]) / 2
    inside = np.flatnonzero(along > (np.quantile(along, 0.1) + np.quantile(along, 0.8)) / 2)
    if not len(inside):
        return np.zeros(2), np.full(2, 0.5)
    centre = np.array([inside.mean(), (low + high) / 2]) - middle
    return centre / CELL, np.array([len(inside), high - low]) / CELL


def _striped(template: Array) -> bool:
    """Stripes match themselves anywhere along their length, and would grow without end."""
    return bool(template.var(axis=1).mean(axis=0).sum() <= LEAST_CHANGE_ALONG * template.var(axis=(0, 1)).sum())


def _in_rows(spots: Array, scores: Array) -> tuple[Array, Array, dict[int, float]]:
    """The matches that lie on a row at whole pitches from others: their indices and cells, and each row's offset."""
    rows = np.round(spots[:, 1]).astype(int)
    on_row = np.abs(spots[:, 1] - rows) < 1.5 * MISS[1]
    chosen: list[int] = []
    cells: list[tuple[int, int]] = []
    offsets = {}
    for row in np.unique(rows[on_row]).tolist():
        members = np.flatnonzero(on_row & (rows == row))
        x = spots[members, 0]
        agree = np.abs(wrapped(x[:, None] - x)) < 1.5 * MISS[0]
        best = int(np.argmax(agree @ scores[members] ** 2))
        if agree[best].sum() < 2:
            continue
        offsets[row] = float(wrapped(x[best]) + wrapped(x[agree[best]] - x[best]).mean())
        chosen += members[agree[best]].tolist()
        cells += [(round(at - offsets[row]), row) for at in x[agree[best]].tolist()]
    return np.array(chosen, int), np.array(cells, int).reshape(-1, 2), offsets


def _main_body(grid: Grid) -> Array:
    """Which slots have neighbours in the rows beside them, and join up with most of the others."""
    centres = grid.centres(grid.cells)
    spots = np.round((centres - centres.min(axis=0)) * [4, 1]).astype(int)
    marks = np.zeros(spots.max(axis=0)[::-1] + 1, np.uint8)
    marks[spots[:, 1], spots[:, 0]] = 1
    company = cv2.boxFilter(marks, -1, (13, 3), normalize=False, borderType=cv2.BORDER_CONSTANT)
    marks &= company >= 3
    _, labels = cv2.connectedComponents(cv2.dilate(marks, np.ones((3, 11), np.uint8)))
    body = labels[spots[:, 1], spots[:, 0]] * marks[spots[:, 1], spots[:, 0]]
    return np.asarray((body > 0) & (body == np.argmax(np.bincount(body, weights=body > 0))))


def in_front(image_from_grid: Array, bounds: Array) -> bool:
    """Whether the area keeps well clear of the plane's horizon."""
    depths = corners_of(bounds) @ image_from_grid[2, :2] + image_from_grid[2, 2]
    return bool(np.all(np.isfinite(depths)) and depths.min() > 0.2 * depths.max() > 0)


def grow(pyramid: Pyramid, seed: Seed) -> Grid | None:
    homography = np.vstack([np.column_stack([seed.along, seed.across, seed.centre]), [0, 0, 1]])
    centre, template = _first_slot(Sheet(pyramid, homography, np.array([[-1.1, -2.5], [1.1, 2.5]])))
    homography = homography @ shift_and_scale(*centre)
    bounds = np.array([[-2.3, -2.4], [2.3, 2.4]])
    grid = None
    for turn in range(12):
        if _striped(template):
            return None
        sheet = Sheet(pyramid, homography, bounds)
        spots, scores = sheet.matches(template)
        in_frame = pyramid.clearance(transform(homography, spots)).min(axis=1) > 0
        spots, scores = spots[in_frame], scores[in_frame]
        if not LEAST_SLOTS <= len(spots) <= MOST_MATCHES * np.prod(bounds[1] - bounds[0] + 1):
            return None
        good = scores > 0.62 * np.median(np.sort(scores)[-max(LEAST_SLOTS, len(scores) // 2) :])
        spots, scores = spots[good], scores[good]
        chosen, cells, offsets = _in_rows(spots, scores)
        if len(chosen) < LEAST_SLOTS:
            return None
        row_offsets = np.array([offsets.get(row, 0.0) for row in range(min(offsets), max(offsets) + 1)])
        grid = Grid(homography, min(offsets), row_offsets, cells, transform(homography, spots[chosen]), np.zeros(2))
        for slack in (1.5, 1.0):
            grid = fitted(grid, scores[chosen, None] ** 2 * 5 / MISS, stiffness=100)
            kept = (np.abs(grid.misses()) < slack * MISS).all(axis=1) & _main_body(grid)
            grid, chosen = grid.keeping(kept), chosen[kept]
            if len(chosen) < LEAST_SLOTS:
                return None
        if turn and np.median(scores[chosen]) < LEAST_TYPICAL_MATCH:
            return None
        template = sheet.cut(spots[chosen][:: 1 + len(chosen) // 24]).mean(axis=0)
        off_centre, size = _slot_box(template)
        searched = np.abs(bounds - grid.bounds())
        grid = squared_up(replace(grid, slot_size=size).row_by_row())
        homography, extent = grid.image_from_grid, np.ptp(grid.bounds(), axis=0)
        if (turn and (searched > CLEAR).all()) or (extent > LARGEST_PLATE).any():
            break
        bounds = grid.bounds() + np.outer([-1, 1], np.maximum(REACH, extent / 4))
        if not in_front(homography, bounds):
            return None
        if turn < 2:
            template = sheet.cut(spots[chosen][:: 1 + len(chosen) // 24] + off_centre).mean(axis=0)
            homography = homography @ shift_and_scale(0, off_centre[1])
    assert grid is not None
    return fitted(repeating(grid, 0.035) or grid, 1 / MISS)
