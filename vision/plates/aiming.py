"""The plate that a photo was aimed at, or the true reason why it cannot be measured."""

from design_core.messages import msg
from vision.plates import quality
from vision.plates.finder import Patch
from vision.plates.pyramid import Pyramid
from vision.plates.reading import Reading, read_plate, searches
from vision.retake import Retake

AIMED = 0.22  # of the frame's longer side: a plate whose outline is further from the middle was not aimed at
LEAST_SIDE_PX = 120
AT_EDGE = 0.01
MOST_TRIED = 3


def aimed_plates(pyramid: Pyramid, count: int) -> list[Reading] | Retake:
    """Whole plates with their slots in order: the one nearest the middle, then up to `count` - 1 beside it.

    An empty list means a sharp, well-lit photo with no plate near its middle.
    """
    if min(pyramid.width, pyramid.height) < LEAST_SIDE_PX:
        return Retake("too_far", msg("The photo has too few pixels. Retake it at the camera's full resolution."))
    if quality.is_dark(pyramid):
        return quality.DARK
    reach, fault = AIMED * max(pyramid.width, pyramid.height), None
    unread, surely_cut = None, False
    merged: list[Reading] = []
    for patches in searches(pyramid):
        for k, patch in enumerate(patches[:MOST_TRIED]):
            plate = read_plate(pyramid, patch) if patch.distance_to(pyramid.middle) < reach else None
            if plate is None or not (plate.whole or plate.is_plain):
                unread = quality.UNCLEAR if patch.distance_to(pyramid.middle) < 0 else unread
                continue
            if own := quality.plate_fault(pyramid, plate):
                # A ragged outline that reaches the frame may be a plain floor taken for steel.
                fault, surely_cut = fault or own, own.code == "cut_off" and plate.straight
            elif fault is None or patch.distance_to(pyramid.middle) < 0.3 * reach:
                others = (read_plate(pyramid, other) for other in patches[k + 1 : k + 1 + 2 * (count - 1)])
                found = [plate, *(other for other in others if other and not quality.plate_fault(pyramid, other))]
                if plate.as_expected or len(found) >= count:
                    return found
                merged = found  # a finer search may part it from its neighbour
            break
        if surely_cut:
            break
    return merged or fault or quality.frame_fault(pyramid) or unread or []


def aside_fault(pyramid: Pyramid, patch: Patch) -> Retake | None:
    """For steel that the photo was not aimed at."""
    if pyramid.clearance(patch.corners).min() < AT_EDGE * max(pyramid.width, pyramid.height):
        return quality.cut_off(pyramid, patch.corners)
    plate = read_plate(pyramid, patch, closely=False)
    return quality.OFF_CENTRE if plate and plate.is_plain else None
