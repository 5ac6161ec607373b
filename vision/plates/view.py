"""A plate as one photo shows it."""

from dataclasses import dataclass

from vision.arrays import Array


@dataclass(frozen=True)
class PlateView:
    """Plate axes: millimetres on the steel's outer face, from the centre of its outline; x along the slots, and y a
    quarter turn counter-clockwise from x as the camera sees it. Which of the two ends is +x is arbitrary."""

    image_from_plate: Array
    width: float
    length: float
    u_centre: float
    """Standard uncertainty, in millimetres, of the outline's centre within the slot grid."""
    slots: Array
    """(n, 2) centres of the whole slots, in plate axes."""
    flattened: Array
    hidden: Array
    """Slots whose state could not be read."""
    control_mm: Array
    """(m, 2) points of the plate that the homography was fitted to, outliers left out."""
    control_px: Array
    """(m, 2) where each of those was measured in the photo."""
