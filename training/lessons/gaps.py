"""Along a cut: where there is no wood, what the steel lets be seen, and where one piece meets the next."""

from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
from numpy.random import Generator
from torch import Tensor

from training.generate import stored
from training.lessons import recoloured, surprise
from training.models import UNet
from training.pictures import Shot
from training.pictures.canvas import ramp, unit
from training.pictures.layout import Seam
from vision.arrays import Array, transform
from vision.joints.strips import STEP_MM, shown
from vision.plates.pyramid import Pyramid

COLUMNS, ROWS = 96, 96
BATCH = 12


def network() -> UNet:
    return UNet([(16, 1), (28, 1), (40, 1), (48, 2)], maps=3, shuffled=True, channels=5)


def _places(rng: Generator, shot: Shot) -> list[tuple[Seam, Array]]:
    """Points of the picture's seams where both pieces are there."""
    found, half = [], len(shot.pixels) / shot.px_per_mm / 2
    for seam in shot.seams:
        for _ in range(6):
            at = seam.edge.point(shot.aim + rng.uniform(-0.5, 0.5, 2) * half)
            if min(shot.pieces[k].depth(*at) for k in seam.pieces) > -8 and np.hypot(*(at - shot.aim)) < 0.6 * half:
                found.append((seam, at))
    return found


def example(rng: Generator, shot: Shot, seam: Seam, at: Array) -> tuple[Array, Array]:
    normal = unit(np.arctan2(*seam.edge.normal[::-1]) + rng.normal(0, 0.008)) * rng.choice([-1, 1])
    matrix = np.column_stack([normal, normal[::-1] * [-1, 1] * rng.choice([-1, 1])]) * STEP_MM
    # Mostly the drawing says where to look. At a splice the seam may be anywhere, or not in view.
    middle = at + normal * rng.normal(0, rng.choice([1, 6, 20], p=[0.65, 0.25, 0.1]))
    scene_from_strip = np.vstack([np.column_stack([matrix, middle - matrix @ [COLUMNS / 2, ROWS / 2]]), [0, 0, 1]])
    image_from_strip = shot.camera.homography(at + 20 * np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]]), shot.wood_z)
    image_from_strip = image_from_strip @ scene_from_strip
    pixels = Pyramid(shot.pixels).rectify(image_from_strip, COLUMNS, ROWS)
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    shows = (
        cv2.warpPerspective(255 - np.maximum(shot.steel, shot.covered), image_from_strip, (COLUMNS, ROWS), flags=flags)
        / 255
    )
    x, y = np.moveaxis(transform(scene_from_strip, np.dstack(np.meshgrid(np.arange(COLUMNS), np.arange(ROWS)))), -1, 0)
    depths = np.array([piece.depth(x, y) for piece in shot.pieces])
    void = 1 - np.minimum(ramp(depths / (2 * STEP_MM[0])).sum(axis=0), 1)
    first, second = depths[list(seam.pieces)]
    between = np.exp(-0.5 * ((first - second) / 0.9) ** 2) * (np.minimum(first, second) > -5)
    rest = [depth for k, depth in enumerate(depths) if k not in seam.pieces]
    alone = np.max([np.full(x.shape, -9.0), *rest], axis=0) < -3
    wall = (shot.camera.slope(at) @ normal + rng.normal(0, 0.01)) * shot.thickness
    return shown(recoloured(rng, pixels), np.full(ROWS, wall)), np.array(
        [void, shows, between, depths.max(axis=0) > -5, alone], "f4"
    )


def batches(rng: Generator, folder: Path) -> Iterator[list[Array]]:
    """Half of each is painted, for its variety, and half traced, for its light."""

    def places(shots: Iterator[Shot]) -> list[tuple[Shot, Seam, Array]]:
        near = (shot for shot in shots if shot.px_per_mm > 1.4 or (shot.px_per_mm > 0.8 and rng.random() < 0.3))
        lit = (shot for shot in near if np.percentile(shot.pixels[::8, ::8], 80) > 70)
        return [(shot, *place) for shot in lit for place in _places(rng, shot)]

    halves = places(stored(folder)), places(stored(folder, "traced"))
    while True:
        made = [example(rng, *half[k]) for half in halves for k in rng.integers(len(half), size=BATCH // 2)]
        yield [np.array(part) for part in zip(*made, strict=True)]


def losses(maps: Tensor, truth: Tensor) -> dict[str, Tensor]:
    void, shows, between, near_wood, alone = truth.unbind(1)
    return {
        "void": 10 * surprise(maps[:, 0], void, (0.04 + shows) * (0.1 + near_wood)),
        "shows": surprise(maps[:, 1], shows, 0.2 + near_wood),
        "between": 6 * surprise(maps[:, 2], between, (0.1 + shows) * alone),
    }
