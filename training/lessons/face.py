"""A plate seen square on: its steel, its slots and their state, and what covers it."""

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
from training.pictures.canvas import ramp
from vision.arrays import Array, shift_and_scale, transform
from vision.networks import shown
from vision.plates.face import PITCH_PX, USUAL_SLOT_PX
from vision.plates.pyramid import Pyramid

NEAR = (128, 128, 8)
FAR = (192, 160, 4)
"""Columns and rows of a crop, and crops to a batch. A far plate is read from more of itself."""
LEAST_FOR_TEETH = 2.1
"""Pixels a millimetre."""


def network() -> UNet:
    return UNet([(20, 1), (36, 1), (56, 1), (64, 2)], maps=8)


def _crop(rng: Generator, shot: Shot, columns: int, rows: int) -> Array:
    """From the crop's pixels to the plate. A first look is further from square than a second."""
    plate = shot.plate
    loose = 1.0 if rng.random() < 0.35 else 0.25
    step = plate.pitch / PITCH_PX * np.exp(rng.normal(0, loose * np.array([0.1, 0.17]))) * rng.choice([-1, 1], 2)
    if rng.random() < 0.5:
        step[1] *= 25.4 / plate.pitch
    matrix = (np.eye(2) + rng.normal(0, 0.04 * loose, (2, 2))) * step
    middle = shot.aim + rng.uniform(-10, 10, 2)
    if shot.px_per_mm < 2:
        middle = np.clip(shot.aim + rng.normal(0, 60, 2), -plate.half_size + 12, plate.half_size - 12)
    return np.vstack([np.column_stack([matrix, middle - matrix @ [columns / 2, rows / 2]]), [0, 0, 1]])


def example(rng: Generator, shot: Shot, columns: int, rows: int) -> tuple[Array, Array]:
    plate, plate_from_crop = shot.plate, _crop(rng, shot, columns, rows)
    image_from_crop = shot.plates[-1][1] @ plate_from_crop
    pixels = Pyramid(shot.pixels).rectify(image_from_crop, columns, rows)
    if shot.px_per_mm < LEAST_FOR_TEETH and rng.random() < 0.25:  # as a phone smooths a picture taken in poor light
        pixels = cv2.GaussianBlur(pixels, (0, 0), rng.uniform(0.8, 2.6))
    cells, size = shift_and_scale(0.5, 0.5, 2, 2), (columns // 2, rows // 2)
    masks = cv2.merge([np.full_like(shot.steel, 255), shot.covered])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    in_frame, covered = cv2.split(
        cv2.warpPerspective(masks, image_from_crop @ cells, size, flags=flags) / np.float32(255)
    )
    places = transform(plate_from_crop @ cells, np.dstack(np.meshgrid(*map(np.arange, size))))
    x, y = places[..., 0], places[..., 1]
    mm = np.linalg.norm(plate_from_crop[:2, :2], axis=0)
    inside = ramp((plate.half_size[0] - np.abs(x)) / (3 * mm[0])) * ramp((plate.half_size[1] - np.abs(y)) / (3 * mm[1]))
    row = np.abs(y[..., None] - plate.rows).argmin(axis=-1)
    column = np.clip(np.rint((x - plate.phases[row]) / plate.pitch), 0, plate.flattened.shape[1] - 1).astype(int)
    centres = plate.slots[row, column]
    offsets = (centres - places) @ np.linalg.inv(plate_from_crop[:2, :2]).T
    heat = np.exp(-0.5 * ((offsets[..., 0] / 5) ** 2 + (offsets[..., 1] / 2.2) ** 2)) * (1 - covered)
    spare = (plate.half_size - np.abs(centres)) / plate.slot_size
    heat *= spare.min(axis=-1) > 0
    # A slot that the plate's edge or the frame cuts has no centre to learn.
    clear = cv2.erode(in_frame, np.ones((5, 17), "u1"), borderType=cv2.BORDER_CONSTANT, borderValue=0.3)
    known = np.where((np.abs(spare.min(axis=-1)) < 0.3) & (np.abs(offsets) < [14, 6]).all(axis=-1), 0, 1) * in_frame
    reading = heat * known * clear
    sizes = np.broadcast_to(np.log(plate.slot_size / mm / USUAL_SLOT_PX)[:, None, None], (2, *heat.shape))
    truth = [inside, heat, *np.moveaxis(offsets, -1, 0), plate.flattened[row, column], covered, *sizes]
    weights = [
        in_frame,
        known,
        reading,
        reading * (shot.px_per_mm > LEAST_FOR_TEETH),
    ]
    return shown(recoloured(rng, pixels)), np.array(truth + weights, "f4")


def batches(rng: Generator, folder: Path) -> Iterator[list[Array]]:
    shots = [shot for shot in stored(folder) if shot.plate and shot.steel.mean() > 8 and shot.px_per_mm > 0.42]
    # A photo as dark as these is refused before any slot of it is judged.
    shots = [shot for shot in shots if np.percentile(shot.pixels[::8, ::8], 80) > (60 if shot.px_per_mm >= 2 else 25)]
    near = [shot for shot in shots if shot.px_per_mm >= 2 and (np.abs(shot.aim) < shot.plate.half_size + 10).all()]
    near += [shot for shot in near if shot.plate.flattened.mean() > 0.1 and shot.steel.mean() > 100]
    far = [shot for shot in shots if shot.px_per_mm < 2]
    while True:
        # Both kinds in each batch, or the batch statistics would tell them apart.
        columns, rows, count = NEAR if rng.random() < 0.82 else FAR
        kinds = [far if k < (1 if count == NEAR[2] else 2) else near for k in range(count)]
        made = [example(rng, kind[rng.integers(len(kind))], columns, rows) for kind in kinds]
        yield [np.array(part) for part in zip(*made, strict=True)]


def losses(maps: Tensor, truth: Tensor) -> dict[str, Tensor]:
    inside, heat, _, _, flattened, covered, _, _, in_frame, known, reading, teeth = truth.unbind(1)
    rim = torch.max_pool2d((4 * inside * (1 - inside))[:, None], 3, 1, 1)[:, 0]
    errors = torch.nn.functional.smooth_l1_loss(maps[:, 2:8], truth[:, 2:8], reduction="none", beta=0.1)
    return {
        "steel": 3 * surprise(maps[:, 0], inside, in_frame * (1 + 5 * rim) * (1 - 0.8 * covered)),
        "heat": 10 * surprise(maps[:, 1], heat, known),
        "centre": 0.25 * weighted(errors[:, 0] + 1.5 * errors[:, 1], reading * heat),
        "flattened": 6 * surprise(maps[:, 4], flattened, teeth),
        "covered": surprise(maps[:, 5], covered, in_frame),
        "size": 0.5 * weighted(errors[:, 4] + errors[:, 5], reading),
    }
