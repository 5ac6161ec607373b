"""The steel across a joint's interfaces, in tension, in shear and in both (TPIC 7.5.4)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from math import atan2, degrees

import numpy as np

from design_core.caching import cached_property
from design_core.checking.drawn import Contact, Part
from design_core.checking.mechanics import Columns, Demand, acute, acute_one, after_bearing, hold_unless_designed
from design_core.checking.sheet import EQUAL, Check, Sheet, Working, stress_index
from design_core.checking.teeth import PlatedFace
from design_core.geometry.plates import Floats
from design_core.messages import N_, joined, msg
from design_core.model import PlateType, Point

TABLE_REACH = 10.0
"""Degrees beyond its last entry that a table of steel strengths still speaks for."""
Entries = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class _Table:
    """N/mm for one plate, by the angle to its slots."""

    angles: Floats
    values: Floats
    reach: tuple[float, float]
    """The acute angles that it speaks for."""

    @classmethod
    def of(cls, table: dict[float, float]) -> "_Table":
        folded = [min(angle, 180 - angle) for angle in table]
        reach = min(folded, default=np.inf) - TABLE_REACH, max(folded, default=0) + TABLE_REACH
        angles, values = np.array(sorted(table.items()) or [(0, 0)], dtype=float).T.copy()
        return cls(angles, values, reach)

    def at(self, angle_deg: Floats) -> Floats:
        return np.interp(angle_deg, self.angles, self.values)

    def reaches(self, angle_deg: float) -> bool:
        return self.reach[0] <= angle_deg <= self.reach[1]


@lru_cache(maxsize=256)
def _tension_table(entries: Entries) -> _Table:
    table: dict[float, float] = {}
    for angle, value in entries:
        folded = min(angle, 180 - angle)
        table[folded] = min(value, table.get(folded, value))
    return _Table.of(table)


@lru_cache(maxsize=256)
def _shear_table(entries: Entries) -> _Table:
    table = dict(entries)
    if max(table, default=0) <= 90:
        table |= {180 - angle: value for angle, value in table.items()}
    if 0 in table:
        table.setdefault(180, table[0])
    return _Table.of(table)


def shear_value(kind: PlateType, to_slots: float) -> float | None:
    """Unfactored N/mm along a line at this acute angle to the slots, where the plate's table reaches it."""
    table = _shear_table(tuple(kind.shear.items()))
    return float(table.at(np.array([to_slots, 180 - to_slots])).min()) if table.reaches(to_slots) else None


