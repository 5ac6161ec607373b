"""Where the members of a joint touch in the drawing."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import dist, hypot

from design_core.model.base import Point
from design_core.model.design import Design, Joint, Member

TOUCHING = 1.0
"""Design files round their outlines, so edges within this many mm of each other are in contact."""
SHORTEST_CONTACT = 3.0
"""Members that share less than this meet corner to corner."""
NEAR_PLATE = 300.0
"""Two members may touch again at another joint; a contact further than this from every plate is not this joint's."""


@dataclass(frozen=True)
class Segment:
    start: Point
    end: Point
    normal: Point
    """Unit vector out of the interface's first member, into its second."""

    @property
    def length(self) -> float:
        return dist(self.start, self.end)


@dataclass(frozen=True)
class Interface:
    members: tuple[str, str]
    segments: tuple[Segment, ...]

    @property
    def length(self) -> float:
        return sum(segment.length for segment in self.segments)


def interfaces(design: Design, joint: Joint) -> list[Interface]:
    """Each pair of the joint's members that touch in the drawing, in the joint's order of members."""
    return interfaces_among([design.member(member.id) for member in joint.members], joint)


def interfaces_among(members: Sequence[Member], joint: Joint) -> list[Interface]:
    found = []
    for (first, own), (second, facing) in combinations([(member, edges(member.outline)) for member in members], 2):
        shared = [s for s in _shared_by_edges(own, facing) if _near_a_plate(s, joint)]
        if shared:
            found.append(Interface((first.id, second.id), tuple(shared)))
    return found


def shared_segments(first: Sequence[Point], second: Sequence[Point]) -> list[Segment]:
    """The stretches of the first outline's edges along which the second outline lies."""
    return _shared_by_edges(edges(first), edges(second))


def _shared_by_edges(own: list[tuple[Point, Point]], facing: list[tuple[Point, Point]]) -> list[Segment]:
    shared = []
    for (ax, ay), (bx, by) in own:
        length = hypot(bx - ax, by - ay)
        ux, uy = (bx - ax) / length, (by - ay) / length
        stretches: list[list[float]] = []
        for (cx, cy), (dx, dy) in facing:
            # Both outlines run counter-clockwise, so an edge that faces this one runs the other way.
            high, low = (cx - ax) * ux + (cy - ay) * uy, (dx - ax) * ux + (dy - ay) * uy
            if high <= low or high <= 0 or low >= length:
                continue
            start, end = max(low, 0.0), min(high, length)
            if end - start < 1e-6:
                continue
            off_high, off_low = (cx - ax) * uy - (cy - ay) * ux, (dx - ax) * uy - (dy - ay) * ux
            slope = (off_high - off_low) / (high - low)
            if abs(off_low + slope * (start - low)) <= TOUCHING and abs(off_low + slope * (end - low)) <= TOUCHING:
                stretches.append([start, end])
        for start, end in _joined(stretches) if stretches else ():
            if end - start >= SHORTEST_CONTACT:
                shared.append(Segment((ax + ux * start, ay + uy * start), (ax + ux * end, ay + uy * end), (uy, -ux)))
    return shared


def edges(outline: Sequence[Point]) -> list[tuple[Point, Point]]:
    """An outline's edges, counter-clockwise, without those of no length."""
    ring = list(zip(outline, [*outline[1:], outline[0]], strict=True))
    if sum([(b[0] - a[0]) * (b[1] + a[1]) for a, b in ring]) > 0:
        ring = [(b, a) for a, b in reversed(ring)]
    return [(a, b) for a, b in ring if dist(a, b) > 1e-6]


def _joined(stretches: list[list[float]]) -> list[list[float]]:
    joined: list[list[float]] = []
    for start, end in sorted(stretches):
        if joined and start <= joined[-1][1] + 1e-3:
            joined[-1][1] = max(joined[-1][1], end)
        else:
            joined.append([start, end])
    return joined


def _near_a_plate(segment: Segment, joint: Joint) -> bool:
    (ax, ay), (nx, ny) = segment.start, segment.normal
    for plate in joint.plates:
        x, y = plate.centre[0] - ax, plate.centre[1] - ay
        along = y * nx - x * ny
        apart = hypot(along - min(max(along, 0), segment.length), x * nx + y * ny)
        if apart <= NEAR_PLATE + hypot(plate.width, plate.length) / 2:
            return True
    return False
