"""The shop drawing: `truss-design/1`."""

import json
from hashlib import sha256
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from design_core.messages import fault_in, msg
from design_core.model.base import (
    IF_GIVEN,
    Degrees,
    Factor,
    ForcesByCase,
    InputError,
    Model,
    Name,
    NonNegative,
    OpenModel,
    Outline,
    PlateSide,
    Point,
    Positive,
    Text,
    require_unique,
)
from design_core.model.loading import Bearing, Loading
from design_core.model.materials import Grip, LumberStrength, PlateType, SlotPattern, ToothCapacity
from design_core.model.prose import ProseText, Worded

__all__ = [
    "Design",
    "Dimensions",
    "DrawnPlate",
    "EdgePlate",
    "Factors",
    "Grip",
    "HoldDown",
    "Joint",
    "JointMember",
    "Limits",
    "LoadCase",
    "LumberStrength",
    "Member",
    "PlateType",
    "Sealed",
    "SlotPattern",
    "Source",
    "ToothCapacity",
]

MAX_MEMBERS = 2000


class Member(OpenModel):
    id: Name
    role: Literal["top_chord", "bottom_chord", "web", "block"]
    species: Name | None = None
    grade: Name | None = None
    thickness: Positive
    depth: Positive
    grain_deg: Degrees
    outline: Outline
    strength: LumberStrength | None = None
    tooth_group: Name | None = None
    """AS 1720.5: which of the plate's `tooth_capacity` values apply; `species` when absent."""
    finger_jointed: bool = False

    @property
    def is_chord(self) -> bool:
        return self.role in ("top_chord", "bottom_chord")


class DrawnPlate(OpenModel):
    type: Name
    width: PlateSide
    length: PlateSide
    centre: Point
    angle_deg: Degrees
    tolerance_polygon: Annotated[Outline | None, IF_GIVEN] = None
    """In truss axes: where the designer's program lets the centre of a plate with no lost teeth land."""


class JointMember(OpenModel):
    id: Name
    required_teeth: NonNegative | None = None
    required_area: NonNegative | None = None
    """mm² of effective plate on one face; it stands for `required_teeth` at the plate's tooth density."""
    required_without_contact: NonNegative | None = None
    """PD 6693-1: the teeth on one face when the members do not bear on each other."""
    forces: ForcesByCase | None = None
    printed_jsi: Annotated[Annotated[float, Field(ge=0, le=100)] | None, IF_GIVEN] = None
    shear_capacity: Positive | None = None
    splitting_capacity: Positive | None = None
    """AS 1720.5 and PD 6693-1: one ply's design capacities here, in N, in shear and in tension across the grain."""


class HoldDown(OpenModel):
    """A heel's hold-down, in the terms of the Cyclone Testing Station's Technical Report 44."""

    type: Annotated[int, Field(ge=1, le=5)]
    timber_group: Name
    bolt: Name
    """Such as "M12"; its number is the diameter."""
    high_strength: bool = False
    test_loads: list[Positive] = Field(default=[], max_length=500)
    """The plant's own failure loads, in N."""
    through_plate: bool = False
    hole_centre: Point | None = None
    """Where the bolt passes; when absent, the teeth are charged for the worst place in the top chord."""
    hole_diameter: Annotated[float, Field(ge=1, le=100)] | None = None
    overstrap: bool | None = None
    """When absent, by the type."""


class TopChordBearing(Model):
    """Which detail of TPIC's Figure E.1 or E.2 a joint is, and that detail's gaps as drawn."""

    detail: Annotated[int, Field(ge=1, le=10)]
    gap_a: NonNegative | None = None
    gap_b: NonNegative | None = None
    gap_c: NonNegative | None = None
    wall_angle_deg: Annotated[float, Field(ge=45, le=90)] = 90.0


class PlyNailing(Model):
    """How one chord's plies are nailed together, and for what."""

    chord: Literal["top_chord", "bottom_chord"]
    rows: Annotated[int, Field(ge=1, le=12)] | None = None
    spacing: Annotated[float, Field(ge=64, le=2000)] | None = None
    side_load: Annotated[float, Field(ge=0, le=500)] | None = None
    """Factored, on the outer ply, in kN/m."""
    power_driven: bool = False


