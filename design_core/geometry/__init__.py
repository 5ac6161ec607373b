"""Plane geometry shared by every standard and by the camera. Millimetres, truss axes."""

from design_core.geometry.contacts import Interface, Segment, interfaces, shared_segments
from design_core.geometry.plates import (
    as_pressed,
    axes,
    grid_size,
    nominal_slots,
    plate_corners,
    plate_outline,
    teeth_on_plate,
)

__all__ = [
    "Interface",
    "Segment",
    "as_pressed",
    "axes",
    "grid_size",
    "interfaces",
    "nominal_slots",
    "plate_corners",
    "plate_outline",
    "shared_segments",
    "teeth_on_plate",
]
