"""The order in a plate's slots, with no pattern given.

A plate comes from a die that repeats: slots stand a whole pitch apart in each row, and every so many rows the same
rows come again. Within that period each row has its own place, so pairs, staggers and unpunched rows need no case.
"""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from vision.arrays import Array, transform
from vision.plates.face import Face, Marks

PERIODS = (1, 2, 3, 4, 5, 6, 8)
SAME_ROW = 1.0  # cells: the scatter of one row's slots
LEAST_ROW_SHARE = 0.25  # of the fullest row
NOISE = np.array([0.16, 0.08])  # cells along and across: order finer than this is not looked for
WILD = 4.5  # standard deviations
FEW_ROWS = 5
LEAST_SLOTS = 6
LEAST_EXPLAINED = 0.7
PLAIN_SHARE, PLAIN_SCATTER = 0.85, 2.0  # of the marks, and of the noise


@dataclass(frozen=True)
class Lattice:
    """x counts pitches along a row. y counts punched rows at their mean spacing, upwards as the camera sees it."""

    image_from_lattice: Array
    firsts: Array
    """(period, 2) a slot of each row of one period."""
    places: Array
    """For each mark, the lattice's slot."""
    fitted: Array
    """Which marks lie on their places."""
    scatter: Array
    """Of those, along and across."""

    def slots_within(self, low: Array, high: Array) -> Array:
        step = np.array([1, len(self.firsts)])
        spans = zip(
            np.floor((low - self.firsts.max(axis=0)) / step), (high - self.firsts.min(axis=0)) / step + 1, strict=True
        )
        repeats = np.stack(np.meshgrid(*(np.arange(*span) for span in spans)), axis=-1).reshape(-1, 1, 2) * step
        slots = (repeats + self.firsts).reshape(-1, 2)
        slots = slots[((slots >= low) & (slots <= high)).all(axis=1)]
        return np.asarray(slots[np.lexsort(slots.T)])


class _Fit(NamedTuple):
    cost: float
    lattice_from_points: Array
    firsts: Array
    places: Array
    fitted: Array
    plain: bool


def fit_lattice(face: Face, marks: Marks) -> Lattice | None:
    if len(marks.centres) < LEAST_SLOTS:
        return None
    corners = face.outline.corners
    size = np.linalg.norm(corners[[1, 3]] + corners[2] - corners[0] - corners[[3, 1]], axis=1) / 2
    box = np.array([[-1, 1], [1, 1], [1, -1], [-1, -1]]) * size / 2
    square_from_cell = cv2.getPerspectiveTransform(corners.astype("f4"), box.astype("f4"))
    points = transform(square_from_cell, marks.centres)
    heights, row = find_rows(points[:, 1], marks.heat)
    weights = np.minimum(marks.heat / 0.8, 1) ** 2 * (1 - 0.5 * marks.flattened)
    periods = [period for period in PERIODS if len(heights) >= period + min(period, 2)]
    periods += [len(heights)] * (2 < len(heights) <= FEW_ROWS)  # too few rows for the die to repeat
    best: _Fit | None = None
    for period in periods:
        # Of an order that is plain, only a finer one is sought: its rows may differ a little by turns.
        if best and best.plain and period % len(best.firsts):
            continue
        fit = _fit(points, weights, heights, row, face.pitch, period)
        if fit and (not best or fit.cost < best.cost):
            best = fit
        elif fit and best and best.plain:
            break
    if not best or best.fitted.sum() < max(LEAST_SLOTS, LEAST_EXPLAINED * len(points)):
        return None
    _, lattice_from_square, firsts, places, fitted, _ = best
    scatter = np.sqrt(np.mean((transform(lattice_from_square, points) - places)[fitted] ** 2, axis=0))
    image_from_lattice = face.image_from_cell @ np.linalg.inv(lattice_from_square @ square_from_cell)
    return Lattice(image_from_lattice, firsts, places, fitted, scatter)


def find_rows(y: Array, heat: Array) -> tuple[Array, Array]:
    """The rows' heights in order, and each mark's row, or -1."""
    steps = np.arange(y.min() - 1, y.max() + 1, 0.25)
    density = np.exp(-0.5 * ((steps[:, None] - y) / SAME_ROW) ** 2) @ heat
    peaks = density >= cv2.dilate(density[None], np.ones((1, 23), "u1"))[0]
    heights = steps[peaks & (density > LEAST_ROW_SHARE * density.max())]
    heights = heights[np.diff(heights, prepend=-np.inf) > SAME_ROW]
    apart = np.abs(y[:, None] - heights)
    return heights, np.where(apart.min(axis=1) < 2.5 * SAME_ROW, apart.argmin(axis=1), -1)


