"""Where each plate of a truss landed, kept beside the log in one short row for the station charts."""

from collections.abc import Iterator
from itertools import product
from math import cos, hypot, radians, sin
from typing import NamedTuple

from design_core.model import DrawnPlate, Face, Measurement, Tolerance
from design_core.model.base import Model
from inspector.records.models import InspectionRecord

EQUAL_WITHIN = 1e-6
DrawnPlates = dict[str, list[DrawnPlate]]
"""By joint."""
Framing = tuple[float, ...]
"""Where a plate's centre, and a point above it, lie in a photo: in shares of its sides, so that resizing keeps them."""
_ABOVE_MM = 50
_POSE = ("dx", "dy", "rotation_deg")


class Placement(NamedTuple):
    """Pressed less drawn, in truss axes. `angle_deg` is the drawn plate's own axis."""

    joint: str
    face: Face
    angle_deg: float
    dx: float
    dy: float
    rotation_deg: float | None

    @property
    def along(self) -> float:
        return self.dx * cos(radians(self.angle_deg)) + self.dy * sin(radians(self.angle_deg))

    @property
    def across(self) -> float:
        return self.dy * cos(radians(self.angle_deg)) - self.dx * sin(radians(self.angle_deg))

    def is_outside(self, tolerance: Tolerance | None) -> bool:
        if tolerance is None:
            return False
        reach = hypot(self.dx, self.dy) if tolerance.shape == "circle" else max(abs(self.along), abs(self.across))
        return reach > tolerance.translation + EQUAL_WITHIN

    def is_turned(self, tolerance: Tolerance | None) -> bool:
        if tolerance is None or tolerance.rotation_deg is None:
            return False
        return abs(self.rotation_deg or 0) > tolerance.rotation_deg + EQUAL_WITHIN


class TrussPlacements(Model):
    standard: str
    tolerance: Tolerance | None
    plates: list[tuple[str, Face, float, float, float, float | None]]
    """The fields of `Placement`. Plain tuples load several times faster, and a dashboard loads thousands."""
    framings: list[tuple[str, Face, Framing]] = []

    @property
    def placements(self) -> list[Placement]:
        return [Placement(*plate) for plate in self.plates]

    @property
    def joints_out_of_tolerance(self) -> list[str]:
        limit = self.tolerance
        return list(dict.fromkeys(p.joint for p in self.placements if p.is_outside(limit) or p.is_turned(limit)))


def placements_of(record: InspectionRecord, drawn: DrawnPlates, *, carried: bool = False) -> TrussPlacements:
    """The plates measured in this inspection, corrections applied; with `carried`, those of earlier ones too."""
    plates: list[tuple[str, Face, float, float, float, float | None]] = []
    for face in record.faces:
        if face.carried_from is not None and not carried:
            continue
        for index, plate in enumerate(drawn.get(face.joint, ())):
            pose: dict[str, float] = {}
            for line in face.lines:
                for pressed in line.plates[index : index + 1]:
                    given = {name: value for name in _POSE if (value := getattr(pressed, name)) is not None}
                    pose = pose | given if pressed.present else {}
            if "dx" in pose or "dy" in pose:
                turn = round(pose["rotation_deg"], 3) if "rotation_deg" in pose else None
                dx, dy = round(pose.get("dx", 0.0), 3), round(pose.get("dy", 0.0), 3)
                plates.append(Placement(face.joint, face.face, plate.angle_deg, dx, dy, turn))
    shot = (face.camera for face in record.faces if face.camera and not face.carried_from and face.joint in drawn)
    framings = [(line.joint, line.face, one) for line in shot for one in framings_of(line, drawn[line.joint][0])]
    result = record.result
    return TrussPlacements(standard=result.standard, tolerance=result.tolerance, plates=plates, framings=framings)


def framings_of(line: Measurement, drawn: DrawnPlate) -> Iterator[Framing]:
    """Of a face's first plate, in each view."""
    for pressed, view in product(line.plates[:1], filter(None, line.views)):
        x, y = drawn.centre[0] + (pressed.dx or 0), drawn.centre[1] + (pressed.dy or 0)
        seen = ([a * x + b * (y + up) + c for a, b, c in view.image_from_truss] for up in (0, _ABOVE_MM))
        yield tuple(round(point[axis] / point[2] / view.size_px[axis], 4) for point in seen for axis in (0, 1))
