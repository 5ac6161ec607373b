"""Whether a photo is good enough to measure. A cause is named only where the photo shows it; else it is unclear."""

from dataclasses import replace

import cv2
import numpy as np

from design_core.messages import msg
from vision.arrays import Array
from vision.plates.face import PITCH_PX, Face
from vision.plates.pyramid import Pyramid
from vision.plates.reading import Reading
from vision.plates.view import PlateView
from vision.retake import Retake

BLURRED = Retake("blurred", msg("The photo is blurred. Hold still, tap the plate to focus, and retake."))
DARK = Retake("dark", msg("The photo is too dark. Add light or turn the flash on, and retake."))
GLARE = Retake("glare", msg("Glare hides the plate. Move a little to one side or shade the joint, and retake."))
TOO_FAR = Retake("too_far", msg("The plate is too small in the photo. Move closer and retake."))
TOO_STEEP = Retake("too_steep", msg("The photo is taken at too steep an angle. Face the plate squarely and retake."))
COVERED = Retake("covered", msg("Something covers the plate or its edge. Clear it away and retake."))
UNCLEAR = Retake(
    "unclear", msg("The plate's slots cannot be made out. Face the plate squarely in even light, and retake.")
)
OFF_CENTRE = Retake("no_joint", msg("The plate is far from the middle of the photo. Aim at it and retake."))

LEAST_PX_PER_MM = 0.7
"""Rows of slots need four pixels each to be told apart."""
TEETH_PX_PER_MM = 2.1
"""The tip of a flattened tooth, a millimetre wide, needs two."""
FAR_PITCH_PX = 30
LEAST_FORESHORTENING = 0.6
"""53 degrees off square, where a member's side shows wider than its face."""
TEETH_BLUR = 0.6 / 25.4
"""Standard deviation of an edge's spread, in pitches. More smears a tooth into its slot."""
MOST_BLUR = 0.75 / 25.4
SHARP_PX = 1.7
"""Blur under this is the camera's own, and only a nearer photo mends it."""
MOST_FRAME_BLUR = 1 / 500
"""As a share of the frame's longer side, when there is no plate to give a scale."""
LEAST_BRIGHTNESS = 55
"""Of 255, for the brightest twentieth of the frame: 4% of full exposure."""
WHITE = 250
MOST_COVERED = 0.35
LEAST_READ = 0.6
GLARE_PATCH = 1 / 25
"""Of the frame's longer side: a burnt-out patch this wide could hide a small plate."""
_EDGES = msg("the left edge"), msg("the top edge"), msg("the right edge"), msg("the bottom edge")
_OPPONENT = np.array([[0.333, 0.333, 0.333], [-0.6, 0, 0.6], [-0.35, 0.7, -0.35]], "f4")


def cut_off(pyramid: Pyramid, points_px: Array) -> Retake:
    edge = _EDGES[int(np.argmin(pyramid.clearance(points_px).min(axis=0)))]
    return Retake("cut_off", msg("Plate runs off {edge}. Step back, put it in the middle, and retake.", edge=edge))


def edge_spread(picture: Array) -> float:
    """Blur in pixels, in the worst of four directions: how little the strongest edges lose when blurred further."""
    fine_px, coarse_px = 0.8, 2.0
    colour = cv2.transform(picture.astype("f4"), _OPPONENT)
    fine, coarse = (cv2.GaussianBlur(colour, (0, 0), sigma) for sigma in (fine_px, coarse_px))
    ratios = []
    for ahead, behind in (
        (np.s_[:, 1:], np.s_[:, :-1]),
        (np.s_[1:], np.s_[:-1]),
        (np.s_[1:, 1:], np.s_[:-1, :-1]),
        (np.s_[1:, :-1], np.s_[:-1, 1:]),
    ):
        sharp, soft = (cv2.transform((one[ahead] - one[behind]) ** 2, np.ones((1, 3))) for one in (fine, coarse))
        strong = soft >= np.quantile(soft[::3, ::3], 0.98)
        ratios.append(sharp[strong].sum() / max(soft[strong].sum(), 1e-6))
    ratio = max(float(min(ratios)), 1.01)
    return float(np.sqrt(max(coarse_px**2 - ratio * fine_px**2, 0) / (ratio - 1)))


