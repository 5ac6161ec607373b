"""Statics that the standards have in common. Forces are rows of [x, y] in newtons, angles are in degrees."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import TypeVar

import numpy as np
import shapely
from numpy.typing import ArrayLike

from design_core.caching import cached_property
from design_core.checking.drawn import DrawnJoint, Loads, Part
from design_core.checking.sheet import Check, Sheet, Working, row, stress_index
from design_core.checking.teeth import PlatedFace
from design_core.geometry.plates import Floats
from design_core.messages import msg
from design_core.model import Bearing, Design, Face, Member
from design_core.model.result import Severity

T = TypeVar("T")
SEATED = 3.0
"""mm from a bearing's surface within which a member stands on it."""
HEEL_REACH = 1000.0
"""mm from a joint's plate within which a bearing is that joint's."""


def acute(angle_deg: Floats | float) -> Floats:
    """The angle between two lines, from 0 to 90."""
    return np.asarray(abs(angle_deg - 180.0 * np.rint(angle_deg / 180.0)))


def acute_one(angle_deg: float) -> float:
    """`acute` for a single angle, where plain floats beat arrays."""
    return abs(angle_deg - 180.0 * round(angle_deg / 180.0))


def hankinson(parallel: Floats | float, perpendicular: Floats | float, angle_deg: Floats) -> Floats:
    sine_squared = np.sin(np.radians(angle_deg)) ** 2
    return np.asarray(parallel * perpendicular / (parallel * sine_squared + perpendicular * (1 - sine_squared)))


def by_name(table: Mapping[str, T], name: str | None) -> T | None:
    """Looks a species up however it is punctuated: "SPF" finds "S-P-F"."""
    if name is None or name in table:
        return table.get(name or "")
    return next((value for key, value in table.items() if plain(key) == plain(name)), None)


def plain(name: str) -> str:
    return "".join(filter(str.isalnum, name)).lower()


def heel_angle_deg(drawn: DrawnJoint) -> float:
    """Between top and bottom chord; the steepest where there is a choice, and square where a chord is missing."""
    tops, bottoms = (
        [p.member.grain_deg for p in drawn.chords if p.member.role == r] for r in ("top_chord", "bottom_chord")
    )
    return max((acute_one(top - bottom) for top in tops for bottom in bottoms), default=90.0)


def bearing_under(drawn: DrawnJoint) -> Bearing | None:
    x = drawn.joint.plates[0].centre[0]
    near = [b for b in drawn.design.bearings if b.holds == "vertical" and abs(b.x - x) < HEEL_REACH]
    return min(near, key=lambda bearing: abs(bearing.x - x), default=None)


def rests_on(member: Member, bearing: Bearing) -> bool:
    left, right = bearing.x - bearing.width / 2, bearing.x + bearing.width / 2
    xs, ys = zip(*member.outline, strict=True)
    if min(xs) >= right - 1 or max(xs) <= left + 1 or not min(ys) - SEATED <= bearing.y < max(ys) - SEATED:
        return False
    seat = shapely.linestrings([(left, bearing.y), (right, bearing.y)])
    return bool(shapely.dwithin(shapely.polygons(member.outline), seat, SEATED))


def inside_face(bearing: Bearing, chord: Part) -> float:
    """Of the bearing under a chord's end."""
    return bearing.x + float(np.copysign(bearing.width / 2, chord.along[0]))


def ultimate_reactions(design: Design, bearing: Bearing) -> tuple[list[str], Floats]:
    """Upward, on one ply, by case."""
    cases = [n for n in bearing.reactions if n in design.load_cases and design.load_cases[n].limit_state == "ultimate"]
    return cases, np.array([bearing.reactions[name][1] for name in cases]) / design.plies


def depth_at(member: Member, x: float) -> float:
    """The plumb height of what is left of a member there."""
    return float((shapely.polygons(member.outline) & shapely.LineString([(x, -1e6), (x, 1e6)])).length)


@dataclass(frozen=True)
class Demand:
    """What the plates must carry: a row for each load case and each interface that the member may bear on."""

    cases: list[str]
    forces: Floats

    @cached_property
    def size(self) -> Floats:
        return np.asarray(np.hypot(self.forces[:, 0], self.forces[:, 1]))

    @cached_property
    def direction_deg(self) -> Floats:
        return np.asarray(np.degrees(np.arctan2(self.forces[:, 1], self.forces[:, 0])))


class Columns:
    """Demands side by side, a column for each of their rows, so that a formula runs once for a whole joint."""

    def __init__(self, demands: list[Demand]) -> None:
        self._widths = [len(demand.cases) for demand in demands]
        bounds = [0, *accumulate(self._widths)]
        self._starts, self.spans = bounds[:-1], [slice(*pair) for pair in pairwise(bounds)]
        forces = np.concatenate([demand.forces for demand in demands]) if demands else np.zeros((0, 2))
        self.demand = Demand([case for demand in demands for case in demand.cases], forces)

    def spread(self, by_demand: ArrayLike) -> Floats:
        """Each demand's quantity in each of its columns. The quantity's own axes come first, reversed."""
        return np.array(by_demand, dtype=float).T.repeat(self._widths, axis=-1)

    def greatest(self, by_column: Floats) -> Floats:
        """By row and demand."""
        return np.maximum.reduceat(by_column, self._starts, axis=1)

    def governing(self, by_column: Floats, row: int, demand: int) -> int:
        """The column in which that demand is greatest."""
        return self._starts[demand] + int(by_column[row, self.spans[demand]].argmax())


