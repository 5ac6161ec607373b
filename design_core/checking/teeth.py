"""Counts a face's teeth one by one on the members as built, in every pose of its plates at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import gt
from typing import Literal

import numpy as np
import shapely
from numpy.typing import NDArray

from design_core.caching import cached_property
from design_core.checking import bolt_holes
from design_core.checking.drawn import DrawnJoint, Part
from design_core.checking.gap_edges import cut_back
from design_core.checking.pressed import (
    BEST,
    OVERCUT,
    WORST,
    as_judged,
    has_doubt,
    interval_steps,
    pressed_plates,
    within_interval,
)
from design_core.geometry import axes, nominal_slots, teeth_on_plate
from design_core.geometry.plates import Flags, Floats
from design_core.geometry.poses import Cover, Posed, Poses, compass, shifted
from design_core.geometry.wood import CutBack, Wood, share_out
from design_core.model import Defect, Measurement, Point, PressedPlate

Fate = Literal["effective", "hidden", "flattened", "defect", "end_or_edge", "off_wood", "bolt_hole"]

HARMLESS_DEFECTS = frozenset({"sound_knot", "live_knot", "sound_finger_joint"})
POSE_PLAY, UNREAD_POSE_PLAY = 2.0, 6.4
"""mm by which real slots may lie off those of a pose as read, and of a pose that nobody read."""
_FLATTENED, _HIDDEN = 1, 2


@dataclass(frozen=True)
class Tooth:
    at: Point
    plate: int
    slot: int
    member: str | None
    fate: Fate


@dataclass(frozen=True)
class ToothRules:
    """What a standard says of a single tooth."""

    end_distance: float
    edge_distance: float
    embedment_factor: Callable[[float], float] = lambda _gap: 1.0
    old_holes_factor: float = 1.0


@dataclass(frozen=True)
class _PlateTeeth:
    """Arrays are by pose and tooth; those of the slots' own state by tooth alone."""

    teeth: Posed
    flattened: Flags
    hidden: Flags
    spoilt: Flags
    sound: Flags | None
    """Neither flattened nor spoilt, nor hidden unless the pose leans to the best. None where all are."""
    inside: dict[str, Flags]
    clear: dict[str, Flags]

    def usable(self, member: str) -> Flags:
        return self.clear[member] if self.sound is None else self.clear[member] & self.sound


