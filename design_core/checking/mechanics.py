"""Statics that the standards have in common. Forces are rows of [x, y] in newtons, angles are in degrees."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import degrees
from typing import TypeVar

import numpy as np

from design_core.caching import cached_property
from design_core.checking.drawn import Contact, DrawnJoint, Loads, Part
from design_core.checking.sheet import EQUAL, Check, Sheet, Working, row, stress_index
from design_core.checking.teeth import PlatedFace
from design_core.geometry.plates import Flags, Floats
from design_core.model import Face, PlateType
from design_core.model.result import Severity

T = TypeVar("T")
TABLE_REACH = 10.0
"""Degrees beyond its last entry that a table of steel strengths still speaks for."""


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


def after_bearing(part: Part, loads: Loads, share: float, scale: float = 1.0) -> Demand:
    """Leaves to the plates `share` of whatever pushes square across an interface, and all the rest."""
    contacts = part.bearings if share < 1 else []
    if not contacts:
        return Demand(loads.cases, loads.forces * scale)
    rows = [loads.forces - (1 - share) * np.maximum(loads.forces @ c.normal, 0)[:, None] * c.normal for c in contacts]
    return Demand(loads.cases * len(contacts), (np.concatenate(rows) if len(rows) > 1 else rows[0]) * scale)


def pull_across_grain(part: Part) -> Floats:
    """For each ultimate case, the force square to the grain, unless it presses the member's edge on another."""
    assert part.ultimate
    square = part.ultimate.forces @ part.across
    sides = [float(contact.normal @ part.across) for contact in part.contacts]
    ahead, behind = any(side > 0.5 for side in sides), any(side < -0.5 for side in sides)
    return np.asarray(np.abs(square) if ahead == behind else np.maximum(-square if ahead else square, 0))


def tension_value(kind: PlateType, angle_deg: Floats) -> Floats:
    """N/mm for one plate, at this angle between the pull and the slots."""
    table: dict[float, float] = {}
    for angle, value in kind.tension.items():
        folded = min(angle, 180 - angle)
        table[folded] = min(value, table.get(folded, value))
    angles = sorted(table)
    return np.asarray(np.interp(acute(angle_deg), angles, [table[angle] for angle in angles]))


def shear_value(kind: PlateType, angle_deg: Floats) -> Floats:
    """N/mm for one plate: the lesser of the values at this angle to the slots and at 180 degrees less it."""
    table = dict(kind.shear)
    if max(table) <= 90:
        table |= {180 - angle: value for angle, value in table.items()}
    if 0 in table:
        table.setdefault(180, table[0])
    angles = sorted(table)
    values, folded = [table[angle] for angle in angles], acute(angle_deg)
    return np.asarray(np.minimum(np.interp(folded, angles, values), np.interp(180 - folded, angles, values)))


def _reaches(table: Mapping[float, float], angle_deg: float) -> bool:
    folded = [min(angle, 180 - angle) for angle in table]
    return bool(folded) and min(folded) - TABLE_REACH <= angle_deg <= max(folded) + TABLE_REACH


