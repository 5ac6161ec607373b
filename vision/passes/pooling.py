"""What one small plate says badly and several say well: a frame's perspective, and a video's focal length."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vision.arrays import Array, jacobian, transform
from vision.plates.view import PlateView

CORNER_SD_PX = 0.5  # of what perspective does to a plate's outermost slots
SCALE_SD = 0.004  # of a plate's scale against its neighbours': its own error, and the lens's distortion
OUT_OF_PLANE = 4.0  # standard deviations
LEAST_SLANTED = 3  # plates, for their focal lengths to check each other
SLANTED = 5.0  # standard deviations by which a plate's perspective shows
FOCALS_AGREE = 0.06


def in_one_plane(views: Sequence[PlateView]) -> list[PlateView]:
    """The plates of one frame, each where it was and as large, with the perspective that their sizes show together.

    They are left as they are if they lie in no one plane, as when one is on another truss.
    """
    if len(views) < 2:
        return list(views)
    rows, wanted = [], []
    for view in views:
        centre, nearness = _centre(view), _nearness(view)
        horizon = np.linalg.inv(view.image_from_plate)[2]
        sds = nearness * np.array([SCALE_SD, *[_slant_sd(view)] * 2])
        rows.append(np.array([[*centre, 1], [1, 0, 0], [0, 1, 0]]) / sds[:, None])
        wanted.append(nearness * np.array([1, *horizon[:2] / (horizon @ [*centre, 1])]) / sds)
    horizon = np.linalg.lstsq(np.vstack(rows), np.hstack(wanted), rcond=None)[0]
    if np.sqrt(np.mean((np.vstack(rows) @ horizon - np.hstack(wanted)) ** 2)) > OUT_OF_PLANE:
        return list(views)
    return [_under(view, horizon) for view in views]


def _centre(view: PlateView) -> Array:
    return transform(view.image_from_plate, [0, 0])


def _nearness(view: PlateView) -> float:
    """On a plane, this is in proportion to a point's distance from the horizon."""
    return float(view.px_per_mm.prod() ** (1 / 3))


def _slant_sd(view: PlateView) -> float:
    """Of the share by which a plate's nearness changes from one pixel to the next."""
    return CORNER_SD_PX / float(view.size.prod() * view.px_per_mm.prod() / 4)


def _under(view: PlateView, horizon: Array) -> PlateView:
    centre, back = _centre(view), np.linalg.inv(jacobian(view.image_from_plate, np.zeros(2)))
    plate_from_image = np.vstack([np.column_stack([back, -back @ centre]), horizon / (horizon @ [*centre, 1])])
    matrix = np.linalg.inv(plate_from_image)
    return replace(view, image_from_plate=matrix, control_px=transform(matrix, view.control_mm))


def shared_focal(views: Sequence[PlateView], centre: Array) -> float | None:
    """The focal length at which plates seen aslant have square corners and their pattern's proportions.

    None where too few are aslant, or they disagree, as when the zoom was changed.
    """
    focals = []
    for view in views:
        matrix = np.array([[1, 0, -centre[0]], [0, 1, -centre[1]], [0, 0, 1]]) @ view.image_from_plate
        # With the plate's axes as one complex vector, both conditions are that its square is nothing.
        x, y, z = matrix[:, :2] @ [1, 1j] / matrix[2, 2]
        squared = -((x * x + y * y) / (z * z + 1e-30)).real
        if abs(z) / view.px_per_mm[0] > SLANTED * _slant_sd(view) and squared > 0:
            focals.append(np.sqrt(squared))
    if len(focals) < LEAST_SLANTED:
        return None
    focal = float(np.median(focals))
    return focal if np.median(np.abs(np.log(np.divide(focals, focal)))) < FOCALS_AGREE else None
