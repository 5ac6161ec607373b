"""What was found on one face of a pressed joint, by the camera or by hand, and on the truss as a whole."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from design_core.messages import msg
from design_core.model.base import (
    IF_GIVEN,
    Degrees,
    Face,
    Model,
    Name,
    NonNegative,
    Outline,
    PlateSide,
    Point,
    Signed,
    Text,
    require_unique,
)
from design_core.model.design import Dimensions
from design_core.model.materials import SlotPattern
from design_core.model.prose import ProseText, Worded

Row = tuple[float, float, float]
ObservationKind = Literal[
    "grade", "species", "size", "splits", "plate_gauge", "plate_maker", "block", "hold_down", "overstrap", "ply_nailing"
]


class Slot(Model):
    at: Point
    flattened: bool = False
    hidden: bool = False
    """Covered, burnt out by glare or unreadable: its teeth may or may not be sound."""
    raised: bool = False
    """Wood has lifted in the slot, which counts as flattening."""


class PressedPlate(Model):
    present: bool = True
    type: Name | None = None
    width: PlateSide | None = None
    length: PlateSide | None = None
    dx: Signed | None = None
    dy: Signed | None = None
    rotation_deg: Annotated[Degrees, Field(ge=-90, le=90)] | None = None
    u_position: NonNegative | None = None
    u_rotation_deg: NonNegative | None = None
    u_across: Annotated[NonNegative | None, IF_GIVEN] = None
    unmarked_along_deg: Annotated[Degrees | None, IF_GIVEN] = None
    """Where nothing marks a place along the members, as on a doubled chord: their grain. `u_position` then holds
    along it, and `u_across` square to it."""
    u_size: Annotated[NonNegative | None, IF_GIVEN] = None
    """Half-width of the 95% interval of `width` and of `length`."""
    slots: list[Slot] | None = Field(default=None, max_length=5000)
    pattern: Annotated[SlotPattern | None, IF_GIVEN] = None
    """Learned from photos, where neither the design nor the plate library gives one."""


class Gap(Model):
    members: tuple[Name, Name]
    width: NonNegative
    u: NonNegative | None = None
    at_least: NonNegative | None = None
    """The lower end of a lopsided interval, in place of `width - u`."""
    mean: NonNegative | None = None
    """The opening averaged along the interface."""
    hidden: bool = False
    """The camera could not see the opening, so `width` and `u` only bound it."""

    @model_validator(mode="after")
    def _between_two(self) -> Self:
        if self.members[0] == self.members[1]:
            raise ValueError(msg("a gap lies between two different members"))
        return self

    @property
    def pair(self) -> frozenset[str]:
        return frozenset(self.members)

    @property
    def narrowest(self) -> float:
        return max(self.width - (self.u or 0), 0) if self.at_least is None else min(self.at_least, self.width)

    @property
    def widest(self) -> float:
        return self.width + (self.u or 0)


class Defect(Model):
    member: Name
    kind: Name
    outline: Outline
    doubtful: Annotated[bool, IF_GIVEN] = False
    """It may be sound wood: a live knot, or wood that was not seen."""


class BuiltMember(Model):
    """A member where the camera found it, its end cut back to any gap. It holds near this joint only."""

    id: Name
    outline: Outline
    u: Annotated[NonNegative | None, IF_GIVEN] = None
    """Half-width of the 95% interval of where its edges are."""


class View(Model):
    """Where the joint lies in one upright photo, so that an overlay can be drawn from a stored record."""

    size_px: tuple[int, int]
    image_from_truss: tuple[Row, Row, Row]
    """Homography from truss millimetres to pixels, on the plane of the first plate's face."""


class Observation(Model):
    """Something that no camera can judge, found to be as specified (`ok`) or not."""

    kind: ObservationKind
    ok: bool
    member: Name | None = None
    note: Text | None = None


class Extent(Model):
    """An overall dimension of the truss, from a pass whose frames tie its joints together."""

    name: Literal["length", "height"]
    value: NonNegative
    u: NonNegative


class Measurement(Worded):
    joint: Name
    face: Face
    status: Literal["measured", "retake"] = "measured"
    reason: ProseText | None = None
    reason_code: Name | None = None
    """Why a retake is needed, for programs and translations; see `vision.retake.RetakeCode`."""
    plates: list[PressedPlate] = Field(default_factory=list, max_length=12)
    gaps: list[Gap] = Field(default_factory=list, max_length=300)
    defects: list[Defect] = Field(default_factory=list, max_length=200)
    members: list[BuiltMember] = Field(default_factory=list)
    embedment: dict[str, NonNegative] = Field(default_factory=dict)
    u_embedment: dict[str, NonNegative] = Field(default_factory=dict)
    effective_teeth: dict[str, NonNegative] = Field(default_factory=dict)
    counted_teeth: dict[str, NonNegative] = Field(default_factory=dict)
    replated: list[Name] = Field(default_factory=list)
    sound_wood: list[Name] = Field(default_factory=list)
    """Members on which the inspector dismisses the defects of earlier lines."""
    observations: list[Observation] = Field(default_factory=list, max_length=200)
    views: list[View | None] = Field(default_factory=list)
    """One for each photo, in their order; null for a photo that was of no use. Only the camera gives these."""
    twins: Annotated[list[Name], IF_GIVEN] = Field(default_factory=list, max_length=4000)
    """Other joints that these pictures may show. Only the camera gives these."""
    extents: Annotated[list[Extent], IF_GIVEN] = Field(default_factory=list, max_length=2)
    """Of the pass that this face came from. Only the camera gives these."""
    notes: list[ProseText] = Field(default_factory=list)

    _PROSE = ("reason", "notes")

    @model_validator(mode="after")
    def _nothing_twice(self) -> Self:
        require_unique("gaps", (" / ".join(sorted(gap.members)) for gap in self.gaps))
        require_unique("members", (member.id for member in self.members))
        return self


class TrussReading(Worded):
    """Readings of the whole truss, taken by hand."""

    dimensions: Dimensions = Dimensions()
    moisture_percent: Annotated[NonNegative, Field(le=300)] | None = None
    """The wettest reading on the lumber at the time of pressing."""
    observations: list[Observation] = Field(default=[], max_length=2000)
    notes: list[ProseText] = []

    _PROSE = ("notes",)
