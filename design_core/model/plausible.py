"""Values that no truss has. They come of a wrong unit or a slipped key, and most make a joint look safer than it is.

This is for designs on their way in. A stored design is never put through it, so it opens whatever these limits become.
"""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

from design_core.messages import fault_in, msg
from design_core.model.base import InputError
from design_core.model.design import Design
from design_core.model.loading import LineLoad, Loading, PointLoad
from design_core.model.materials import PlateType

MAX_JOINTS, MAX_CORNERS = 1000, 200
STRONGEST_STEEL = 800.0
"""MPa"""


class Range(NamedTuple):
    least: float
    most: float
    unit: str = ""


Ranges = Mapping[str, Range]


def _each(names: str, least: float, most: float, unit: str = "") -> dict[str, Range]:
    return dict.fromkeys(names.split(","), Range(least, most, unit))


SPACING = Range(150, 6000, "mm")
FACTORS = _each("K_SF,K_T,K_F,phi_teeth,phi_steel,phi_timber", 0.1, 1) | _each("K_H", 0.5, 1.1)
DURATIONS = _each("K_D,k1,k1_timber", 0.1, 1.15)
LIMITS = (
    _each("gap", 0, 10, "mm")
    | _each("embedment", 0, 5, "mm")
    | _each("dimension", 0, 100, "mm")
    | _each("rotation_deg", 0, 45)
)
SECTION = _each("thickness", 10, 320, "mm") | _each("depth", 10, 1500, "mm")
LUMBER = (
    _each("f_b,f_c,f_t", 0.5, 100, "MPa")
    | _each("f_v", 0.2, 10, "MPa")
    | _each("f_cp", 0.5, 30, "MPa")
    | _each("E,E_05", 1500, 30_000, "MPa")
    | _each("K_Zb,K_Zv,K_Zt,K_Zc,K_Zcp", 0.1, 1.7)
)
PLATE = (
    _each("thickness", 0.4, 3.5, "mm")
    | _each("tooth_length", 3, 30, "mm")
    | _each("teeth_per_square_inch", 1.5, 26)
    | _each("yield_strength,tensile_strength", 100, STRONGEST_STEEL, "MPa")
)
SLOTS = _each("area_per_tooth", 25, 430, "mm²")
GRIP = _each("p_u,q_u,p_u_prime,q_u_prime,p_s,q_s,p_s_prime,q_s_prime", 0.01, 6, "MPa")
TOOTH = _each("p,q,p_prime,q_prime", 5, 1000, "N")
CAPACITIES = _each("shear_capacity,splitting_capacity", 100, 500_000, "N")
LOADING = (
    _each("top_dead_kpa,bottom_dead_kpa", 0.02, 8, "kPa")
    | _each("snow_kpa", 0.05, 19, "kPa")
    | _each("top_live_kpa,bottom_live_kpa", 0.05, 19, "kPa")
    | _each("top_restraint,bottom_restraint", 100, 30_000, "mm")
    | _each("concentrated_top,concentrated_bottom,concentrated_overhang", 100, 50_000, "N")
)
WIND = _each("left_kpa,right_kpa,bottom_kpa", 0.01, 15, "kPa")
POINT = _each("down,right", 50, 1e6, "N") | _each("x", 20, 1e5, "mm")
LINE = _each("down", 0.01, 500, "N/mm")
BEARING = _each("width", 5, 1e5, "mm") | _each("uplift", 20, 1e6, "N")
LARGEST_FORCE, LARGEST_MOMENT, TEST_LOAD = Range(100, 1e7, "N"), Range(100, 1e9, "N·mm"), Range(500, 1e6, "N")


def refuse_implausible(design: Design) -> None:
    """Raises an InputError that names the field, its value and the range. Zero, where a field takes it, means none."""
    _refuse_crowds(design)
    _value("spacing", design.spacing, SPACING)
    _fields("factors", design.factors, FACTORS)
    _fields("limits", design.limits, LIMITS)
    _refuse_short_spans(design)
    for name, case in design.load_cases.items():
        _fields(f"load_cases[{name}]", case, DURATIONS)
    for name, plate_type in design.plate_types.items():
        refuse_implausible_plate(name, plate_type)
    for member in design.members:
        if member.role != "block":
            _fields(f"members[{member.id}]", member, SECTION)
        _fields(f"members[{member.id}].strength", member.strength, LUMBER)
    for k, bearing in enumerate(design.bearings):
        _fields(f"bearings[{k}]", bearing, BEARING)
    for joint in design.joints:
        for entry in joint.members:
            _fields(f"joints[{joint.id}].members[{entry.id}]", entry, CAPACITIES)
        for load in joint.hold_down.test_loads if joint.hold_down else []:
            _value(f"joints[{joint.id}].hold_down.test_loads", load, TEST_LOAD)
    if design.forces_from == "drawing":
        forces = (force for j in design.joints for entry in j.members for force in (entry.forces or {}).values())
        _value("forces", _largest(part for force in forces for part in force), LARGEST_FORCE)
        _value("moments", _largest(m for j in design.joints for m in (j.moments or {}).values()), LARGEST_MOMENT)
    if design.loading:
        _refuse_loads(design.loading)


