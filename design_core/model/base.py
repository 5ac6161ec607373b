"""What every model shares: no NaN, no mutation, and outlines that enclose an area."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field
from shapely import Polygon


class InputError(ValueError):
    """Input that cannot be used. Its message is one line that names the cause; commands exit 2 on it."""


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, extra="forbid")


def _simple(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    shape = Polygon(points)
    if not shape.is_valid or shape.area <= 0:
        raise ValueError("the outline crosses itself or encloses nothing")
    return points


Point = tuple[float, float]
Outline = Annotated[list[Point], Field(min_length=3), AfterValidator(_simple)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Name = Annotated[str, Field(min_length=1)]
Face = Literal["front", "back"]
FACES: tuple[Face, Face] = ("front", "back")
