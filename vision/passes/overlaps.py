"""Photos that share no whole plate, tied by the grain of the members that run from one into the next."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np
import shapely
from shapely import Point, Polygon

from design_core.model.design import Design
from vision.arrays import Array, transform
from vision.passes.pictures import Picture
from vision.passes.ties import Shown, Tie, in_succession, share_a_plate, shown_in
from vision.passes.tracks import Track

PX_PER_MM = 1.2  # knots and growth rings show, and the sensor's noise does not
REACH_MM = 900.0  # a plate says little of where its members run further off
ASTRAY_MM = 8.0
MOST_MARKS = 3000
FAINT = 0.01  # SIFT's least contrast: planed wood has a quarter of what it expects
CLEARLY_NEARER = 0.8
SLACK_PX = 5.0
LEAST_MARKS = 6  # on each of two members: one board's figure may repeat, as veneer does, or be another's from that log


@dataclass(frozen=True)
class _Marks:
    pixels: Array
    members: Array
    descriptors: Array


def grain_ties(design: Design, tracks: Sequence[Track], pictures: Sequence[Picture]) -> Iterator[Tie]:
    """`pictures` are in the order in which they were taken."""
    together = shown_in(tracks)

    @lru_cache(2)
    def marks(picture: Picture) -> _Marks:
        return _marks(design, tracks, together[picture])

    for before, after in in_succession(together, pictures):
        if not before.video and not share_a_plate(together[before], together[after]):
            yield from _tie(together, {picture: marks(picture) for picture in (before, after)})


def _marks(design: Design, tracks: Sequence[Track], shown: Shown) -> _Marks:
    """On the lumber, since the ground moves otherwise. The likeliest joint says where that is, as its twin would."""
    first = shown[0][1]
    scale = min(PX_PER_MM / float(first.plate.px_per_mm.mean()), 1)
    grey = cv2.cvtColor(first.picture.load()[1].pixels, cv2.COLOR_BGR2GRAY)
    grey = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    owners = np.zeros_like(grey)
    for k, sighting in shown:
        fit = tracks[k].fits[0]
        within = Point(fit.truss_from_plate[:2, 2]).buffer(REACH_MM)
        for number, member in enumerate(design.members):
            wood = Polygon(member.outline).buffer(ASTRAY_MM) & within
            if wood.is_empty:
                continue
            on_plate = transform(np.linalg.inv(fit.truss_from_plate), shapely.get_coordinates(wood))
            corners = np.clip(scale * transform(sighting.image_from_plate, on_plate), -3e4, 3e4)
            cv2.fillPoly(owners, [corners.astype("i4")], (number % 255 + 1,))
    for _, sighting in shown:  # all plates look alike
        around = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * (sighting.plate.size / 2 + ASTRAY_MM)
        cv2.fillPoly(owners, [(scale * transform(sighting.image_from_plate, around)).astype("i4")], (0,))
    points, descriptors = cv2.SIFT.create(MOST_MARKS, contrastThreshold=FAINT).detectAndCompute(grey, owners)
    at = np.reshape([point.pt for point in points], (-1, 2))
    return _Marks((at + 0.5) / scale - 0.5, owners[tuple(at.astype(int).T[::-1])], descriptors)


def _tie(together: Mapping[Picture, Shown], marks: Mapping[Picture, _Marks]) -> Iterator[Tie]:
    first, second = marks.values()
    if min(len(first.pixels), len(second.pixels)) < 2 * LEAST_MARKS:
        return
    pairs = cv2.BFMatcher().knnMatch(first.descriptors, second.descriptors, k=2)
    rows = np.array([(a.queryIdx, a.trainIdx) for a, b in pairs if a.distance < CLEARLY_NEARER * b.distance])
    if len(rows) < 2 * LEAST_MARKS:
        return
    _, fitted = cv2.estimateAffine2D(first.pixels[rows[:, 0]], second.pixels[rows[:, 1]], None, cv2.RANSAC, SLACK_PX)
    rows = rows[fitted.ravel() > 0]
    if np.sum(np.bincount(first.members[rows[:, 0]]) >= LEAST_MARKS) < 2:
        return
    ends = []
    for picture, found in zip(marks, rows.T, strict=True):
        pixels = marks[picture].pixels[found]
        k, nearest = min(together[picture], key=lambda one: float(np.hypot(*(one[1].centre - pixels.mean(axis=0)))))
        ends.append((k, transform(np.linalg.inv(nearest.image_from_plate), pixels) @ [1, 1j]))
    (k, own), (n, other) = ends
    turn = np.exp(1j * np.angle(np.vdot(other - other.mean(), own - own.mean())))
    way = complex(own.mean() - turn * other.mean())
    yield Tie(k, n, (way, complex(way / turn)), seen=False, by_grain=True)
