"""One plate at many positions at once, so that an interval, a sweep or a search is a single array operation."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import hypot, sqrt

import numpy as np
import shapely
from numpy.typing import NDArray

from design_core.caching import cached_property
from design_core.geometry.plates import Flags, Floats
from design_core.model import DrawnPlate, Point

_CORNERS = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])


@dataclass(frozen=True)
class Poses:
    """The first axis of every array runs over the poses."""

    plate: DrawnPlate
    shifts: Floats
    """From the plate's centre, in truss axes."""
    turns_deg: Floats

    @cached_property
    def angles_deg(self) -> Floats:
        return self.plate.angle_deg + self.turns_deg

    @cached_property
    def distinct_angles_deg(self) -> tuple[Floats, NDArray[np.intp]]:
        """Each angle once, and which of them each pose has: the first pose alone, where the plate is never turned."""
        angles = self.angles_deg if self.turns_deg.any() else self.angles_deg[:1]
        distinct = np.array(sorted(set(angles.tolist())))
        return distinct, distinct.searchsorted(angles)

    @cached_property
    def centres(self) -> Floats:
        return self.shifts + self.plate.centre

    @cached_property
    def _axes(self) -> Floats:
        angles = np.radians(self.angles_deg)
        c, s = np.cos(angles), np.sin(angles)
        return np.array([c, s, -s, c]).T.reshape(-1, 2, 2)

    @cached_property
    def truss_from_plate(self) -> Floats:
        """For x and for y, by pose: the factors on a point's two coordinates in the plate's axes, and the constant."""
        rows = np.concatenate([self._axes, self.centres[:, None]], axis=1)
        return np.ascontiguousarray(rows.transpose(2, 0, 1))

    @cached_property
    def corners(self) -> Floats:
        return Posed(self, _CORNERS * (self.plate.length, self.plate.width)).places.transpose(1, 2, 0)

    @cached_property
    def first_corners(self) -> list[Point]:
        (x, y), ((c, s), _) = self.centres[0].tolist(), self._axes[0].tolist()
        on_plate = [(u * self.plate.length, v * self.plate.width) for u, v in _CORNERS.tolist()]
        return [(u * c - v * s + x, u * s + v * c + y) for u, v in on_plate]

    def crossing(self, starts: Floats, directions: Floats, slack: float = 0.0) -> tuple[Floats, Floats]:
        """How far along each endless line it enters and leaves the plate. It misses where leaving is not the later."""
        to_plate = self._axes.transpose(0, 2, 1)
        origin, step = (starts - self.centres[:, None]) @ to_plate, directions @ to_plate
        step[abs(step) < 1e-12] = 1e-12
        half = np.copysign((self.plate.length / 2 + slack, self.plate.width / 2 + slack), step)
        enters, leaves = (-half - origin) / step, (half - origin) / step
        return np.maximum(enters[..., 0], enters[..., 1]), np.minimum(leaves[..., 0], leaves[..., 1])

    def cover(self, outline: Sequence[Point]) -> "Cover":
        """The part of an outline that lies under the plate."""
        starts = np.asarray(outline, dtype=float)
        steps = np.concatenate([starts[1:], starts[:1]]) - starts
        # The slack keeps an edge that the plate lies flush with.
        enters, leaves = self.crossing(starts, steps, slack=1e-8)
        enters, leaves = np.maximum(enters, 0), np.minimum(leaves, 1)
        crossed = leaves >= enters
        inside = shapely.contains_xy(shapely.polygons(starts), self.corners[..., 0], self.corners[..., 1])
        points = [starts + enters[..., None] * steps, starts + leaves[..., None] * steps, self.corners]
        return Cover(np.concatenate(points, axis=1), np.concatenate([crossed, crossed, inside], axis=1))


class Posed:
    """Points in a plate's own axes, carried with it through its poses."""

    def __init__(self, poses: Poses, on_plate: Floats) -> None:
        self.poses = poses
        self._points = np.empty((3, len(on_plate)))
        self._points[:2], self._points[2] = on_plate.T, 1

    @cached_property
    def places(self) -> Floats:
        """In truss axes: x by pose and point, then y."""
        return np.asarray(self.poses.truss_from_plate @ self._points)

    @cached_property
    def half_size(self) -> list[float]:
        """How far the points lie from the plate's centre at most, along it and across it."""
        return list(np.maximum.reduce(abs(self._points[:2]), axis=1, initial=0).tolist())

    @cached_property
    def reach(self) -> float:
        """No point in any pose is further than this from the plate's own centre."""
        return sqrt(2) * float(np.maximum.reduce(abs(self.poses.shifts), None, initial=0)) + hypot(*self.half_size)

    def half_planes(self, normals: Floats, offsets: Floats) -> Floats:
        """Half-planes of the truss in the plate's axes, by half-plane and pose, for `beyond`. So are the offsets."""
        on_plate = (normals @ self.poses.truss_from_plate.reshape(2, -1)).reshape(*offsets.shape, 3)
        on_plate[..., 2] -= offsets
        return np.asarray(on_plate)

    def beyond(self, half_planes: Floats) -> Floats:
        """How far outside each of them each point lies: by half-plane, pose and point."""
        return half_planes @ self._points


@dataclass(frozen=True)
class Cover:
    """The corners of a plated area in each pose: those of `points` that are `real`."""

    points: Floats
    real: Flags

    def span(self, direction: Floats) -> tuple[Floats, Floats]:
        along = self.points @ direction
        return np.where(self.real, along, np.inf).min(axis=1), np.where(self.real, along, -np.inf).max(axis=1)

    def extent(self, direction: Floats) -> Floats:
        low, high = self.span(direction)
        return np.maximum(high - low, 0)

    def area(self) -> Floats:
        points = np.where(self.real[..., None], self.points, 0)
        middle = points.sum(axis=1) / np.maximum(self.real.sum(axis=1), 1)[:, None]
        points = np.where(self.real[..., None], points - middle[:, None], 0)
        bearing = np.where(self.real, np.arctan2(points[..., 1], points[..., 0]), np.inf)
        order = bearing.argsort(axis=1)
        ring = np.take_along_axis(points, order[..., None], axis=1)
        ring = np.where(np.take_along_axis(self.real, order, axis=1)[..., None], ring, ring[:, :1])
        after = np.roll(ring, -1, axis=1)
        return np.asarray((ring[..., 0] * after[..., 1] - ring[..., 1] * after[..., 0]).sum(axis=1) / 2)


def shifted(plate: DrawnPlate, shifts: Floats) -> Poses:
    return Poses(plate, shifts, np.zeros(len(shifts)))


@cache
def compass(points: int) -> Floats:
    """Unit vectors at even steps round a circle, the first along x."""
    angles = np.arange(points) * 2 * np.pi / points
    return np.column_stack([np.cos(angles), np.sin(angles)])
