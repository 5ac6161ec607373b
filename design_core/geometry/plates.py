"""A plate's outline, its nominal slots and the teeth that stand at their ends."""

from math import cos, floor, radians, sin

import numpy as np
from numpy.typing import NDArray
from shapely import Polygon

from design_core.messages import msg
from design_core.model.base import InputError
from design_core.model.design import DrawnPlate
from design_core.model.materials import SlotPattern
from design_core.model.measurement import PressedPlate

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
MOST_SLOTS = 5000


def axes(angle_deg: float) -> Floats:
    """Rows: the unit vector at that angle, and the one a quarter turn counter-clockwise from it."""
    c, s = cos(radians(angle_deg)), sin(radians(angle_deg))
    return np.array([[c, s], [-s, c]])


def as_pressed(drawn: DrawnPlate, pressed: PressedPlate) -> DrawnPlate:
    """The plate that is really there; what the measurement leaves out is as drawn."""
    return drawn.model_copy(
        update={
            "width": pressed.width or drawn.width,
            "length": pressed.length or drawn.length,
            "centre": (drawn.centre[0] + (pressed.dx or 0), drawn.centre[1] + (pressed.dy or 0)),
            "angle_deg": drawn.angle_deg + (pressed.rotation_deg or 0),
        }
    )


def plate_corners(plate: DrawnPlate) -> Floats:
    """Four corners, counter-clockwise."""
    local = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * (plate.length / 2, plate.width / 2)
    return np.asarray(local @ axes(plate.angle_deg) + plate.centre)


def plate_outline(plate: DrawnPlate) -> Polygon:
    return Polygon(plate_corners(plate))


def grid_size(plate: DrawnPlate, pattern: SlotPattern) -> tuple[int, int]:
    """Rows and columns of the nominal grid. Inch sizes that fall on a half are not left to float error."""
    rows, columns = plate.width / pattern.pitch_across, plate.length / pattern.pitch_along
    return round(floor(rows * 1e9 + 0.5) / 1e9), round(floor(columns * 1e9 + 0.5) / 1e9)


def nominal_slots(plate: DrawnPlate, pattern: SlotPattern) -> Floats:
    """Slot centres in truss axes, by punched row from the one that is lowest when the plate lies at 0 degrees."""
    rows, columns = grid_size(plate, pattern)
    if rows * columns > MOST_SLOTS:
        raise InputError(
            msg(
                "plates: a {width_mm:g} × {length_mm:g} mm {type} has over {limit} slots",
                width_mm=plate.width,
                length_mm=plate.length,
                type=plate.type,
                limit=MOST_SLOTS,
            )
        )
    row, column = np.divmod(np.arange(rows * columns), max(columns, 1))
    offsets = np.array(pattern.row_offsets, float).take(row, mode="wrap")
    along = (column - (columns - 1) / 2) * pattern.pitch_along + offsets
    across = (row - (rows - 1) / 2) * pattern.pitch_across
    return np.asarray(np.column_stack([along, across])[~np.isnan(offsets)] @ axes(plate.angle_deg) + plate.centre)


def teeth_on_plate(slots: Floats, plate: DrawnPlate, pattern: SlotPattern) -> Floats:
    """In the plate's own axes. Teeth 2i and 2i + 1 stand at the two ends of slot i, which is in truss axes."""
    teeth = ((slots - plate.centre) @ axes(plate.angle_deg).T).repeat(2, axis=0)
    teeth[0::2, 0] -= pattern.length / 2
    teeth[1::2, 0] += pattern.length / 2
    return np.asarray(teeth)
