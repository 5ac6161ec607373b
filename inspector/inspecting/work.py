"""What an inspection in progress holds."""

from collections.abc import Iterable
from typing import Self

from design_core.model import Face, Measurement, Policy, TrussReading
from design_core.model.base import Model
from inspector.records.discards import Failure
from inspector.records.models import Correction, HandReading, InspectedFace, Orders, Recheck


class Work(Model):
    """All that an inspection holds, whoever drives it."""

    faces: list[InspectedFace] = []
    readings: list[HandReading] = []
    rechecks: list[Recheck] = []
    new_members: list[str] = []
    """Those that the repair replaced, which have no old tooth holes."""
    last_face: tuple[str, Face] | None = None
    failures: list[Failure] = []
    """What failed before the latest step, so that shooting again or undoing leaves a trace."""
    orders: Orders = {}
    policy: Policy | None = None
    """The one under which it was begun."""
    known: int = 0
    """The last record of this truss that it has taken in."""

    def but(self, **changes: object) -> Self:
        return self.model_copy(update=changes)

    def face(self, joint: str, face: Face) -> InspectedFace | None:
        return next((entry for entry in self.faces if (entry.joint, entry.face) == (joint, face)), None)

    def face_or_blank(self, joint: str, face: Face) -> InspectedFace:
        return self.face(joint, face) or InspectedFace(joint=joint, face=face)

    def holding(self, changed: InspectedFace) -> Self:
        others = [entry for entry in self.faces if (entry.joint, entry.face) != (changed.joint, changed.face)]
        kept = [changed] if changed.camera or changed.corrections else []
        return self.but(faces=others + kept)

    def with_face(self, changed: InspectedFace) -> Self:
        """As the inspector's latest step, from which the order of shooting goes on."""
        return self.holding(changed).but(last_face=(changed.joint, changed.face))

    def asking(self, rechecks: Iterable[Recheck]) -> Self:
        asked = {one.model_dump_json(): one for one in (*self.rechecks, *rechecks)}
        return self.but(rechecks=list(asked.values()))

    @property
    def usable_faces(self) -> list[InspectedFace]:
        """A hand line on a face that nobody measured would pass it as drawn, so it waits for the photo."""
        return [
            entry if is_measured(entry) else entry.model_copy(update={"corrections": _beside_a_retake(entry)})
            for entry in self.faces
            if is_measured(entry) or entry.camera
        ]

    @property
    def truss_readings(self) -> list[TrussReading]:
        return [reading.line for reading in self.readings]


def _beside_a_retake(entry: InspectedFace) -> list[Correction]:
    """What was read with the photo counts against the face, though it does not show it."""
    return [one for one in entry.corrections if entry.shot_at and one.at >= entry.shot_at]


def is_by_hand(line: Measurement) -> bool:
    """Whether a hand line stands for the whole face, rather than correcting the camera."""
    return "status" in line.model_fields_set and line.status == "measured"


def is_measured(entry: InspectedFace | None) -> bool:
    return entry is not None and bool(entry.seen or any(is_by_hand(one.line) for one in entry.corrections))
