"""Several photos of one face as one measurement, whatever their order."""

from itertools import combinations

import numpy as np
from shapely import Polygon

from design_core.messages import msg
from design_core.model.measurement import Defect, Gap, Measurement, PressedPlate, Slot
from vision.arrays import Array, plate_turn
from vision.retake import Retake

PARALLAX_MM = 0.7  # beyond the two intervals: a plate that stands off the wood seems to move with the viewpoint
TURN_SLACK_DEG = 0.2
SAME_SIZE_MM = 3.0
SAME_SLOT_MM = 2.5
MISREAD_SLOTS, MISREAD_SHARE = 4, 0.1  # two photos of one plate differ on no more slots than the greater of these
SHARED_VARIANCE = 0.8  # the views of a face share the lumber's own irregularities, which no number of them averages out
MANY = 3  # views, among which one alone is outvoted

DISAGREE = Retake(
    "views_disagree",
    msg(
        "The photos of this face disagree about its plate, so nothing was averaged. Check that they show one joint of "
        "one truss, and shoot the face again."
    ),
)
CUT_OFF = Retake("cut_off", msg("One of the joint's plates is not wholly in view. Step back, or add a photo of it."))


def merge_views(views: list[Measurement]) -> Measurement | Retake:
    """Lumber and the slots' places come from the surest view. A photo given twice counts once."""
    if len(views) > 1:
        distinct = {view.model_dump_json(): view for view in views}
        views = [distinct[key] for key in sorted(distinct, key=lambda key: (_doubt(distinct[key]), key))]
    plates = []
    for versions in zip(*(view.plates for view in views), strict=True):
        shown = [plate for plate in versions if plate.dx is not None or not plate.present]
        if not shown:
            return CUT_OFF
        if not all(_agree(*pair) for pair in combinations(shown, 2)):
            return DISAGREE
        plates.append(_merge_plate(shown) if shown[0].present and len(shown) > 1 else shown[0])
    pairs = dict.fromkeys(gap.pair for view in views for gap in view.gaps)
    gaps = [_merge_gap([gap for view in views for gap in view.gaps if gap.pair == pair]) for pair in pairs]
    return views[0].model_copy(update={"plates": plates, "gaps": gaps, "defects": _merge_defects(views)})


def _doubt(view: Measurement) -> float:
    return min((plate.u_position or np.inf for plate in view.plates), default=np.inf)


def _centre(plate: PressedPlate) -> Array:
    return np.array([plate.dx, plate.dy], dtype=float)


def _turn_between(first: PressedPlate, second: PressedPlate) -> float:
    return ((second.rotation_deg or 0) - (first.rotation_deg or 0) + 90) % 180 - 90


def _agree(first: PressedPlate, second: PressedPlate) -> bool:
    if not (first.present and second.present):
        return first.present == second.present
    both = (first, second)
    sizes = np.array([[plate.width or 0, plate.length or 0] for plate in both])
    read = [(a, b) for a, b in zip(first.slots or [], _same_slots(first, second), strict=True) if b]
    read = [(a, b) for a, b in read if _seen(a) and _seen(b)]
    return bool(
        np.hypot(*(_centre(first) - _centre(second))) <= PARALLAX_MM + sum(plate.u_position or 0 for plate in both)
        and abs(_turn_between(first, second)) <= TURN_SLACK_DEG + sum(plate.u_rotation_deg or 0 for plate in both)
        and np.ptp(sizes, axis=0).max() <= max(SAME_SIZE_MM, sum(plate.u_size or 0 for plate in both))
        and sum(_faulty(a) != _faulty(b) for a, b in read) <= max(MISREAD_SLOTS, MISREAD_SHARE * len(read))
    )


def _faulty(slot: Slot) -> bool:
    return slot.flattened or slot.raised


def _seen(slot: Slot) -> bool:
    return _faulty(slot) or not slot.hidden


