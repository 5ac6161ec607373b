"""What every model shares: no NaN, no mutation, sane sizes, and outlines that enclose an area."""

import re
from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches
from itertools import pairwise
from operator import ne
from typing import Annotated, Any, ClassVar, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictStr,
    TypeAdapter,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)
from shapely import polygons

from design_core.messages import fault_in, msg

MAX_COORDINATE = 1e6
"""A kilometre, in mm: beyond it a number is in the wrong unit."""
MAX_FORCE = 1e8
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class InputError(ValueError):
    """Input that cannot be used. Its message is one line that names the cause; commands exit 2 on it."""


def nearest_name(name: str, known: Iterable[str]) -> str | None:
    """The known name of which `name` looks like a misspelling."""
    by_lower = {candidate.lower(): candidate for candidate in known}
    matches = get_close_matches(name[:60].strip().lower(), by_lower, n=1, cutoff=0.82)
    return by_lower[matches[0]] if matches else None


class Model(BaseModel):
    """Refuses a field that it does not know, so that a mistyped reading is never dropped in silence."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, extra="forbid", coerce_numbers_to_str=True)


class OpenModel(Model):
    """Passes over descriptive fields that it does not know, but refuses a misspelling of one that it lacks."""

    model_config = ConfigDict(extra="ignore")
    _DESCRIPTIVE: ClassVar[frozenset[str]] = frozenset({"note", "source"})

    @model_validator(mode="before")
    @classmethod
    def _no_misspelling(cls, data: Any) -> Any:
        if isinstance(data, dict):
            fields = cls.model_fields
            for name in [str(key) for key in data if key not in fields][:100]:
                if meant := nearest_name(name, fields.keys() - data.keys() - cls._DESCRIPTIVE):
                    raise ValueError(msg("unknown field {name!r}; did you mean {meant!r}?", name=name, meant=meant))
        return data


def require_unique(field: str, names: Iterable[str]) -> None:
    for name, times in Counter(names).items():
        if times > 1:
            raise ValueError(fault_in(field, msg("{name!r} is given twice", name=name)))


def _is_plainly_convex(points: list[tuple[float, float]]) -> bool:
    """Most outlines are, and it is quick to see: every corner turns one way, and x changes direction only twice."""
    steps = [(bx - ax, by - ay) for (ax, ay), (bx, by) in pairwise([*points, *points[:2]])]
    turns = [ax * by - ay * bx for (ax, ay), (bx, by) in pairwise(steps)]
    rightwards = [dx > 0 for dx, _ in steps[1:] if dx]
    reversals = sum(map(ne, rightwards, rightwards[1:]))
    return (min(turns) > 1 or max(turns) < -1) and reversals <= 2


def _simple(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if _is_plainly_convex(points):
        return points
    shape = polygons(points)
    if not shape.is_valid or shape.area <= 0:
        raise ValueError(msg("the outline crosses itself or encloses nothing"))
    return points


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(msg("must be a number, not true or false"))
    return value


def _printable(name: str) -> str:
    if not name.strip():
        raise ValueError(msg("must not be blank"))
    if _CONTROL_CHARACTER.search(name):
        raise ValueError(msg("must not hold control characters"))
    return name


_NUMBER = BeforeValidator(_not_a_flag)
Coordinate = Annotated[float, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE)]
Point = tuple[Coordinate, Coordinate]
Newtons = Annotated[float, Field(ge=-MAX_FORCE, le=MAX_FORCE), _NUMBER]
Force = tuple[Newtons, Newtons]
_PlainNewtons = Annotated[float, Field(ge=-MAX_FORCE, le=MAX_FORCE, strict=True, allow_inf_nan=False)]
_PLAIN_FORCES = TypeAdapter(dict[StrictStr, tuple[_PlainNewtons, _PlainNewtons]])


def _forces_quickly(data: Any, check_each: ValidatorFunctionWrapHandler) -> Any:
    """A design holds thousands, nearly always plain numbers, which need no call into Python."""
    try:
        return _PLAIN_FORCES.validate_python(data)
    except ValidationError:
        return check_each(data)


ForcesByCase = Annotated[dict[str, Force], WrapValidator(_forces_quickly)]
Outline = Annotated[list[Point], Field(min_length=3, max_length=1000), AfterValidator(_simple)]
Signed = Annotated[float, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE), _NUMBER]
Degrees = Annotated[float, Field(ge=-720, le=720), _NUMBER]
Positive = Annotated[float, Field(ge=1e-6, le=MAX_COORDINATE), _NUMBER]
NonNegative = Annotated[float, Field(ge=0, le=MAX_COORDINATE), _NUMBER]
Factor = Annotated[float, Field(ge=0.01, le=2), _NUMBER]
PlateSide = Annotated[float, Field(ge=5, le=1500), _NUMBER]
IF_GIVEN = Field(exclude_if=lambda value: value is None or value is False or value == [])
"""Marks a field that came after the first release. Left unset it is never written, so stored hashes stay the same."""
Name = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_printable)]
Text = Annotated[str, Field(max_length=4000)]
Face = Literal["front", "back"]
FACES: tuple[Face, Face] = ("front", "back")
