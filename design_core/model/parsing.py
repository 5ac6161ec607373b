"""Decoded JSON to models. Whatever is wrong comes out as one line that names the field."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from design_core.messages import fault_in, msg
from design_core.model.base import InputError, nearest_name
from design_core.model.design import Design
from design_core.model.measurement import Measurement, TrussReading
from design_core.model.problems import field_named, figure, what_is_wrong

M = TypeVar("M", bound=BaseModel)


def parse_model(model: type[M], data: object, what: str = "") -> M:
    """Validates `data`; `what` opens the error line."""
    if not isinstance(data, Mapping):
        raise InputError(fault_in(what, msg("expected an object with named fields")))
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InputError(fault_in(what, describe(error, model, data))) from None


def parse_design(data: object) -> Design:
    return parse_model(Design, data, msg("design"))


def parse_line(data: object, what: str = "") -> Measurement | TrussReading:
    """One line of a measurement file: a joint's face, or the truss as a whole."""
    if isinstance(data, Mapping):
        if not data:
            raise InputError(msg("{line} holds no reading", line=what or msg("the line")))
        if not {"joint", "face"} & data.keys() and TrussReading.model_fields.keys() & data.keys():
            return parse_model(TrussReading, data, what)
    return parse_model(Measurement, data, what)


def parse_readings(lines: Iterable[object]) -> tuple[list[Measurement], list[TrussReading]]:
    parsed = [parse_line(line, msg("line {number}", number=number)) for number, line in enumerate(lines, 1)]
    return [p for p in parsed if isinstance(p, Measurement)], [p for p in parsed if isinstance(p, TrussReading)]


def describe(error: ValidationError, model: type[BaseModel], data: object) -> str:
    problems = error.errors(include_url=False)
    # A misspelt field also shows as a missing one, and the misspelling is the more useful to hear of.
    problem = next((p for p in problems if p["type"] == "extra_forbidden"), problems[0])
    field, unit = field_named(_path(problem["loc"], data), problem["loc"])
    text, found = what_is_wrong(problem, unit), problem["input"]
    if problem["type"] == "extra_forbidden":
        if meant := nearest_name(str(problem["loc"][-1]), _field_names(model)):
            text = msg("unknown field; did you mean {meant!r}?", meant=meant)
    elif isinstance(found, float):
        text = msg("{problem} (found {found})", problem=text, found=figure(found, unit))
    elif isinstance(found, str):
        text = msg("{problem} (found {found!r:.40})", problem=text, found=found)
    line = fault_in(field, text)
    if line.isprintable() and len(line) <= 400:
        return line
    return "".join(letter if letter.isprintable() else "?" for letter in line)[:400]


def _path(location: tuple[int | str, ...], data: Any) -> str:
    """Names list items by their id where they have one: joints[J3].plates[0].width."""
    path = ""
    for step in location:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            data = None
        if isinstance(step, int):
            path += f"[{data.get('id', step) if isinstance(data, Mapping) else step!s:.60}]"
        else:
            path += f".{step:.60}"
    return path.removeprefix(".")


def _field_names(model: type[BaseModel]) -> set[str]:
    schema = model.model_json_schema()
    return {name for part in (schema, *schema.get("$defs", {}).values()) for name in part.get("properties", {})}
