"""Several photos of one face as one measurement."""

import numpy as np
from shapely import Polygon

from design_core.model.measurement import Defect, Gap, Measurement, PressedPlate, Slot
from vision.arrays import plate_turn
from vision.retake import Retake

SAME_POSE = (2.0, 1.0)  # millimetres and degrees, beyond the two intervals: further apart is not the same plate
SAME_SIZE_MM = 3.0
SAME_SLOT_MM = 2.5


def merge_views(views: list[Measurement]) -> Measurement | Retake:
    """Lumber and slots come from the surest view. A fault that any view shows is kept."""
    views = sorted(views, key=lambda view: min(plate.u_position or np.inf for plate in view.plates))
    plates = []
    for versions in zip(*(view.plates for view in views), strict=True):
        shown = [plate for plate in versions if plate.dx is not None or not plate.present]
        if not shown:
            return Retake(
                "cut_off", "One of the joint's plates is not wholly in view. Step back, or add a photo of it."
            )
        if not all(_agree(shown[0], other) for other in shown[1:]):
            return Retake(
                "unclear", "The photos of this face disagree about its plate. Check that they show one joint."
            )
        plates.append(_merge_plate(shown) if shown[0].present and len(shown) > 1 else shown[0])
    gaps = [_merge_gap(versions) for versions in zip(*(view.gaps for view in views if view.gaps), strict=True)]
    defects: list[Defect] = []
    for view in views:
        known = [Polygon(defect.outline) for defect in defects]
        defects += [new for new in view.defects if not any(Polygon(new.outline).intersects(old) for old in known)]
    return views[0].model_copy(update={"plates": plates, "gaps": gaps, "defects": defects})


def _pose(plate: PressedPlate) -> tuple[np.ndarray, float]:
    return np.array([plate.dx, plate.dy], dtype=float), plate.rotation_deg or 0.0


def _turn_between(first: float, second: float) -> float:
    return (second - first + 90) % 180 - 90


def _agree(first: PressedPlate, second: PressedPlate) -> bool:
    if not (first.present and second.present):
        return first.present == second.present
    (a, turn_a), (b, turn_b) = _pose(first), _pose(second)
    sizes = np.array([[plate.width, plate.length] for plate in (first, second)], dtype=float)
    return bool(
        np.hypot(*(a - b)) < SAME_POSE[0] + (first.u_position or 0) + (second.u_position or 0)
        and abs(_turn_between(turn_a, turn_b)) < SAME_POSE[1]
        and np.ptp(sizes, axis=0).max() < SAME_SIZE_MM
    )


def _merge_plate(versions: list[PressedPlate]) -> PressedPlate:
    """The interval stays the best view's: the views share the lumber's own irregularities."""
    best = versions[0]
    centres, turns = (np.array(values) for values in zip(*map(_pose, versions), strict=True))
    centre = np.average(centres, axis=0, weights=[(plate.u_position or 1) ** -2 for plate in versions])
    turn = turns[0] + np.mean([_turn_between(turns[0], other) for other in turns])
    places = [
        np.array([slot.at for slot in plate.slots or []]).reshape(-1, 2) + centre - own
        for plate, own in zip(versions, centres, strict=True)
    ]
    slots = []
    for at in places[0]:
        looks = [
            slot
            for plate, where in zip(versions, places, strict=True)
            for slot, near in zip(plate.slots or [], np.hypot(*(where - at).T) < SAME_SLOT_MM, strict=True)
            if near
        ]
        flattened, hidden = any(slot.flattened for slot in looks), all(slot.hidden for slot in looks)
        slots.append(Slot(at=(round(at[0], 2), round(at[1], 2)), flattened=flattened, hidden=hidden))
    dx, dy = centre.round(2).tolist()
    rotation = plate_turn(turn)
    return best.model_copy(update={"dx": dx, "dy": dy, "rotation_deg": rotation, "slots": slots})


def _merge_gap(versions: tuple[Gap, ...]) -> Gap:
    """The surest reading, unless another view clearly shows it wider."""
    surest = min(versions, key=lambda gap: gap.u or 0)
    widest = max(versions, key=lambda gap: gap.at_least or 0)
    return widest if (widest.at_least or 0) > surest.width + (surest.u or 0) else surest
