"""What the engineer gives: lengths in mm, areas in m², pressures in kPa and strengths in MPa.

Whatever the text takes from elsewhere, or shows only in a figure, is asked for here and has no default.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from design_core.messages import msg
from design_core.model.base import Factor, Model, Name
from design_core.verandah.clauses import Roofing

Span = Annotated[float, Field(ge=300, le=12_000)]
Spacing = Annotated[float, Field(ge=200, le=3000)]
LoadWidth = Annotated[float, Field(ge=100, le=20_000)]
Side = Annotated[float, Field(ge=15, le=1000)]
Area = Annotated[float, Field(ge=0, le=500)]
Strength = Annotated[float, Field(ge=0.1, le=200)]
Reduction = Annotated[float, Field(ge=0.01, le=1)]
Gust = Annotated[float, Field(ge=0.05, le=20)]


class Roof(Model):
    """With trusses, only `roofing` is read from here."""

    roofing: Roofing | None = None
    mass: Annotated[float, Field(ge=1, le=300)] | None = None
    """RM, in kg/m²."""
    load_width: LoadWidth | None = None
    spacing: Spacing | None = None


class Gusts(Model):
    """q_u and q_s of the wind classification, from the code's Table B2."""

    ultimate: Gust
    serviceability: Gust

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.serviceability > self.ultimate:
            raise ValueError(msg("the gust for serviceability cannot exceed the ultimate one"))
        return self


class Timber(Model):
    """The factors are those of AS 1720.1."""

    breadth: Side
    depth: Side
    seasoned: bool
    phi: Reduction
    k4: Factor = 1.0
    k6: Reduction = 1.0


class LoadFactors(Model):
    """Of Table 2.12.2."""

    dead: Annotated[float, Field(ge=1, le=2)]
    live: Annotated[float, Field(ge=1, le=2)]
    dead_against_uplift: Annotated[float, Field(ge=0, le=1)]


class Beam(Timber):
    """`breadth` is that of all laminations together."""

    span: Span
    continuous: bool = False
    """Over two equal spans."""
    first_rafter: Annotated[float, Field(ge=0, le=3000)] | None = None
    """From the end support. When absent, the rafters stand wherever they do most harm."""
    laminations: Annotated[int, Field(ge=1, le=6)] = 1
    density: Annotated[float, Field(ge=200, le=1500)]
    E: Annotated[float, Field(ge=1000, le=40_000)]
    f_b: Strength
    f_s: Strength
    k9: Annotated[float, Field(ge=1, le=1.5)] = 1.0
    k12_top: Reduction
    k12_bottom: Reduction
    """For stability with that edge in compression."""
    load_factors: LoadFactors

    @model_validator(mode="after")
    def _shares_only_with_another(self) -> Self:
        if self.k9 > 1 and self.laminations == 1:
            raise ValueError(msg("k9 exceeds 1 only for a beam of several laminations"))
        return self


class Post(Timber):
    height: Span
    roof_area: Area | None = None
    """When absent, the post is an inner one under the beam."""
    floor_area: Area = 0.0
    f_c: Strength
    f_t: Strength
    k12: Reduction


class Stud(Model):
    name: Name | None = None
    kind: Literal["common", "jamb", "concentrated"]
    carries: Literal["roof", "roof_and_floor", "floor"] = "roof"
    spacing: Spacing | None = None
    joist_spacing: Spacing | None = None
    opening: Span | None = None
    floor_load_width: LoadWidth | None = None
    area: Area | None = None
    """Of the roof or floor on a stud under a concentrated load. When absent, it carries one truss."""


class Verandah(Model):
    roof: Roof = Roof()
    gusts: Gusts | None = None
    beam: Beam | None = None
    post: Post | None = None
    studs: list[Stud] = Field(default=[], max_length=50)

    @model_validator(mode="after")
    def _has_a_member(self) -> Self:
        if not (self.beam or self.post or self.studs):
            raise ValueError(msg("give a beam, a post or studs"))
        return self
