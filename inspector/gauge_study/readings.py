"""What a study compares: each quantity of each joint face, as the camera or a caliper read it."""

from typing import Literal, NamedTuple

from design_core.model import Face, Measurement

Quantity = Literal["dx", "dy", "rotation", "gap", "embedment"]
QUANTITIES: tuple[Quantity, ...] = ("dx", "dy", "rotation", "gap", "embedment")


class Part(NamedTuple):
    """One thing that is measured again and again."""

    quantity: Quantity
    joint: str
    face: Face
    plate: int = 1
    members: frozenset[str] = frozenset()

    @property
    def label(self) -> str:
        which = "/".join(sorted(self.members)) or (f"plate {self.plate}" if self.plate > 1 else "")
        return f"{self.joint} {self.face} {which}".strip()


def values_of(line: Measurement) -> dict[Part, float]:
    values: dict[Part, float] = {}
    for number, plate in enumerate(line.plates, 1):
        pose: dict[Quantity, float | None] = {"dx": plate.dx, "dy": plate.dy, "rotation": plate.rotation_deg}
        values |= {
            Part(name, line.joint, line.face, number): value for name, value in pose.items() if value is not None
        }
    for gap in line.gaps:
        values[Part("gap", line.joint, line.face, members=frozenset(gap.members))] = gap.width
    for member, lift in line.embedment.items():
        values[Part("embedment", line.joint, line.face, members=frozenset([member]))] = lift
    return values


def turned_near(angle_deg: float, reference_deg: float) -> float:
    """A plate looks the same turned half round, so 89.9 and -89.9 degrees are 0.2 apart."""
    return reference_deg + (angle_deg - reference_deg + 90) % 180 - 90
