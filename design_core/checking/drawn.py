"""A joint as drawn, with what every check asks of it worked out once."""

from dataclasses import dataclass, field, replace
from itertools import chain, pairwise
from math import cos, hypot, radians, sin
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from design_core.caching import cached_property
from design_core.checking.patterns import Learned, Origin, pattern_for
from design_core.geometry import Interface, Segment, plate_outline
from design_core.geometry.contacts import interfaces_among
from design_core.geometry.joint_kinds import JointKind, kind_of
from design_core.geometry.plates import Floats
from design_core.geometry.wood import outer_boundary
from design_core.model import Design, Joint, JointMember, Limits, Member, PlateType, Policy, SlotPattern

ALONG_GRAIN = 0.05
"""Sine of the angle within which an edge runs with the grain, and so is not a cut."""


@dataclass(frozen=True)
class Truss:
    """A design under one plant's policy, pressed at one moisture content."""

    design: Design
    policy: Policy
    moisture_percent: float | None = None
    learned: Learned = field(default_factory=dict)

    @cached_property
    def joints(self) -> dict[str, "DrawnJoint"]:
        # A twin holds them, so that no circle of references keeps a check's arrays alive.
        twin = replace(self)
        return {joint.id: DrawnJoint(twin, joint) for joint in self.design.joints}

    @cached_property
    def members(self) -> dict[str, Member]:
        return {member.id: member for member in self.design.members}

    @cached_property
    def boundary(self) -> shapely.Geometry:
        return outer_boundary(member.outline for member in self.design.members)

    @cached_property
    def length(self) -> float:
        if self.design.dimensions.length:
            return self.design.dimensions.length
        lowest = [m for m in self.design.members if m.role == "bottom_chord"] or self.design.members
        return float(np.ptp([x for member in lowest for x, _ in member.outline]))

    @property
    def span(self) -> float:
        """Clear, between bearings. A stated span is never taken to be less than the bearings show."""
        under = sorted((b for b in self.design.bearings if b.holds == "vertical"), key=lambda bearing: bearing.x)
        between = [right.x - left.x - (left.width + right.width) / 2 for left, right in pairwise(under)]
        return max([self.design.clear_span, *between]) if self.design.clear_span else self.length

    def by_limit_state(self, cases: tuple[str, ...]) -> list[tuple[list[str], NDArray[np.intp]]]:
        """The ultimate cases among these with their places, then those in service. Most members name the same ones."""
        if cases not in self._sorted_cases:
            states = np.array([self.design.load_cases[case].limit_state == "ultimate" for case in cases], bool)
            places = np.flatnonzero(states), np.flatnonzero(~states)
            self._sorted_cases[cases] = [([cases[place] for place in rows], rows) for rows in places]
        return self._sorted_cases[cases]

    @cached_property
    def _sorted_cases(self) -> dict[tuple[str, ...], list[tuple[list[str], NDArray[np.intp]]]]:
        return {}

    @cached_property
    def duration_factors(self) -> dict[str, float | None]:
        return {name: case.K_D for name, case in self.design.load_cases.items()}

    @cached_property
    def limits(self) -> Limits:
        """The design's own, and the plant's where the design is silent."""
        return self.policy.limits.model_copy(update=self.design.limits.model_dump(exclude_none=True))


@dataclass(frozen=True)
class Contact:
    """One straight stretch of an interface, from one of its members."""

    line: int
    """Its place in `DrawnJoint.lines`."""
    other: Member
    normal: Floats
    """Out of this member."""
    is_cut: bool


@dataclass(frozen=True)
class Loads:
    """A member's forces on the joint, a row for each load case."""

    cases: list[str]
    forces: Floats


@dataclass(frozen=True)
class Part:
    """A member in one joint."""

    member: Member
    demand: JointMember
    contacts: list[Contact]
    along: Floats
    """With the grain, away from the joint: a force this way is tension."""
    across: Floats
    ultimate: Loads | None
    service: Loads | None

    @cached_property
    def id(self) -> str:
        return self.member.id

    @property
    def ends_here(self) -> bool:
        return any(contact.is_cut for contact in self.contacts)

    @cached_property
    def bearings(self) -> list[Contact]:
        """A chord that ends bears on the other chord, a web on the chord; failing that, on whatever it touches."""
        on_chords = [contact for contact in self.contacts if contact.other.is_chord]
        if self.member.is_chord:
            on_chords = [contact for contact in on_chords if contact.is_cut] or on_chords
        chosen: list[Contact] = []
        for contact in on_chords or self.contacts:
            if not any(contact.normal @ other.normal > 1 - 1e-6 for other in chosen):
                chosen.append(contact)
        return chosen

    @property
    def carries_load(self) -> bool:
        """A block that is given neither teeth nor forces need only be there and be covered."""
        given = self.demand.required_teeth, self.demand.required_area, self.ultimate
        return self.member.role != "block" or any(value is not None for value in given)


