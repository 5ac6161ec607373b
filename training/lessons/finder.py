"""Where the plates are in a whole frame, which way their slots run, and how far apart those stand."""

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
from vision.arrays import Array, jacobian, transform
from vision.networks import BLANK, shown
from vision.plates.finder import RIM_PX, USUAL_PITCH_PX

SIDE_PX = 192
BATCH = 8


def network() -> UNet:
    return UNet([(12, 0), (28, 1), (44, 1), (64, 1), (64, 2)], maps=4, top=1, shuffled=True)


def example(rng: Generator, shot: Shot) -> tuple[Array, Array]:
    side = len(shot.pixels)
    zoom = rng.uniform(0.8, 1.25) if shot.px_per_mm < 2.2 else rng.uniform(2.0, 3.2) / shot.px_per_mm
    turn = np.array([[0, 1], [1, 0]] if rng.random() < 0.5 else np.eye(2)) * rng.choice([-1, 1], 2) * zoom
    middle = side / 2 + rng.uniform(-1, 1, 2) * abs(side - SIDE_PX / zoom) / 2
    crop = np.vstack([np.column_stack([turn, SIDE_PX / 2 - turn @ middle]), [0, 0, 1]])
    size = (SIDE_PX, SIDE_PX)
    pixels = cv2.warpAffine(shot.pixels, crop[:2], size, borderValue=BLANK)
    owners = cv2.warpAffine(shot.owners, crop[:2], size, flags=cv2.INTER_NEAREST)
    truth = np.zeros((4, SIDE_PX // 2, SIDE_PX // 2), "f4")
    for number, (plate, image_from_plate) in enumerate(shot.plates, 1):
        own = cv2.erode((owners == number).astype("u1"), np.ones((2 * RIM_PX + 1,) * 2, "u1"))
        core = cv2.resize(own.astype("f4"), truth.shape[1:], interpolation=cv2.INTER_AREA)
        if core.any():
            homography = crop @ image_from_plate
            at = transform(np.linalg.inv(homography), 2 * np.argwhere(core).mean(axis=0)[::-1])
            step = complex(*jacobian(homography, at)[:, 0]) * plate.pitch
            way = (step / abs(step)) ** 2
            truth[0] += core
            truth[1:, core > 0] = [[way.real], [way.imag], [np.log(abs(step) / USUAL_PITCH_PX)]]
    return shown(recoloured(rng, pixels)), truth


def batches(rng: Generator, folder: Path) -> Iterator[list[Array]]:
    shots = list(stored(folder, "far"))
    shots += [shot for shot, _ in zip(stored(folder, "near"), shots[::8], strict=False)]
    while True:
        yield [
            np.array(part)
            for part in zip(*(example(rng, shots[k]) for k in rng.integers(len(shots), size=BATCH)), strict=True)
        ]


def losses(maps: Tensor, truth: Tensor) -> dict[str, Tensor]:
    core = truth[:, 0].clamp(0, 1)
    near_rim = torch.max_pool2d(core[:, None], 5, 1, 2)[:, 0] + torch.max_pool2d(-core[:, None], 5, 1, 2)[:, 0]
    errors = torch.nn.functional.smooth_l1_loss(maps[:, 1:], truth[:, 1:], reduction="none", beta=0.1)
    return {
        "core": 4 * surprise(maps[:, 0], core, 1 + core + 2 * near_rim),
        "way": 0.25 * weighted(errors[:, :2].sum(1), core),
        "pitch": 0.6 * weighted(errors[:, 2], core),
    }
