"""A drawn joint as the camera faces it: the edges to look for, and the interfaces between members.

Joint axes have their origin at the centre of the joint's first drawn plate. They are the truss's axes, with x reversed
for a back face, so that they are never a mirror image of the photo.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, MultiLineString, Point, Polygon

from design_core.geometry.contacts import TOUCHING, interfaces
from design_core.model.base import Face
from design_core.model.design import Design, Member
from vision.arrays import Array, transform

REACH_MM = 130.0  # edges are followed this far past the plates: enough for their angle, before lumber bows
STRETCH_MM = 16.0  # an edge is read in stretches: long enough to average out grain, short enough to skip a knot
TWINS_APART_MM, TWINS_DIFFER_MM = 20.0, 0.5
ALONG_GRAIN = float(np.cos(np.radians(2.0)))


@dataclass(frozen=True)
class Stretches:
    """Short pieces of the members' outlines that face open air."""

    centres: Array
    normals: Array
    """Unit vectors out of the member."""
    members: Array
    """Index into `DrawnJoint.members`."""
    milled: Array
    """True along the grain, where the edge is eased and the member's width is known; false for a saw cut."""

    def __len__(self) -> int:
        return len(self.centres)

    def __getitem__(self, keep: Array) -> "Stretches":
        return Stretches(self.centres[keep], self.normals[keep], self.members[keep], self.milled[keep])

    @property
    def headings(self) -> Array:
        """Of the normals, in whole degrees."""
        return np.asarray(np.rint(np.degrees(np.arctan2(self.normals[:, 1], self.normals[:, 0]))).astype(int) % 360)

    def thinned(self, most: int) -> "Stretches":
        """At most so many of each edge, spread along it."""
        edges = self.members * 360 + self.headings
        rows = [np.flatnonzero(edges == edge) for edge in np.unique(edges)]
        picks = [own[np.unique(np.linspace(0, len(own) - 1, most).round().astype(int))] for own in rows]
        return self[np.concatenate(picks)] if picks else self


@dataclass(frozen=True)
class Timber:
    id: str
    role: str
    outline: Array
    grain: Array
    thickness: float
    in_joint: bool
    """False for a neighbour that passes nearby."""

    @property
    def across(self) -> Array:
        return np.array([-self.grain[1], self.grain[0]])


@dataclass(frozen=True)
class DrawnJoint:
    joint_from_truss: Array
    members: tuple[Timber, ...]
    stretches: Stretches
    reach: float
    middle: Array
    """Of the interfaces between its members."""

    @property
    def truss_from_joint(self) -> Array:
        return np.asarray(np.linalg.inv(self.joint_from_truss))

    @property
    def thickness(self) -> float:
        """Plates bear on both faces, so the members of a joint share it."""
        return next(member.thickness for member in self.members if member.in_joint)

    @property
    def featureless(self) -> bool:
        """Whether the members all run one way and none of them ends in reach."""
        own = [member for member in self.members if member.in_joint]
        parallel = all(abs(member.grain @ own[0].grain) > ALONG_GRAIN for member in own)
        return parallel and all(
            np.abs(member.outline @ member.grain).min() > self.reach - REACH_MM / 2 for member in own
        )

    def onto(self, other: "DrawnJoint") -> Array | None:
        """The small shift that lays this joint's lumber on the other's, if they differ only in where the plate lies."""
        shift = other.middle - self.middle
        own, theirs = ([m.outline - one.middle for m in one.members if m.in_joint] for one in (self, other))
        if np.hypot(*shift) > TWINS_APART_MM or (len(own), self.thickness) != (len(theirs), other.thickness):
            return None
        window = Point(0, 0).buffer(min(self.reach, other.reach))
        first, second = (shapely.intersection(list(map(Polygon, outlines)), window) for outlines in (own, theirs))
        apart = shapely.hausdorff_distance(first[:, None], second)
        return shift if apart.min(axis=1).max() < TWINS_DIFFER_MM else None

    def index(self, member_id: str) -> int:
        return next(k for k, member in enumerate(self.members) if member.id == member_id)


def draw_joint(design: Design, joint_id: str, face: Face) -> DrawnJoint:
    joint = design.joint(joint_id)
    origin = np.array(joint.plates[0].centre)
    flip = -1.0 if face == "back" else 1.0
    joint_from_truss = np.array([[flip, 0, -flip * origin[0]], [0, 1, -origin[1]], [0, 0, 1]])
    reach = REACH_MM + max(
        float(np.hypot(*(plate.centre - origin))) + max(plate.width, plate.length) / 2 for plate in joint.plates
    )
    own = {member.id for member in joint.members}
    nearby = [m for m in design.members if m.id in own or Polygon(m.outline).distance(Point(origin)) < reach]
    members = tuple(_timber(member, joint_from_truss, member.id in own) for member in nearby)
    seams = MultiLineString([(s.start, s.end) for interface in interfaces(design, joint) for s in interface.segments])
    seams &= Point(origin).buffer(reach)
    middle = transform(joint_from_truss, origin if seams.is_empty else seams.centroid.coords[0])
    return DrawnJoint(joint_from_truss, members, _stretches(members, reach), reach, middle)


def _timber(member: Member, joint_from_truss: Array, in_joint: bool) -> Timber:
    outline = transform(joint_from_truss, member.outline)
    if not Polygon(outline).exterior.is_ccw:
        outline = outline[::-1]
    angle = np.radians(member.grain_deg)
    grain = joint_from_truss[:2, :2] @ [np.cos(angle), np.sin(angle)]
    return Timber(member.id, member.role, outline, grain, member.thickness, in_joint)


def _stretches(members: tuple[Timber, ...], reach: float) -> Stretches:
    window = Point(0, 0).buffer(reach)
    grown = [Polygon(member.outline).buffer(TOUCHING, join_style="mitre") for member in members]
    rows = []
    for k, member in enumerate(members):
        if not member.in_joint:
            continue
        others = shapely.union_all(grown[:k] + grown[k + 1 :])
        for start, end in zip(member.outline, np.roll(member.outline, -1, axis=0), strict=True):
            for piece in shapely.get_parts((LineString([start, end]) & window) - others):
                count = int(piece.length / STRETCH_MM + 0.15)
                if not count:
                    continue
                along = (end - start) / np.hypot(*(end - start))
                milled = abs(along @ member.grain) > ALONG_GRAIN
                for step in (np.arange(count) - (count - 1) / 2) * STRETCH_MM:
                    rows.append([*(piece.centroid.coords[0] + step * along), along[1], -along[0], k, milled])
    table = np.array(rows, dtype=float).reshape(-1, 6)
    return Stretches(table[:, :2], table[:, 2:4], table[:, 4].astype(int), table[:, 5].astype(bool))
