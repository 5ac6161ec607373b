"""What pydantic finds wrong with a field, and the field's name, as messages."""

from collections.abc import Mapping, Sequence
from typing import Any

from design_core.messages import N_, counted, msg, one_of

_BOUNDS = {
    "greater_than": N_("should be greater than {limit}"),
    "greater_than_equal": N_("should be greater than or equal to {limit}"),
    "less_than": N_("should be less than {limit}"),
    "less_than_equal": N_("should be less than or equal to {limit}"),
}
_BY_TYPE = {
    "missing": N_("is missing"),
    "extra_forbidden": N_("unknown field"),
    "finite_number": N_("should be a finite number"),
    "float": N_("should be a valid number"),
    "int": N_("should be a valid integer"),
    "string": N_("should be a valid string"),
    "bool": N_("should be a valid boolean"),
    "list": N_("should be a valid list"),
    "tuple": N_("should be a valid list"),
    "dict": N_("should be a valid dictionary"),
    "model": N_("should be a valid dictionary"),
    "date": N_("should be a valid date in the format YYYY-MM-DD"),
    "json": N_("not valid JSON"),
    "string_too_long": N_("should have at most {max_length} characters"),
    "string_pattern_mismatch": N_("should match pattern {pattern!r}"),
}
"""By pydantic's type of error, or by that type's first word."""

_LENGTH_FIELDS = (
    N_("layout.span"),
    N_("layout.depth"),
    N_("layout.overhang"),
    N_("layout.spacing"),
    N_("layout.top_chord"),
    N_("layout.bottom_chord"),
    N_("layout.web"),
    N_("spacing"),
    N_("dimensions.length"),
    N_("dimensions.height"),
    N_("dimensions.left_heel"),
    N_("dimensions.right_heel"),
    N_("dimensions.left_overhang"),
    N_("dimensions.right_overhang"),
    N_("embedment.{key}"),
    N_("gaps[{key}].width"),
    N_("gaps[{key}].mean"),
    N_("plates[{key}].dx"),
    N_("plates[{key}].dy"),
    N_("plates[{key}].width"),
    N_("plates[{key}].length"),
    N_("limits.gap"),
    N_("limits.embedment"),
    N_("limits.dimension"),
    N_("limits.end_distance"),
    N_("limits.edge_distance"),
)
_OTHER_FIELDS = (
    N_("layout"),
    N_("layout.pitch"),
    N_("layout.mark"),
    N_("layout.job"),
    N_("layout.species"),
    N_("layout.grade"),
    N_("loading.top_dead_kpa"),
    N_("loading.bottom_dead_kpa"),
    N_("loading.top_live_kpa"),
    N_("loading.snow_kpa"),
    N_("limits.rotation_deg"),
    N_("limits.defect_share"),
    N_("plates[{key}].rotation_deg"),
    N_("moisture_percent"),
    N_("counted_teeth.{key}"),
    N_("time_zone"),
    N_("quota"),
    N_("shifts"),
    N_("shifts[{key}].name"),
    N_("shifts[{key}].start"),
    N_("shifts[{key}].end"),
    N_("stations"),
    N_("stations[{key}].name"),
    N_("stations[{key}].quota"),
)
"""Those that people fill in on a page. In other languages they have names; any other field keeps its path."""


def field_named(path: str, location: Sequence[int | str]) -> tuple[str, str]:
    """With the ending for its unit, where that is known."""
    key = location[1] if location[1:] else None
    for template in (*_LENGTH_FIELDS, *_OTHER_FIELDS):
        if template.format(key=key) == path:
            unit = "_mm" if template in _LENGTH_FIELDS else "_kpa" if path.endswith("_kpa") else ""
            return msg(template, key=key), unit
    return path, ""


def figure(value: object, unit: str) -> str:
    return msg(f"{{value{unit}}}", **{f"value{unit}": value})


def what_is_wrong(problem: Mapping[str, Any], unit: str = "") -> str:
    """One of a ValidationError's `errors()`. It never quotes the value, which may be a password."""
    kind, context = problem["type"], problem.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind in _BOUNDS:
        (limit,) = context.values()
        if isinstance(limit, float):
            limit = int(limit) if limit.is_integer() else msg("{limit:f}", limit=limit) if limit == 1e-6 else limit
        return msg(_BOUNDS[kind], limit=figure(limit, unit))
    if kind in ("literal_error", "enum"):
        return msg("should be {choices}", choices=one_of(context["expected"].split(" or ")))
    if kind in ("too_short", "string_too_short") and not problem["input"]:
        return msg("must not be empty")
    if kind == "string_too_short":
        return msg("should have at least {min_length} characters", **context)
    if kind == "too_short":
        return counted("should have at least {count} item", "should have at least {count} items", context["min_length"])
    if kind == "too_long":
        return counted("should have at most {count} item", "should have at most {count} items", context["max_length"])
    known = _BY_TYPE.get(kind) or _BY_TYPE.get(kind.partition("_")[0])
    return msg(known, **context) if known else str(problem["msg"]).replace("Input should", "should")
