"""What a tooth is worth against each force (7.3.3.2, 7.3.3.3, 7.4.2.2), for all of a joint's members at once."""

from dataclasses import dataclass
from functools import lru_cache, partial, reduce
from math import prod
from operator import add, mul

import numpy as np
from shapely import Polygon

from design_core.caching import cached_property
from design_core.checking.drawn import DrawnJoint, Part
from design_core.checking.mechanics import Columns, Demand, acute
from design_core.checking.sheet import Check, Faces, Working, row, stress_index
from design_core.checking.teeth import PlatedFace
from design_core.geometry import plate_outline
from design_core.geometry.plates import Floats
from design_core.messages import joined, msg
from design_core.tpic2019 import clauses
from design_core.wording import word

Values = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False)
class Grip:
    """A member's demand in one limit state, and what its teeth meet it with."""

    part: Part
    demand: Demand
    values: list[Values]
    """p, q, p' and q' of each plate."""
    factors: dict[str, Floats | float]


class Grips:
    """Grips of one joint, worked out together: arrays have a column for each row of each demand."""

    def __init__(self, drawn: DrawnJoint, faces: Faces, grips: list[Grip]) -> None:
        self.drawn, self.faces, self._grips = drawn, faces, grips
        self.areas = [pattern.area_per_tooth for pattern in drawn.patterns]
        self._columns = Columns([grip.demand for grip in grips])
        self._demand = self._columns.demand
        self._worth: dict[int, list[Floats]] = {}

    @cached_property
    def factor(self) -> Floats:
        factor = np.empty(len(self._demand.cases))
        for grip, span in zip(self._grips, self._columns.spans, strict=True):
            factor[span] = prod(grip.factors.values())
        return factor

    def worth(self, face: PlatedFace) -> list[Floats]:
        """Newtons for one tooth of each plate, by pose and column."""
        if id(face) not in self._worth:
            worth = []
            for per_tooth, poses in zip(self._per_tooth, face.poses, strict=True):
                angles, by_pose = poses.distinct_angles_deg
                to_slots = acute(self._demand.direction_deg - angles[:, None])
                worth.append(clauses.between_axes(per_tooth[0], per_tooth[1], to_slots).take(by_pose, axis=0))
            self._worth[id(face)] = worth
        return self._worth[id(face)]

    def resistance(self, face: PlatedFace) -> Floats:
        teeth = self._columns.spread([face.teeth[grip.part.id] for grip in self._grips])
        return np.asarray(reduce(add, map(mul, teeth, self.worth(face))))

    def mean_worth(self, face: PlatedFace) -> Floats:
        worth = self.worth(face)
        return worth[0] if len(worth) == 1 else reduce(add, map(mul, self._shares, worth))

    def teeth_needed(self, grip: Grip) -> Floats:
        """On one face, at the worse face's angle, in the worst case."""
        return self._teeth_needed[:, self._grips.index(grip)]

    def check(self, grip: Grip, names: tuple[str, str, str], limit: float) -> Check:
        """`names` are the check, the code and the clause."""
        number = self._grips.index(grip)
        return Check(*names, grip.part, self._worst_indices[:, number], limit, partial(self._working, number))

    def _working(self, number: int, k: int) -> Working:
        grip, column = self._grips[number], self._columns.governing(self._indices, k, number)
        case, area, teeth = column - self._columns.spans[number].start, self.areas[0], self.faces.teeth(grip.part.id)
        force, strength = self._demand.size.item(column), self._resisted.item(k, column)
        faces = []
        for name, face in self.faces.by_name.items():
            pose, worth = 0 if face.is_interval else k, self.worth(face)[0]
            to_slots = abs((self._demand.direction_deg.item(column) - face.angles_deg.item(pose, 0) + 90) % 180 - 90)
            n = worth.item(pose if len(worth) > 1 else 0, column) / (area * self.factor.item(column))
            count = row(teeth[name], k)
            face_word = word(name or "each_face")
            faces.append(
                msg(
                    "{face} {count:.4g} teeth × {grip_mpa:.3f} MPa ({to_slots:.1f}° to the slots)",
                    face=face_word,
                    count=count,
                    grip_mpa=n,
                    to_slots=to_slots,
                )
            )
        text = msg(
            "{force_n:.0f} N at {to_grain:.1f}° to the grain / {strength_n:.0f} N; {faces}, × {area_mm2:.1f} mm² a "
            "tooth × {factors}",
            force_n=force,
            to_grain=self._to_grain.item(column),
            strength_n=strength,
            faces=joined(faces, " + "),
            area_mm2=area,
            factors=_product(tuple([(name, row(value, case)) for name, value in grip.factors.items()])),
        )
        return Working(text, grip.demand.cases[case], {"force": force, "resistance": strength})

    @cached_property
    def _to_grain(self) -> Floats:
        grains = self._columns.spread([grip.part.member.grain_deg for grip in self._grips])
        return acute(self._demand.direction_deg - grains)

    @cached_property
    def _per_tooth(self) -> list[Floats]:
        """For each plate, factored newtons with the load along its slots and across them."""
        values = self._columns.spread([grip.values for grip in self._grips])
        return [
            clauses.lateral_resistances(values[:, plate], self._to_grain) * area * self.factor
            for plate, area in enumerate(self.areas)
        ]

    @cached_property
    def _shares(self) -> Floats:
        """How a member's teeth divide among the plates as drawn, by plate and column."""
        plates, shares = [plate_outline(plate) for plate in self.drawn.joint.plates], []
        for grip in self._grips:
            wood = Polygon(grip.part.member.outline)
            teeth = np.array([(plate & wood).area for plate in plates]) / self.areas + 1e-9
            shares.append(teeth / teeth.sum())
        return self._columns.spread(shares)

    @cached_property
    def _resisted(self) -> Floats:
        return self.faces.total(self.resistance)

    @cached_property
    def _indices(self) -> Floats:
        return stress_index(self._demand.size, self._resisted)

    @cached_property
    def _worst_indices(self) -> Floats:
        return self._columns.greatest(self._indices)

    @cached_property
    def _teeth_needed(self) -> Floats:
        return self._columns.greatest(self._demand.size / (2 * self.faces.least(self.mean_worth)))


@lru_cache(maxsize=256)
def _product(factors: tuple[tuple[str, float], ...]) -> str:
    """Most members of a truss have the same."""
    symbols = " × ".join(f"{name} {{{name}:.3g}}" for name, _ in factors if name != "gross")
    values = dict(factors)
    gross = values.pop("gross", None)
    product = msg(symbols, **values)
    return product if gross is None else msg("{factors} × gross {share:.3g}", factors=product, share=gross)