class Steel:
    """Plates carry no compression: what pushes across the bearing interface goes through the wood.

    A joint's members are worked out together: arrays run over all their contacts, and a column for each demand.
    """

    def __init__(
        self,
        sheet: Sheet,
        factor: float,
        scale: Callable[[Part], float] = lambda _: 1.0,
        splice_width: Callable[[PlatedFace, Contact], Floats] | None = None,
    ) -> None:
        """`scale` multiplies a member's forces. `splice_width` stands for the metal in tension at a splice."""
        self.sheet, self.factor, self.scale, drawn = sheet, factor, scale, sheet.drawn
        self._normals_deg = [degrees(atan2(line.normal[1], line.normal[0])) for line in drawn.lines]
        self._tables = [
            (_tension_table(tuple(kind.tension.items())), _shear_table(tuple(kind.shear.items())))
            for kind in drawn.plate_types
        ]
        self._contacts: list[Contact] = []
        self._members: dict[str, tuple[int, range]] = {}
        """The place of each member's demand, and of its contacts."""
        self._widths: dict[tuple[int, int], Floats] = {}
        demands: list[Demand] = []
        for part in drawn.loaded_parts:
            splice, first = drawn.splice_line(part), len(self._contacts)
            if part.ultimate and part.contacts:
                self._contacts += [splice] if splice else part.contacts
                self._members[part.id] = len(demands), range(first, len(self._contacts))
                demands.append(after_bearing(part, part.ultimate, 0, scale(part)))
                if splice and splice_width:
                    self._widths |= {(id(f), first): splice_width(f, splice) for f in sheet.faces.by_name.values()}
        self._columns = Columns(demands)
        self._demand = self._columns.demand

    def check(self, part: Part, clause: str) -> None:
        sheet = self.sheet
        if part.id not in self._members:
            sheet.unrun("steel", "no_interface" if part.ultimate else "no_forces", part)
        elif not self._tables_reach(part):
            sheet.unrun("steel", "no_steel_values", part)
            hold_unless_designed(sheet, part, "steel", clause)
        elif sheet.faces.complete:
            sheet.made.add(("steel", part.id))
            sheet.of(part).metal_jsi = index = self._worst_indices[:, self._members[part.id][0]]
            explain = partial(self._working, part)
            sheet.checks.append(Check("steel", "steel", clause, part, index, 1.0, explain, settled_by="position"))

    def check_shear_along(
        self, line: tuple[Point, float], part: Part, cases: list[str], shear: Floats, clause: str
    ) -> None:
        """The shear that the lumber leaves to the plates, on a line given by a point and an angle."""
        sheet = self.sheet
        pressed = [[poses.plate.angle_deg for poses in face.poses] for face in sheet.faces.by_name.values()]
        pairs = [pair for angles in pressed for pair in zip(self._tables, angles, strict=True)]
        if not all(table.reaches(acute_one(line[1] - angle)) for (_, table), angle in pairs):
            sheet.unrun("timber_shear", "no_steel_values", part)
            hold_unless_designed(sheet, part, "timber_shear", clause)
            return

        def resistance(face: PlatedFace) -> Floats:
            to_slots = acute(line[1] - face.angles_deg).T
            values = [np.minimum(t.at(a), t.at(180 - a)) for (_, t), a in zip(self._tables, to_slots, strict=True)]
            return np.asarray((face.steel_along(*line) * np.transpose(values)).sum(axis=1))

        resisted, worst = self.factor * sheet.faces.total(resistance), int(shear.argmax())

        def explain(k: int) -> Working:
            text = msg(
                "{shear_n:.0f} N that the lumber cannot take / {resisted_n:.0f} N of steel in shear",
                shear_n=shear[worst],
                resisted_n=resisted[k],
            )
            return Working(text, cases[worst], {"force": shear[worst], "resistance": resisted[k]})

        index = stress_index(float(shear[worst]), resisted)
        sheet.checks.append(Check("steel", "heel_shear", clause, part, index, 1.0, explain, settled_by="position"))

    def values(self, face: PlatedFace) -> Floats:
        """Unfactored N/mm: in tension by pose, line and plate, then in shear."""
        return self._values[id(face)]

    @cached_property
    def _values(self) -> dict[int, Floats]:
        """Shear takes the lesser of the values at the angle to the slots and at 180 degrees less it."""
        faces = self.sheet.faces.by_name.values()
        angles = np.concatenate([face.angles_deg for face in faces])
        pull = acute(np.array(self._normals_deg)[:, None] - angles[:, None])
        values = np.empty((2, *pull.shape))
        for plate, (tension, shear) in enumerate(self._tables):
            to_slots = pull[..., plate]
            values[0, ..., plate] = tension.at(to_slots)
            values[1, ..., plate] = np.minimum(shear.at(90 - to_slots), shear.at(90 + to_slots))
        by_face, start = {}, 0
        for face in faces:
            by_face[id(face)] = values[:, start : (start := start + len(face.angles_deg))]
        return by_face

    @cached_property
    def _shares(self) -> tuple[Floats, Floats]:
        """How far each force pulls on each contact, from 0 to 1, and how far it shears it. Both 0 on another's."""
        own = np.zeros((len(self._contacts), len(self._demand.cases)))
        for (_, places), span in zip(self._members.values(), self._columns.spans, strict=True):
            own[places.start : places.stop, span] = 1
        normals = np.array([contact.normal for contact in self._contacts])
        pull = normals @ self._demand.forces.T / -np.maximum(self._demand.size, EQUAL)
        in_tension = np.arcsin(np.minimum(np.maximum(pull, 0), 1)) / (np.pi / 2) * own
        return in_tension, own - in_tension

    def _resistance(self, face: PlatedFace) -> Floats:
        """Unfactored newtons, by pose and column."""
        values, lines = self.values(face), [contact.line for contact in self._contacts]
        strengths = np.add.reduce(values * face.metal, axis=3).take(lines, axis=2)
        pulled, sheared = strengths[0], strengths[1]
        for (whose, place), width in self._widths.items():
            if whose == id(face):
                pulled[:, place] = (values[0, :, lines[place]] * width).sum(axis=1)
        return np.asarray(pulled @ self._shares[0] + sheared @ self._shares[1])

    @cached_property
    def _resisted(self) -> Floats:
        return self.factor * self.sheet.faces.total(self._resistance)

    @cached_property
    def _indices(self) -> Floats:
        return stress_index(self._demand.size, self._resisted)

    @cached_property
    def _worst_indices(self) -> Floats:
        return self._columns.greatest(self._indices)

    def _working(self, part: Part, k: int) -> Working:
        (number, places), faces = self._members[part.id], list(self.sheet.faces.by_name.values())
        column, pose = self._columns.governing(self._indices, k, number), 0 if faces[0].is_interval else k
        terms = []
        for place in places:
            contact, share, metal = self._contacts[place], self._shares[0].item(place, column), 0.0
            for face in faces[0], faces[-1]:
                width = self._widths.get((id(face), place)) if share > EQUAL else None
                metal += sum((face.metal[pose, contact.line] if width is None else width[pose]).tolist())
            pairs = [self.values(face)[:, pose, contact.line, 0].tolist() for face in faces]
            terms.append(_line_working(metal, contact.other.id, 90 * share, pairs[0], pairs[-1]))
        force, strength = self._demand.size.item(column), self._resisted.item(k, column)
        text = msg(
            "{force_n:.0f} N / {strength_n:.0f} N; metal of both faces, × {factor:.3g}: {lines}",
            force_n=force,
            strength_n=strength,
            factor=self.factor,
            lines=joined(terms, "; "),
        )
        return Working(text, self._demand.cases[column], {"force": force, "resistance": strength})

    def _tables_reach(self, part: Part) -> bool:
        """Whether the plate's tables give each value that this member's forces call on."""
        loaded = self._demand.size > EQUAL
        return all(
            self.speaks_for(
                self._contacts[place].line, *((share[place, loaded] > 0.01).any() for share in self._shares)
            )
            for place in self._members[part.id][1]
        )

    def speaks_for(self, line: int, pulled: np.bool_, sheared: np.bool_) -> bool:
        """Whether the tables reach the angle of this line to each plate, as drawn and as pressed."""
        for number, (tension, shear) in enumerate(self._tables):
            pressed = [face.poses[number].plate for face in self.sheet.faces.by_name.values()]
            for plate in (self.sheet.drawn.joint.plates[number], *pressed):
                pull = acute_one(self._normals_deg[line] - plate.angle_deg)
                if (pulled and not tension.reaches(pull)) or (sheared and not shear.reaches(90 - pull)):
                    return False
        return True


def _line_working(metal: float, other: str, angle: float, front: list[float], back: list[float]) -> str:
    """`front` and `back` are that face's strengths in tension and in shear. They are given once where alike."""
    values = {"tension_n_per_mm": front[0], "shear_n_per_mm": front[1]}
    said = N_(
        "{metal_mm:.1f} mm to {other} at {angle:.1f}° (shear {shear_n_per_mm:.1f}, tension {tension_n_per_mm:.1f} N/mm)"
    )
    if max(abs(front[0] - back[0]), abs(front[1] - back[1])) >= 0.05:
        values |= {"back_tension_n_per_mm": back[0], "back_shear_n_per_mm": back[1]}
        said = N_(
            "{metal_mm:.1f} mm to {other} at {angle:.1f}° (shear {shear_n_per_mm:.1f} and {back_shear_n_per_mm:.1f}, "
            "tension {tension_n_per_mm:.1f} and {back_tension_n_per_mm:.1f} N/mm)"
        )
    return msg(said, metal_mm=metal, other=other, angle=angle, **values)
