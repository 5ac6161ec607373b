"""Counts a face's teeth one by one on the members as built, in every pose of its plates at once."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from math import ceil
from re import search
from typing import Literal

import numpy as np
import shapely

from design_core.checking.drawn import DrawnJoint, Part
from design_core.geometry import as_pressed, axes, nominal_slots, tooth_positions
from design_core.geometry.plates import Flags, Floats
from design_core.geometry.poses import Cover, Poses, compass
from design_core.geometry.wood import Wood
from design_core.model import Defect, DrawnPlate, Gap, InputError, Measurement, Point, PressedPlate

Fate = Literal["effective", "hidden", "flattened", "defect", "end_or_edge", "off_wood", "bolt_hole"]

HARMLESS_DEFECTS = frozenset({"sound_knot", "sound_finger_joint"})
OVERCUT = 1.0
"""mm by which a real plate may be cut over its size."""
WORST, MEASURED, BEST = 1, 0, -1
"""Which end of its interval a pose takes every other reading at: gaps, embedment and hidden slots."""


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

    x: Floats
    y: Floats
    flattened: Flags
    hidden: Flags
    inside: dict[str, Flags] = field(default_factory=dict)
    clear: dict[str, Flags] = field(default_factory=dict)
    spoilt: Flags | bool = False
    drilled: Flags | bool = False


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
        plates = [as_pressed(plate, found) for plate, found in zip(drawn.joint.plates, pressed, strict=True)]
        shifts, turns = _interval_steps(pressed)
        if not doubt:
            shifts, turns = shifts[:0], turns[:0]
        leanings = np.repeat([MEASURED, WORST, BEST], [1, len(turns), len(turns)]).astype(float)
        shifts, turns = np.concatenate([[[0, 0]], shifts, shifts]), np.concatenate([[0], turns, turns])
        poses = [
            Poses(plate, shifts @ axes(plate.angle_deg) * (found.u_position or 0), turns * (found.u_rotation_deg or 0))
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
    def angles_deg(self) -> Floats:
        """By pose and plate."""
        return np.column_stack([poses.angles_deg for poses in self.poses])

    @cached_property
    def teeth(self) -> dict[str, Floats]:
        """Effective teeth in each member, by pose and plate."""
        return {name: self.sound_teeth[name] * self.factor(name)[:, None] for name in self.drawn.parts}

    @cached_property
    def sound_teeth(self) -> dict[str, Floats]:
        """Before embedment and old holes are allowed for."""
        return {name: self._sound_teeth(name) for name in self.drawn.parts}

    def count(self, member: str) -> Floats:
        return np.asarray(self.teeth[member].sum(axis=1))

    def factor(self, member: str) -> Floats:
        gap, u = self.line.embedment.get(member, 0.0), self.line.u_embedment.get(member, 0.0)
        best, measured, worst = (self.rules.embedment_factor(max(gap + sign * u, 0)) for sign in (-1, 0, 1))
        holes = self.rules.old_holes_factor if member in self.line.replated else 1.0
        return np.asarray(np.array([best, measured, worst])[self.leanings.astype(int) + 1] * holes)

    def can_count(self, member: str) -> bool:
        return member in self.line.counted_teeth or all(kind.slots for kind in self.drawn.plate_types)

    def teeth_over(self, member: str) -> Floats:
        """Every tooth that lies in the member, sound or not, by pose."""
        return np.asarray(sum(plate.inside[member].sum(axis=1) for plate in self._plates), dtype=float)

    @property
    def teeth_on_plates(self) -> int:
        return sum(plate.x.shape[1] for plate in self._plates)

    def losses(self, member: str) -> dict[str, int]:
        """In the first pose: slots flattened and hidden, and teeth in defects."""
        flattened = hidden = spoilt = 0
        for plate in self._plates:
            clear = plate.clear[member][0]
            flattened += int((clear & plate.flattened).reshape(-1, 2).any(axis=1).sum())
            hidden += int((clear & plate.hidden).reshape(-1, 2).any(axis=1).sum())
            spoilt += int((plate.clear[member] & plate.spoilt)[0].sum())
        return {"flattened": flattened, "hidden": hidden, "in_defects": spoilt}

    def fates(self) -> list[Tooth]:
        teeth = []
        for number, plate in enumerate(self._plates):
            spoilt, drilled = (np.broadcast_to(flags, plate.x.shape)[0] for flags in (plate.spoilt, plate.drilled))
            for index, at in enumerate(zip(plate.x[0].tolist(), plate.y[0].tolist(), strict=True)):
                member = next((name for name, inside in plate.inside.items() if inside[0, index]), None)
                causes: list[tuple[Fate, object]] = [
                    ("flattened", plate.flattened[index]),
                    ("off_wood", member is None),
                    ("defect", spoilt[index]),
                    ("bolt_hole", drilled[index]),
                    ("end_or_edge", member and not plate.clear[member][0, index]),
                    ("hidden", plate.hidden[index]),
                    ("effective", True),
                ]
                teeth.append(Tooth(at, number, index // 2, member, next(fate for fate, holds in causes if holds)))
        return teeth

    @cached_property
    def crossings(self) -> tuple[Floats, Floats]:
        """Where each plate's steel starts and stops along each of the joint's lines: by pose, line and plate."""
        lines = self.drawn.lines
        starts = np.array([line.start for line in lines]).reshape(-1, 2)
        directions = np.array([(-line.normal[1], line.normal[0]) for line in lines]).reshape(-1, 2)
        spans = [poses.crossing(starts, directions) for poses in self.poses]
        enters, leaves = (np.stack([span[end] for span in spans], axis=2) for end in (0, 1))
        return enters, np.where((leaves > enters) & (self.present > 0), leaves, enters)

    @cached_property
    def metal(self) -> Floats:
        """The length of steel that crosses each line, by pose, line and plate."""
        enters, leaves = self.crossings
        lengths = np.array([line.length for line in self.drawn.lines])[:, None]
        return np.asarray(np.maximum(np.minimum(leaves, lengths) - np.maximum(enters, 0), 0))

    def covers(self, member: str) -> list[Cover]:
        """The member's plated area under each plate that is there."""
        if member not in self._covers:
            outline = self.wood[member].outline
            covers = [poses.cover(outline) for poses in self.poses]
            self._covers[member] = [
                Cover(c.points, c.real & bool(on)) for c, on in zip(covers, self.present, strict=True)
            ]
        return self._covers[member]

    def plated_area(self, member: str) -> shapely.Geometry:
        """In the first pose."""
        plates = [shapely.polygons(poses.corners[0]) for poses, on in zip(self.poses, self.present, strict=True) if on]
        return shapely.union_all(plates) & shapely.polygons(self.wood[member].outline)

    def bite(self, member: str, direction: Floats) -> Floats:
        """How far the plate that reaches furthest covers the member in this direction."""
        return np.asarray(np.max([cover.extent(direction) for cover in self.covers(member)], axis=0))

    def plated_depth(self, part: Part) -> Floats:
        """h': the depth of the member that its plates cover between them."""
        spans = np.array([cover.span(part.across) for cover in self.covers(part.id)])
        together = np.maximum(spans[:, 1] - spans[:, 0], 0).sum(axis=0)
        overall = np.maximum(spans[:, 1].max(axis=0) - spans[:, 0].min(axis=0), 0)
        return np.asarray(np.minimum(np.minimum(together, overall), part.member.depth))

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
        cut_back = self._cut_back()
        return [self._plate_teeth(index, cut_back) for index in range(len(self.poses))]

    def _plate_teeth(self, index: int, cut_back: dict[str, Floats]) -> _PlateTeeth:
        poses, found, pattern = self.poses[index], self.pressed[index], self.drawn.plate_types[index].slots
        plate, points, flags = poses.plate, np.zeros((0, 2)), np.zeros((0, 2), bool)
        if pattern and found.present:
            if found.slots is None:
                slots = nominal_slots(plate, pattern)
                flags = np.zeros((len(slots), 2), bool)
            else:
                rows = np.array([(*s.at, s.flattened or s.raised, s.hidden) for s in found.slots]).reshape(-1, 4)
                slots, flags = rows[:, :2], rows[:, 2:] > 0
            points = (tooth_positions(slots, plate.angle_deg, pattern) - plate.centre) @ axes(plate.angle_deg).T
        placed = poses.place(points)
        x, y = np.ascontiguousarray(placed[..., 0]), np.ascontiguousarray(placed[..., 1])
        flattened, hidden = np.repeat(flags, 2, axis=0).T
        teeth = _PlateTeeth(x, y, flattened, hidden & ~flattened, {}, {}, self._spoilt(x, y), self._drilled(x, y))
        free = np.ones(x.shape, bool)
        if found.slots and found.dx is not None and found.dy is not None:
            # A slot that the plate's edge cuts through has no tooth at its outer end.
            free &= (np.abs(points) <= (plate.length / 2 + OVERCUT, plate.width / 2 + OVERCUT)).all(axis=1)
        for name, wood in self.wood.items():
            inside, clear = wood.holds(x, y, cut_back[name])
            teeth.inside[name], teeth.clear[name] = inside & free, clear & free
            free = free & ~inside
        return teeth

    def _sound_teeth(self, member: str) -> Floats:
        sound, drilled = [], []
        for plate in self._plates:
            usable = plate.clear[member] & ~plate.flattened
            if plate.hidden.any():
                usable &= ~plate.hidden | (self.leanings == BEST)[:, None]
            if plate.spoilt is not False:
                usable &= ~np.asarray(plate.spoilt)
            sound.append(np.count_nonzero(usable, axis=1))
            drilled.append(0 * sound[-1] if plate.drilled is False else (usable & plate.drilled).sum(axis=1))
        teeth = np.column_stack(sound).astype(float)
        if member in self.line.counted_teeth:
            over = np.array([plate.clear[member][0].sum() for plate in self._plates]) + 1e-9 * self.present
            share = over / over.sum() if over.any() else over
            teeth = np.broadcast_to(self.line.counted_teeth[member] * share, teeth.shape)
        return np.asarray(np.maximum(teeth - np.column_stack(drilled) - self._unplaced_hole(member), 0))

    def _spoilt(self, x: Floats, y: Floats) -> Flags | bool:
        defects = harmful(self.line.defects)
        if not defects:
            return False
        shape = shapely.union_all([shapely.polygons(defect.outline) for defect in defects])
        left, bottom, right, top = shape.bounds
        spoilt = (x > left) & (x < right) & (y > bottom) & (y < top)
        spoilt[spoilt] = shapely.contains_xy(shape, x[spoilt], y[spoilt])
        return np.asarray(spoilt)

    def _drilled(self, x: Floats, y: Floats) -> Flags | bool:
        hold_down, pattern = self.drawn.joint.hold_down, self.drawn.plate_types[0].slots
        if not (hold_down and hold_down.hole_centre and pattern):
            return False
        reach = hole_diameter(self.drawn) / 2 + pattern.width / 2
        return np.asarray(np.hypot(x - hold_down.hole_centre[0], y - hold_down.hole_centre[1]) < reach)

    def _unplaced_hole(self, member: str) -> Floats:
        """A bolt through the first plate at no stated place costs the top chord the most that its hole can take."""
        lost = np.zeros(len(self.poses))
        hold_down, pattern = self.drawn.joint.hold_down, self.drawn.plate_types[0].slots
        in_top_chord = self.drawn.parts[member].member.role == "top_chord"
        if hold_down and hold_down.through_plate and not hold_down.hole_centre and pattern and in_top_chord:
            reach = hole_diameter(self.drawn) + pattern.width
            lost[0] = ceil(reach / pattern.pitch_across) * ceil(2 * reach / pattern.pitch_along)
        return lost

    def _cut_back(self) -> dict[str, Floats]:
        """How far each gap takes each member's edges back, beyond what its outline already shows."""
        cut_back = {name: np.zeros((len(self.leanings), len(wood.offsets))) for name, wood in self.wood.items()}
        gaps = {gap.pair: gap for gap in self.line.gaps}
        for interface in self.drawn.interfaces:
            if not (gap := gaps.get(frozenset(interface.members))):
                continue
            opening = np.maximum(gap.width + self.leanings * (gap.u or 0), 0)
            for segment in interface.segments:
                ends = np.array([segment.start, segment.end])
                middle = ((segment.start[0] + segment.end[0]) / 2, (segment.start[1] + segment.end[1]) / 2)
                normals = dict(zip(interface.members, (segment.normal, segment.seen_from_other().normal), strict=True))
                edges = {name: self.wood[name].facing(normal, middle) for name, normal in normals.items()}
                shown = sum(self.wood[name].beyond(edge, ends) for name, edge in edges.items() if edge is not None)
                more = opening - _already_shown(gap, float(np.max(shown)), bool(self.line.members))
                short = cut_short(self.drawn, interface.members)
                for name in short:
                    if (edge := edges[name]) is not None:
                        before = cut_back[name][:, edge]
                        cut_back[name][:, edge] = (
                            np.maximum(before, more / len(short)) if before.any() else more / len(short)
                        )
        return cut_back