@dataclass(frozen=True)
class DrawnJoint:
    truss: Truss
    joint: Joint
    kept: dict[str, Any] = field(default_factory=dict, compare=False, repr=False)
    """What the checks have worked out from the drawing alone, and a remedy's search would ask for again."""

    @cached_property
    def id(self) -> str:
        return self.joint.id

    @cached_property
    def design(self) -> Design:
        return self.truss.design

    @cached_property
    def kind(self) -> JointKind:
        """As the drawing calls it, unless its chords plainly make another kind."""
        stated, members = self.joint.kind, [self.truss.members[one.id] for one in self.joint.members]
        roles = [member.role for member in members if member.is_chord]
        is_mixed = len(set(roles)) == 2
        if stated == "heel":
            # A raised heel's chords meet through a web, so only a joint of one chord line is surely none.
            if is_mixed or (len(roles) < 2 and any(self.ends_near(chord) for chord in self.chords)):
                return stated
        elif len(roles) < 2 or (stated != "web" and not is_mixed):
            return stated
        found = kind_of(members, plate_outline(self.joint.plates[0]))
        return found if found == "heel" or stated in ("web", "heel") else stated

    @property
    def has_heel_allowances(self) -> bool:
        """What a heel is excused needs both the drawing's word and the geometry."""
        return self.kind == self.joint.kind == "heel"

    def ends_near(self, chord: Part) -> bool:
        along = (np.array(chord.member.outline) - self.joint.plates[0].centre) @ chord.along
        return chord.ends_here or bool(-along.min() < 2 * self.half_diagonal(0))

    @property
    def area_method(self) -> str:
        return self.joint.area_method or self.design.area_method

    @cached_property
    def plate_types(self) -> list[PlateType]:
        return [self.design.plate_type(plate.type) for plate in self.joint.plates]

    @cached_property
    def patterns(self) -> list[SlotPattern]:
        return [pattern for pattern, _ in self.patterns_and_origins]

    @cached_property
    def patterns_and_origins(self) -> list[tuple[SlotPattern, Origin]]:
        pairs = zip(self.joint.plates, self.plate_types, strict=True)
        return [pattern_for(kind, self.id, self.truss.learned.get(plate.type, {})) for plate, kind in pairs]

    @cached_property
    def interfaces(self) -> list[Interface]:
        return interfaces_among([self.truss.members[m.id] for m in self.joint.members], self.joint)

    @cached_property
    def lines(self) -> list[Segment]:
        return [segment for interface in self.interfaces for segment in interface.segments]

    @cached_property
    def line_rays(self) -> tuple[Floats, Floats]:
        """Where each line starts, and its direction."""
        starts = np.array([line.start for line in self.lines]).reshape(-1, 2)
        return starts, np.array([(-line.normal[1], line.normal[0]) for line in self.lines]).reshape(-1, 2)

    @cached_property
    def line_lengths(self) -> Floats:
        """As a column."""
        return np.array([line.length for line in self.lines])[:, None]

    @cached_property
    def parts(self) -> dict[str, Part]:
        return {demand.id: self._part(demand) for demand in self.joint.members}

    @cached_property
    def loaded_parts(self) -> list[Part]:
        return [part for part in self.parts.values() if part.carries_load]

    @cached_property
    def chords(self) -> list[Part]:
        return [part for part in self.parts.values() if part.member.is_chord]

    @cached_property
    def cut_short(self) -> dict[tuple[str, str], list[str]]:
        return {interface.members: self.short_of(interface.members) for interface in self.interfaces}

    def short_of(self, pair: tuple[str, str]) -> list[str]:
        """Whose wood is missing from a gap: the member that was cut there, a web before a chord, or both alike."""
        parts = [self.parts[name] for name in pair]
        cut = [p for p in parts if any(c.is_cut and c.other.id in pair for c in p.contacts)] or parts
        return [part.id for part in [p for p in cut if not p.member.is_chord] or cut]

    def splice_line(self, part: Part) -> Contact | None:
        """Where a chord butts against the other chord of a splice."""
        if self.kind != "splice" or not part.member.is_chord:
            return None
        butts = [contact for contact in part.contacts if contact.is_cut and contact.other.is_chord]
        return max(butts, key=lambda contact: self.lines[contact.line].length, default=None)

    def stated_teeth(self, part: Part) -> float | None:
        """The teeth that the drawing asks for on one face, as a number, or as an area on the densest plate."""
        teeth, area = part.demand.required_teeth, part.demand.required_area
        if area is None:
            return teeth
        return max(teeth or 0, area / min(pattern.area_per_tooth for pattern in self.patterns))

    def _part(self, demand: JointMember) -> Part:
        member = self.truss.members[demand.id]
        (x0, y0), grain = self.joint.plates[0].centre, radians(member.grain_deg)
        gx, gy = cos(grain), sin(grain)
        reach = [(x - x0) * gx + (y - y0) * gy for x, y in member.outline]
        if max(reach) + min(reach) < 0:
            gx, gy = -gx, -gy
        contacts = []
        pairs = [interface.members for interface in self.interfaces for _ in interface.segments]
        for index, ((first, second), line) in enumerate(zip(pairs, self.lines, strict=True)):
            if member.id in (first, second):
                nx, ny = line.normal if first == member.id else (-line.normal[0], -line.normal[1])
                other = self.truss.members[second if first == member.id else first]
                contacts.append(Contact(index, other, np.array((nx, ny)), abs(nx * gx + ny * gy) > ALONG_GRAIN))
        ultimate, service = self._loads(demand)
        return Part(member, demand, contacts, np.array((gx, gy)), np.array((-gy, gx)), ultimate, service)

    def _loads(self, demand: JointMember) -> list[Loads | None]:
        """Ultimate, then in service."""
        given = demand.forces or {}
        forces = np.fromiter(chain.from_iterable(given.values()), float).reshape(-1, 2)
        states = self.truss.by_limit_state(tuple(given))
        return [Loads(cases, forces.take(rows, axis=0)) if cases else None for cases, rows in states]

    def half_diagonal(self, plate: int) -> float:
        return hypot(self.joint.plates[plate].width, self.joint.plates[plate].length) / 2