class Steel:
    """The steel across a joint's interfaces, in tension, in shear and in both (TPIC 7.5.4)."""

    def __init__(self, sheet: Sheet, factor: float) -> None:
        self.sheet, self.factor = sheet, factor
        self._normals_deg = np.array([degrees(np.arctan2(*line.normal[::-1])) for line in sheet.drawn.lines])
        self._values: dict[int, tuple[Floats, Floats]] = {}
        self._strengths: dict[int, Floats] = {}

    def values(self, face: PlatedFace) -> tuple[Floats, Floats]:
        """Unfactored N/mm in tension and in shear, by pose, line and plate."""
        if id(face) not in self._values:
            pull = self._normals_deg[:, None] - face.angles_deg[:, None]
            tension, shear = np.zeros(pull.shape), np.zeros(pull.shape)
            for index, kind in enumerate(self.sheet.drawn.plate_types):
                if kind.tension:
                    tension[..., index] = tension_value(kind, pull[..., index])
                if kind.shear:
                    shear[..., index] = shear_value(kind, pull[..., index] + 90)
            self._values[id(face)] = tension, shear
        return self._values[id(face)]

    def strengths(self, face: PlatedFace) -> Floats:
        """Unfactored newtons of the steel that crosses each line: in tension by pose and line, then in shear."""
        if id(face) not in self._strengths:
            self._strengths[id(face)] = (np.array(self.values(face)) * face.metal).sum(axis=3)
        return self._strengths[id(face)]

    def check(
        self,
        part: Part,
        clause: str,
        scale: float = 1.0,
        splice_width: Callable[[PlatedFace, Contact], Floats] | None = None,
    ) -> None:
        """Plates carry no compression: what pushes across the bearing interface goes through the wood."""
        sheet = self.sheet
        splice = sheet.drawn.splice_line(part)
        contacts = [splice] if splice else part.contacts
        if not part.ultimate or not contacts:
            sheet.skip("steel", "no_interface" if part.ultimate else "no_forces")
            sheet.recomputed = False
            return
        demand = after_bearing(part, part.ultimate, 0, scale)
        lines = [contact.line for contact in contacts]
        pull = -np.array([contact.normal for contact in contacts]) @ demand.forces.T / np.maximum(demand.size, EQUAL)
        in_tension = np.arcsin(np.minimum(np.maximum(pull, 0), 1)) / (np.pi / 2)
        if not self._tables_reach(lines, in_tension, demand.size > EQUAL):
            sheet.skip("steel", "no_steel_values")
            sheet.recomputed = False
            return
        if not sheet.faces.complete:
            return

        faces = list(sheet.faces.by_name.values())
        widths = {id(face): splice_width(face, splice) for face in faces} if splice and splice_width else {}
        in_shear = 1 - in_tension

        def resistance(face: PlatedFace) -> Floats:
            strengths = self.strengths(face).take(lines, axis=2)
            pulled, sheared = strengths[0], strengths[1]
            if widths:
                pulled = (self.values(face)[0][:, lines[0]] * widths[id(face)]).sum(axis=1, keepdims=True)
            return np.asarray(pulled @ in_tension + sheared @ in_shear)

        resisted = self.factor * sheet.faces.total(resistance)
        indices = stress_index(demand.size, resisted)

        def explain(k: int) -> Working:
            worst = int(indices[k].argmax())
            pose = 0 if faces[0].is_interval else k
            terms = []
            for contact, share in zip(contacts, in_tension[:, worst].tolist(), strict=True):
                metal = 0.0
                for face in faces[0], faces[-1]:
                    by_plate = widths[id(face)][pose] if widths and share > EQUAL else face.metal[pose, contact.line]
                    metal += sum(by_plate.tolist())
                tension, shear = (
                    " and ".join(
                        dict.fromkeys(f"{self.values(f)[kind].item(pose, contact.line, 0):.1f}" for f in faces)
                    )
                    for kind in (0, 1)
                )
                terms.append(
                    f"{metal:.1f} mm to {contact.other.id} at {90 * share:.1f}° (shear {shear}, tension {tension} N/mm)"
                )
            force, strength = demand.size.item(worst), resisted.item(k, worst)
            text = f"{force:.0f} N / {strength:.0f} N; metal of both faces, × {self.factor:.3g}: {'; '.join(terms)}"
            return Working(text, demand.cases[worst], {"force": force, "resistance": strength})

        sheet.of(part).metal_jsi = index = indices.max(axis=1)
        sheet.checks.append(Check("steel", "steel", clause, part, index, 1.0, explain, settled_by="position"))

    def _tables_reach(self, lines: list[int], in_tension: Floats, loaded: Flags) -> bool:
        """Whether the plate's tables give each value that this member's forces call on, as drawn."""
        for plate, kind in zip(self.sheet.drawn.joint.plates, self.sheet.drawn.plate_types, strict=True):
            for line, shares in zip(lines, in_tension.compress(loaded, axis=1).tolist(), strict=True):
                pull = acute_one(self._normals_deg.item(line) - plate.angle_deg)
                if max(shares, default=0) > 0.01 and not _reaches(kind.tension, pull):
                    return False
                if min(shares, default=1) < 0.99 and not _reaches(kind.shear, 90 - pull):
                    return False
        return True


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
        text = (
            f"{force[worst]:.0f} N / ({stress[worst]:.2f} MPa × {part.member.thickness:g} mm × h' {plated[k]:.1f} mm)"
        )
        return Working(text, cases[worst], {"force": force[worst], "resistance": resisted[k, worst]})

    index = indices.max(axis=1)
    sheet.checks.append(Check("net_section", "net_section", clause, part, index, 1.0, explain, settled_by="position"))


def check_force(sheet: Sheet, names: tuple[str, str, str], part: Part, forces: Floats, capacity: float | None) -> None:
    """The largest of a member's ultimate forces against a capacity that the design states."""
    assert part.ultimate
    worst = int(forces.argmax())
    if capacity is not None:
        working = Working(f"{forces[worst]:.0f} N against the design's {capacity:.0f} N", part.ultimate.cases[worst])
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
    if not all(face.can_count(part.id) for face in sheet.faces.by_name.values()):
        return

    def check(name: Face | None, count: Floats) -> Check:
        def explain(k: int) -> Working:
            losses = sheet.faces.by_name[name].losses(part.id) if name else {}
            return Working(f"{row(count, k):.4g} against {source}", params=dict(losses))

        return Check("teeth", code, clause, part, count, required, explain, True, "teeth", name, severity)

    sheet.checks += [check(name, count) for name, count in sheet.faces.teeth(part.id).items()]
    index = stress_index(required, sheet.faces.least(lambda face: face.count(part.id)))
    figures.jsi = index if figures.jsi is None else np.maximum(figures.jsi, index)
