"""Whether a tooth lies flat in a slot."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from training.generate import stored
from training.lessons import recoloured, surprise
from training.lessons.face import LEAST_FOR_TEETH
from training.models import Classifier
from training.pictures import Shot
from vision.arrays import Array, transform
from vision.plates.pyramid import Pyramid
from vision.plates.slots import shown, slot_pictures

PLATES, ASKED = 16, 4
"""To a batch, and slots of each."""
FEWEST = 7
GREY = 0.12


def network() -> Classifier:
    return Classifier(9, [(24, 1), (40, 1), (64, 1)])


def examples(rng: Generator, shot: Shot) -> tuple[Array, Array, Array] | None:
    """The pictures, places and states of the slots that show whole."""
    plate, image_from_plate = shot.plate, shot.plates[-1][1]
    centres, flattened = plate.slots.reshape(-1, 2), plate.flattened.ravel()
    ends = transform(image_from_plate, centres[:, None] + np.outer([-0.6, 0, 0.6], [plate.slot_size[0], 0]))
    x, y = np.moveaxis(np.clip(ends, 0, len(shot.pixels) - 1).astype(int), -1, 0)
    whole = (np.abs(centres) < plate.half_size - 0.42 * plate.slot_size).all(axis=1)
    whole &= ((ends > 3) & (ends < len(shot.pixels) - 4)).all(axis=(1, 2)) & ~shot.covered[y, x].any(axis=1)
    if whole.sum() < FEWEST:
        return None
    size = plate.slot_size * np.exp(rng.normal(0, [0.06, 0.1]))
    at = centres[whole] + rng.normal(0, [0.35, 0.18]) + rng.normal(0, [0.1, 0.05], (whole.sum(), 2))
    return slot_pictures(Pyramid(shot.pixels), image_from_plate, at, size), at / size, flattened[whole]


def batches(rng: Generator, folder: Path) -> Iterator[list[Array]]:
    shots = (shot for shot in stored(folder) if shot.plate and shot.px_per_mm > LEAST_FOR_TEETH)
    made = (examples(rng, shot) for shot in shots if np.percentile(shot.pixels[::8, ::8], 80) > 60)
    plates = [plate for plate in made if plate]
    plates += [plate for plate in plates if plate[2].mean() > 0.15]
    while True:
        seen, truth = [], []
        for pictures, places, flattened in (plates[k] for k in rng.integers(len(plates), size=PLATES)):
            kept = rng.permutation(len(pictures))[:14]
            rows = recoloured(rng, pictures[kept].reshape(-1, *pictures.shape[2:]), GREY)
            rows = rows.reshape(-1, *pictures.shape[1:])[:, :: rng.choice([-1, 1]), :: rng.choice([-1, 1])].copy()
            guess = np.where(
                rng.random(len(kept)) < rng.choice([0.05, 0.4]), rng.random(len(kept)) ** 2, flattened[kept]
            )
            seen.append(shown(rows, places[kept], guess, np.arange(ASKED)))
            truth.append(flattened[kept[:ASKED]])
        yield [np.concatenate(seen), np.concatenate(truth)]


def losses(maps: Tensor, flattened: Tensor) -> dict[str, Tensor]:
    return {"flattened": surprise(maps.flatten(), flattened, torch.ones_like(flattened))}
