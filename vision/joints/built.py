"""The members where they really lie, and the cuts where they meet."""

from dataclasses import dataclass

import cv2
import numpy as np
from shapely import LineString, Point, Polygon

from design_core.geometry.contacts import Interface
from vision.arrays import Array, transform
from vision.joints.drawing import ALONG_GRAIN, DrawnJoint, Timber


@dataclass(frozen=True)
class Contact:
    """One straight part of an interface, in joint axes."""

    members: tuple[int, int]
    start: Array
    end: Array
    normal: Array
    """Out of the first member, into the second."""
    sawn: tuple[bool, bool]
    """Whether each member ends here. If only one does, it is the second."""
    thickness: float
    drawn: "Contact | None" = None
    """Where the drawing has it, once this one has been moved onto the lumber as found."""

    @property
    def length(self) -> float:
        return float(np.hypot(*(self.end - self.start)))


def contacts_of(drawn: DrawnJoint, interfaces: list[Interface]) -> list[Contact]:
    found = []
    window = Point(0, 0).buffer(drawn.reach)
    for interface in interfaces:
        first, second = (drawn.index(member) for member in interface.members)
        for segment in interface.segments:
            piece = LineString(transform(drawn.joint_from_truss, [segment.start, segment.end])) & window
            if piece.length < 1.0:
                continue
            start, end = np.array(piece.coords)[[0, -1]]
            normal = drawn.joint_from_truss[:2, :2] @ segment.normal
            a, b = (bool(abs(normal @ drawn.members[k].across) < ALONG_GRAIN) for k in (first, second))
            if a and not b:
                found.append(Contact((second, first), start, end, -normal, (b, a), drawn.thickness))
            else:
                found.append(Contact((first, second), start, end, normal, (a, b), drawn.thickness))
    return found


def edge_shift(member: Timber, fitted: Array, points: Array, outward: Array) -> Array:
    """How far the long edge with this outward normal lies outside its drawn line, at (n, 2) points."""
    offset, turn, wider = fitted
    return np.asarray(np.sign(outward @ member.across) * (offset + turn * (points @ member.grain)) + wider / 2)


def placed_outline(member: Timber, fitted: Array, reach: float) -> Array:
    """The outline with its long edges moved to where they were found. Its cuts stay on their drawn lines."""
    corners = np.array(Polygon(member.outline).simplify(0.05).exterior.coords[:-1])
    following = np.roll(corners, -1, axis=0)
    lines = []
    for start, end in zip(corners, following, strict=True):
        along = (end - start) / np.hypot(*(end - start))
        outward = np.array([along[1], -along[0]])
        ends = np.array([start, end])
        if abs(along @ member.grain) > ALONG_GRAIN:
            ends = ends + edge_shift(member, fitted, ends, outward)[:, None] * outward
        lines.append(np.cross([*ends[0], 1], [*ends[1], 1]))
    meets = np.cross(np.roll(lines, 1, axis=0), lines)
    with np.errstate(divide="ignore", invalid="ignore"):
        moved = meets[:, :2] / meets[:, 2:]
    moved = np.where(np.linalg.norm(moved - corners, axis=1, keepdims=True) < 60, moved, corners)
    # Cut off first: far from the joint, a fitted turn means nothing.
    return _ring(Polygon(moved).buffer(0) & _square(member.grain, 2 * reach), member.outline)


def depth_inside(outline: Array, points: Array) -> Array:
    """Distance inside a counter-clockwise outline's convex hull; negative outside."""
    hull = outline[np.sort(cv2.convexHull(outline.astype("f4"), returnPoints=False).ravel())]
    sides = np.roll(hull, -1, axis=0) - hull
    inward = sides[:, ::-1] * [-1, 1] / np.linalg.norm(sides, axis=1, keepdims=True)
    depths = inward @ points.reshape(-1, 2).T - np.sum(hull * inward, axis=1, keepdims=True)
    return np.asarray(depths.min(axis=0).reshape(points.shape[:-1]))


def cut_back(outline: Array, start: Array, end: Array, away: Array) -> Array:
    """The outline less what lies on the `away` side of the line from `start` to `end`, as far as that cut reaches."""
    along = (end - start) / np.hypot(*(end - start))
    start, end = start - 40 * along, end + 40 * along
    return _ring(Polygon(outline) - Polygon([start, end, end + 25 * away, start + 25 * away]), outline)


def _square(axis: Array, half: float) -> Polygon:
    return Polygon(half * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) @ np.array([axis, [-axis[1], axis[0]]]))


def _ring(shape: Polygon, otherwise: Array) -> Array:
    parts = [part for part in getattr(shape, "geoms", [shape]) if part.area > 1.0]
    if not parts:
        return otherwise
    ring = max(parts, key=lambda part: part.area).simplify(0.02).exterior
    return np.array(ring.coords[:-1])[:: 1 if ring.is_ccw else -1]
