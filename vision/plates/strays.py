"""Slots that belong to no grid: the sliver of a plate at the frame's edge, or a plate mostly hidden."""

import cv2
import numpy as np

from vision.arrays import Array, transform
from vision.plates import network
from vision.plates.pyramid import Pyramid, shift_and_scale
from vision.plates.quality import frame_view
from vision.plates.seeds import opponent

SIDE_PX = 1000
AREA_PX = (20, 1500)
SLOT_ASPECT = 4.0
MOST_BLOBS = 300
LEAST_BELIEF = 0.9


def _blobs(picture: Array) -> list[tuple[Array, Array]]:
    """The centre of each bar that could be a slot, and the vector of its length."""
    finder = cv2.MSER.create(delta=3, min_area=AREA_PX[0], max_area=AREA_PX[1])
    colour = opponent(picture)
    bars: dict[tuple[int, int], tuple[float, Array, Array]] = {}
    for plane in (colour[..., 0], 128 + colour[..., 1], 128 + colour[..., 2]):
        for region in finder.detectRegions(np.clip(plane, 0, 255).astype(np.uint8))[0]:
            box = cv2.boxPoints(cv2.minAreaRect(np.asarray(region)))
            short, long = sorted((box[1] - box[0], box[2] - box[1]), key=lambda side: float(np.hypot(*side)))
            width, length = np.hypot(*short) + 1, np.hypot(*long) + 1
            fill, centre = len(region) / (width * length), box.mean(axis=0)
            key = (int(centre[0] / 5), int(centre[1] / 5))
            if 2 < length / width < 7 and width > 3 and fill > max(0.65, bars.get(key, (0.0,))[0]):
                bars[key] = (fill, centre, long * 1.15)
    return [(centre, long) for _, centre, long in sorted(bars.values(), key=lambda bar: -bar[0])[:MOST_BLOBS]]


def stray_slots(pyramid: Pyramid) -> Array:
    """The pixels of slots that lie beside a parallel one of their own size."""
    picture = frame_view(pyramid, SIDE_PX)
    blobs = _blobs(picture) if min(picture.shape[:2]) > 16 else []
    if not blobs:
        return np.zeros((0, 2))
    zoom = pyramid.width / picture.shape[1]
    image_from_view = shift_and_scale((zoom - 1) / 2, (zoom - 1) / 2, zoom, zoom)
    patches = []
    for centre, long in blobs:
        axes = np.array([long, [-long[1] / SLOT_ASPECT, long[0] / SLOT_ASPECT]]) / network.SLOT_PX[:, None]
        patches.append(pyramid.patches(image_from_view, centre[None], axes, network.PATCH))
    odds = np.exp(np.clip(network.run("slot", np.concatenate(patches))[:, :3], -30, 30))
    slots = odds[:, :2].sum(axis=1) > LEAST_BELIEF * odds.sum(axis=1)
    centres, longs = (np.array(part)[slots] @ np.array([1, 1j]) for part in zip(*blobs, strict=True))
    apart = (centres[:, None] - centres) / longs
    alike = np.abs((longs[:, None] / longs) ** 2 - 1) < 0.35
    beside = (np.abs(apart.imag) > 0.35) & (np.abs(apart.imag) < 1.1) & (np.abs(apart.real) < 0.6)
    in_line = (np.abs(apart.imag) < 0.1) & (np.abs(apart.real) > 1.4) & (np.abs(apart.real) < 2.8)
    paired = centres[(alike & (beside | in_line)).any(axis=1)]
    return transform(image_from_view, np.column_stack([paired.real, paired.imag]))
