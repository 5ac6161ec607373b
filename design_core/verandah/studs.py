"""Table 3.2.1: the dead load down a stud. The text at hand ends there."""

from design_core.messages import fault_in, msg
from design_core.model.base import InputError
from design_core.verandah import clauses
from design_core.verandah.inputs import Roof, Stud
from design_core.verandah.results import KN, METRE, Load, needed
from design_core.verandah.roof_loads import RoofLoads


def stud_dead_load(stud: Stud, field: str, roof: Roof, trusses: RoofLoads | None) -> Load:
    """`field` names the stud in an error."""
    if stud.kind == "concentrated":
        value, working = _concentrated(stud, field, roof, trusses)
    else:
        floor = 0.0 if stud.carries == "roof" else needed(stud.floor_load_width, f"{field}.floor_load_width")
        on_wall = clauses.wall_dead_load(0.0 if stud.carries == "floor" else _roof(roof, trusses), floor / METRE)
        length = _length_of_wall(stud, field, roof, trusses)
        value, working = (
            on_wall * length,
            msg("{on_wall_n_per_mm:.3f} N/mm × {length_mm:g} mm", on_wall_n_per_mm=on_wall, length_mm=length),
        )
    return Load(on="stud", name=stud.name or stud.kind, symbol="G", value=value, clause="Table 3.2.1", working=working)


def _roof(roof: Roof, trusses: RoofLoads | None) -> float:
    """In kN/m, which is N/mm."""
    if trusses:
        return trusses.dead / trusses.spacing
    return clauses.ROOF_KPA[needed(roof.roofing, "roof.roofing")] * needed(roof.load_width, "roof.load_width") / METRE


def _length_of_wall(stud: Stud, field: str, roof: Roof, trusses: RoofLoads | None) -> float:
    if stud.kind == "jamb":
        return METRE * clauses.jamb_load_width(needed(stud.opening, f"{field}.opening") / METRE)
    if stud.carries == "roof":
        above = trusses.spacing if trusses else needed(roof.spacing, "roof.spacing")
    else:
        above = needed(stud.joist_spacing, f"{field}.joist_spacing")
    return max(above, needed(stud.spacing, f"{field}.spacing"))


def _concentrated(stud: Stud, field: str, roof: Roof, trusses: RoofLoads | None) -> tuple[float, str]:
    if stud.carries == "roof_and_floor":
        raise InputError(fault_in(field, msg("Table 3.2.1 has no concentrated load from both a roof and a floor")))
    if stud.carries == "roof" and stud.area is None and trusses:
        return trusses.dead, msg("the truss's reaction")
    area = needed(stud.area, f"{field}.area")
    kpa = clauses.FLOOR_KPA if stud.carries == "floor" else clauses.ROOF_KPA[needed(roof.roofing, "roof.roofing")]
    return KN * kpa * area, msg("{load:g} kPa × {area:g} m²", load=kpa, area=area)