def _already_shown(gap: Gap, in_outlines: float, outlines_are_as_built: bool) -> float:
    """A reading by hand, or from the other face, may close a gap that the camera drew too wide."""
    if not outlines_are_as_built:
        return 0.0
    return max(in_outlines, 0) if gap.u is None or gap.hidden else min(max(in_outlines, 0), gap.width)


def cut_short(drawn: DrawnJoint, pair: tuple[str, str]) -> list[str]:
    """Whose wood is missing from a gap: the member that was cut there, a web before a chord, or both alike."""
    parts = [drawn.parts[name] for name in pair]
    cut = [p for p in parts if any(c.is_cut and c.other.id in pair for c in p.contacts)] or parts
    return [part.id for part in [p for p in cut if not p.member.is_chord] or cut]


def harmful(defects: list[Defect]) -> list[Defect]:
    return [d for d in defects if d.kind.strip().lower().replace(" ", "_") not in HARMLESS_DEFECTS]


def hole_diameter(drawn: DrawnJoint) -> float:
    hold_down = drawn.joint.hold_down
    assert hold_down
    if hold_down.hole_diameter:
        return hold_down.hole_diameter
    if number := search(r"[1-9]\d?", hold_down.bolt):
        return float(number[0])
    raise InputError(f"design: joints[{drawn.id}].hold_down.bolt: name its size, such as M12, or give hole_diameter")


def pressed_plates(drawn: DrawnJoint, line: Measurement) -> list[PressedPlate]:
    """One for each drawn plate."""
    return [*line.plates, *[_AS_DRAWN] * (len(drawn.joint.plates) - len(line.plates))]


def plates_as_pressed(drawn: DrawnJoint, line: Measurement) -> list[DrawnPlate]:
    return [as_pressed(*pair) for pair in zip(drawn.joint.plates, pressed_plates(drawn, line), strict=True)]


def _interval_steps(plates: list[PressedPlate]) -> tuple[Floats, Floats]:
    """Shifts and turns, in units of the stated uncertainty, that reach round the edge of a pose's interval.

    The whole plate moves together, so teeth that it loses on one side it may gain on the other.
    """
    widest = max(plate.u_position or 0 for plate in plates)
    if not widest and not any(plate.u_rotation_deg for plate in plates):
        return np.zeros((1, 2)), np.zeros(1)
    rings = [compass(12) * ring for ring in ((1, 2 / 3, 1 / 3) if widest > 3 else (1,))]
    shifts = np.concatenate([*rings, np.zeros((2, 2))])
    return shifts, np.resize([1.0, -1.0], len(shifts))


_AS_DRAWN = PressedPlate()
