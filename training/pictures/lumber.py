"""Paints pieces of lumber: faces, eased edges, sides, and the shade in the gaps between them."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from training.pictures.canvas import Canvas, blurred, log_uniform, ramp, shaded, unit
from training.pictures.layout import Edge, Piece
from training.pictures.wood import Lumberyard
from vision.arrays import Array

PROFILE_MM = np.arange(-6, 3, 0.05)


@dataclass(frozen=True)
class Light:
    throw: Array
    """How far a shadow falls for each millimetre of height."""
    ambient: float
    softness: float
    """A shadow's blur for each millimetre of height."""
    contrast: float
    """What is left of the shading of lumber, after the light that the floor throws back and a phone's tone curve."""

    @classmethod
    def any(cls, rng: Generator, view_slope: Array) -> "Light":
        contrast = rng.uniform(0.15, 0.6)
        if rng.random() < 0.25:  # a flash
            return cls(-view_slope + rng.normal(0, 0.05, 2), rng.uniform(0.1, 0.5), 0.03, contrast)
        throw = unit(rng.uniform(0, 2 * np.pi)) * log_uniform(rng, 0.1, 1.5)
        return cls(throw, rng.triangular(0.25, 0.8, 0.95), log_uniform(rng, 0.02, 0.6), contrast)

    def on(self, normal: Array, tilt: Array) -> Array:
        """Brightness, against a level face, of one that leans by `tilt` towards `normal`."""
        direct = np.clip(np.cos(tilt) - np.sin(tilt) * (self.throw @ normal), 0, 1.5)
        return np.asarray((self.ambient * (0.65 + 0.35 * np.cos(tilt)) + (1 - self.ambient) * direct) ** self.contrast)


def paint_lumber(
    canvas: Canvas, yard: Lumberyard, pieces: list[Piece], z: float, thickness: float, light: Light, dim: float = 1.0
) -> Array:
    """Their faces lie at height `z`. Returns how much of each pixel those cover."""
    rng, scale = canvas.rng, np.float32(canvas.px_per_mm)
    x, y = canvas.places(z)
    colour, layers = yard.colour(rng), []
    for piece in pieces:
        slopes = [float(canvas.camera.slope(edge.point(canvas.aim)) @ edge.normal) for edge in piece.edges]
        beyond = [edge.beyond(x, y) for edge in piece.edges]
        feet = np.maximum.reduce([u - max(slope, 0) * thickness for u, slope in zip(beyond, slopes, strict=True)])
        if feet.min() > 1:
            continue
        if rng.random() < 0.5:
            colour = yard.colour(rng) if rng.random() < 0.4 else colour * np.float32(rng.uniform(0.88, 1.1))
        along, across = (Edge(way, 0).beyond(x, y) for way in (piece.grain, piece.grain[::-1] * [-1, 1]))
        wood = yard.face(rng, along, across, canvas.px_per_mm, colour * dim)
        side = wood
        if slopes[most := int(np.argmax(slopes[:2]))] > 0.005:  # seen aslant, a side's grain is squeezed
            squeeze, tint = max(slopes[most], 0.06), np.exp(rng.normal(0, 0.06) + rng.normal(0, 0.015, 3))
            side = yard.face(rng, along, across / squeeze, canvas.px_per_mm * squeeze * 2, colour * dim * tint)
        layers.append((wood, side, *_edges(canvas, piece, beyond, slopes, thickness, light)))
    cover = np.zeros(x.shape, "f4")
    for _, _, face, *_ in layers:
        cover += face
    if not layers:
        return cover
    _cast_shadow(canvas, pieces, z - thickness, thickness, light)
    for _, wood, _, _, side, side_shade in layers:
        canvas.paint(side, shaded(wood, side_shade))
    # Little light gets down a narrow gap, unless it comes along the line of sight.
    walled = np.clip((blurred(np.minimum(cover, 1), rng.uniform(3, 9) * scale) - 0.5) * 2, 0, 1)
    canvas.shade(np.exp(-walled * np.float32(rng.uniform(0, 0.7) if rng.random() < 0.3 else rng.uniform(1, 3.5))))
    for wood, _, face, face_shade, _, _ in layers:
        canvas.paint(face, shaded(wood, face_shade))
    return np.asarray(np.minimum(cover, 1))


