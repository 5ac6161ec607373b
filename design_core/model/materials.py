"""What a design says of its plates and lumber. Strengths come from evaluation reports, never from this program."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from design_core.messages import msg
from design_core.model.base import IF_GIVEN, Factor, Model, Name, OpenModel, PlateSide, Positive, Signed, Text

Pitch = Annotated[float, Field(ge=3, le=200)]
GripValue = Annotated[float, Field(ge=0.01, le=50)]


class SlotPattern(OpenModel):
    length: Positive
    width: Positive
    pitch_along: Pitch
    pitch_across: Pitch
    row_offsets: list[Signed | None] = Field(default=[0.0], min_length=1, max_length=64)
    """Each row's shift along the plate, repeating; None is a row left unpunched."""

    @model_validator(mode="after")
    def _slots_do_not_overlap(self) -> Self:
        if self.length > self.pitch_along:
            raise ValueError(msg("a slot's length is more than pitch_along"))
        if not self.punched_share:
            raise ValueError(msg("row_offsets: every row is unpunched"))
        return self

    @property
    def punched_share(self) -> float:
        return sum(offset is not None for offset in self.row_offsets) / len(self.row_offsets)

    @property
    def area_per_tooth(self) -> float:
        """mm² of plate for each tooth, at two teeth to a slot."""
        return self.pitch_along * self.pitch_across / (2 * self.punched_share)


class Grip(OpenModel):
    """TPIC 2019, 7.2.2 and 7.2.5: MPa for one plate. q is across the grain, prime is across the slots."""

    p_u: GripValue
    q_u: GripValue
    p_u_prime: GripValue
    q_u_prime: GripValue
    p_s: GripValue | None = None
    q_s: GripValue | None = None
    p_s_prime: GripValue | None = None
    q_s_prime: GripValue | None = None


class ToothCapacity(OpenModel):
    """AS 1720.5: the supplier's load in N for one tooth. q is across the grain, prime is across the slots."""

    p: Positive
    q: Positive
    p_prime: Positive
    q_prime: Positive


class PlateType(OpenModel):
    note: Text | None = None
    illustrative: bool = False
    """The strengths are examples, not a maker's. A `note` that says "illustrative" means the same."""
    maker: Name | None = None
    thickness: Positive | None = None
    tooth_length: Positive | None = None
    steel: Name | None = None
    yield_strength: Positive | None = None
    tensile_strength: Positive | None = None
    """With `yield_strength`, in MPa, for a `steel` that TPIC's Table 4.2.1 does not list."""
    slots: SlotPattern | None = None
    teeth_per_square_inch: Annotated[Annotated[float, Field(ge=1, le=30)] | None, IF_GIVEN] = None
    """The maker's figure. It sets the nominal grid where `slots` are not known."""
    grip: dict[str, Grip] = {}
    tooth_capacity: dict[str, ToothCapacity] = {}
    """By tooth group."""
    tension: dict[Annotated[float, Field(ge=0, le=180)], Positive] = {}
    shear: dict[Annotated[float, Field(ge=0, le=180)], Positive] = {}
    sizes: list[tuple[PlateSide, PlateSide]] = Field(default=[], max_length=500)

    @model_validator(mode="after")
    def _yields_before_it_breaks(self) -> Self:
        if self.yield_strength and self.tensile_strength and self.yield_strength > self.tensile_strength:
            raise ValueError(msg("yield_strength is more than tensile_strength"))
        return self

    @property
    def is_illustrative(self) -> bool:
        return self.illustrative or "illustrative" in (self.note or "").lower()


class LumberStrength(Model):
    """Specified (TPIC) or characteristic (AS) strengths in MPa, with the size factors of this member."""

    f_b: Positive | None = None
    f_v: Positive | None = None
    f_c: Positive | None = None
    f_cp: Positive | None = None
    f_t: Positive | None = None
    E: Positive | None = None
    E_05: Positive | None = None
    K_Zb: Factor = 1.0
    K_Zv: Factor = 1.0
    K_Zt: Factor = 1.0
    K_Zc: Factor = 1.0
    K_Zcp: Factor = 1.0
    composite: bool = False
    illustrative: bool = False
