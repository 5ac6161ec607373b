"""What was found on one face of a pressed joint, by the camera or by hand."""

from typing import Literal

from design_core.model.base import Face, Model, Name, NonNegative, Outline, Point, Positive
from design_core.model.design import Dimensions

Row = tuple[float, float, float]


class Slot(Model):
    at: Point
    flattened: bool = False
    hidden: bool = False
    """Covered, burnt out by glare or unreadable: its teeth may or may not be sound."""


class PressedPlate(Model):
    present: bool = True
    width: Positive | None = None
    length: Positive | None = None
    dx: float | None = None
    dy: float | None = None
    rotation_deg: float | None = None
    u_position: NonNegative | None = None
    u_rotation_deg: NonNegative | None = None
    slots: list[Slot] | None = None


class Gap(Model):
    members: tuple[Name, Name]
    width: NonNegative
    u: NonNegative | None = None
    mean: NonNegative | None = None
    """The opening averaged along the interface."""


class Defect(Model):
    member: Name
    kind: Name
    outline: Outline


class BuiltMember(Model):
    """A member where the camera found it, its end cut back to any gap. It holds near this joint only."""

    id: Name
    outline: Outline


class View(Model):
    """Where the joint lies in one upright photo, so that an overlay can be drawn from a stored record."""

    size_px: tuple[int, int]
    image_from_truss: tuple[Row, Row, Row]
    """Homography from truss millimetres to pixels, on the plane of the first plate's face."""


class Measurement(Model):
    joint: Name
    face: Face
    status: Literal["measured", "retake"] = "measured"
    reason: str | None = None
    reason_code: str | None = None
    """Why a retake is needed, for programs and translations; see `vision.retake.RetakeCode`."""
    plates: list[PressedPlate] = []
    gaps: list[Gap] = []
    defects: list[Defect] = []
    members: list[BuiltMember] = []
    embedment: dict[str, NonNegative] = {}
    u_embedment: dict[str, NonNegative] = {}
    effective_teeth: dict[str, NonNegative] = {}
    counted_teeth: dict[str, NonNegative] = {}
    replated: list[Name] = []
    views: list[View | None] = []
    """One for each photo, in their order; null for a photo that was of no use. Only the camera gives these."""
    notes: list[str] = []


class TrussReading(Model):
    """Readings of the whole truss, taken by hand."""

    dimensions: Dimensions = Dimensions()
