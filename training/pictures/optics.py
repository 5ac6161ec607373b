"""Where the camera stands, and what a phone does to the light that reaches it."""

import cv2
import numpy as np
from numpy.random import Generator

from training.pictures.canvas import blurred, log_uniform, unit
from vision.arrays import Array
from vision.camera import Camera


def any_camera(
    rng: Generator, aim: Array, px_per_mm: float, size: tuple[int, int], most_tilt_deg: float, aside_sd: float = 0.08
) -> Camera:
    """The picture is a window anywhere in a larger frame, with `aim` in its middle."""
    distance = max(log_uniform(rng, 1100, 3600) / px_per_mm, 1.6 * max(size) / px_per_mm)
    tilt = np.radians(most_tilt_deg) * rng.random() ** 1.3
    lean = cv2.Rodrigues(np.append(unit(rng.uniform(0, 7)), 0) * tilt)[0]
    rotation = cv2.Rodrigues(np.array([0, 0, rng.uniform(0, 2 * np.pi)]))[0] @ lean @ np.diag([1.0, -1, -1])
    aside = rng.normal(0, aside_sd, 2)
    translation = np.append(aside, 1) * distance - rotation @ np.append(aim, 0)
    focal = px_per_mm * distance
    return Camera(rotation, translation, focal, 0.0, (np.array(size) - 1) / 2 - aside * focal, focal)


def develop(rng: Generator, light: Array) -> Array:
    """To 8 bits, through a lens, a sensor, a phone's processing and JPEG."""
    light = blurred(light, log_uniform(rng, 0.35, 1.2))
    if rng.random() < 0.15:  # shake
        streak = np.zeros((9, 9), "u1")
        end = np.rint(unit(rng.uniform(0, np.pi)) * rng.uniform(0.8, 2.6)).astype(int)
        cv2.line(streak, (4 - end).tolist(), (4 + end).tolist(), (255,), 1, cv2.LINE_AA)
        light = cv2.filter2D(light, -1, streak / streak.sum())
    gain = np.exp(np.array([-1, 0, 1]) * rng.normal(0, 0.05) + rng.normal(0, 0.025, 3))
    gain *= (215 / (np.percentile(light[::8, ::8], 90) + 10)) ** 0.7  # a phone's own exposure
    gain *= rng.uniform(0.8, 1.15) if rng.random() < 0.96 else rng.uniform(0.2, 0.8)
    saturation = 0.0 if rng.random() < 0.05 else log_uniform(rng, 0.65, 1.3)
    mix = (saturation * np.eye(3) + (1 - saturation) * np.array([0.114, 0.587, 0.299])) * gain
    light = cv2.transform(light, mix)
    grain = rng.standard_normal((*light.shape[:2], 1 if rng.random() < 0.6 or not saturation else 3), "f4")
    pixels = np.clip(light + grain * np.float32(log_uniform(rng, 0.5, 6)), 0, 255).astype("u1")
    levels = np.linspace(0, 1, 256) ** log_uniform(rng, 0.7, 1.35)
    levels += rng.uniform(-0.05, 0.12) * -np.sin(2 * np.pi * levels)
    haze = rng.uniform(0, 0.2) * (rng.random() < 0.25)
    pixels = cv2.LUT(pixels, np.clip(255 * (haze + (1 - haze) * levels), 0, 255).astype("u1"))
    if rng.random() < 0.4:
        pixels = cv2.bilateralFilter(pixels, int(rng.choice([5, 7])), rng.uniform(10, 55), 3)
    if rng.random() < 0.65:
        amount = log_uniform(rng, 0.3, 1.8)
        pixels = cv2.addWeighted(pixels, 1 + amount, blurred(pixels, rng.uniform(0.7, 2)), -amount, 0)
    saved = cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(45, 96))])[1]
    return np.asarray(cv2.imdecode(saved, cv2.IMREAD_COLOR))
