"""Where the lumber holds no tooth, in the open and under the steel, and why."""

from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from training.generate import stored
from training.lessons import recoloured, surprise, weighted
from training.models import UNet
from training.pictures import Shot
from training.pictures.wear import SOUND_KNOT
from vision.arrays import Array, shift_and_scale, transform
from vision.camera import rigid
from vision.joints.defects import KINDS, STEP_MM, shown
from vision.plates.pyramid import Pyramid

SIDE, BATCH = 128, 8
SMALL_SAYS, LARGE = 4, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (15, 15))
GAP_CLOSED = np.ones((7, 7), "u1")


def network() -> UNet:
    return UNet([(16, 1), (28, 1), (40, 1), (56, 2)], maps=1 + len(KINDS), top=1, channels=5)


def _browned(rng: Generator, shot: Shot) -> Array:
    """Bark and dead knots take no dye, so on treated lumber they may differ in colour more than in shade."""
    bark = np.isin(shot.defects, [1 + KINDS.index("dead_knot"), 1 + KINDS.index("wane")])
    cover = cv2.GaussianBlur(bark * (1 - np.maximum(shot.steel, shot.covered) / np.float32(255)), (3, 3), 0)
    red = rng.uniform(0.3, 0.65) * np.percentile(shot.pixels[::8, ::8], 85)
    brown = np.full_like(shot.pixels, red * np.array([rng.uniform(0.25, 0.6), rng.uniform(0.5, 0.7), 1]))
    cover *= np.float32(rng.uniform(0.6, 0.9))
    return cv2.blendLinear(brown, shot.pixels, cover, 1 - cover)


def example(rng: Generator, shot: Shot) -> tuple[Array, Array]:
    """In the plate's axes, as the product looks at it."""
    steps = np.diag([*STEP_MM * np.exp(rng.normal(0, 0.07)) * rng.choice([-1, 1], 2), 1])
    pose = rigid(rng.normal(0, 0.02), shot.aim + rng.uniform(-10, 10, 2)) @ steps @ rigid(0, [-SIDE / 2] * 2)
    image_from_scene = shot.camera.homography(
        shot.aim + 30 * np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]]), shot.wood_z
    )
    pixels = Pyramid(_browned(rng, shot) if rng.random() < 0.3 else shot.pixels).rectify(
        image_from_scene @ pose, SIDE, SIDE
    )
    cells, size = pose @ shift_and_scale(0.5, 0.5, 2, 2), (SIDE // 2, SIDE // 2)
    masks = cv2.merge([shot.defects, 255 - shot.covered, 255 - shot.steel])
    flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
    defects, clear, shows = cv2.split(cv2.warpPerspective(masks, image_from_scene @ cells, size, flags=flags))
    x, y = np.moveaxis(transform(cells, np.dstack(np.meshgrid(*map(np.arange, size)))) + rng.normal(0, 0.5, 2), -1, 0)
    faces = np.any([piece.depth(x, y) > 0 for piece in shot.pieces], axis=0).astype("u1")
    # The drawing has no gaps, so the network must not take one for a defect.
    faces = cv2.morphologyEx(faces, cv2.MORPH_CLOSE, GAP_CLOSED)
    # A small knot is as much of a lesson as a large one, and so is a sound one, where it shows.
    knots = (defects > 0).astype("u1")
    weights = 1 + SMALL_SAYS * (shows > 127) * cv2.dilate(
        knots - cv2.morphologyEx(knots, cv2.MORPH_OPEN, LARGE), GAP_CLOSED[:3, :3]
    )
    maps = [
        knots & (defects != SOUND_KNOT),
        faces * (clear > 127) * weights,
        *(defects == k + 1 for k in range(len(KINDS))),
    ]
    truth = np.array(maps, "f4").reshape(-1, SIDE // 4, 2, SIDE // 4, 2).mean(axis=(2, 4))
    return shown(recoloured(rng, pixels), cv2.resize(faces.astype("f4"), (SIDE, SIDE))), truth


def batches(rng: Generator, folder: Path) -> Iterator[list[Array]]:
    lit = (
        (s for s in stored(folder, kind) if np.percentile(s.pixels[::8, ::8], 80) > 80) for kind in ("knots", "pins")
    )
    large, small = map(list, lit)
    while True:
        made = [example(rng, shots[rng.integers(len(shots))]) for shots in [large] * (BATCH - 3) + [small] * 3]
        yield [np.array(part) for part in zip(*made, strict=True)]


def losses(maps: Tensor, truth: Tensor) -> dict[str, Tensor]:
    unsound, faces, kinds = truth[:, 0], truth[:, 1], truth[:, 2:]
    named = -(torch.log_softmax(maps[:, 1:], 1) * kinds).sum(1) / (unsound + 1e-6)
    return {"unsound": 10 * surprise(maps[:, 0], unsound, faces), "kind": 0.3 * weighted(named, unsound * faces)}
