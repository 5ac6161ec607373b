"""The overall length and height that a pass gives, checked as far as their intervals allow."""

from design_core.checking import unstated
from design_core.checking.drawn import Truss
from design_core.checking.ruleset import RuleSet, TrussSheet
from design_core.checking.sheet import exceeds, finding
from design_core.model import Measurement, Reading, TrussReading
from design_core.model.result import Params


def check_extents(
    truss: Truss, rules: RuleSet, reading: TrussReading, lines: list[Measurement], sheet: TrussSheet
) -> None:
    """They are too rough to pass or fail a truss. One that is surely out asks for the tape, which then stands."""
    for name, drawn in truss.design.dimensions.model_dump(exclude_none=True).items():
        seen = [extent for line in lines for extent in line.extents if extent.name == name]
        if not seen or getattr(reading.dimensions, name) is not None:
            continue
        limit = rules.dimension_limit(truss, name, drawn)
        if limit is None:
            limit = unstated.LENGTH if name == "length" else unstated.OTHER_DIMENSION
        out = [extent for extent in seen if exceeds(abs(extent.value - drawn) - extent.u, limit)]
        told = min(out or seen, key=lambda extent: extent.u)
        params: Params = {"name": name, "found": told.value, "u": told.u, "drawn": drawn, "limit": limit}
        clause, tape = rules.clauses.dimension, Reading(kind="dimension", name=name)
        sheet.findings.append(
            finding("dimension", "hold", clause, "extent_off", params, settle=tape, unit="mm")
            if out
            else finding("dimension", "note", clause, "extent", params | {"reach": limit + 2 * told.u}, unit="mm")
        )
