"""An inspection in progress."""

from collections.abc import Iterable
from datetime import datetime
from typing import Literal, Self

from design_core.messages import msg
from design_core.model import Face, InputError, Measurement, Policy, TrussReading
from design_core.model.base import Model
from inspector.records import Correction, HandReading, InspectedFace, Recheck
from inspector.records.discards import Failure
from inspector.records.models import Orders


class UnknownDraftError(InputError):
    def __init__(self) -> None:
        super().__init__(msg("There is no such inspection."))


class ConflictError(InputError):
    """The request made sense when its page was drawn, and no longer does."""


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

    def face(self, joint: str, face: Face) -> InspectedFace | None:
        return next((entry for entry in self.faces if (entry.joint, entry.face) == (joint, face)), None)

    def face_or_blank(self, joint: str, face: Face) -> InspectedFace:
        return self.face(joint, face) or InspectedFace(joint=joint, face=face)

    def with_face(self, changed: InspectedFace) -> Self:
        others = [entry for entry in self.faces if (entry.joint, entry.face) != (changed.joint, changed.face)]
        kept = [changed] if changed.camera or changed.corrections else []
        return self.model_copy(update={"faces": others + kept, "last_face": (changed.joint, changed.face)})

    def asking(self, rechecks: Iterable[Recheck]) -> Self:
        asked = {one.model_dump_json(): one for one in (*self.rechecks, *rechecks)}
        return self.model_copy(update={"rechecks": list(asked.values())})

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


class DraftSummary(Model):
    id: int
    serial: str
    job: str
    mark: str
    design_hash: str
    station: str
    operator: str
    started_at: datetime
    follows: int | None
    """The record that this re-inspects."""
    state: Literal["open", "finished", "discarded"]
    record_id: int | None
    version: int


class Draft(DraftSummary):
    key: str
    work: Work


def _beside_a_retake(entry: InspectedFace) -> list[Correction]:
    """What was read with the photo counts against the face, though it does not show it."""
    return [one for one in entry.corrections if entry.shot_at and one.at >= entry.shot_at]


def is_by_hand(line: Measurement) -> bool:
    """Whether a hand line stands for the whole face, rather than correcting the camera."""
    return "status" in line.model_fields_set and line.status == "measured"


def is_measured(entry: InspectedFace | None) -> bool:
    return entry is not None and bool(entry.seen or any(is_by_hand(one.line) for one in entry.corrections))
