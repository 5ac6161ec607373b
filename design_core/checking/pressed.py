"""A face's plates as they were pressed, and the poses that span the interval of their measurement."""

from functools import cache

import numpy as np

from design_core.checking.drawn import DrawnJoint
from design_core.geometry import as_pressed, axes
from design_core.geometry.plates import Floats
from design_core.geometry.poses import compass
from design_core.model import DrawnPlate, Measurement, PressedPlate

OVERCUT = 1.0
"""mm by which a real plate may be cut over its size."""
SAME_SIZE = 3.2
"""mm by which a plate may differ from its size: more than cutting and measuring err, half the least step of stock."""
WIDE_INTERVAL = 3.0
"""mm beyond which the worst count may lie inside a position's interval rather than on its edge."""
WORST, MEASURED, BEST = 1, 0, -1
"""Which end of its interval a pose takes every other reading at: gaps, edges, embedment, hidden slots and defects."""


def pressed_plates(drawn: DrawnJoint, line: Measurement) -> list[PressedPlate]:
    """One for each drawn plate."""
    return [*line.plates, *[_AS_DRAWN] * (len(drawn.joint.plates) - len(line.plates))]


def plates_as_pressed(drawn: DrawnJoint, line: Measurement) -> list[DrawnPlate]:
    return [as_pressed(*pair) for pair in zip(drawn.joint.plates, pressed_plates(drawn, line), strict=True)]


def within_interval(shifts: Floats, plate: DrawnPlate, found: PressedPlate) -> Floats:
    if found.unmarked_along_deg is None or found.u_across is None:
        return np.asarray(shifts @ axes(plate.angle_deg) * (found.u_position or 0))
    return np.asarray(shifts * (found.u_position or 0, found.u_across) @ axes(found.unmarked_along_deg))


def as_judged(drawn: DrawnPlate, found: PressedPlate) -> DrawnPlate:
    """A rough size earns no steel: a side that may be the drawn one is taken as drawn, any other at its least."""
    plate, u = as_pressed(drawn, found), found.u_size or 0
    if u <= OVERCUT:
        return plate
    sides = {"width": (plate.width, drawn.width), "length": (plate.length, drawn.length)}
    sizes = {k: meant if abs(size - meant) - u <= SAME_SIZE else max(size - u, 5) for k, (size, meant) in sides.items()}
    return plate.model_copy(update=sizes)


def has_doubt(line: Measurement) -> bool:
    return (
        bool(line.views or line.counted_teeth)
        or any(p.u_position or p.u_rotation_deg or any(slot.hidden for slot in p.slots or ()) for p in line.plates)
        or any(line.u_embedment.values())
        or any(gap.narrowest < gap.widest for gap in line.gaps)
        or any(member.u for member in line.members)
        or any(defect.doubtful for defect in line.defects)
    )


def interval_steps(plates: list[PressedPlate]) -> tuple[Floats, Floats, Floats]:
    """Shifts and turns, in units of the stated uncertainty, and leanings: as measured, then round the interval's edge.

    The whole plate moves together, so teeth that it loses on one side it may gain on the other.
    """
    widest = max(plate.u_position or 0 for plate in plates)
    turns = (-1.0, 0.0, 1.0) if any(plate.u_rotation_deg for plate in plates) else (0.0,)
    rings = (1, 2 / 3, 1 / 3) if widest > WIDE_INTERVAL else (1,) if widest else ()
    return _steps_round(rings, turns)


@cache
def _steps_round(rings: tuple[float, ...], turns: tuple[float, ...]) -> tuple[Floats, Floats, Floats]:
    places = np.concatenate([np.zeros((1, 2)), *(compass(24 // len(turns)) * ring for ring in rings)])
    shifts, turned = np.repeat(places, len(turns), axis=0), np.array(turns * len(places))
    leanings = np.repeat([MEASURED, WORST, BEST], [1, len(turned), len(turned)]).astype(float)
    return np.concatenate([[[0, 0]], shifts, shifts]), np.concatenate([[0], turned, turned]), leanings


_AS_DRAWN = PressedPlate()