class Joint(OpenModel):
    id: Name
    kind: Literal["heel", "pitch_break", "splice", "web"]
    plates: list[DrawnPlate] = Field(min_length=1, max_length=12)
    members: list[JointMember] = Field(min_length=1, max_length=24)
    area_method: Literal["net", "gross"] | None = None
    """The design's when absent (7.1.6(3))."""
    rotation_limit_deg: Annotated[float, Field(ge=0, le=90)] | None = None
    """The designer's own rotation tolerance. Only one tighter than the standard's takes effect."""
    moments: dict[str, Annotated[float, Field(ge=-1e11, le=1e11)]] | None = None
    """A splice's bending moment in one ply by load case, in N·mm; positive compresses the upper edge."""
    C_m: Annotated[float, Field(gt=0, le=1)] | None = None
    hold_down: HoldDown | None = None
    top_chord_bearing: Annotated[TopChordBearing | None, IF_GIVEN] = None
    printed_jsi: Annotated[Annotated[float, Field(ge=0, le=100)] | None, IF_GIVEN] = None
    """As the drawing prints it. Makers define it differently, so it only picks the critical joints."""

    @model_validator(mode="after")
    def _members_once(self) -> Self:
        require_unique("members", (member.id for member in self.members))
        return self


class LoadCase(OpenModel, Worded):
    limit_state: Literal["ultimate", "serviceability"]
    K_D: Factor | None = None
    action: Literal["permanent", "floor", "roof", "concentrated_roof", "wind"] | None = None
    """AS 1720.5: the row of Table 5.2.3.2 for the combination's briefest action."""
    k1: Factor | None = None
    """AS 1720.5: given outright instead of by `action`."""
    k1_timber: Factor | None = None
    """AS 1720.5: the duration factor of the timber itself, from AS 1720.1."""
    note: Text | None = None
    title: Annotated[ProseText | None, IF_GIVEN] = None
    """Its name again, where the analysis made that up, so that it can be said in another language."""

    _PROSE = ("title",)


class Factors(Model):
    K_SF: Factor = 1.0
    K_T: Factor = 1.0
    K_F: Factor = 1.0
    K_H: Factor = 1.0
    """The system factor on lumber strengths (6.4.4.5)."""
    phi_teeth: Factor | None = None
    phi_steel: Factor | None = None
    phi_timber: Factor | None = None
    """The three capacity factors of an AS 1720.5 design, from AS 1720.1."""
    gamma_M_steel: Annotated[Annotated[float, Field(ge=1, le=3)] | None, IF_GIVEN] = None
    """PD 6693-1: the partial factor on the plates' steel, from the National Annex to EN 1995-1-1."""


class Dimensions(Model):
    length: Positive | None = None
    height: Positive | None = None
    left_heel: NonNegative | None = None
    right_heel: NonNegative | None = None
    left_overhang: NonNegative | None = None
    right_overhang: NonNegative | None = None


class Limits(Model):
    """Workmanship limits that AS 1720.5 and PD 6693-1 leave to other standards. TPIC has its own, and ignores these."""

    gap: NonNegative | None = None
    embedment: NonNegative | None = None
    dimension: NonNegative | None = None
    rotation_deg: NonNegative | None = None
    defect_share: Annotated[float, Field(ge=0, le=1)] | None = None
    """The share of a member's plated area that defects may take."""
    end_distance: Annotated[float, Field(ge=0, le=100)] | None = None
    edge_distance: Annotated[float, Field(ge=0, le=100)] | None = None


class Source(OpenModel, Worded):
    """Where an imported or generated design came from."""

    format: Name
    file: Text | None = None
    software: Text | None = None
    designed_to: Text | None = None
    """The rules that its designer worked to, when they are not the `standard` that it is inspected under."""
    quality_factor: Annotated[Annotated[float, Field(gt=0, le=1)] | None, IF_GIVEN] = None
    """What the file seems to state. Only the seal's own figure is used."""
    quantity: Annotated[Annotated[int, Field(ge=1, le=100_000)] | None, IF_GIVEN] = None
    """How many trusses of this mark the job has."""
    warnings: list[ProseText] = []

    _PROSE = ("warnings",)


class Sealed(Model):
    """An engineer sealed the drawing, so its plates bound the teeth that its members need."""

    rules: Name
    """As the drawing names them."""
    quality_factor: Annotated[float, Field(ge=0.5, le=1, strict=True)] | None = None
    """The share of its drawn grip that the designer was allowed to use."""
    placement_tolerance: Annotated[float, Field(gt=0, le=25.4, strict=True)] | None = None
    """mm along and across a plate, within which an engineer has signed that every plate of the job may land."""
    quality_factor_from: Literal["file", "plant", "engineer"] | None = None
    stated_by: Name | None = None
    """Who said that the drawing is sealed."""
    file: Text | None = None
    file_sha256: Name | None = None
    drawing_number: Name | None = None
    drawing_pdf_sha256: Name | None = None


