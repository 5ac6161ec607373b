"""Where one plate of a pass lies from another: seen in one frame, by the grain in two, or roughly by their order."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from vision.arrays import Array, transform
from vision.passes.front_end import Fit
from vision.passes.pictures import Picture
from vision.passes.tracks import Sighting, Track

SEEN_SD_MM, SEEN_SD = 12.0, 0.03  # and a share of the distance: each plate's own slots give the scale
SEEN_ODDS = (-40.0, 6.0)
GRAIN_ODDS = (-3.0, 6.0)
WALKED_SD_DEG, WALKED_SD_LOG = 25.0, 0.6
WALKED_ODDS = (-0.5, 5.0)  # flow can be lost on the way, so one step of a walk rules nothing out by itself
OVERLAPPING, OVERLAPPING_SD = 0.9, 0.08  # of a wide frame's longer side, from its middle to the next one's

Shown = list[tuple[int, Sighting]]
"""The plates of one picture that fit some joint, each with the number of its track."""


@dataclass(frozen=True)
class Tie:
    first: int
    second: int
    ways: tuple[complex, complex]
    """From the first plate to the second, in millimetres, in the axes of each."""
    seen: bool
    frame_mm: float | None = None
    """Where all that is known is that their frames, this long, overlap. Each way then leads to its frame's middle."""
    by_grain: bool = False

    def odds(self, first: Sequence[Fit], second: Sequence[Fit]) -> Array:
        """For each pair of the two plates' fits, the log odds that they lie as the tie says."""
        poses = [np.array([fit.truss_from_plate for fit in fits]).reshape(-1, 3, 3) for fits in (first, second)]
        centres = [pose[:, :2, 2] @ [1, 1j] for pose in poses]
        own, other = (
            pose[:, :2, :2] @ [way.real, way.imag] @ [1, 1j] for pose, way in zip(poses, self.ways, strict=True)
        )
        drawn = centres[1][None] - centres[0][:, None] + 1e-6
        if self.frame_mm:
            apart = np.abs(drawn + other[None] - own[:, None]) / self.frame_mm
            misfit = (np.maximum(apart - OVERLAPPING, 0) / OVERLAPPING_SD) ** 2
        elif self.seen or self.by_grain:
            off = np.maximum(np.abs(drawn - own[:, None]), np.abs(drawn - other[None]))
            misfit = (off / (SEEN_SD_MM + SEEN_SD * abs(self.ways[0]))) ** 2
        else:
            turn = np.maximum(np.abs(np.angle(own[:, None] / drawn)), np.abs(np.angle(other[None] / drawn)))
            misfit = (np.degrees(turn) / WALKED_SD_DEG) ** 2 + (
                np.log(abs(self.ways[0]) / np.abs(drawn)) / WALKED_SD_LOG
            ) ** 2
        least, most = SEEN_ODDS if self.seen else GRAIN_ODDS if self.by_grain else WALKED_ODDS
        return np.asarray(np.maximum(most - misfit / 2, least))


def ties_of(tracks: Sequence[Track], pictures: Sequence[Picture]) -> list[Tie]:
    """`pictures` are in the order in which they were taken."""
    together = shown_in(tracks)
    ties: dict[frozenset[int], Tie] = {}
    for seen in together.values():
        for (k, first), (n, second) in combinations(seen, 2):
            ties.setdefault(frozenset((k, n)), Tie(k, n, _ways(first, second, np.zeros(2)), seen=True))
    # The order of a camera roll means nothing, and few of its photos show two plates.
    wide = 2 * sum(len(shown) > 1 for shown in together.values()) > len(together)
    for before, after in in_succession(together, pictures):
        (k, first), (n, second) = together[before][0], together[after][0]
        if k == n:
            continue
        if before.travel is not None and after.travel is not None:
            ties.setdefault(frozenset((k, n)), Tie(k, n, _ways(first, second, after.travel - before.travel), False))
        elif wide and not share_a_plate(together[before], together[after]):
            ties.setdefault(frozenset((k, n)), _overlapping(k, first, n, second))
    return list(ties.values())


def shown_in(tracks: Sequence[Track]) -> dict[Picture, Shown]:
    together = defaultdict(list)
    for k, track in enumerate(tracks):
        for sighting in track.sightings * bool(track.fits):
            together[sighting.picture].append((k, sighting))
    return dict(together)


def share_a_plate(first: Shown, second: Shown) -> bool:
    return not dict(first).keys().isdisjoint(dict(second))


def in_succession(showing: Container[Picture], pictures: Sequence[Picture]) -> Iterator[tuple[Picture, Picture]]:
    pairs = pairwise(picture for picture in pictures if picture in showing)
    return ((before, after) for before, after in pairs if before.video == after.video)


def _overlapping(k: int, first: Sighting, n: int, second: Sighting) -> Tie:
    ends = (first, second)
    own, other = (complex(*transform(np.linalg.inv(one.image_from_plate), np.divide(one.frame, 2))) for one in ends)
    frame_mm = np.mean([max(one.frame) / np.linalg.norm(one.jacobian, 2) for one in ends])
    return Tie(k, n, (own, other), seen=False, frame_mm=float(frame_mm))


def _ways(first: Sighting, second: Sighting, travel: Array) -> tuple[complex, complex]:
    """Under perspective, the true length is the geometric mean of what the scale at either end makes of it."""
    step = second.centre - first.centre - travel
    own, other = (complex(*np.linalg.solve(end.jacobian, step)) + 1e-6 for end in (first, second))
    length = abs(own * other) ** 0.5
    return own * length / abs(own), other * length / abs(other)
