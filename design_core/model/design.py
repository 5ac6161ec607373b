"""The shop drawing: `truss-design/1`."""

from typing import Literal

from pydantic import Field

from design_core.model.base import Model, Name, NonNegative, Outline, Point, Positive


class SlotPattern(Model):
    length: Positive
    width: Positive
    pitch_along: Positive
    pitch_across: Positive
    row_offsets: list[float] = Field(default=[0.0], min_length=1)


class Grip(Model):
    p_u: Positive
    q_u: Positive
    p_u_prime: Positive
    q_u_prime: Positive
    p_s: Positive | None = None
    q_s: Positive | None = None
    p_s_prime: Positive | None = None
    q_s_prime: Positive | None = None


class PlateType(Model):
    note: str | None = None
    thickness: Positive | None = None
    tooth_length: Positive | None = None
    steel: str | None = None
    slots: SlotPattern | None = None
    grip: dict[str, Grip] = {}
    tension: dict[float, Positive] = {}
    shear: dict[float, Positive] = {}
    sizes: list[tuple[Positive, Positive]] = []


class Member(Model):
    id: Name
    role: Literal["top_chord", "bottom_chord", "web", "block"]
    species: str | None = None
    grade: str | None = None
    thickness: Positive
    depth: Positive
    grain_deg: float
    outline: Outline


class DrawnPlate(Model):
    type: Name
    width: Positive
    length: Positive
    centre: Point
    angle_deg: float


class JointMember(Model):
    id: Name
    required_teeth: NonNegative | None = None
    forces: dict[str, Point] | None = None


class Joint(Model):
    id: Name
    kind: Literal["heel", "pitch_break", "splice", "web"]
    plates: list[DrawnPlate] = Field(min_length=1)
    members: list[JointMember] = Field(min_length=1)


class LoadCase(Model):
    limit_state: Literal["ultimate", "serviceability"]
    K_D: Positive | None = None


class Factors(Model):
    K_SF: Positive = 1.0
    K_T: Positive = 1.0
    K_F: Positive = 1.0


class Dimensions(Model):
    length: Positive | None = None
    height: Positive | None = None
    left_heel: NonNegative | None = None
    right_heel: NonNegative | None = None
    left_overhang: NonNegative | None = None
    right_overhang: NonNegative | None = None


class Design(Model):
    format: Literal["truss-design/1"]
    job: str
    mark: Name
    standard: str = "TPIC 2019"
    lumber: Literal["on_edge", "on_flat"]
    area_method: Literal["net", "gross"]
    dimensions: Dimensions = Dimensions()
    clear_span: Positive | None = None
    factors: Factors = Factors()
    load_cases: dict[str, LoadCase] = {}
    plate_types: dict[str, PlateType] = {}
    members: list[Member] = Field(min_length=1)
    joints: list[Joint] = Field(min_length=1)

    def member(self, member_id: str) -> Member:
        return next(member for member in self.members if member.id == member_id)

    def joint(self, joint_id: str) -> Joint:
        return next(joint for joint in self.joints if joint.id == joint_id)