def _same_slots(plate: PressedPlate, other: PressedPlate) -> list[Slot | None]:
    """For each slot of `plate`, that slot in the other view."""
    if not (plate.slots and other.slots):
        return [None] * len(plate.slots or [])
    own, theirs = (np.array([slot.at for slot in p.slots or []]) - _centre(p) for p in (plate, other))
    apart = np.abs((own @ [1, 1j])[:, None] - theirs @ [1, 1j])
    return [other.slots[k] if row[k] < SAME_SLOT_MM else None for row, k in zip(apart, apart.argmin(1), strict=True)]


def _pooled(values: Array, intervals: list[float | None]) -> tuple[Array, float | None]:
    """The weighted mean, with an interval that is no narrower than the views' shared error or their scatter."""
    if not all(intervals):
        return values.mean(axis=0), None if None in intervals else 0.0
    weights = np.array(intervals, dtype=float) ** -2
    mean = np.average(values, axis=0, weights=weights)
    variance = SHARED_VARIANCE / weights.max() + (1 - SHARED_VARIANCE) / weights.sum()
    scatter = np.average(np.sum((values - mean) ** 2, axis=1), weights=weights)
    return mean, float(np.ceil(100 * np.sqrt(max(variance, 4 * scatter)) - 1e-9) / 100)


def _merge_plate(versions: list[PressedPlate]) -> PressedPlate:
    best = versions[0]
    centre, u_position = _pooled(np.array([_centre(p) for p in versions]), [p.u_position for p in versions])
    turn, u_turn = _pooled(np.array([[_turn_between(best, p)] for p in versions]), [p.u_rotation_deg for p in versions])
    slots = [
        _merge_slot([look for look in looks if look], centre - _centre(best))
        for looks in zip(best.slots or [], *(_same_slots(best, other) for other in versions[1:]), strict=True)
    ]
    dx, dy = centre.round(2).tolist()
    pose = {"dx": dx, "dy": dy, "rotation_deg": plate_turn((best.rotation_deg or 0) + turn[0])}
    return best.model_copy(update={**pose, "u_position": u_position, "u_rotation_deg": u_turn, "slots": slots})


def _merge_slot(looks: list[Slot], shift: Array) -> Slot:
    """By the views that could read it. A fault stands on a tie, and leaves doubt unless it was seen only once."""
    faults = [slot for slot in looks if _faulty(slot)]
    sound = sum(_seen(slot) for slot in looks) - len(faults)
    stands = len(faults) >= sound
    x, y = (looks[0].at + shift).round(2).tolist()
    return Slot(
        at=(x, y),
        flattened=stands and any(slot.flattened for slot in faults),
        raised=stands and any(slot.raised for slot in faults),
        hidden=not (faults or sound) or (len(faults) > 1 and not stands),
    )


def _merge_gap(versions: list[Gap]) -> Gap:
    """The surest reading, unless another view clearly shows it wider: that view may see a part which the first cannot.

    Where one view of many does so, the interval covers both readings.
    """
    surest = min(versions, key=lambda gap: (gap.hidden, gap.u or 0))
    widest = max(versions, key=lambda gap: gap.narrowest)
    narrower = [gap for gap in versions if not gap.hidden and gap.widest < widest.narrowest]
    if widest.narrowest <= surest.widest:
        return surest
    if len(narrower) >= MANY - 1 and len(narrower) == sum(not gap.hidden for gap in versions) - 1:
        return surest.model_copy(update={"u": round(widest.widest - surest.width, 2), "at_least": surest.narrowest})
    return widest


def _merge_defects(views: list[Measurement]) -> list[Defect]:
    """All that any view shows. One that a single view of many shows is doubtful."""
    found = [(k, defect, Polygon(defect.outline)) for k, view in enumerate(views) for defect in view.defects]
    kept: list[tuple[int, Defect, Polygon]] = []
    for k, defect, shape in sorted(found, key=lambda entry: bool(entry[1].doubtful)):
        if not any(k != view and shape.intersects(other) for view, _, other in kept):
            alone = len(views) >= MANY and not any(k != view and shape.intersects(other) for view, _, other in found)
            kept.append((k, defect.model_copy(update={"doubtful": True}) if alone else defect, shape))
    return [defect for _, defect, _ in kept]
