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


def _slopes(stack: Array) -> Array:
    across, down = stack[:, 1:-1, 2:] - stack[:, 1:-1, :-2], stack[:, 2:, 1:-1] - stack[:, :-2, 1:-1]
    return np.stack([across, down], axis=1).reshape(len(stack), 2, -1) / 2


def refine(details: list[Array], canvas: Canvas, places: Array) -> tuple[Array, Array, Array]:
    """Moves patches, (2, n, 2) in plate axes, until the two photos agree. Gives places, weights and which matched."""
    side = round(PATCH_MM * canvas.px_per_mm)
    at = canvas.pixels(places)
    fixed = standardised(patches(details[0], at[0], side))
    fixed_slopes = _slopes(fixed)
    for last in (False, False, True):
        moving = standardised(patches(details[1], at[1], side))
        moving_slopes = _slopes(moving)
        # Only slopes that both photos show count as texture: noise has slopes in every direction.
        shared = fixed_slopes @ moving_slopes.transpose(0, 2, 1)
        strength, axes = np.linalg.eigh((shared + shared.transpose(0, 2, 1)).astype(float) / 2)
        mean_slopes = (fixed_slopes + moving_slopes) / 2
        seen = np.einsum("nik,nij,njk->nk", axes, mean_slopes @ mean_slopes.transpose(0, 2, 1), axes)
        misfit = (fixed - moving)[:, 1:-1, 1:-1].reshape(len(fixed), -1, 1)
        pull = np.einsum("nik,ni->nk", axes, (mean_slopes @ misfit)[..., 0])
        told = strength > 0.4 * seen + 1e-6
        step = np.where(told, pull / np.maximum(strength, 1e-6), 0)
        at[1] += np.einsum("nik,nk->ni", axes, step if last else step.clip(-1, 1))
    # Neighbouring pixels share their noise, over about the area of the fine blur.
    noise = (misfit**2).mean(axis=(1, 2)) * 4 * np.pi * (FINE_MM * canvas.px_per_mm) ** 2 + 1e-3
    sigma_mm = np.sqrt(noise[:, None] * (seen + 1e-6)) / np.maximum(strength, 1e-6) / canvas.px_per_mm
    weight = (axes * (told / np.hypot(sigma_mm, 0.015))[:, None]).transpose(0, 2, 1)
    matched = (likeness(fixed, moving) > MIN_LIKENESS) & (np.abs(step).max(axis=1) < 1) & told.any(axis=1)
    return at / canvas.px_per_mm + canvas.origin, weight, matched
