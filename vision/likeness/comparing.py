"""Two grains laid over each other by their plates.

Like joints share their geometry, and two boards from one log may share a stretch of grain. Only one plate has the same
marks in the same places on every side of it.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import TypeVar

import cv2
import numpy as np

from vision.arrays import Array
from vision.likeness.grain import CELLS, UNIT, Grain

Key = TypeVar("Key", bound=Hashable)

SAME = 0.6
OTHER = 0.35
"""Likenesses between the two say nothing: one of the photos is too blurred or too bright."""
LIKELY = 0.45  # taking two plates of a pass for one costs a retake; taking one for two could cost a wrong pass
SAME_SIZE_MM = 8.0
TILE = 32
SLACK = 2  # cells by which a tile may be out: the wood lies below the steel, and lenses bend
LEAST_TILES = 5
FILLED = 0.35  # of a tile, for it to be compared
PARTLY_FILLED = 0.2  # lumber on the flat, at the edge of a wide frame, fills few tiles better than this
MARKED = 0.3  # of the even contrast; less is a burnt-out patch
WORTH_A_LOOK = 0.1  # correlation of the whole, unshifted


def likeness(first: Grain, second: Grain, *, quick: bool = False) -> float | None:
    """The correlation that two thirds of the shared wood reaches; None where too little is shared to tell."""
    if np.abs(np.subtract(first.size, second.size)).max() > SAME_SIZE_MM:
        return 0.0
    return max(_by_way(first, second, quick, FILLED).values(), default=None)


def turn_onto(first: Grain, second: Grain) -> float | None:
    """Within a pass, where no picture is mirrored: 0 or pi if the second is likely the first again, turned so."""
    if np.abs(np.subtract(first.size, second.size)).max() > SAME_SIZE_MM:
        return None
    found = _by_way(first, second, True, PARTLY_FILLED)
    best, turn = max((found.get(way, 0.0), way * np.pi) for way in (0, 1))
    return turn if best >= LIKELY else None


def _by_way(first: Grain, second: Grain, quick: bool, filled: float) -> dict[int, float]:
    """As it lies, half round, and its two mirror images."""
    marks = second.marks
    if first.mm_per_cell != second.mm_per_cell:
        to_first = cv2.getRotationMatrix2D(((CELLS - 1) / 2,) * 2, 0, second.mm_per_cell / first.mm_per_cell)
        marks = cv2.warpAffine(marks.astype("f4"), to_first, (CELLS, CELLS))
    ways = dict(enumerate([marks, marks[::-1, ::-1], marks[::-1], marks[:, ::-1]]))
    if quick:
        ways = {k: way for k, way in ways.items() if _correlation(first.marks[::4, ::4], way[::4, ::4]) > WORTH_A_LOOK}
    tiles = {k: list(_tile_correlations(first.marks.astype("f4"), way.astype("f4"), filled)) for k, way in ways.items()}
    enough = max([LEAST_TILES, *(len(found) / 2 for found in tiles.values())])
    return {k: float(np.quantile(found, 1 / 3)) for k, found in tiles.items() if len(found) >= enough}


def same_plate(first: Sequence[Grain], second: Sequence[Grain]) -> bool:
    """Whether any plate of one face is a plate of the other."""
    return any((likeness(a, b, quick=True) or 0) >= SAME for a in first for b in second)


def differ(first: Sequence[Grain], second: Sequence[Grain]) -> bool:
    """Whether the wood shows that two photos, each of a joint's only plate, are of two plates."""
    if len(first) != 1 or len(second) != 1:
        return False
    found = likeness(first[0], second[0])
    return found is not None and found < OTHER


def repeats(faces: Mapping[Key, Sequence[Grain]]) -> list[tuple[Key, Key]]:
    """The pairs of faces that show one plate."""
    return [(a, b) for a, b in combinations(faces, 2) if same_plate(faces[a], faces[b])]


def _correlation(first: Array, second: Array) -> float:
    a, b = first.astype("f4").ravel(), second.astype("f4").ravel()
    return float(a @ b) / (UNIT**2 * max(int(np.count_nonzero(a * b)), 1))


def _tile_correlations(first: Array, second: Array, filled: float) -> Iterator[float]:
    shared = (cv2.dilate(np.abs(first), np.ones((2, 2))) > 0) & (cv2.dilate(np.abs(second), np.ones((2, 2))) > 0)
    first, second = first * shared, np.pad(second * shared, SLACK)
    counts = shared.reshape(CELLS // TILE, TILE, -1, TILE).sum(axis=(1, 3))
    for row, column in np.argwhere(counts > filled * TILE**2):
        y, x = row * TILE, column * TILE
        tile, around = first[y : y + TILE, x : x + TILE], second[y : y + TILE + 2 * SLACK, x : x + TILE + 2 * SLACK]
        if min(np.sum(tile**2), np.sum(around**2)) > counts[row, column] * (MARKED * UNIT) ** 2:
            yield float(cv2.matchTemplate(around, tile, cv2.TM_CCORR_NORMED).max())