@dataclass(frozen=True)
class PlatedFace:
    """One face with each of its plates in the same number of poses."""

    drawn: DrawnJoint
    rules: ToothRules
    line: Measurement
    poses: list[Poses]
    leanings: Floats
    """For each pose, WORST, MEASURED or BEST."""
    is_interval: bool = False
    """The poses are the ends of one measurement's interval, after the measured pose itself."""

    @classmethod
    def measured(cls, drawn: DrawnJoint, rules: ToothRules, line: Measurement, *, doubt: bool = True) -> "PlatedFace":
        pressed = pressed_plates(drawn, line)
        plates = [as_judged(plate, found) for plate, found in zip(drawn.joint.plates, pressed, strict=True)]
        shifts, turns, leanings = interval_steps(pressed)
        if not (doubt and has_doubt(line)):
            shifts, turns, leanings = shifts[:1], turns[:1], leanings[:1]
        poses = [
            Poses(plate, within_interval(shifts, plate, found), turns * (found.u_rotation_deg or 0))
            for plate, found in zip(plates, pressed, strict=True)
        ]
        return cls(drawn, rules, line, poses, leanings, is_interval=True)

    @classmethod
    def trial(
        cls, drawn: DrawnJoint, rules: ToothRules, poses: list[Poses], line: Measurement | None = None
    ) -> "PlatedFace":
        """Sound plates at trial positions, on the drawn joint or on the wood that `line` found."""
        line = line or Measurement(joint=drawn.id, face="front")
        return cls(drawn, rules, line, poses, np.full(len(poses[0].turns_deg), float(WORST)))

    @cached_property
    def pressed(self) -> list[PressedPlate]:
        return pressed_plates(self.drawn, self.line)

    @cached_property
    def present(self) -> Floats:
        return np.array([float(plate.present) for plate in self.pressed])

    @cached_property
    def has_plate(self) -> bool:
        return any(plate.present for plate in self.pressed)

    @cached_property
    def angles_deg(self) -> Floats:
        """By pose and plate."""
        return np.array([poses.angles_deg for poses in self.poses]).T

    @cached_property
    def teeth(self) -> dict[str, Floats]:
        """Effective teeth in each member, by pose and plate."""
        reduced = {*self.line.embedment, *self.line.u_embedment, *self.line.replated}
        return {name: n * self.factor(name)[:, None] if name in reduced else n for name, n in self.sound_teeth.items()}

    @cached_property
    def sound_teeth(self) -> dict[str, Floats]:
        """Before embedment and old holes are allowed for."""
        return {name: self._sound_teeth(name) for name in self.drawn.parts}

    def count(self, member: str) -> Floats:
        teeth = self.teeth[member]
        return teeth[:, 0] if teeth.shape[1] == 1 else np.asarray(teeth.sum(axis=1))

    def factor(self, member: str) -> Floats:
        gap, u = self.line.embedment.get(member, 0.0), self.line.u_embedment.get(member, 0.0)
        best, measured, worst = (self.rules.embedment_factor(max(gap + sign * u, 0)) for sign in (-1, 0, 1))
        holes = self.rules.old_holes_factor if member in self.line.replated else 1.0
        return np.asarray(np.array([best, measured, worst])[self.leanings.astype(int) + 1] * holes)

    def teeth_over(self, member: str) -> Floats:
        """Every tooth that lies in the member, sound or not, by pose."""
        return np.asarray(sum(plate.inside[member].sum(axis=1) for plate in self._plates), dtype=float)

    @property
    def teeth_on_plates(self) -> int:
        return sum(len(plate.flattened) for plate in self._plates)

    def losses(self, member: str) -> dict[str, int]:
        """In the first pose: slots flattened and hidden, and teeth in defects."""
        flattened = hidden = spoilt = 0
        for plate in self._plates:
            if plate.sound is None:
                continue
            clear = plate.clear[member][0]
            flattened += len(set((np.flatnonzero(clear & plate.flattened) // 2).tolist()))
            hidden += len(set((np.flatnonzero(clear & plate.hidden) // 2).tolist()))
            spoilt += int(np.count_nonzero(clear & plate.spoilt[0]))
        if member in self.line.counted_teeth:
            return {"flattened": 0, "hidden": 0, "in_defects": 0} | self._overcount(member)
        return {"flattened": flattened, "hidden": hidden, "in_defects": spoilt}

    def _overcount(self, member: str) -> dict[str, int]:
        return {"overcounted": round(self.line.counted_teeth[member])} if self.overcounted(member) else {}

    def fates(self) -> list[Tooth]:
        teeth = []
        for number, plate in enumerate(self._plates):
            drilled = bolt_holes.drilled(self.drawn, plate.teeth)
            for index, (x, y) in enumerate(plate.teeth.places[:, 0].T.tolist()):
                member = next((name for name, inside in plate.inside.items() if inside[0, index]), None)
                causes: list[tuple[Fate, object]] = [
                    ("flattened", plate.flattened[index]),
                    ("off_wood", member is None),
                    ("defect", plate.spoilt[0, index]),
                    ("bolt_hole", drilled[0, index]),
                    ("end_or_edge", member and not plate.clear[member][0, index]),
                    ("hidden", plate.hidden[index]),
                    ("effective", True),
                ]
                teeth.append(Tooth((x, y), number, index // 2, member, next(fate for fate, so in causes if so)))
        return teeth

    @cached_property
    def crossings(self) -> tuple[Floats, Floats]:
        """Where each plate's steel starts and stops along each of the joint's lines: by pose, line and plate."""
        spans = [poses.crossing(*self.drawn.line_rays) for poses in self.poses]
        ends: Floats = np.array(spans).transpose(1, 2, 3, 0)
        enters, leaves = ends[0], ends[1]
        if all(plate.present for plate in self.pressed):
            return enters, np.maximum(leaves, enters)
        return enters, np.where((leaves > enters) & (self.present > 0), leaves, enters)

    @cached_property
    def metal(self) -> Floats:
        """The length of steel that crosses each line, by pose, line and plate."""
        enters, leaves = self.crossings
        return np.asarray(np.maximum(np.minimum(leaves, self.drawn.line_lengths) - np.maximum(enters, 0), 0))

    def steel_along(self, through: Point, angle_deg: float) -> Floats:
        """The length of steel on an endless line, by pose and plate."""
        spans = [poses.crossing(np.array([through], float), axes(angle_deg)[:1]) for poses in self.poses]
        return np.asarray(np.hstack([np.maximum(leaves - enters, 0) for enters, leaves in spans]) * self.present)

    def covers(self, member: str) -> list[Cover]:
        """The member's plated area under each plate that is there."""
        if member not in self._covers:
            outline = self.wood[member].outline
            covers = [poses.cover(outline) for poses in self.poses]
            self._covers[member] = [
                Cover(c.points, c.real & bool(on)) for c, on in zip(covers, self.present, strict=True)
            ]
        return self._covers[member]

    def share_under(self, member: str, outlines: Sequence[Sequence[Point]]) -> tuple[Floats, Floats]:
        """By pose: how much of the member's plated area these outlines take, and that area."""
        plates = [shapely.polygons(poses.corners) for poses, on in zip(self.poses, self.present, strict=True) if on]
        if not plates:
            return np.zeros(len(self.leanings)), np.zeros(len(self.leanings))
        plated = shapely.intersection(shapely.union_all(plates, axis=0), shapely.polygons(self.wood[member].outline))
        taken = shapely.union_all([shapely.polygons(outline) for outline in outlines])
        return shapely.area(shapely.intersection(plated, taken)), shapely.area(plated)

    def bite(self, member: str, direction: Floats) -> Floats:
        """How far the plate that reaches furthest covers the member in this direction."""
        reach = np.max([cover.extent(direction) for cover in self.covers(member)], axis=0)
        return self._with_edge_doubt(member, reach)

    def plated_depth(self, part: Part) -> Floats:
        """h': the depth of the member that its plates cover between them."""
        spans = np.array([cover.span(part.across) for cover in self.covers(part.id)])
        together = np.maximum(spans[:, 1] - spans[:, 0], 0).sum(axis=0)
        overall = np.maximum(spans[:, 1].max(axis=0) - spans[:, 0].min(axis=0), 0)
        return np.asarray(np.minimum(self._with_edge_doubt(part.id, np.minimum(together, overall)), part.member.depth))

    def _with_edge_doubt(self, member: str, length: Floats) -> Floats:
        u = next((built.u for built in self.line.members if built.id == member), None)
        return np.maximum(length - u * self.leanings * (length > 0), 0) if u else length

    @cached_property
    def most_clear(self) -> dict[str, float]:
        """The most teeth that can lie in each member clear of its ends and edges, with the play that a pose has."""
        poses = []
        for one, found in zip(self.poses, self.pressed, strict=True):
            play = UNREAD_POSE_PLAY if found.dx is None and found.dy is None else POSE_PLAY + (found.u_position or 0)
            poses.append(shifted(one.plate, np.concatenate([[[0, 0]], compass(8) * play, compass(8) * play / 2])))
        plates = PlatedFace(self.drawn, self.rules, self.line, poses, np.full(17, float(BEST)))._plates
        return {name: float(sum(p.clear[name].sum(axis=1).max() for p in plates)) for name in self.drawn.parts}

    def overcounted(self, member: str) -> bool:
        """A count by eye that passes what can be there, by more than a grid that is only nominal can explain."""
        most, guessed = self.most_clear[member], any(way == "nominal" for _, way in self.drawn.patterns_and_origins)
        return self.line.counted_teeth[member] > most * (1.25 if guessed else 1.05) + 2

    @cached_property
    def wood(self) -> dict[str, Wood]:
        built = {member.id: member.outline for member in self.line.members}
        distances = self.rules.end_distance, self.rules.edge_distance
        return {
            name: Wood.of(built.get(name, part.member.outline), part.member.grain_deg, *distances)
            for name, part in self.drawn.parts.items()
        }

    @cached_property
    def _covers(self) -> dict[str, list[Cover]]:
        return {}

    @cached_property
    def _plates(self) -> list[_PlateTeeth]:
        cuts = cut_back(self.drawn, self.line, self.wood)
        members = [(wood, cuts[name]) for name, wood in self.wood.items()]
        return [self._plate_teeth(index, members) for index in range(len(self.poses))]

    def _plate_teeth(self, index: int, members: Sequence[tuple[Wood, CutBack]]) -> _PlateTeeth:
        poses, found, pattern = self.poses[index], self.pressed[index], self.drawn.patterns[index]
        plate, points, states = poses.plate, np.zeros((0, 2)), []
        if found.present:
            if found.slots is None:
                slots = nominal_slots(plate, pattern)
                # A photo that gave no slots could not judge them.
                states = [_HIDDEN] * len(slots) if self.line.views else []
            else:
                slots = np.fromiter(chain.from_iterable([slot.at for slot in found.slots]), float).reshape(-1, 2)
                states = [_FLATTENED if s.flattened or s.raised else _HIDDEN if s.hidden else 0 for s in found.slots]
            points = teeth_on_plate(slots, plate, pattern)
        teeth, limits = Posed(poses, points), (plate.length / 2 + OVERCUT, plate.width / 2 + OVERCUT)
        on_steel: Flags | bool = True
        if found.slots and found.dx is not None and found.dy is not None and any(map(gt, teeth.half_size, limits)):
            # A slot that the plate's edge cuts through has no tooth at its outer end.
            on_steel = np.logical_and.reduce(abs(points) <= limits, axis=1)
        shares = dict(zip(self.wood, share_out(teeth, on_steel, members, self.leanings.astype(int) + 1), strict=True))
        inside, clear = {name: two[0] for name, two in shares.items()}, {name: two[1] for name, two in shares.items()}
        flattened = hidden = np.zeros(len(points), bool)
        spoilt, sound = np.zeros((len(self.leanings), len(points)), bool), None
        if any(states):
            flattened, hidden = np.repeat(states, 2) == [[_FLATTENED], [_HIDDEN]]
            sound = ~flattened & (~hidden | (self.leanings == BEST)[:, None])
        for name in inside if self.line.defects else ():
            spoilt |= inside[name] & self._in_defects(name, *teeth.places)
            sound = ~spoilt if sound is None else sound & ~spoilt
        return _PlateTeeth(teeth, flattened, hidden, spoilt, sound, inside, clear)

    def _sound_teeth(self, member: str) -> Floats:
        teeth = np.array([_count_rows(plate.usable(member)) for plate in self._plates], dtype=float).T
        if member in self.line.counted_teeth:
            over = np.array([plate.clear[member][0].sum() for plate in self._plates]) + 1e-9 * self.present
            shares = over / over.sum() if over.any() else over
            teeth[:] = self.line.counted_teeth[member] * shares
            if self.overcounted(member):
                teeth[self.leanings == WORST] = self.most_clear[member] * shares
        if self.drawn.joint.hold_down:
            drilled = [
                _count_rows(plate.usable(member) & bolt_holes.drilled(self.drawn, plate.teeth))
                for plate in self._plates
            ]
            teeth = np.maximum(teeth - np.transpose(drilled) - bolt_holes.lost_to_unplaced_hole(self.drawn, member), 0)
        return teeth

    def _in_defects(self, member: str, x: Floats, y: Floats) -> Flags:
        """A defect's outline may run past its member's edge, where it spoils nothing."""
        spoilt = np.zeros(x.shape, bool)
        for defect in harmful(self.line.defects):
            if defect.member == member:
                shape = shapely.polygons(defect.outline)
                left, bottom, right, top = shape.bounds
                near = (x > left) & (x < right) & (y > bottom) & (y < top)
                if defect.doubtful:
                    near &= (self.leanings != BEST)[:, None]
                spoilt[near] |= shapely.contains_xy(shape, x[near], y[near])
        return spoilt


def _count_rows(flags: Flags) -> NDArray[np.uint16]:
    """Twice as quick as a sum in 64 bits, and a plate has at most 10,000 teeth."""
    return np.asarray(np.add.reduce(flags, axis=1, dtype=np.uint16))


def harmful(defects: list[Defect]) -> list[Defect]:
    return [d for d in defects if "_".join(d.kind.lower().replace("-", " ").split()) not in HARMLESS_DEFECTS]