def refuse_implausible_plate(name: str, plate_type: PlateType) -> None:
    where = f"plate_types[{name}]"
    _fields(where, plate_type, PLATE)
    _fields(f"{where}.slots", plate_type.slots, SLOTS)
    for species, grip in plate_type.grip.items():
        _fields(f"{where}.grip[{species}]", grip, GRIP)
    for group, capacity in plate_type.tooth_capacity.items():
        _fields(f"{where}.tooth_capacity[{group}]", capacity, TOOTH)
    # No punched plate is stronger than the sheet that it was punched from.
    sheet = Range(5, round((plate_type.thickness or 1.25) * STRONGEST_STEEL), "N/mm")
    for field, by_angle in (("tension", plate_type.tension), ("shear", plate_type.shear)):
        for angle, strength in by_angle.items():
            _value(f"{where}.{field}[{angle:g}]", strength, sheet)


def _refuse_crowds(design: Design) -> None:
    if len(design.joints) > MAX_JOINTS:
        raise InputError(
            msg("the truss has {count:,} joints; the limit is {limit:,}", count=len(design.joints), limit=MAX_JOINTS)
        )
    for member in design.members:
        if len(member.outline) > MAX_CORNERS:
            raise InputError(
                fault_in(
                    member.id,
                    msg(
                        "its outline has {count:,} corners; the limit is {limit}",
                        count=len(member.outline),
                        limit=MAX_CORNERS,
                    ),
                )
            )


def _refuse_short_spans(design: Design) -> None:
    """A span in metres or inches would slip under the rules for long spans."""
    body = [member for member in design.members if member.role != "top_chord"] or design.members
    xs = [x for member in body for x, _ in member.outline]
    drawn = max(xs) - min(xs)
    _value("dimensions.length", design.dimensions.length, Range(round(drawn / 10), 1e5, "mm"))
    supports = sorted((bearing for bearing in design.bearings if bearing.holds == "vertical"), key=lambda b: b.x)
    gaps = [b.x - a.x - (a.width + b.width) / 2 for a, b in pairwise(supports)]
    least = max(*gaps, 0) / 10 if gaps else drawn / 20
    _value("clear_span", design.clear_span, Range(round(least), 1e5, "mm"))


def _refuse_loads(loading: Loading) -> None:
    _fields("loading", loading, LOADING)
    for wind in loading.winds:
        _fields(f"loading.winds[{wind.name}]", wind, WIND)
    listed: tuple[tuple[str, Iterable[PointLoad | LineLoad], Ranges], ...] = (
        ("point_loads", loading.point_loads, POINT),
        ("line_loads", loading.line_loads, LINE),
    )
    for field, loads, ranges in listed:
        net = dict.fromkeys(("dead", "soil", "live", "snow"), 0.0)
        for k, load in enumerate(loads):
            if load.origin is None:
                _fields(f"loading.{field}[{k}]", load, ranges)
                if load.action in net:
                    net[load.action] += load.down
        if min(net.values()) < 0:
            raise InputError(
                msg("loading.{field}: these gravity loads add up to a lift; down is positive", field=field)
            )


def _largest(values: Iterable[float]) -> float:
    return max(map(abs, values), default=0.0)


def _fields(where: str, model: object, ranges: Ranges) -> None:
    for name, allowed in ranges.items() if model is not None else ():
        _value(f"{where}.{name}", getattr(model, name), allowed)


def _value(where: str, value: float | None, allowed: Range) -> None:
    if value and not allowed.least <= abs(value) <= allowed.most:
        found, bounds = (
            f"{value:g} {allowed.unit}".strip(),
            f"{allowed.least:g}–{allowed.most:.10g} {allowed.unit}".strip(),
        )
        raise InputError(
            fault_in(
                where,
                msg("no truss has {found} here; the range is {bounds}. Is the unit right?", found=found, bounds=bounds),
            )
        )
