"""Whether a photo is good enough to measure."""

import cv2
import numpy as np

from vision.arrays import Array, transform
from vision.plates.grid import Grid
from vision.plates.pyramid import Pyramid, jacobian, shift_and_scale
from vision.plates.seeds import opponent
from vision.retake import Retake

BLURRED = Retake("blurred", "The photo is blurred. Hold still, tap the plate to focus, and retake.")
DARK = Retake("dark", "The photo is too dark. Add light or turn the flash on, and retake.")
GLARE = Retake("glare", "Glare hides the plate. Move a little to one side or shade the joint, and retake.")
TOO_FAR = Retake("too_far", "The plate is too small in the photo. Move closer and retake.")
TOO_STEEP = Retake("too_steep", "The photo is taken at too steep an angle. Face the plate squarely and retake.")
COVERED = Retake("covered", "Something covers the plate or its edge. Clear it away and retake.")
UNCLEAR = Retake("unclear", "The plate's slots cannot be made out. Face the plate squarely in even light, and retake.")

LEAST_PX_PER_MM = 2.4
"""The tip of a flattened tooth, a millimetre wide, needs two or three pixels."""
LEAST_FORESHORTENING = 0.68
"""47 degrees off square, where the walls hide a third of each slot."""
MOST_BLUR_MM = 0.6
"""Standard deviation of an edge's spread. More smears a tooth into its slot."""
MOST_FRAME_BLUR = 1 / 500
"""The same as a share of the frame's longer side, when there is no plate to give a scale."""
LEAST_BRIGHTNESS = 70
"""Of 255, for the brightest tenth: 6% of full exposure."""
WHITE = 250
NEARLY_WHITE = 215
MOST_WHITE_FRAME = 0.01
"""A burnt-out patch this share of the frame could hide a small plate."""
SAMPLES_PER_MM = 3.0


def cut_off(pyramid: Pyramid, points_px: Array) -> Retake:
    edge = ("left", "top", "right", "bottom")[int(np.argmin(pyramid.clearance(points_px).min(axis=0)))]
    return Retake("cut_off", f"Plate runs off the {edge} edge. Step back, put it in the middle, and retake.")


def edge_spread(picture: Array) -> float:
    """Blur in pixels, in the worst of four directions: how little the strongest edges lose when blurred further."""
    fine_px, coarse_px = 0.8, 2.0
    colour = opponent(picture)
    fine, coarse = (cv2.GaussianBlur(colour, (0, 0), sigma) for sigma in (fine_px, coarse_px))
    ratios = []
    for ahead, behind in (
        (np.s_[:, 1:], np.s_[:, :-1]),
        (np.s_[1:], np.s_[:-1]),
        (np.s_[1:, 1:], np.s_[:-1, :-1]),
        (np.s_[1:, :-1], np.s_[:-1, 1:]),
    ):
        sharp, soft = (cv2.transform((one[ahead] - one[behind]) ** 2, np.ones((1, 3))) for one in (fine, coarse))
        strong = soft >= np.quantile(soft[::3, ::3], 0.98)
        ratios.append(sharp[strong].sum() / max(soft[strong].sum(), 1e-6))
    ratio = max(float(min(ratios)), 1.01)
    return float(np.sqrt(max(coarse_px**2 - ratio * fine_px**2, 0) / (ratio - 1)))


def _brightness(picture: Array) -> float:
    return float(np.quantile(picture[::4, ::4].max(axis=2), 0.9))


def plate_picture(pyramid: Pyramid, grid: Grid, pitch: Array) -> Array:
    low, high = grid.bounds() + np.array([[-0.6, -1], [0.6, 1]])
    scale = pitch * SAMPLES_PER_MM
    columns, rows = np.minimum((high - low) * scale, 280).astype(int)
    corner = (low + high) / 2 - np.array([columns, rows]) / 2 / scale
    return pyramid.rectify(grid.image_from_grid @ shift_and_scale(*corner, *(1 / scale)), columns, rows)


def plate_fault(pyramid: Pyramid, grid: Grid, pitch: Array) -> Retake | None:
    most, least = np.linalg.svd(jacobian(grid.image_from_grid, grid.bounds().mean(axis=0)) / pitch)[1]
    if most >= LEAST_PX_PER_MM and least < LEAST_FORESHORTENING * most:
        return TOO_STEEP
    if least < LEAST_PX_PER_MM:
        return TOO_FAR
    picture = plate_picture(pyramid, grid, pitch)
    if _brightness(picture) < LEAST_BRIGHTNESS:
        return DARK
    return BLURRED if edge_spread(picture) / SAMPLES_PER_MM > MOST_BLUR_MM else None


def whiteness(pyramid: Pyramid, image_from_plane: Array, centres: Array, slot_size: Array) -> Array:
    """The level that every colour reaches over most of each slot."""
    spots = centres[:, None] + np.linspace(-0.35, 0.35, 8)[:, None] * [slot_size[0], 0]
    x, y = np.clip(transform(image_from_plane, spots).round(), 0, [pyramid.width - 1, pyramid.height - 1]).astype(int).T
    return np.asarray(np.sort(pyramid.levels[0][y, x].min(axis=2), axis=0)[2])


def frame_view(pyramid: Pyramid, side: int) -> Array:
    """The whole frame, at most `side` pixels long."""
    level = pyramid.levels[pyramid.level_for(max(pyramid.width, pyramid.height) / side)]
    zoom = side / max(level.shape[:2])
    size = (max(round(level.shape[1] * zoom), 1), max(round(level.shape[0] * zoom), 1))
    return level if zoom >= 1 else cv2.resize(level, size, interpolation=cv2.INTER_AREA)


def frame_fault(pyramid: Pyramid) -> Retake | None:
    """What could have kept a plate from being found."""
    picture = frame_view(pyramid, 1000)
    if _brightness(picture) < LEAST_BRIGHTNESS:
        return DARK
    white = cv2.inRange(picture, (WHITE,) * 3, (255,) * 3)
    if cv2.countNonZero(white) > MOST_WHITE_FRAME * white.size:
        return GLARE
    return BLURRED if edge_spread(picture) > MOST_FRAME_BLUR * max(picture.shape[:2]) else None
