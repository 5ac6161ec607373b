"""The analogue points of TPIC 2019, Appendix A: where each kind of joint stands in the frame."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import cos, dist, radians, sin

import numpy as np
from shapely import LineString, Polygon, union_all

from design_core.geometry.contacts import interfaces_among
from design_core.geometry.outlines import PARALLEL_DEG, angle_between, extent
from design_core.messages import msg
from design_core.model.base import InputError, Point
from design_core.model.design import Joint, Member
from design_core.model.loading import Bearing

SAME_POINT = 51.0
"""A.2.1(4), A.2.9.3: analogue points closer than this are one."""
LONGEST_HEEL = 610.0
FLUSH = 13.0
STEEP_DEG = 75.0


@dataclass(frozen=True)
class Centreline:
    origin: Point
    direction: Point
    """A unit vector: to the right, or up for a plumb member."""

    @classmethod
    def of(cls, member: Member, offset: float = 0.0) -> "Centreline":
        """With an `offset` of 1 or -1, the member's upper or lower edge."""
        angle = 90 - (90 - member.grain_deg) % 180
        c, s = cos(radians(angle)), sin(radians(angle))
        low, high = extent(member.outline, angle + 90)
        across = (low + high) / 2 + offset * (high - low) / 2
        return cls((-s * across, c * across), (c, s))

    def reach(self, point: Point) -> float:
        return point[0] * self.direction[0] + point[1] * self.direction[1]

    def at(self, reach: float) -> Point:
        return self.origin[0] + reach * self.direction[0], self.origin[1] + reach * self.direction[1]

    def at_x(self, x: float) -> Point:
        return self.at((x - self.origin[0]) / self.direction[0])

    def nearest(self, point: Point) -> Point:
        return self.at(self.reach(point))

    def crossing(self, other: "Centreline") -> Point:
        (ux, uy), (vx, vy) = self.direction, other.direction
        dx, dy = other.origin[0] - self.origin[0], other.origin[1] - self.origin[1]
        return self.at((dx * vy - dy * vx) / (ux * vy - uy * vx))


def is_plumb(member: Member) -> bool:
    return angle_between(member.grain_deg, 90) <= PARALLEL_DEG


def is_steep(member: Member) -> bool:
    return angle_between(member.grain_deg, 0) > STEEP_DEG


def are_parallel(first: Member, second: Member) -> bool:
    return angle_between(first.grain_deg, second.grain_deg) <= PARALLEL_DEG


def ends_of(member: Member) -> tuple[Point, Point]:
    """Where the centreline leaves the outline."""
    line = Centreline.of(member)
    low, high = min(map(line.reach, member.outline)), max(map(line.reach, member.outline))
    inside = LineString([line.at(low - 1), line.at(high + 1)]) & Polygon(member.outline).convex_hull
    reaches = [line.reach(point) for point in inside.coords] or [low, high]
    return line.at(min(reaches)), line.at(max(reaches))


def middle(points: Sequence[Point]) -> Point:
    x, y = np.mean(points, axis=0)
    return float(x), float(y)


def contact(first: Member, second: Member, joint: Joint) -> list[Point]:
    """The ends of every stretch along which the two touch at this joint."""
    found = interfaces_among([first, second], joint)
    return [point for interface in found for s in interface.segments for point in (s.start, s.end)]


@dataclass(frozen=True)
class Heel:
    top: Member
    bottom: Member
    inward: int
    """1 at a left heel, -1 at a right one."""
    first: Point
    scarf: float
    """On plan from the first point, a wedge's included."""
    inner: tuple[Point, Point] | None
    """The second and third points, on the bottom and top chord."""

    def stands_on(self, bearing: Bearing) -> bool:
        """6.1.3 with the short cantilever of Detail B.2.2."""
        outer_face = (bearing.x - self.first[0]) * self.inward - bearing.width / 2
        return -bearing.width < outer_face <= max(self.scarf - bearing.width, 0) + 12.7


