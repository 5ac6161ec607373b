"""Finds the same bit of wood in two photos that were both squared up on the plate's plane."""

from dataclasses import dataclass

import cv2
import numpy as np

from vision.arrays import Array, transform
from vision.embedment.views import TiedView

PATCH_MM = 6.0
"""Wide enough to hold a growth ring or two, and small enough to be flat."""
FINE_MM, COARSE_MM = 0.16, 0.7
"""The band of detail that is compared: above sensor noise, below shading and sheen."""
MAX_PX_PER_MM = 6.0
MIN_LIKENESS = 0.5
MIN_SHARED_SLOPE = 0.3
"""In a direction with less than this share of its slopes in both photos, a patch is taken to have no texture."""
MIN_SIGMA_MM = 0.015
"""About a tenth of a pixel: what interpolation and JPEG leave of even the best match."""


@dataclass(frozen=True)
class Canvas:
    """A rectangle of the plate's plane, in pixels."""

    origin: Array
    px_per_mm: float
    size: tuple[int, int]

    @classmethod
    def around(cls, points: Array, margin: float, px_per_mm: float) -> "Canvas":
        width, height = (np.ptp(points, axis=0) + 2 * margin) * px_per_mm
        return cls(points.min(axis=0) - margin, px_per_mm, (int(width) + 1, int(height) + 1))

    def pixels(self, points: Array) -> Array:
        return np.asarray((points - self.origin) * self.px_per_mm)

    @property
    def plate_from_canvas(self) -> Array:
        return np.array([[1 / self.px_per_mm, 0, self.origin[0]], [0, 1 / self.px_per_mm, self.origin[1]], [0, 0, 1]])


@dataclass(frozen=True)
class Matches:
    """Points seen in both photos."""

    pixels: Array
    """(2, n, 2): in each photo."""
    weight: Array
    """(n, 2, 2): whitens a disagreement in millimetres. Straight grain tells nothing along itself."""
    surface: Array
    """(n,): which surface each is on."""

    @classmethod
    def none(cls) -> "Matches":
        return cls(np.empty((2, 0, 2)), np.empty((0, 2, 2)), np.empty(0, int))

    @classmethod
    def joined(cls, parts: list["Matches"]) -> "Matches":
        return cls(
            np.concatenate([part.pixels for part in parts], axis=1),
            np.concatenate([part.weight for part in parts]),
            np.concatenate([part.surface for part in parts]),
        )


def scale_px_per_mm(view: TiedView) -> float:
    origin, along, across = transform(view.image_from_plate, [[0, 0], [1, 0], [0, 1]])
    return float(np.sqrt(abs(np.linalg.det(np.array([along - origin, across - origin])))))


def squared_up(view: TiedView, canvas: Canvas) -> Array:
    """Grey, with no more detail than the canvas can hold."""
    over = max(1, round(scale_px_per_mm(view) / canvas.px_per_mm))
    canvas_from_fine = np.array([[1, 0, (1 - over) / 2], [0, 1, (1 - over) / 2], [0, 0, over]])
    fine = cv2.warpPerspective(
        view.photo.pixels,
        view.image_from_plate @ canvas.plate_from_canvas @ canvas_from_fine,
        (canvas.size[0] * over, canvas.size[1] * over),
        flags=cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR,
        borderMode=cv2.BORDER_REPLICATE,
    )
    grey = cv2.cvtColor(fine, cv2.COLOR_BGR2GRAY).astype(np.float32)
    return cv2.resize(grey, canvas.size, interpolation=cv2.INTER_AREA) if over > 1 else grey


def detail(grey: Array, canvas: Canvas) -> Array:
    fine, coarse = (cv2.GaussianBlur(grey, (0, 0), mm * canvas.px_per_mm) for mm in (FINE_MM, COARSE_MM))
    return np.asarray(fine - coarse)


