"""From a rough grid to the plate as measured: outline, slots and the final homography."""

from dataclasses import dataclass, replace

import numpy as np

from vision.arrays import Array, transform
from vision.plates import quality
from vision.plates.grid import Grid, corners_of
from vision.plates.offsets import as_stated, settled
from vision.plates.outline import SIDES, STOCK_STEP, box_of, find_sides, placed
from vision.plates.pyramid import Pyramid, shift_and_scale
from vision.plates.slots import read_slots
from vision.plates.view import PlateView
from vision.retake import Retake

FRAME_MARGIN_MM = 3.0
"""Seen beyond the steel, to be sure that it ends there."""
LEAST_EDGE_SEEN = 0.4
ROUGH_OFFSET_MM = 0.4
MOST_HIDDEN = 0.35
MOST_GLARE = 0.06
MOST_SCATTER_MM = 0.25
MOST_DOUBT = 2.0
"""A slot's standard error over the typical one, for it to be used in the fit."""
CUTTING_SCATTER_MM = 1.5
LEAST_CONTROLS = 6
AMPLE_CONTROLS = 10


@dataclass(frozen=True)
class Survey:
    view: PlateView
    grid: Grid


def _stock_size(measured: Array, pitch: Array) -> tuple[Array, Array]:
    """The size to report, in which the scatter of cutting does not show; and how far from stock the steel is."""
    stock = np.round(measured / pitch / STOCK_STEP) * pitch * STOCK_STEP
    odd = np.abs(measured - stock)
    return np.where(odd <= CUTTING_SCATTER_MM, stock, measured).round(2), odd


def survey(pyramid: Pyramid, grid: Grid, pitch: Array, stated_offsets: Array | None) -> Survey | Retake:
    if stated_offsets is not None:
        grid = as_stated(grid, stated_offsets / pitch[0], ROUGH_OFFSET_MM / pitch[0]) or grid
    sides = find_sides(pyramid, grid, pitch)
    outline = box_of(sides)
    edges_seen = min(side.share_seen for side in sides) >= LEAST_EDGE_SEEN
    margin = FRAME_MARGIN_MM / pitch + (0 if edges_seen else np.array([0.7, 1.5]))
    corners_px = transform(grid.image_from_grid, corners_of(outline + np.outer([-1, 1], margin)))
    if pyramid.clearance(corners_px).min() < 0:
        return quality.cut_off(pyramid, corners_px)

    cells = grid.cells_within(outline + np.outer([1, -1], grid.slot_size / 2))
    if len(cells) < LEAST_CONTROLS:
        return quality.UNCLEAR
    readings = read_slots(pyramid, grid.image_from_grid, grid.centres(cells), grid.slot_size)
    hidden = readings.unseen > 0.5
    whiteness = quality.whiteness(pyramid, grid.image_from_grid, grid.centres(cells), grid.slot_size)
    glare = whiteness >= np.where(hidden, quality.NEARLY_WHITE, quality.WHITE)
    if glare.mean() > (MOST_GLARE if edges_seen else 0):
        return quality.GLARE
    if hidden.mean() > MOST_HIDDEN or not edges_seen:
        return quality.COVERED

    everything = replace(grid, cells=cells, seen_px=transform(grid.image_from_grid, readings.centres))
    errors = np.hypot(readings.errors, 0.01 / pitch)
    # On a small plate the fit would bend to a doubtful centre rather than show it up as an outlier.
    kept = ~hidden & (errors < MOST_DOUBT * np.median(errors[~hidden], axis=0)).all(axis=1)
    flattened = ~hidden & (readings.flattened > 0.5 * (1 - readings.unseen))
    if (kept & ~flattened).sum() >= max(AMPLE_CONTROLS, 0.6 * len(cells)):
        kept &= ~flattened  # a tooth lying in a slot disguises that end of it
    enough = max(LEAST_CONTROLS, 0.6 * kept.sum())
    for _ in range(3):
        if kept.sum() < enough:
            return quality.UNCLEAR
        grid = settled(everything.keeping(kept), 1 / errors[kept], pitch, stated_offsets, sides[:2])
        scores = np.abs(grid.misses()) / errors[kept]
        wild = (scores > np.maximum(4, 6 * np.median(scores, axis=0))).any(axis=1)
        if not wild.any():
            break
        kept[np.flatnonzero(kept)[wild]] = False
    if np.median(np.linalg.norm(grid.misses() * pitch, axis=1)) > MOST_SCATTER_MM:
        return quality.UNCLEAR

    image_from_plane = grid.image_from_grid @ np.diag([*(1 / pitch), 1])
    plane_from_image = np.linalg.inv(image_from_plane)
    edges, u_edges = np.array(
        [placed(side, plane_from_image, axis) for side, (axis, _) in zip(sides, SIDES, strict=True)]
    ).T
    centre = edges.reshape(2, 2).mean(axis=1)
    size, odd = _stock_size(edges[1::2] - edges[::2], pitch)
    # Steel that is no stock size may have had one edge misread, which moves its centre by half as much.
    u_centre = np.hypot(np.linalg.norm(u_edges.reshape(2, 2), axis=1) / 2, np.minimum(odd, 6) / 4)
    view = PlateView(
        image_from_plate=image_from_plane @ shift_and_scale(*centre),
        width=float(size[1]),
        length=float(size[0]),
        u_centre=float(u_centre.max()),
        slots=_on_grid(grid, transform(everything.image_from_grid, everything.centres(cells))) * pitch - centre,
        flattened=flattened,
        hidden=hidden,
        control_mm=grid.centres(grid.cells) * pitch - centre,
        control_px=grid.seen_px,
    )
    return Survey(view, replace(grid, slot_size=np.median(readings.sizes[kept], axis=0)))


def _on_grid(grid: Grid, points_px: Array) -> Array:
    """The centre of the slot nearest to each point."""
    x, y = transform(np.linalg.inv(grid.image_from_grid), points_px).T
    cells = np.column_stack([np.zeros(len(y)), np.round(y)]).astype(int)
    cells[:, 0] = np.round(x - grid.centres(cells)[:, 0])
    return grid.centres(cells)
