"""The teeth that the hole for a hold-down's bolt takes."""

from math import ceil
from re import search

import numpy as np

from design_core.checking.drawn import DrawnJoint
from design_core.geometry.plates import Flags, Floats
from design_core.geometry.poses import Posed
from design_core.messages import msg
from design_core.model import InputError


def drilled(drawn: DrawnJoint, teeth: Posed) -> Flags:
    x, y = teeth.places
    hold_down, pattern = drawn.joint.hold_down, drawn.patterns[0]
    if not (hold_down and hold_down.hole_centre):
        return np.zeros(x.shape, bool)
    reach = _diameter(drawn) / 2 + pattern.width / 2
    return np.asarray(np.hypot(x - hold_down.hole_centre[0], y - hold_down.hole_centre[1]) < reach)


def lost_to_unplaced_hole(drawn: DrawnJoint, member: str) -> Floats:
    """A bolt through the first plate at no stated place costs the top chord the most that its hole can take."""
    lost = np.zeros(len(drawn.joint.plates))
    hold_down, pattern = drawn.joint.hold_down, drawn.patterns[0]
    in_top_chord = drawn.parts[member].member.role == "top_chord"
    if hold_down and hold_down.through_plate and not hold_down.hole_centre and in_top_chord:
        reach = _diameter(drawn) + pattern.width
        lost[0] = ceil(reach / pattern.pitch_across) * ceil(2 * reach / pattern.pitch_along)
    return lost


def _diameter(drawn: DrawnJoint) -> float:
    hold_down = drawn.joint.hold_down
    assert hold_down
    if hold_down.hole_diameter:
        return hold_down.hole_diameter
    if number := search(r"[1-9]\d?", hold_down.bolt):
        return float(number[0])
    raise InputError(
        msg("design: joints[{drawn}].hold_down.bolt: name its size, such as M12, or give hole_diameter", drawn=drawn.id)
    )
