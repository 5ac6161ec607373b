"""Where each plate of a truss landed, kept beside the log in one short row for the station charts."""

from math import cos, hypot, radians, sin
from typing import NamedTuple

from design_core.model import Face, Tolerance
from design_core.model.base import Model
from inspector.records.models import InspectionRecord

EQUAL_WITHIN = 1e-6
DrawnAngles = dict[str, list[float]]
"""Of each joint's plates."""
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

    @property
    def placements(self) -> list[Placement]:
        return [Placement(*plate) for plate in self.plates]

    @property
    def joints_out_of_tolerance(self) -> list[str]:
        limit = self.tolerance
        return list(dict.fromkeys(p.joint for p in self.placements if p.is_outside(limit) or p.is_turned(limit)))


def placements_of(record: InspectionRecord, angles: DrawnAngles, *, carried: bool = False) -> TrussPlacements:
    """The plates measured in this inspection, corrections applied; with `carried`, those of earlier ones too."""
    plates: list[tuple[str, Face, float, float, float, float | None]] = []
    for face in record.faces:
        if face.carried_from is not None and not carried:
            continue
        for index, angle in enumerate(angles.get(face.joint, ())):
            pose: dict[str, float] = {}
            for line in face.lines:
                for pressed in line.plates[index : index + 1]:
                    given = {name: value for name in _POSE if (value := getattr(pressed, name)) is not None}
                    pose = pose | given if pressed.present else {}
            if "dx" in pose or "dy" in pose:
                turn = round(pose["rotation_deg"], 3) if "rotation_deg" in pose else None
                dx, dy = round(pose.get("dx", 0.0), 3), round(pose.get("dy", 0.0), 3)
                plates.append(Placement(face.joint, face.face, angle, dx, dy, turn))
    return TrussPlacements(standard=record.result.standard, tolerance=record.result.tolerance, plates=plates)
