"""The plates of a known slot pattern in a photo."""

import numpy as np

from design_core.model.design import SlotPattern
from vision.arrays import transform
from vision.photos.loader import Photo
from vision.plates import quality
from vision.plates.grid import Grid, corners_of, rough_pitch
from vision.plates.pitches import ratio_is_wrong
from vision.plates.pyramid import Pyramid
from vision.plates.search import Found, holds, search, search_slot_by_slot
from vision.plates.strays import in_company
from vision.plates.survey import survey
from vision.plates.view import PlateView
from vision.retake import Retake

LEAST_SIDE_PX = 200
LEAST_STRAYS = 2
MAY_BE_MISREAD = ("wrong_pattern", "unclear", "covered", "too_steep", "glare")
WRONG_PATTERN = Retake(
    "wrong_pattern",
    "The plate's slots are not spaced as those of the design's plate type. Check the plate's maker and type; "
    "if they are right, correct the type's slot pattern and retake.",
)


def _view(photo: Photo, pyramid: Pyramid, grid: Grid, pattern: SlotPattern) -> PlateView | Retake:
    pitch = np.array([pattern.pitch_along, pattern.pitch_across])
    reach_px = transform(grid.image_from_grid, corners_of(grid.bounds() + np.array([[-0.4], [0.4]])))
    if pyramid.clearance(reach_px).min() < 0:
        return quality.cut_off(pyramid, reach_px)
    fault = quality.plate_fault(pyramid, grid, pitch)
    if fault in (quality.DARK, quality.BLURRED):
        return fault
    result = fault or survey(pyramid, grid, pitch, np.array(pattern.row_offsets))
    if isinstance(result, Retake):
        return WRONG_PATTERN if result.code != "cut_off" and ratio_is_wrong(photo, grid, pitch) else result
    return WRONG_PATTERN if ratio_is_wrong(photo, result.grid, pitch) else result.view


def why_none(pyramid: Pyramid, found: Found) -> Retake | None:
    """Why a plate may be there although no grid was found."""
    if fault := quality.frame_fault(pyramid):
        return fault
    if unread := found.unread():
        return quality.plate_fault(pyramid, unread[0], rough_pitch(unread[0])) or quality.UNCLEAR
    strays = in_company(found.strays)
    if len(strays) < LEAST_STRAYS:
        return None
    at_edge = pyramid.clearance(strays).min() < 0.06 * max(pyramid.width, pyramid.height)
    return quality.cut_off(pyramid, strays) if at_edge else quality.UNCLEAR


def locate_plates(photo: Photo, pattern: SlotPattern, *, alone: bool = False) -> list[PlateView] | Retake:
    """The measurable plates, nearest the middle of the frame first; a retake if the nearest is not one of them.

    An empty list means a sharp, well-lit photo with no plate in it. With `alone`, the search may stop at the first.
    """
    if min(photo.pixels.shape[:2]) < LEAST_SIDE_PX:
        return Retake("too_far", "The photo has too few pixels. Retake it at the camera's full resolution.")
    pyramid = Pyramid(photo.pixels)
    found = search(pyramid, alone=alone)
    results = [_view(photo, pyramid, grid, pattern) for grid in found.slots]
    if not results or (isinstance(results[0], Retake) and results[0].code in MAY_BE_MISREAD):
        grid = search_slot_by_slot(pyramid, found)
        if grid and (not results or holds(grid, found.slots[0].seen_px.mean(axis=0))):
            results[:1] = [_view(photo, pyramid, grid, pattern)]
    if not results:
        return why_none(pyramid, found) or []
    if isinstance(results[0], Retake):
        # Heavy shake smears slots into a grid of some other pitch, which is not the fault to report.
        shaken = results[0].code in MAY_BE_MISREAD and quality.frame_fault(pyramid) == quality.BLURRED
        return quality.BLURRED if shaken else results[0]
    return [result for result in results if isinstance(result, PlateView)]