def patches(image: Array, centres: Array, side: int) -> Array:
    """(n, side, side) around centres given in the image's pixels."""
    steps = np.arange(side, dtype=np.float32) - (side - 1) / 2
    where = centres.astype(np.float32)
    columns = where[:, :1] + np.tile(steps, side)
    rows = where[:, 1:] + np.repeat(steps, side)
    return cv2.remap(image, columns, rows, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE).reshape(-1, side, side)


def standardised(stack: Array) -> Array:
    stack = stack - stack.mean(axis=(1, 2), keepdims=True)
    return np.asarray(stack / np.sqrt((stack * stack).mean(axis=(1, 2), keepdims=True) + 1e-4))


def likeness(first: Array, second: Array) -> Array:
    """The correlation of each pair of standardised patches."""
    return np.asarray(np.einsum("nij,nij->n", first, second) / first[0].size)


def _values_and_slopes(stack: Array) -> tuple[Array, Array]:
    across, down = stack[:, 1:-1, 2:] - stack[:, 1:-1, :-2], stack[:, 2:, 1:-1] - stack[:, :-2, 1:-1]
    slopes = np.stack([across, down], axis=1).reshape(len(stack), 2, -1) / 2
    return stack[:, 1:-1, 1:-1].reshape(len(stack), -1), slopes


@dataclass(frozen=True)
class Step:
    mm: Array
    """(n, 2): how much further on the second photo shows each patch."""
    weight: Array


def best_step(
    fixed: Array, moving: Array, fixed_slopes: Array, moving_slopes: Array, blur_mm: float, canvas: Canvas
) -> Step:
    """One Lucas-Kanade step for patches of values (n, pixels) and slopes (n, 2, pixels)."""
    # Only slopes that both photos show count as texture: noise has slopes in every direction.
    shared = fixed_slopes @ moving_slopes.transpose(0, 2, 1)
    strength, axes = np.linalg.eigh((shared + shared.transpose(0, 2, 1)).astype(float) / 2)
    slopes, misfit = (fixed_slopes + moving_slopes) / 2, fixed - moving
    seen = np.einsum("nik,nij,njk->nk", axes, slopes @ slopes.transpose(0, 2, 1), axes) + 1e-6
    told = strength > MIN_SHARED_SLOPE * seen
    strength = np.maximum(strength, 1e-6) * canvas.px_per_mm
    step = told * np.einsum("nik,ni->nk", axes, (slopes @ misfit[..., None])[..., 0]) / strength
    # Neighbouring pixels share their noise, over about the area of the blur.
    variance = (misfit**2).sum(axis=1) / np.maximum(np.count_nonzero(misfit, axis=1), 1)
    sigma = np.sqrt(variance[:, None] * 4 * np.pi * (blur_mm * canvas.px_per_mm) ** 2 * seen) / strength
    weight = axes * (told / np.hypot(sigma, MIN_SIGMA_MM))[:, None]
    return Step(np.einsum("nik,nk->ni", axes, step), weight.transpose(0, 2, 1))


def refine(details: list[Array], canvas: Canvas, places: Array) -> tuple[Array, Array, Array]:
    """Moves patches, (2, n, 2) in plate axes, until the two photos agree. Gives places, weights and which matched."""
    side, pixel_mm = round(PATCH_MM * canvas.px_per_mm), 1 / canvas.px_per_mm
    places = places.copy()
    fixed = standardised(patches(details[0], canvas.pixels(places[0]), side))
    fixed_values, fixed_slopes = _values_and_slopes(fixed)
    for _ in range(3):
        moving = standardised(patches(details[1], canvas.pixels(places[1]), side))
        moving_values, moving_slopes = _values_and_slopes(moving)
        step = best_step(fixed_values, moving_values, fixed_slopes, moving_slopes, FINE_MM, canvas)
        places[1] += step.mm.clip(-pixel_mm, pixel_mm)
    settled = step.weight.any(axis=(1, 2)) & (np.abs(step.mm).max(axis=1) < pixel_mm)
    return places, step.weight, settled & (likeness(fixed, moving) > MIN_LIKENESS)