def _spacing(heights: Array, period: int) -> float:
    span = min(period, len(heights) - 1)
    return float(np.median(heights[span:] - heights[:-span])) / span


def _repeats(heights: Array, period: int) -> tuple[Array, Array] | None:
    """For each row, which of the period's rows it is (-1 for a stray), and which repeat."""
    repeat = period * _spacing(heights, period)
    chain, turn = np.arange(len(heights)), np.zeros(len(heights))
    for k in range(1, len(heights)):
        times = (heights[k] - heights[:k]) / repeat
        again = np.flatnonzero((np.abs(times - np.rint(times)) * period < 0.24) & (times > 0.5))
        if len(again):
            chain[k], turn[k] = chain[again[-1]], turn[again[-1]] + np.rint(times[again[-1]])
    starts = np.argsort(-np.bincount(chain), kind="stable")[:period]
    if len(set(chain)) < period:
        return None
    return np.where(np.isin(chain, starts), np.argmax(chain[:, None] == starts, axis=1), -1), turn


def _fit(points: Array, weights: Array, heights: Array, row: Array, pitch: float, period: int) -> _Fit | None:
    repeats = _repeats(heights, period)
    if repeats is None:
        return None
    kind, turn = np.where(row >= 0, repeats[0][row], -1), repeats[1][row]
    placed = kind >= 0
    spacing = _spacing(heights, period)
    scale, own = np.array([pitch, spacing]), np.eye(period)[kind] * placed[:, None]
    homography = np.diag([*1 / scale, 1])
    fitted, sd = placed, 4 * NOISE
    for _ in range(4):
        if fitted.sum() < LEAST_SLOTS or not (own.T @ fitted).all():
            return None
        at = transform(homography, points)
        phases = np.angle((own.T * fitted) @ np.exp(2j * np.pi * at[:, 0])) / (2 * np.pi)
        whole = np.column_stack([np.rint(at[:, 0] - own @ phases), turn * period])
        # A small homography after the last, and where each of the period's rows starts. The origin is left as it is.
        x, y, none = *at.T, np.zeros(len(at))
        along = np.column_stack([x, y, none, none, -x * x, -x * y, -own, 0 * own])
        across = np.column_stack([none, none, x, y, -x * y, -y * y, 0 * own, -own])
        gain = (np.sqrt(weights) * fitted)[None] * (scale / sd)[:, None]
        terms = np.vstack([along, across]) * gain.reshape(-1, 1)
        # The outline has squared the picture already, which is all that fixes the shear when few rows repeat.
        prior = (
            np.eye(6, terms.shape[1]) * np.array([1, 60 * pitch / spacing, 60 * spacing / pitch, 1, 300, 100])[:, None]
        )
        prior[[3, 5], [3, 5]] *= 1 if len(heights) > period else 1e3  # and the scale across, when none does
        wanted = np.concatenate([((whole - at).T * gain).ravel(), np.zeros(6)])
        a, b, c, d, e, f, *starts = np.linalg.lstsq(np.vstack([terms, prior]), wanted, rcond=None)[0]
        homography = np.array([[1 + a, b, 0], [c, 1 + d, 0], [e, f, 1]]) @ homography
        firsts = np.reshape(starts, (2, period)).T
        places = whole + own @ firsts
        misses = (transform(homography, points) - places) * scale
        sd = np.hypot(NOISE, 1.5 * np.median(np.abs(misses[placed]), axis=0))
        fitted = placed & (np.abs(misses) < WILD * sd).all(axis=1)
    squares = np.where(placed[:, None], np.minimum((misses / sd) ** 2, WILD**2), WILD**2)
    cost = weights @ (squares + 2 * np.log(sd)).sum(axis=1) + 9 * period * np.log(len(points)) / 2
    plain = fitted.mean() > PLAIN_SHARE and (np.mean(misses[fitted] ** 2, axis=0) < (PLAIN_SCATTER * NOISE) ** 2).all()
    return _Fit(float(cost), homography, firsts, places, fitted, bool(plain))
