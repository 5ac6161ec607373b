"""Where a member's edge is in a profile across it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from training.generate import stored
from training.models import ProfileNet
from training.pictures import Shot
from training.pictures.canvas import unit
from vision.arrays import Array
from vision.joints.drawing import STRETCH_MM, Stretches
from vision.joints.profiles import CHANNELS, STEP_MM, Profiles, features, offsets, read_profiles
from vision.joints.scene import Scene, Steel
from vision.plates.pyramid import Pyramid

REACH_MM, SPARE_MM = 18.0, 4.0
"""Of what is shown, and of what more is kept for it to slide in."""
BATCH = 96
TRIES = 30
MOST = 6
"""Stretches from one picture."""
SLOPE_SD = (0.004, 0.008, 0.025)  # the camera is known better or worse


def network() -> ProfileNet:
    return ProfileNet(CHANNELS, 24, 56, (1, 2, 4, 8, 1))


def examples(rng: Generator, shot: Shot) -> list[Array] | None:
    """The parts of Profiles, then for each profile the edge's offset, its sharpness, and the lumber's thickness."""
    steels = (Steel(np.eye(3), shot.plate.half_size if shot.plate else np.zeros(2)),)
    scene, half = Scene(Pyramid(shot.pixels), shot.camera, steels, shot.wood_z), len(shot.pixels) / shot.px_per_mm / 2
    rows: list[list[float]] = []
    for _ in range(TRIES):
        piece, near = shot.pieces[rng.integers(len(shot.pieces))], shot.aim + rng.uniform(-0.6, 0.6, 2) * half
        edge = piece.edges[rng.integers(2 if rng.random() < 0.8 else len(piece.edges))]
        at, along = edge.point(near), edge.normal[::-1] * [-1, 1]
        ends = at + np.outer([-0.5, 0.5], along) * STRETCH_MM
        if len(rows) >= MOST or np.abs(at - shot.aim).max() > 1.5 * half or (piece.depth(*ends.T) < -0.1).any():
            continue
        free = all((other.depth(*(ends + 8 * edge.normal).T) < 0).all() for other in shot.pieces)
        if not (free and scene.in_frame(ends, shot.wood_z).all() and (scene.clearance(ends, shot.wood_z) > 1.5).all()):
            continue
        angle, off = np.arctan2(*edge.normal[::-1]), rng.uniform(-7, 7)
        if rng.random() < 0.12:
            off = rng.choice([-1, 1]) * rng.uniform(REACH_MM + SPARE_MM + 1, 40)
        normal = unit(angle + rng.normal(0, 0.012))
        rows.append([*(at - off * normal), *normal, edge.milled, off])
        if rng.random() < 0.15:  # the drawing laid down wrongly
            rows.append([*near, *unit(angle + rng.choice([-1, 1]) * rng.uniform(0.3, np.pi)), True, 99])
    if not rows:
        return None
    table = np.array(rows, float)
    stretches = Stretches(table[:, :2], table[:, 2:4], np.zeros(len(table), int), table[:, 4] > 0)
    profiles = read_profiles(scene, stretches, shot.thickness * rng.normal(1, 0.015), REACH_MM + SPARE_MM)
    facts = np.tile([0, max(0.13, 0.15 / shot.px_per_mm), shot.thickness], (len(table), 1))
    facts[:, 0] = table[:, 5]
    return [*vars(profiles).values(), facts]


def batches(rng: Generator, folder: Path) -> Iterator[list[Array]]:
    made = [parts for shot in stored(folder) if shot.px_per_mm > 0.75 and (parts := examples(rng, shot))]
    face, foot, roughness, seen, slope, milled, facts = (np.concatenate(part) for part in zip(*made, strict=True))
    del made
    # An edge whose side shows is the hard kind.
    shares, steps, spare = np.cumsum(np.where(slope > 0, 1.6, 1)), offsets(REACH_MM), round(SPARE_MM / STEP_MM)
    while True:
        picks = np.searchsorted(shares, rng.uniform(0, shares[-1], BATCH))
        off, sharpness, thickness = facts[picks].T
        slid, wrong = rng.integers(-spare, spare + 1, BATCH), rng.normal(0, rng.choice(SLOPE_SD, BATCH))
        at = (picks[:, None], spare + slid[:, None] + np.arange(len(steps)))
        below = np.clip(at[1] + np.rint(wrong * thickness / STEP_MM).astype(int)[:, None], 0, face.shape[1] - 1)
        gain = np.exp(rng.normal(0, 0.2, (BATCH, 1, 1)) + rng.normal(0, 0.2, (BATCH, 1, 3))).astype("f4")
        gain[:, :, 1:] *= rng.choice(np.array([1, -1, 0], "f4"), (BATCH, 1, 2), p=[0.8, 0.15, 0.05])
        tones = (face[at] * gain, foot[at[0], below] * gain, roughness[at] * gain[..., 0])
        shown = features(Profiles(*tones, seen[at], slope[picks] + wrong, milled[picks]))
        off = (off - slid * STEP_MM)[:, None]
        label = np.column_stack([np.exp(-0.5 * ((steps - off) / sharpness[:, None]) ** 2), np.abs(off) > REACH_MM])
        yield [shown.transpose(2, 0, 1)[None], label / label.sum(axis=1, keepdims=True)]


def losses(maps: Tensor, labels: Tensor) -> dict[str, Tensor]:
    log_odds = torch.nn.functional.pad(maps[0, 0], (0, 1))
    return {"place": torch.nn.functional.kl_div(log_odds.log_softmax(1), labels, reduction="batchmean")}