def _edges(
    canvas: Canvas, piece: Piece, beyond: list[Array], slopes: list[float], thickness: float, light: Light
) -> tuple[Array, Array, Array, Array]:
    """The cover and shade of a piece's face, then of its sides."""
    rng, scale = canvas.rng, np.float32(canvas.px_per_mm)
    outside, below = np.full((2, *beyond[0].shape), -1e3, "f4")
    face_shade, side_shade, deepest = np.ones_like(outside), np.ones_like(outside), np.zeros_like(outside)
    easing = rng.uniform(1.2, 3.6) if rng.random() < 0.85 else rng.uniform(0.3, 1.2)
    for edge, u, slope in zip(piece.edges, beyond, slopes, strict=True):
        if u.max() < PROFILE_MM[0]:
            continue
        if rng.random() < 0.3:  # torn fibres
            u = u + canvas.noise(3) * np.float32(rng.uniform(0.03, 0.15))
        radius, secant = easing if edge.milled else rng.uniform(0.1, 0.5), np.hypot(1, slope)
        # Where a line of sight meets the quarter circle of the easing, and where it leaves it.
        tilt = np.arctan(slope) + np.arcsin(np.clip((PROFILE_MM / radius + 1 - slope) / secant, -1, 1))
        rim = radius * (slope if slope > 0 else secant - 1 + slope)
        profile = light.on(edge.normal, np.clip(tilt, 0, np.pi / 2)) ** rng.uniform(0.6, 1.4)
        profile = np.convolve(np.pad(profile, 20, "edge"), _box(canvas.px_per_mm), "same")[20:-20].astype("f4")
        face_shade *= profile.take(((u - float(PROFILE_MM[0])) * 20 + 0.5).astype("i4"), mode="clip")
        # Where a side shows, its grain starts part of the way round the easing.
        outside = np.maximum(outside, u - float(rim - (slope > 0) * edge.milled * radius * rng.uniform(0, 0.2)))
        below = np.maximum(below, u - float(max(rim, slope * (thickness - radius))))
        if slope > 0:
            down = u * float(1 / (slope * thickness))
            wall = float(profile[-1] * (1 if edge.milled else rng.uniform(0.7, 1)))
            side_shade = np.where(down > deepest, wall * (1 - np.minimum(down, 1) * rng.uniform(0, 0.4)), side_shade)
            deepest = np.maximum(deepest, down)
    return ramp(-outside * scale), face_shade, ramp(-below * scale), side_shade


def _box(px_per_mm: float) -> Array:
    count = int(np.clip(20 / px_per_mm, 1, 39)) | 1
    return np.full(count, 1 / count)


def _cast_shadow(canvas: Canvas, pieces: list[Piece], z: float, height: float, light: Light) -> None:
    x, y = (place[::2, ::2] for place in canvas.places(z))
    shadow = np.zeros(x.shape, "f4")
    lift = height * (1 if canvas.rng.random() < 0.7 else canvas.rng.uniform(1, 4))
    for piece in pieces:
        swept = [Edge(e.normal, e.offset + max(e.normal @ light.throw * lift, 0)) for e in piece.edges]
        shadow = np.maximum(shadow, ramp(Piece(piece.grain, tuple(swept)).depth(x, y) * (canvas.px_per_mm / 2)))
    shadow = shadow.repeat(2, 0).repeat(2, 1)[: canvas.size[1], : canvas.size[0]]
    sharp = blurred(shadow, 1 + light.softness * lift * canvas.px_per_mm / 2) * (1 - light.ambient)
    canvas.shade((1 - 0.8 * sharp) * (1 - canvas.rng.uniform(0, 0.7) ** 2 * blurred(shadow, 12 * canvas.px_per_mm)))
