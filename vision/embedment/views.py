"""Two photos of one plate, tied together by its slot grid."""

from dataclasses import dataclass

import numpy as np

from vision.arrays import Array, transform
from vision.photos import Photo
from vision.plates.view import PlateView

SAME_SLOT_MM = 0.5
"""Two views of one slot agree far better than this, and its neighbours are at least ten times as far."""
FRAME_ERROR_MM = 2.5
"""How far two views' frames may disagree while each slot is still nearest to itself."""
MIN_COMMON_SLOTS = 6


@dataclass(frozen=True)
class EmbedmentView:
    photo: Photo
    plate: PlateView
    plate_from_truss: Array
    """Rigid, and mirrored for a back face. It need only be good to a millimetre or so."""


@dataclass(frozen=True)
class TiedView:
    """A view in the plate axes of another."""

    photo: Photo
    image_from_plate: Array
    control_mm: Array
    control_px: Array
    slots: Array


def tie(view: EmbedmentView, reference: EmbedmentView) -> TiedView | None:
    """None when the two do not show the same slots in the same places."""
    rough = reference.plate_from_truss @ np.linalg.inv(view.plate_from_truss)
    turn = np.round(rough[:2, :2])
    if np.abs(rough[:2, :2] - turn).max() > 0.05 or np.linalg.det(turn) < 0.5:
        return None
    if min(len(view.plate.slots), len(view.plate.control_mm), len(reference.plate.slots)) < MIN_COMMON_SLOTS:
        return None
    apart = reference.plate.slots[None] - (view.plate.slots @ turn.T + rough[:2, 2])[:, None]
    nearest = apart[np.arange(len(apart)), np.linalg.norm(apart, axis=2).argmin(axis=1)]
    shift = np.median(nearest, axis=0)
    agree = np.linalg.norm(nearest - shift, axis=1) < SAME_SLOT_MM
    if np.linalg.norm(shift) > FRAME_ERROR_MM or agree.sum() < max(MIN_COMMON_SLOTS, len(agree) / 2):
        return None
    exact = np.eye(3)
    exact[:2] = np.column_stack([turn, rough[:2, 2] + nearest[agree].mean(axis=0)])
    return TiedView(
        view.photo,
        view.plate.image_from_plate @ np.linalg.inv(exact),
        transform(exact, view.plate.control_mm),
        np.asarray(view.plate.control_px, dtype=float),
        transform(exact, view.plate.slots),
    )
