"""Which points lie in a member, and which of them are clear of its ends and edges."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon, affinity

from design_core.geometry.contacts import TOUCHING, edges
from design_core.geometry.plates import Flags, Floats, axes
from design_core.model import Point

ON_THE_LINE = 1e-6
SAME_EDGE = 0.94
"""Cosine of the most that a cut as built may differ from the drawn one and still be taken for it."""


@dataclass(frozen=True)
class Wood:
    """A member as half-planes, since a gap then only moves one offset. Notches are taken out separately."""

    outline: Sequence[Point]
    normals: Floats
    offsets: Floats
    setbacks: Floats
    """The end or edge distance of each half-plane, measured square to it."""
    notches: shapely.Geometry | None
    near_notches: shapely.Geometry | None

    @classmethod
    def of(cls, outline: Sequence[Point], grain_deg: float, end_distance: float, edge_distance: float) -> "Wood":
        sides, notches, near = np.array(edges(outline)), None, None
        reach = axes(grain_deg) * [[end_distance], [edge_distance]]
        if not _is_convex(sides):
            shape = Polygon(outline)
            sides = np.array(edges(shape.convex_hull.exterior.coords[:-1]))
            notches = shape.convex_hull - shape
            moves = [share * step for step in reach for share in (-1, -0.5, 0.5, 1)]
            near = shapely.union_all([notches, *(affinity.translate(notches, *move) for move in moves)])
        steps = sides[:, 1] - sides[:, 0]
        normals = steps[:, ::-1] * (1, -1) / np.hypot(steps[:, 0], steps[:, 1])[:, None]
        offsets = (normals * sides[:, 0]).sum(axis=1)
        return cls(outline, normals, offsets, np.abs(normals @ reach.T).max(axis=1), notches, near)

    def facing(self, normal: Point, point: Point) -> int | None:
        """The half-plane that is the edge with this outward normal near this point."""
        alike = self.normals @ normal
        apart = np.abs(self.normals @ point - self.offsets)
        best = int(np.argmin(np.where(alike > SAME_EDGE, apart + 100 * (1 - alike), np.inf)))
        return best if alike[best] > SAME_EDGE and apart[best] < 25 else None

    def beyond(self, edge: int, points: Floats) -> Floats:
        return np.asarray(points @ self.normals[edge] - self.offsets[edge])

    def holds(self, x: Floats, y: Floats, cut_back: Floats) -> tuple[Flags, Flags]:
        """For points by pose: in the member, and also clear of its ends and edges. `cut_back` is by pose and edge."""
        inside, clear = np.ones(x.shape, bool), np.ones(x.shape, bool)
        if not x.size:
            return inside, clear
        limits = self.offsets - cut_back
        low, high = (x.min(), y.min()), (x.max(), y.max())
        furthest = np.maximum(self.normals * low, self.normals * high).sum(axis=1)
        for edge in np.flatnonzero(furthest > limits.min(axis=0) - self.setbacks - 1):
            depth = limits[:, edge, None] - (x * self.normals[edge, 0] + y * self.normals[edge, 1])
            inside &= depth > ON_THE_LINE
            clear &= depth >= self.setbacks[edge] - ON_THE_LINE
        if self.notches is not None:
            inside &= ~shapely.contains_xy(self.notches, x, y)
            clear &= ~shapely.contains_xy(self.near_notches, x, y)
        return inside, inside & clear


def _is_convex(sides: Floats) -> bool:
    steps = sides[:, 1] - sides[:, 0]
    after = np.concatenate([steps[1:], steps[:1]])
    return bool((steps[:, 0] * after[:, 1] - steps[:, 1] * after[:, 0] >= -1e-6).all())


def outer_boundary(outlines: Iterable[Sequence[Point]]) -> shapely.Geometry:
    """The truss with its panels filled in, grown by the slack that rounded outlines need to close up."""
    shapes = shapely.buffer([Polygon(outline) for outline in outlines], TOUCHING / 2, join_style="mitre", mitre_limit=2)
    filled = shapely.union_all([Polygon(part.exterior) for part in shapely.get_parts(shapely.union_all(shapes))])
    shapely.prepare(filled)
    return filled
