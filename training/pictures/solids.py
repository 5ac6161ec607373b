"""A joint's lumber and steel as triangles, for the path tracer."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.random import Generator
from shapely import Polygon

from training.pictures.layout import Piece
from training.pictures.steel import Plate
from vision.arrays import Array, transform

REACH_MM = 80.0  # from the point aimed at: lumber further off throws no light or shade there
ARC = np.linspace(0, np.pi / 2, 5)


@dataclass(frozen=True)
class Solid:
    corners: Array
    """(triangles, 3, 3)"""
    places: Array
    """(triangles, 3, 2) millimetres on its texture."""


def _ribbon(first: Array, second: Array) -> Array:
    """The triangles between two lines of points."""
    quads = np.stack([first[:-1], second[:-1], second[1:], first[1:]], axis=1)
    return np.concatenate([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])


def timber(piece: Piece, aim: Array, z: float, thickness: float, easing: float) -> tuple[Solid, Solid] | None:
    """Its planed faces, the upper at height `z`, and its sawn ends. None if it is out of reach."""
    along, across = piece.grain, piece.edges[0].normal
    low, high = -piece.edges[1].offset, piece.edges[0].offset
    shape = Polygon(np.array([[-1, low], [1, low], [1, high], [-1, high]]) * [REACH_MM, 1] + [aim @ along, 0])
    for cut in piece.edges[2:]:
        normal = np.array([cut.normal @ along, cut.normal @ across])
        frame = np.array([normal, normal[::-1] * [-1, 1]])
        shape &= Polygon((np.array([[0, -1], [0, 1], [-1, 1], [-1, -1]]) * 3000 + [cut.offset, 0]) @ frame)
    if shape.area < 20:
        return None
    ring = shapely.get_coordinates(shape)
    rounding = easing * (1 - np.cos(ARC))
    v = np.unique(np.clip([*low + rounding, *high - rounding, *ring[:, 1]], *np.add(shape.bounds[1::2], [1e-4, -1e-4])))
    spans = shapely.bounds(shapely.intersection(shapely.linestrings([[(-1e4, y), (1e4, y)] for y in v]), shape))
    over = np.maximum(easing - np.minimum(v - low, high - v), 0)
    drop = easing - np.sqrt(np.maximum(easing**2 - over**2, 0))
    # Once round the section: up one side, over the face, down the other, and back underneath.
    v, heights = np.r_[v[0], v, v[::-1]], np.r_[drop[0] - thickness, -drop, drop[::-1] - thickness] + z
    round_it = np.abs(np.r_[0, np.cumsum(np.hypot(np.diff(v), np.diff(heights)))] - thickness + 30) * 0.9
    ends = []
    for u in (np.r_[own[0], own, own[::-1]] for own in spans[:, [0, 2]].T):
        ends.append(np.column_stack([np.outer(u, along) + np.outer(v, across), heights, u - aim @ along, round_it]))
    planed = _ribbon(*ends)
    sawn = np.concatenate([_ribbon(end[1 : len(spans) + 1], end[: len(spans) : -1]) for end in ends])
    on_end = np.dstack([(sawn[..., :2] @ across - low), sawn[..., 2] - z + thickness])
    return Solid(planed[..., :3], planed[..., 3:]), Solid(sawn[..., :3], on_end)


def sheet(rng: Generator, plate: Plate, aim: Array, reach: float) -> Polygon:
    """The steel's outer face in its own axes, with the slots that lie within reach."""
    long, wide = plate.slot_size / 2
    taper, waist, wave = rng.normal(0, [0.16, 0.16, 0.3]) * (rng.random(3) < 0.35)
    share = np.linspace(-1, 1, 5)
    half, middle = wide * (1 + taper * share + waist * (share**2 - 0.4)), wave * np.sin(2.2 * share)
    slot = np.column_stack([np.r_[share, share[::-1]] * long, np.r_[middle - half, (middle + half)[::-1]]])
    centres = plate.slots.reshape(-1, 2)
    near = centres[np.hypot(*(transform(plate.scene_from_plate, centres) - aim).T) < reach]
    holes = shapely.union_all(shapely.polygons(near[:, None] + slot))
    return shapely.box(*-plate.half_size, *plate.half_size) - holes


def steel(rng: Generator, plate: Plate, face: Polygon, z: float) -> Solid:
    """With its walls, and the root of a tooth bending down at each end of each slot."""
    flat = shapely.get_coordinates(shapely.constrained_delaunay_triangles(face)).reshape(-1, 4, 2)[:, :3]
    parts = [np.insert(flat, 2, 0, axis=2)]
    for ring in map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(face))):
        parts.append(_ribbon(*(np.insert(ring, 2, depth, axis=1) for depth in (0, -plate.thickness))))
    long, wide = plate.slot_size / 2
    bend = plate.thickness * rng.uniform(0.3, 1.5)
    curve = np.column_stack([long - bend * np.sin(ARC[::2]), 0 * ARC[::2], (np.cos(ARC[::2]) - 1) * bend])
    curve = np.vstack([curve, curve[-1] - [0, 0, 7]]) - [0, 0, 0.01]
    root = _ribbon(curve - [0, 0.85 * wide, 0], curve + np.array([0, 0.85 * wide, 0]))
    centres = plate.slots.reshape(-1, 2)
    whole = (np.abs(centres) < plate.half_size - plate.slot_size / 2).all(axis=1)
    for centre in centres[whole & ~shapely.contains_xy(face, *centres.T)]:
        parts += [root * [way, 1, 1] + [*centre, 0] for way in (-1, 1)]
    own = np.concatenate(parts)
    return Solid(np.dstack([transform(plate.scene_from_plate, own[..., :2]), own[..., 2] + z]), own[..., :2])
