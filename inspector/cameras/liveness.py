"""Tells a live picture from a frozen one."""

import zlib
from collections import deque

import numpy as np

from vision.arrays import Array

_TILES = 8
_REMEMBERED_FRAMES = 200
MIN_NEW_SHARE = 0.25
"""Sensor noise changes every part of a live picture; a clock printed on a frozen one changes a corner."""


class Liveness:
    def __init__(self) -> None:
        self._seen: deque[list[int]] = deque(maxlen=_REMEMBERED_FRAMES)

    def is_new(self, frame: Array) -> bool:
        """Whether enough of the frame differs from every recent one: a hung encoder may loop over a few."""
        stride = max(1, min(frame.shape[:2]) // 240)
        rows = np.array_split(frame[::stride, ::stride], _TILES)
        tiles = [zlib.crc32(tile.tobytes()) for row in rows for tile in np.array_split(row, _TILES, axis=1)]
        new = sum(all(tile != earlier[index] for earlier in self._seen) for index, tile in enumerate(tiles))
        self._seen.append(tiles)
        return new >= MIN_NEW_SHARE * len(tiles)