class EdgePlate(OpenModel):
    """A pair of plates on the top and bottom edges of the lumber, as at a floor truss's splice."""

    id: Annotated[Name | None, IF_GIVEN] = None
    """What a measurement line calls it as its `joint`: `front` is the top edge and `back` the bottom."""
    members: Annotated[list[Name], IF_GIVEN] = []
    type: Name
    width: Positive
    length: Positive
    centre: Point
    note: Text | None = None


class Design(OpenModel):
    format: Literal["truss-design/1"]
    job: Annotated[str, Field(max_length=200)]
    mark: Name
    standard: Name = "TPIC 2019"
    lumber: Literal["on_edge", "on_flat"]
    area_method: Literal["net", "gross"]
    note: Text | None = None
    source: Source | Text | None = Field(default=None, union_mode="left_to_right")
    forces_from: Literal["drawing", "analysis"] = "drawing"
    analysed_for: Annotated[Name | None, IF_GIVEN] = None
    """The `loading_digest` that the design had when its forces were worked out."""
    sealed: Annotated[Sealed | None, IF_GIVEN] = None
    dimensions: Dimensions = Dimensions()
    clear_span: Positive | None = None
    spacing: Positive | None = None
    plies: Annotated[int, Field(ge=1, le=12)] = 1
    girder: bool = False
    plies_loaded_evenly: Annotated[bool, IF_GIVEN] = False
    """TPIC 6.7.4.2: the girder's load reaches every ply alike, as from above and not from hangers on one side."""
    ply_nailing: Annotated[list[PlyNailing], IF_GIVEN] = Field(default=[], max_length=2)
    vibration_checked: Annotated[bool, IF_GIVEN] = False
    """TPIC 6.7.8.2: a vibration analysis permits the attic room's width."""
    floor_load: NonNegative | None = None
    """PD 6693-1: the imposed floor load that the truss carries, in kN/m²."""
    required_includes_factors: bool = False
    """PD 6693-1: the required teeth or areas already allow for 19.3 and 19.4."""
    finger_joints_tested: bool = False
    bearing_checked: bool = False
    """AS 1720.5, 5.2.3.2(h): the designer checked the bearing stress between members."""
    limits: Limits = Limits()
    factors: Factors = Factors()
    load_cases: dict[Name, LoadCase] = Field(default={}, max_length=1000)
    plate_types: dict[Name, PlateType] = Field(default={}, max_length=200)
    members: list[Member] = Field(min_length=1, max_length=MAX_MEMBERS)
    joints: list[Joint] = Field(min_length=1, max_length=2 * MAX_MEMBERS)
    bearings: list[Bearing] = Field(default=[], max_length=200)
    loading: Loading | None = None
    edge_plates: list[EdgePlate] = Field(default=[], max_length=MAX_MEMBERS)

    @model_validator(mode="after")
    def _ids_hold(self) -> Self:
        require_unique("members", (member.id for member in self.members))
        require_unique("joints", (joint.id for joint in self.joints))
        known = {member.id for member in self.members}
        for joint in self.joints:
            for member in joint.members:
                if member.id not in known:
                    raise ValueError(
                        msg(
                            "joints[{joint}].members: {member!r} is not among the design's members",
                            joint=joint.id,
                            member=member.id,
                        )
                    )
                self._cases_exist(f"joints[{joint.id}].members[{member.id}].forces", list(member.forces or {}))
            self._cases_exist(f"joints[{joint.id}].moments", list(joint.moments or {}))
        return self

    def _cases_exist(self, field: str, names: list[str]) -> None:
        for name in names:
            if name not in self.load_cases:
                raise ValueError(fault_in(field, msg("{name!r} is not among the design's load_cases", name=name)))

    def loading_digest(self) -> str:
        """Changes with whatever a person may edit that changes the forces: loads, spacing, plies and supports."""
        loading = self.loading.model_dump(mode="json", exclude_defaults=True) if self.loading else None
        supports = [(float(bearing.x), float(bearing.y), bearing.holds) for bearing in self.bearings]
        stated = [loading, self.spacing and float(self.spacing), self.plies, supports]
        return sha256(json.dumps(stated, sort_keys=True).encode()).hexdigest()[:16]

    def member(self, member_id: str) -> Member:
        for member in self.members:
            if member.id == member_id:
                return member
        raise InputError(msg("{mark} has no member {member_id!r}", mark=self.mark, member_id=member_id))

    def joint(self, joint_id: str) -> Joint:
        for joint in self.joints:
            if joint.id == joint_id:
                return joint
        raise InputError(msg("{mark} has no joint {joint_id!r}", mark=self.mark, joint_id=joint_id))

    def plate_type(self, name: str) -> PlateType:
        """What is known of a plate type, which may be nothing."""
        return self.plate_types.get(name) or PlateType()
