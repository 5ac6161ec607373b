"""Plates in a photo with no design: where they are, and what slot pattern one has."""

from dataclasses import dataclass

import numpy as np

from design_core.model.design import SlotPattern
from vision.arrays import Array, transform
from vision.photos.loader import Photo
from vision.plates import quality
from vision.plates.grid import Grid, circular_mean, corners_of, rough_pitch, wrapped
from vision.plates.locate import why_none
from vision.plates.outline import STOCK_STEP, box_of, find_sides
from vision.plates.pitches import ratio_is_wrong
from vision.plates.pyramid import Pyramid
from vision.plates.search import off_centre, search, search_slot_by_slot
from vision.plates.survey import CUTTING_SCATTER_MM, survey
from vision.retake import Retake


@dataclass(frozen=True)
class FoundPlate:
    corners_px: Array
    """Clockwise in the photo, from the one nearest its top left."""
    columns: int
    """Slots in a row."""
    rows: int
    whole: bool
    """False when the plate runs off the frame, and the rest describes the part in view."""


def _outline(pyramid: Pyramid, grid: Grid) -> Array:
    return box_of(find_sides(pyramid, grid, rough_pitch(grid)))


def _as_plate(pyramid: Pyramid, grid: Grid) -> FoundPlate:
    outline = _outline(pyramid, grid)
    corners = transform(grid.image_from_grid, corners_of(outline))[::-1]
    columns, rows = np.round(outline[1] - outline[0])
    whole = bool(pyramid.clearance(corners).min() > 2)
    return FoundPlate(np.roll(corners, -np.argmin(corners.sum(axis=1)), axis=0), int(columns), int(rows), whole)


def find_plates(photo: Photo) -> list[FoundPlate]:
    """Nearest the middle of the frame first."""
    pyramid = Pyramid(photo.pixels)
    found = search(pyramid, everywhere=True)
    grids = sorted(found.slots + found.unread(), key=lambda grid: off_centre(pyramid, grid))
    if not grids and (grid := search_slot_by_slot(pyramid, found)):
        grids = [grid]
    return [_as_plate(pyramid, grid) for grid in grids]


def _pitches(size: Array, extent: Array) -> Array:
    """A plate is sold as a whole number of rows and half pitches, which is truer than its cut edges are."""
    count = np.round(extent / STOCK_STEP) * STOCK_STEP
    return np.asarray(size / np.where(np.abs(count / extent - 1) * size <= CUTTING_SCATTER_MM, count, extent))


def learn_pattern(photo: Photo, width: float, length: float) -> SlotPattern | Retake:
    """The pattern of the plate nearest the middle, which is `length` mm along its slots and `width` mm across."""
    pyramid = Pyramid(photo.pixels)
    found = search(pyramid)
    grid = found.slots[0] if found.slots else search_slot_by_slot(pyramid, found)
    if grid is None:
        return why_none(pyramid, found) or Retake(
            "unclear", "No plate is in the photo. Put one in the middle and retake."
        )
    outline = _outline(pyramid, grid)
    corners = transform(grid.image_from_grid, corners_of(outline))
    if pyramid.clearance(corners).min() < 2:
        return quality.cut_off(pyramid, corners)
    extent = outline[1] - outline[0]
    pitch = _pitches(np.array([length, width]), extent)
    if ratio_is_wrong(photo, grid, pitch):
        swapped = not ratio_is_wrong(photo, grid, np.array([width, length]) / extent)
        advice = "Swap the two: length runs along the slots." if swapped else "Measure it again."
        return Retake("wrong_pattern", f"The plate is not shaped as {width:g} wide by {length:g} long. {advice}")
    result = quality.plate_fault(pyramid, grid, pitch) or survey(pyramid, grid, pitch, None)
    if isinstance(result, Retake):
        return result
    pitch = _pitches(np.array([length, width]), np.array([result.view.length, result.view.width]) / pitch)
    offsets = wrapped(result.grid.offsets - circular_mean(result.grid.offsets))
    slot_length, slot_width = np.round(result.grid.slot_size * pitch, 1).tolist()
    return SlotPattern(
        length=slot_length,
        width=slot_width,
        pitch_along=round(float(pitch[0]), 3),
        pitch_across=round(float(pitch[1]), 3),
        row_offsets=(np.round((offsets - offsets.mean()) * pitch[0], 2) + 0.0).tolist(),
    )
