"""What a record holds. Fields may be added, with defaults; none is ever removed or given a new meaning."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, Self

from pydantic import AfterValidator, AwareDatetime, Field, computed_field, field_serializer, model_validator

from design_core.messages import msg
from design_core.model import Design, DrawnPlate, Face, Measurement, Policy, Result, TrussReading, Verdict
from design_core.model.base import IF_GIVEN, Model, Name, Text, require_unique
from design_core.model.prose import ProseText, Worded
from design_core.wording import word
from inspector.release import software_version

if TYPE_CHECKING:
    from vision.photos import Lens

Sha256 = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
Utc = Annotated[AwareDatetime, AfterValidator(lambda time: time.astimezone(UTC))]


class Head(NamedTuple):
    """The end of the chain. Whoever keeps a copy can later show that nothing up to it was changed or cut off."""

    id: int
    hash: str

    def __str__(self) -> str:
        return f"{self.id}:{self.hash}"


class Revision(NamedTuple):
    hash: str
    design: Design


class Record(Model):
    """A link of the chain, of any kind."""

    id: int
    kind: str
    serial: str | None
    at: Utc
    author: str
    station: str
    key: str | None
    previous_hash: str
    hash: str
    body: dict[str, Any]


class StoredPhoto(Model):
    sha256: Sha256
    name: Text = ""
    camera: Name | None = None
    lens: dict[str, Any] | None = None
    """The calibration that was applied, kept here so that calibrating again never shifts an old overlay."""

    def calibration(self) -> "Lens | None":
        from vision.photos import Lens  # reading the log should not load OpenCV

        return Lens.model_validate(self.lens) if self.lens else None


def _as_given(line: Measurement | TrussReading | None) -> dict[str, Any] | None:
    """A line overrides another field by field, so a field that was left out must stay out."""
    return None if line is None else line.model_dump(mode="json", exclude_unset=True)


class Correction(Model):
    """A hand line on one face, with who entered it."""

    line: Measurement
    by: Name
    at: Utc

    _line = field_serializer("line")(staticmethod(_as_given))


class HandReading(Model):
    """A hand line on the whole truss."""

    line: TrussReading
    by: Name
    at: Utc

    _line = field_serializer("line")(staticmethod(_as_given))


class InspectedFace(Model):
    joint: Name
    face: Face
    photos: list[StoredPhoto] = []
    replaced: list[StoredPhoto] = []
    """Earlier photos of this face that a later shot took the place of. They are kept, and not measured."""
    camera: Measurement | None = None
    """As the camera measured it, whatever was corrected afterwards."""
    corrections: list[Correction] = []
    withdrawn: Annotated[list[Correction], IF_GIVEN] = []
    """Hand lines that gave way to later evidence. They are kept, and not judged."""
    from_pass: Annotated[bool, IF_GIVEN] = False
    """Its photos are frames in which the joint was found, not photos taken of it."""
    shot_at: Annotated[Utc | None, IF_GIVEN] = None
    """When the newest of `photos` came in."""
    carried_from: int | None = None
    """The record in which this face was really inspected, when a re-inspection did not look at it again."""

    _camera = field_serializer("camera")(staticmethod(_as_given))

    @model_validator(mode="after")
    def _lines_are_of_this_face(self) -> Self:
        if any((line.joint, line.face) != (self.joint, self.face) for line in self.lines):
            raise ValueError(
                msg("a line of another face is filed under {joint} {face}", joint=self.joint, face=word(self.face))
            )
        return self

    @property
    def seen(self) -> Measurement | None:
        """The camera's line, unless it asks for a retake."""
        return self.camera if self.camera and self.camera.status == "measured" else None

    @property
    def evidence(self) -> list[StoredPhoto]:
        return [*self.photos, *self.replaced]

    @property
    def lines(self) -> list[Measurement]:
        return [*([self.camera] if self.camera else []), *(correction.line for correction in self.corrections)]


class Recheck(Model):
    """What must still be told or shown of a truss, because it would pass without it."""

    kind: Literal[
        "new_members", "new_plates", "replated", "count", "gap", "embedment", "observation", "photo", "order", "reused"
    ]
    joint: str | None = None
    """None for the whole truss."""
    face: Face | None = None
    members: list[str] = []
    name: str | None = None
    """Which observation, why a photo, or the serial for which a reused one stands."""
    since: Utc | None = None
    """What was entered before this is no answer. When None, the start of the inspection."""
    by_camera: bool = False
    """Of a gap: the camera saw it, so a photo can answer."""
    evidence: list[str] = []
    """Of a photo: those that are no answer. Of old tooth holes: what showed the plate, which while unchanged is one."""


Orders = dict[str, dict[Face, list[DrawnPlate]]]
"""The plates that an engineer ordered in place of the drawn ones, by joint and face."""


@dataclass(frozen=True)
class NewInspection:
    """What was found on a truss, before it is checked and logged."""

    revision: Revision
    serial: str
    operator: str
    faces: Sequence[InspectedFace]
    readings: Sequence[HandReading] = ()
    started_at: datetime | None = None
    station: str | None = None
    """This computer's when None."""
    key: str | None = None
    note: str | None = None
    simulated: bool = False
    policy: Policy | None = None
    """The one in force when None."""
    rechecks: list[Recheck] | None = None
    orders: Orders | None = None


class Inspection(Worded):
    """The body of an inspection's record."""

    serial: Name
    job: str
    mark: Name
    station: Name
    operator: Name
    started_at: Utc
    finished_at: Utc
    software: str = Field(default_factory=software_version)
    design_hash: Sha256
    follows: int | None = None
    attempt: int = 1
    simulated: bool = False
    note: ProseText | None = None
    policy: Policy
    result: Result
    faces: list[InspectedFace]
    readings: list[HandReading] = []
    rechecks: Annotated[list[Recheck] | None, Field(exclude_if=lambda owed: owed is None)] = None
    """Those left unanswered. None in a record that was judged without a look at the truss's past."""
    orders: Annotated[Orders | None, IF_GIVEN] = None

    _PROSE = ("note",)

    @model_validator(mode="after")
    def _each_face_once(self) -> Self:
        require_unique("faces", (f"{face.joint} {face.face}" for face in self.faces))
        return self

    @property
    def lines(self) -> list[Measurement]:
        return [line for face in self.faces for line in face.lines]

    @property
    def truss_readings(self) -> list[TrussReading]:
        return [reading.line for reading in self.readings]

    def face(self, joint: str, face: Face) -> InspectedFace | None:
        return next((found for found in self.faces if (found.joint, found.face) == (joint, face)), None)


class InspectionRecord(Inspection):
    id: int
    hash: str
    previous_hash: str

    @computed_field  # type: ignore[prop-decorator]
    @property
    def verdict(self) -> Verdict:
        return self.result.verdict

    @model_validator(mode="before")
    @classmethod
    def _reads_its_own_json(cls, data: Any) -> Any:
        return {name: value for name, value in data.items() if name != "verdict"} if isinstance(data, dict) else data

    def carried_faces(self, joints: Collection[str]) -> list[InspectedFace]:
        """The faces of `joints`, for a re-inspection that does not look at them again."""
        return [
            face.model_copy(update={"carried_from": face.carried_from or self.id})
            for face in self.faces
            if face.joint in joints
        ]


class InspectionSummary(Model):
    id: int
    serial: str
    verdict: Verdict
    job: str
    mark: str
    station: str
    operator: str
    finished_at: Utc
    design_hash: str
    attempt: int
    follows: int | None
    simulated: bool