def after_bearing(part: Part, loads: Loads, share: float, scale: float = 1.0) -> Demand:
    """Leaves to the plates `share` of whatever pushes square across an interface, and all the rest."""
    contacts = part.bearings if share < 1 else []
    rows = [loads.forces - np.maximum(loads.forces @ c.normal, 0)[:, None] * ((1 - share) * c.normal) for c in contacts]
    forces = np.concatenate(rows) if len(rows) > 1 else rows[0] if rows else loads.forces
    return Demand(loads.cases * (len(rows) or 1), forces if scale == 1 else forces * scale)


def pull_across_grain(part: Part) -> Floats:
    """For each ultimate case, the force square to the grain, unless it presses the member's edge on another."""
    assert part.ultimate
    square = part.ultimate.forces @ part.across
    sides = [float(contact.normal @ part.across) for contact in part.contacts]
    ahead, behind = any(side > 0.5 for side in sides), any(side < -0.5 for side in sides)
    return np.asarray(np.abs(square) if ahead == behind else np.maximum(-square if ahead else square, 0))


def hold_unless_designed(sheet: Sheet, part: Part, check: str, clause: str) -> None:
    """A check that cannot be made is left to the designer. Forces from this program's own analysis may have none."""
    drawn = sheet.drawn
    if drawn.design.forces_from == "analysis" and not drawn.design.sealed and drawn.stated_teeth(part) is None:
        sheet.find("steel", "hold", clause, "nobody_checked", {"name": check}, part=part)


def check_at_least(
    sheet: Sheet,
    names: tuple[str, str, str],
    part: Part | None,
    length: Callable[[PlatedFace], Floats],
    limit: float,
    working: Working,
    severity: Severity = "fail",
    unit: str = "mm",
) -> None:
    """A length or area that each face must have. `names` are the check, the code and the clause."""
    for face, value in sheet.faces.each(length):
        sheet.checks.append(
            Check(*names, part, value, limit, lambda _: working, True, unit, face, severity, settled_by="position")
        )


def check_section(
    sheet: Sheet, part: Part, clause: str, force: Floats, stress: Floats, depth: Callable[[PlatedFace], Floats]
) -> None:
    """The axial force of each ultimate case on the section b by h', h' being the mean of the two faces."""
    if not (sheet.faces.complete and part.ultimate):
        return
    cases, plated = part.ultimate.cases, sheet.faces.total(depth) / 2
    resisted = np.outer(plated * part.member.thickness, stress)
    indices = stress_index(force, resisted)

    def explain(k: int) -> Working:
        worst = int(indices[k].argmax())
        text = msg(
            "{force_n:.0f} N / ({stress_mpa:.2f} MPa × {thickness_mm:g} mm × h' {plated_mm:.1f} mm)",
            force_n=force[worst],
            stress_mpa=stress[worst],
            thickness_mm=part.member.thickness,
            plated_mm=plated[k],
        )
        return Working(text, cases[worst], {"force": force[worst], "resistance": resisted[k, worst]})

    index = indices.max(axis=1)
    sheet.checks.append(Check("net_section", "net_section", clause, part, index, 1.0, explain, settled_by="position"))


def check_force(sheet: Sheet, names: tuple[str, str, str], part: Part, forces: Floats, capacity: float | None) -> None:
    """The largest of a member's ultimate forces against a capacity that the design states."""
    assert part.ultimate
    worst = int(forces.argmax())
    if capacity is not None:
        working = Working(
            msg(
                "{forces_n:.0f} N against the design's {capacity_n:.0f} N", forces_n=forces[worst], capacity_n=capacity
            ),
            part.ultimate.cases[worst],
        )
        sheet.checks.append(Check(*names, part, forces[[worst]], capacity, lambda _: working, unit="N"))
    elif forces[worst] > 1:
        sheet.skip(names[0], "no_capacity")


def check_each_face(
    sheet: Sheet,
    part: Part,
    clause: str,
    required: float,
    source: str,
    code: str = "teeth_required",
    severity: Severity = "fail",
) -> None:
    """Each face by itself against a number of teeth."""
    figures = sheet.of(part)
    figures.required_teeth = np.maximum(required, [0.0] if figures.required_teeth is None else figures.required_teeth)

    def check(name: Face | None, count: Floats) -> Check:
        def explain(k: int) -> Working:
            losses = sheet.faces.by_name[name].losses(part.id) if name else {}
            return Working(msg("{count:.4g} against {source}", count=row(count, k), source=source), params=dict(losses))

        return Check("teeth", code, clause, part, count, required, explain, True, "teeth", name, severity)

    sheet.checks += [check(name, count) for name, count in sheet.faces.teeth(part.id).items()]
    index = stress_index(required, sheet.faces.least(lambda face: face.count(part.id)))
    figures.jsi = index if figures.jsi is None else np.maximum(figures.jsi, index)
