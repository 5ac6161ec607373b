"""Knots and resin, photographed or drawn, and which part of each holds no tooth."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.random import Generator

from training.pictures.canvas import blurred, noise, ramp, tinted, unit
from vision.arrays import Array

PX_PER_MM = 5.0
CONVEYOR = 48  # the photographs show a black belt beyond a board's edge


@dataclass(frozen=True)
class Knot:
    kind: str
    tone: Array
    """What it multiplies the wood by, at PX_PER_MM."""
    inside: Array


def on_board(crop: Array) -> Array:
    """Which rows of a photograph show wood."""
    return np.asarray(np.percentile(crop[..., 2], 85, axis=1) > CONVEYOR)


def photographed_knot(crop: Array, kind: str, box_px: list[int]) -> Knot:
    left, top, right, bottom = box_px
    y, x = np.indices(crop.shape[:2], dtype="f4")
    half = np.array([right - left, bottom - top]) / 2
    radius = np.hypot((x - left - half[0]) / half[0], (y - top - half[1]) / half[1])
    board = cv2.erode(np.broadcast_to(on_board(crop)[:, None], x.shape).astype("f4"), np.ones((7, 1), "u1"))
    fade = np.clip(1.4 - (radius - 1) * half.min() / 25, 0, 1) * blurred(board, 2) * board
    fade *= np.clip(np.minimum.reduce([x, y, x[:, ::-1], y[::-1]]) / 12, 0, 1)
    wood = np.median(crop[(board > 0) & (radius >= np.percentile(radius[board > 0], 60))], axis=0)
    tone = 1 + (crop / wood - 1) * fade[..., None]
    return Knot(kind, tone.astype("f4"), ((radius < 0.95) & (fade > 0.5)).astype("f4"))


def drawn_knot(rng: Generator, kind: str, radius_mm: float) -> Knot:
    half = radius_mm * PX_PER_MM * np.array([rng.uniform(1, 1.5), rng.uniform(0.75, 1)])
    if kind == "resin":
        half[1] = rng.uniform(0.6, 2.5) * PX_PER_MM
    size = (int(3 * half[0]), int(3 * half[1]))
    y, x = np.indices(size[::-1], dtype="f4")
    x, y = x / half[0] - 1.5, y / half[1] - 1.5
    radius = np.hypot(x, y) + noise(rng, size, half.min() * 0.8) * rng.uniform(0.01, 0.08)
    inside = ramp((1 - radius) * half.min() / rng.uniform(1, 4))
    rings = np.sin(radius * rng.uniform(15, 45)) * rng.uniform(0, 0.15) + noise(rng, size, 6) * rng.uniform(0, 0.12)
    warmth = np.array([rng.uniform(1, 1.45), 1.0, rng.uniform(0.6, 0.95)])
    if kind in ("live_knot", "cracked_knot"):  # it fades into the wood around it
        darkness = np.clip((1.25 - radius) / rng.uniform(0.2, 1.1), 0, 1) * (rng.uniform(0.15, 0.6) + rings)
        darkness += np.exp(-((radius / rng.uniform(0.1, 0.4)) ** 2)) * rng.uniform(0, 0.6)
        for _ in range(rng.integers(1, 4) * (kind == "cracked_knot")):
            cos, sin = unit(rng.uniform(0, 7)).tolist()
            along, across = x * cos + y * sin, y * cos - x * sin
            width = rng.uniform(1.5, 4) * np.clip(1 - np.abs(along - 0.2) / rng.uniform(0.6, 0.9), 0, 1)
            darkness += ramp(width - np.abs(across) * half.min() - 0.4) * rng.uniform(0.8, 1.8)
    elif kind == "dead_knot":  # parted from the wood by bark, all round or in part
        pale = rng.random() < 0.3
        bark = np.exp(-(((radius - 0.93) * half.min() / rng.uniform(2.5, 6)) ** 2))
        bark *= rng.uniform(1, 2) * ramp(x * rng.normal() + y * rng.normal() + 1) if pale else rng.uniform(0, 1.2)
        darkness = inside * (rng.uniform(0.2, 0.6) + rings if pale else rng.uniform(0.7, 1.7) + rings) + bark
    elif kind == "knot_hole":
        wall = np.clip(x * rng.normal() + y * rng.normal(), 0, 1)
        darkness = inside * rng.uniform(1.4, 3.5) * (1 - rng.uniform(0, 0.6) * wall)
        warmth **= rng.uniform(0, 1)
    else:
        darkness, warmth = blurred(inside, 2) * rng.uniform(0.2, 0.7), warmth**2
    darkness += np.clip(1.45 - radius, 0, 0.4) * rng.uniform(0, 0.5)
    return Knot(kind, np.exp(-tinted(darkness, warmth)), inside.astype("f4"))