def heel_points(joint: Joint, members: Sequence[Member], bearings: Sequence[Bearing]) -> Heel:
    """A.2.1"""
    pairs = [
        (top, bottom)
        for top in members
        for bottom in members
        if (top.role, bottom.role) == ("top_chord", "bottom_chord")
        and not (are_parallel(top, bottom) or is_plumb(top) or is_plumb(bottom))
    ]
    if not pairs:
        raise InputError(msg("{joint} is a heel with no sloping pair of top and bottom chord (A.1)", joint=joint.id))
    top, bottom = max(pairs, key=lambda pair: Polygon(pair[0].outline).length + Polygon(pair[1].outline).length)
    upper, lower = Centreline.of(top), Centreline.of(bottom)
    inward = 1 if upper.direction[1] > lower.direction[1] else -1
    top_end, bottom_end = (min(x * inward for x, _ in chord.outline) for chord in (top, bottom))
    girder_heel = any(bottom_end - b.width < b.x * inward - b.width / 2 < top_end for b in bearings)
    start = bottom_end if girder_heel else max(top_end, bottom_end)
    first = min(upper.at_x(start * inward), lower.at_x(start * inward), key=lambda point: point[1])
    seat = union_all([Polygon(m.outline) for m in members if m is bottom or m.role == "block"])
    touching = Polygon(top.outline).buffer(0.05) & seat
    if touching.is_empty:
        touching = Polygon(top.outline).buffer(FLUSH) & seat
    scarf = 0.0 if touching.is_empty else max(x * inward for x in touching.bounds[::2]) - start
    x = (start + min(0.75 * scarf, LONGEST_HEEL)) * inward
    second, third = lower.at_x(x), upper.at_x(x)
    compound = (x - first[0]) * inward >= SAME_POINT and third[1] - second[1] > 1
    return Heel(top, bottom, inward, first, scarf, (second, third) if compound else None)


def meeting_point(joint: Joint, chords: Sequence[Member]) -> Point:
    """Of two or more chords: a pitch break (A.2.2), a splice (A.2.3) or a lapped joint (A.2.4)."""
    centre = joint.plates[0].centre
    for first, second in combinations(chords, 2):
        if not are_parallel(first, second):
            point = _pitch_break_point(first, second, contact(first, second, joint))
            # The lines of chords that hardly differ in slope cross far away; those are joined like a splice.
            if dist(point, centre) <= LONGEST_HEEL:
                return point
    cuts = [end for chord in chords for end in ends_of(chord) if dist(end, centre) <= _reach_of(joint)]
    across = middle(cuts) if cuts else centre
    return middle([Centreline.of(chord).nearest(across) for chord in chords])


def _reach_of(joint: Joint) -> float:
    return max(joint.plates[0].length, joint.plates[0].width) / 2 + SAME_POINT


def _pitch_break_point(first: Member, second: Member, cut: list[Point]) -> Point:
    lines = Centreline.of(first), Centreline.of(second)
    plumb_cut = bool(cut) and max(x for x, _ in cut) - min(x for x, _ in cut) < 1
    if not plumb_cut or is_plumb(first) or is_plumb(second) or first.role != second.role:
        return lines[0].crossing(lines[1])
    outside = 1 if first.role == "top_chord" else -1
    x, _ = Centreline.of(first, outside).crossing(Centreline.of(second, outside))
    return middle([line.at_x(x) for line in lines])


def corner_point(chord: Member, webs: Sequence[Member]) -> Point | None:
    """A.2.2(2): where a chord ends at an end vertical, its point is at the very end."""
    if is_steep(chord):
        return None
    left, right = extent(chord.outline, 0)
    posts = [extent(web.outline, 0) for web in webs if is_plumb(web)]
    for end, outermost in ((left, min), (right, max)):
        if faces := [x for low, high in posts if low - FLUSH <= end <= high + FLUSH for x in (low, high)]:
            return Centreline.of(chord).at_x(outermost(end, *faces))
    return None


def web_point(joint: Joint, chord: Member, webs: Sequence[Member]) -> Point:
    """A.2.5, and A.2.6 where webs stand on both edges."""
    line = Centreline.of(chord)
    sides: dict[bool, list[float]] = {}
    for web in webs:
        for x, y in contact(chord, web, joint):
            above = (y - line.origin[1]) * line.direction[0] > (x - line.origin[0]) * line.direction[1]
            sides.setdefault(above, []).append(line.reach((x, y)))
    if not sides:
        return line.nearest(joint.plates[0].centre)
    return line.at((max(map(min, sides.values())) + min(map(max, sides.values()))) / 2)


def bearing_point(member: Member, bearing: Bearing) -> Point:
    """A bearing away from any joint: a tail (A.2.7), a top chord's (A.2.8.1), or one inside a panel."""
    line = Centreline.of(member)
    if bearing.holds == "horizontal" or is_steep(member):
        return line.nearest((bearing.x, bearing.y))
    left, right = extent(member.outline, 0)
    outward = -1 if bearing.x - left < right - bearing.x else 1
    if member.role == "top_chord":
        return line.at_x(bearing.x - outward * bearing.width / 2)
    if min(bearing.x - left, right - bearing.x) <= bearing.width / 2 + SAME_POINT:
        return line.at_x(min(max(bearing.x + outward * bearing.width / 2, left), right))
    return line.at_x(bearing.x)
