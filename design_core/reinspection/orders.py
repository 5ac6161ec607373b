"""A repaired face against the plates that an engineer ordered for it."""

from collections.abc import Iterator, Sequence
from math import cos, hypot, radians, sin

from design_core.checking.pressed import SAME_SIZE
from design_core.checking.sheet import exceeds
from design_core.model import DrawnPlate, Finding, Joint, JointResult, Measurement, PressedPlate, Reading, Tolerance
from design_core.model.result import Params
from design_core.reinspection.findings import owed, with_findings

_OF_THE_DRAWN_PLATE = {"plate_size", "plate_larger", "plate_type"}
_TURN_DEG = 5.0
"""Allowed where the standard states no angle."""


def against_order(
    result: JointResult, joint: Joint, line: Measurement, ordered: Sequence[DrawnPlate], tolerance: Tolerance
) -> JointResult:
    """The order takes the drawing's place for size, type and position. Teeth and steel are judged as ever."""
    kept = [
        found
        for found in result.findings
        if found.face != line.face
        or not (found.code in _OF_THE_DRAWN_PLATE or found.check in ("translation", "rotation"))
    ]
    pressed = [*line.plates, *[PressedPlate()] * len(joint.plates)]
    for drawn, wanted, found in zip(joint.plates, ordered, pressed, strict=False):
        if found.present:
            kept += _differences(line, drawn, wanted, found, tolerance)
    return with_findings(result, kept)


def _differences(
    line: Measurement, drawn: DrawnPlate, wanted: DrawnPlate, found: PressedPlate, tolerance: Tolerance
) -> Iterator[Finding]:
    engineer = Reading(kind="engineer", joint=line.joint, face=line.face)
    width, length = found.width or drawn.width, found.length or drawn.length
    params: Params = {"drawn_width": wanted.width, "drawn_length": wanted.length, "width": width, "length": length}
    if exceeds(max(abs(width - wanted.width), abs(length - wanted.length)), SAME_SIZE + (found.u_size or 0)):
        yield owed("order_other_plate", engineer, params, check="plate")
        return
    if (found.type or drawn.type).strip().lower() != wanted.type.strip().lower() or wanted.type != drawn.type:
        # No photo shows a type, and the teeth were counted at the drawn type's values.
        yield owed("order_other_type", engineer, {"drawn": wanted.type}, check="plate")
    dx = drawn.centre[0] + (found.dx or 0) - wanted.centre[0]
    dy = drawn.centre[1] + (found.dy or 0) - wanted.centre[1]
    c, s = cos(radians(wanted.angle_deg)), sin(radians(wanted.angle_deg))
    off = max(abs(dx * c + dy * s), abs(dy * c - dx * s)) if tolerance.shape == "square" else hypot(dx, dy)
    turn = abs((drawn.angle_deg + (found.rotation_deg or 0) - wanted.angle_deg + 90) % 180 - 90)

    def beyond(shift: float, angle: float) -> bool:
        return exceeds(shift, tolerance.translation) or exceeds(angle, tolerance.rotation_deg or _TURN_DEG)

    if beyond(off + (found.u_position or 0), turn + (found.u_rotation_deg or 0)):
        settle = engineer if beyond(off, turn) else engineer.model_copy(update={"kind": "position"})
        yield owed("order_other_place", settle, {"off": off, "angle": turn}, check="translation")
    else:
        yield owed("order_met", engineer, params, "note", check="plate")
