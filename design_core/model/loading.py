"""What a truss stands on and what it carries: the input of the analysis."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from design_core.messages import msg
from design_core.model.base import (
    IF_GIVEN,
    Force,
    Model,
    Name,
    Newtons,
    NonNegative,
    OpenModel,
    Positive,
    Signed,
    require_unique,
)
from design_core.model.prose import ProseText, Worded

Action = Literal["dead", "soil", "live", "snow", "wind", "earthquake"]
Chord = Literal["top", "bottom"]
Pressure = Annotated[float, Field(ge=0, le=100)]
SignedPressure = Annotated[float, Field(ge=-100, le=100)]
MAX_WINDS, MAX_LISTED_LOADS = 60, 5000
PRESSURES: dict[tuple[Action, Chord], str] = {
    ("dead", "top"): "top_dead_kpa",
    ("dead", "bottom"): "bottom_dead_kpa",
    ("snow", "top"): "snow_kpa",
    ("live", "top"): "top_live_kpa",
    ("live", "bottom"): "bottom_live_kpa",
}


class Bearing(OpenModel):
    x: Signed
    """The middle of the bearing surface."""
    y: Signed = 0.0
    width: Positive = 89.0
    holds: Literal["vertical", "horizontal"] = "vertical"
    reactions: dict[str, Force] = {}
    """By load case: what the bearing puts on the whole truss, all plies together."""
    uplift: Annotated[Newtons, Field(ge=0)] | None = None
    """The factored uplift that the sealed drawing prints."""


class PointLoad(Model):
    """A specified load on the whole truss, all plies together."""

    action: Action
    chord: Chord
    x: Signed
    down: Newtons = 0.0
    right: Newtons = 0.0
    wind: Name | None = None
    """The wind case that it belongs to; all of them when absent."""
    case: Annotated[Name | None, IF_GIVEN] = None
    """Snow or live loads of one `case` are another way for that action to lie, in place of all its other loads."""
    origin: Annotated[Literal["file"] | None, IF_GIVEN] = None
    """Present on a load that came with an imported design."""


class LineLoad(Model):
    """A specified load in N for each mm of plan, as from the jacks on a girder."""

    action: Action
    chord: Chord
    start: Signed
    end: Signed
    down: Annotated[float, Field(ge=-1000, le=1000)]
    wind: Name | None = None
    case: Annotated[Name | None, IF_GIVEN] = None
    square: Annotated[bool, IF_GIVEN] = False
    """It acts square to the chord, for each mm of the chord's own length, as wind does."""
    origin: Annotated[Literal["file", "file_area"] | None, IF_GIVEN] = None
    """`file_area` is an imported area load times the spacing. A pressure for its action and chord takes its place."""

    @model_validator(mode="after")
    def _runs_to_the_right(self) -> Self:
        if self.end <= self.start:
            raise ValueError(msg("end must be greater than start"))
        return self


class Wind(Model):
    """One wind case, in kPa square to each surface. Positive presses a chord down, negative lifts it."""

    name: Name
    left_kpa: SignedPressure = 0.0
    right_kpa: SignedPressure = 0.0
    """The top chord left and right of the ridge."""
    bottom_kpa: SignedPressure = 0.0
    alone: Annotated[bool, IF_GIVEN] = False
    """It acts with the permanent loads only."""


class StatedReaction(Model):
    """What a design file's own program found at one support under D + S, or D + L on a floor, for all plies."""

    x: Signed
    y: Signed = 0.0
    up: Newtons


class Loading(Worded):
    """Specified loads, before importance and load factors. Area loads act over the design's `spacing`."""

    top_dead_kpa: Pressure = 0.0
    bottom_dead_kpa: Pressure = 0.0
    """Dead loads act on the chord's own length and include the weight of the truss."""
    snow_kpa: Pressure = 0.0
    top_live_kpa: Pressure = 0.0
    bottom_live_kpa: Pressure = 0.0
    """Snow and live loads act on plan. `snow_kpa` is the load on the roof, not on the ground."""
    winds: list[Wind] = Field(default=[], max_length=MAX_WINDS)
    point_loads: list[PointLoad] = Field(default=[], max_length=MAX_LISTED_LOADS)
    line_loads: list[LineLoad] = Field(default=[], max_length=MAX_LISTED_LOADS)
    stated_reactions: Annotated[list[StatedReaction] | None, Field(max_length=1000), IF_GIVEN] = None
    """Present when the loads were imported. They are only ever compared with, never used in place of, our own."""
    imported_spacing: Annotated[Positive | None, IF_GIVEN] = None
    """The spacing that the imported area and wind loads were worked out for. At another, they are scaled."""
    _PROSE = ("unread",)
    unread: Annotated[list[ProseText], Field(max_length=100), IF_GIVEN] = []
    """The loads of the imported file that are not here."""

    use: Literal["roof", "floor"] = "roof"
    building: Literal["part9", "part4", "farm"] = "part4"
    importance: Literal["low", "normal", "high", "post_disaster"] = "normal"
    storage: bool = False
    """Storage, equipment and service areas take larger companion factors on live load."""
    sustained_live: Annotated[float, Field(ge=0, le=1)] = 0.0
    """The share of the live load that stays as long as the dead load does."""
    unbalanced_snow: tuple[Annotated[float, Field(ge=0, le=1)], Annotated[float, Field(ge=0.5, le=4)]] = (0.0, 1.0)
    """Multiples of `snow_kpa` on the windward and leeward slopes, from the building code."""
    partial_snow: Annotated[float, Field(ge=0, le=1)] = 0.0
    """Under partial loading, the share of `snow_kpa` that stays on the rest of the roof, from the building code."""
    ceiling: Literal["plaster", "other", "none"] = "plaster"
    wet_service: bool = False

    moment_splices: list[Name] = []
    """Joints designed for moment. Other splices are pinned."""
    top_restraint: NonNegative = 0.0
    bottom_restraint: NonNegative | None = None
    """Spacing of purlins or braces on a chord; 0 is sheathing. When absent, a ceiling or else the panel points."""
    web_braces: dict[Name, Annotated[int, Field(ge=0, le=4)]] = {}

    concentrated_top: Annotated[Newtons, Field(ge=0)] = 1400.0
    concentrated_bottom: Annotated[Newtons, Field(ge=0)] = 1400.0
    concentrated_overhang: Annotated[Newtons, Field(ge=0)] = 1100.0
    """AS 1720.5: Q2, Q3 and Q4. The defaults are the largest of 4.2.1.2, with no share taken by the battens."""
    alpine_snow: bool = False

    @property
    def is_as_imported(self) -> bool:
        """A file's own loads, to which nobody has added a load or a pressure."""
        typed = any(not load.origin for load in self.listed) or any(getattr(self, name) for name in PRESSURES.values())
        return self.stated_reactions is not None and not typed

    @property
    def listed(self) -> list[PointLoad | LineLoad]:
        return [*self.point_loads, *self.line_loads]

    @model_validator(mode="after")
    def _winds_are_named(self) -> Self:
        require_unique("winds", (wind.name for wind in self.winds))
        for load in self.listed:
            if load.wind is not None and load.wind not in {wind.name for wind in self.winds}:
                raise ValueError(msg("{wind!r} is not among the winds", wind=load.wind))
            if load.case is not None and load.action not in ("snow", "live"):
                raise ValueError(msg("only snow and live loads take a case"))
        return self