def _steel(face: Face) -> tuple[slice, slice]:
    """The cells inside the outline."""
    x, y = np.maximum(np.sort(face.outline.corners, axis=0).T.astype(int), 0)
    return slice(y[1], max(y[2], y[1] + 8)), slice(x[1], max(x[2], x[1] + 8))


def _picture(face: Face) -> Array:
    rows, columns = _steel(face)
    return face.picture[2 * rows.start : 2 * rows.stop, 2 * columns.start : 2 * columns.stop]


def blur(face: Face) -> float:
    """In pitches, from the middle of the plate."""
    picture = _picture(face)
    top, left = np.maximum(np.array(picture.shape[:2]) // 2 - 3 * PITCH_PX // 2, 0)
    return edge_spread(picture[top : top + 3 * PITCH_PX, left : left + 3 * PITCH_PX]) / (2 * face.pitch)


def _pitch_px(plate: Reading) -> float:
    return float(np.linalg.norm(plate.corners_px[1] - plate.corners_px[0]) / plate.face.columns)


def plate_fault(pyramid: Pyramid, plate: Reading) -> Retake | None:
    """What keeps a plate from being measured at any scale."""
    if not plate.in_frame:
        return cut_off(pyramid, plate.corners_px)
    spread = blur(plate.face)
    if spread > MOST_BLUR and spread * _pitch_px(plate) > SHARP_PX:
        return BLURRED
    covered = plate.face.covered[_steel(plate.face)].mean()
    if (
        plate.lattice
        and plate.whole
        and covered < MOST_COVERED
        and plate.lattice.fitted.sum() > LEAST_READ * np.prod(plate.count)
    ):
        return None
    if _has_burnt_patch(_picture(plate.face), PITCH_PX // 2):
        return GLARE
    if covered > MOST_COVERED / 3:
        return COVERED
    return TOO_FAR if _pitch_px(plate) < FAR_PITCH_PX else UNCLEAR


def view_fault(view: PlateView) -> Retake | None:
    most, least = view.px_per_mm
    if least < LEAST_FORESHORTENING * most:
        return TOO_STEEP
    return TOO_FAR if least < LEAST_PX_PER_MM else None


def shows_teeth(view: PlateView) -> bool:
    return bool(np.sqrt(view.px_per_mm.prod()) >= TEETH_PX_PER_MM and blur(view.reading.face) <= TEETH_BLUR)


def as_judged(view: PlateView) -> PlateView:
    """With no slot called sound that the photo could not have shown to be otherwise."""
    if not shows_teeth(view):
        return replace(view, flattened=np.zeros_like(view.flattened), hidden=np.ones_like(view.hidden))
    # Without colour, about one flattened tooth in six looks like the wood beneath it.
    return replace(view, hidden=~view.flattened) if view.reading.face.is_grey else view


def is_dark(pyramid: Pyramid) -> bool:
    return bool(np.quantile(pyramid.whole(128)[0].max(axis=2), 0.95) < LEAST_BRIGHTNESS)


def _has_burnt_patch(picture: Array, width: int) -> bool:
    white = cv2.inRange(picture, (WHITE,) * 3, (255,) * 3)
    return bool(cv2.erode(white, np.ones((width, width), "u1"), borderValue=(0,)).any())


def frame_fault(pyramid: Pyramid) -> Retake | None:
    """What could have kept a plate near the middle from being found."""
    picture = pyramid.whole(min(1000, max(pyramid.width, pyramid.height)))[0]
    rows, columns = picture.shape[:2]
    middle = picture[rows // 4 : -rows // 4, columns // 4 : -columns // 4]
    if _has_burnt_patch(middle, round(GLARE_PATCH * max(rows, columns))):
        return GLARE
    return BLURRED if edge_spread(picture) > max(MOST_FRAME_BLUR * max(rows, columns), SHARP_PX) else None
