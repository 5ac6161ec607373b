"""Slots that belong to no grid: the sliver of a plate at the frame's edge, or a plate mostly hidden."""

import cv2
import numpy as np

from vision.arrays import Array
from vision.plates import network
from vision.plates.pyramid import Pyramid
from vision.plates.quality import frame_view
from vision.plates.seeds import opponent
from vision.plates.walk import slot_axes

SIDE_PX = 1000
AREA_PX = (20, 1500)
MOST_BLOBS = 150
LEAST_BELIEF = 0.9


def _blobs(picture: Array) -> list[tuple[Array, Array]]:
    """The centre of each bar that could be a slot, and the vector of its length."""
    if min(picture.shape[:2]) < 16:
        return []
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


def lone_slots(pyramid: Pyramid) -> list[Array]:
    """Bars that the network takes for slots, each as from `slot_axes`."""
    picture = frame_view(pyramid, SIDE_PX)
    zoom = pyramid.width / picture.shape[1]
    bars = [slot_axes(centre * zoom + (zoom - 1) / 2, long * zoom) for centre, long in _blobs(picture)]
    if not bars:
        return []
    patches = [pyramid.patches(bar, np.zeros((1, 2)), np.diag(1 / network.SLOT_PX), network.PATCH) for bar in bars]
    out = network.run("slot", np.concatenate(patches))
    odds = np.exp(np.clip(out[:, :3], -30, 30))
    slots = odds[:, :2].sum(axis=1) > LEAST_BELIEF * odds.sum(axis=1)
    return [bars[index] for index in np.argsort(out[:, 5] + out[:, 6]) if slots[index]]


def in_company(slots: list[Array]) -> Array:
    """The pixels of the slots that lie beside or in line with a parallel one of their own size."""
    longs, _, centres = (np.reshape(slots, (-1, 3, 3))[:, :2].transpose(0, 2, 1) @ np.array([1, 1j])).T
    apart = (centres[:, None] - centres) / longs
    alike = np.abs((longs[:, None] / longs) ** 2 - 1) < 0.35
    beside = (np.abs(apart.imag) > 0.35) & (np.abs(apart.imag) < 1.1) & (np.abs(apart.real) < 0.6)
    in_line = (np.abs(apart.imag) < 0.1) & (np.abs(apart.real) > 1.4) & (np.abs(apart.real) < 2.8)
    paired = centres[(alike & (beside | in_line)).any(axis=1)]
    return np.column_stack([paired.real, paired.imag])
