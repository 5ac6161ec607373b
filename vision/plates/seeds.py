"""Places where a photo repeats itself the way rows of slots do, from local autocorrelation."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from vision.arrays import Array
from vision.plates.pyramid import Pyramid

WINDOW_PX = 112
PADDED_PX = 160
PITCH_PX = (13, 56)
"""Pitches along the slots sought at one level: over an octave, so that neighbouring levels overlap."""
LEAST_ROW_PX = 3.4
PITCH_RATIO = (1.25, 9.0)
"""Pitch along over pitch across, as seen: plates have 2 to 4, and a slanting view halves or doubles it."""
LEAST_REPEAT = 0.12
LEAST_STRENGTH = 0.012

# Brightness and two colour differences. These are weighted up, since shading and shadow leave them nearly alone.
OPPONENT = np.array([[1 / 3, 1 / 3, 1 / 3], [-0.8, 0, 0.8], [-0.4, 0.8, -0.4]], np.float32)


@dataclass(frozen=True)
class Seed:
    centre: Array
    along: Array
    """From one slot to the next in its row, in pixels."""
    across: Array
    """From one row to the next, square to `along` in the photo."""
    strength: float


def opponent(picture: Array) -> Array:
    return cv2.transform(picture.astype(np.float32), OPPONENT)


def busy_places(picture: Array, count: int) -> Iterator[tuple[tuple[int, int], float]]:
    """Where corners crowd together and how much, the most first. Grain and lumber edges have few corners."""
    corners = cv2.cornerMinEigenVal(cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY), 5)
    shrink = 4
    size = (max(picture.shape[1] // shrink, 1), max(picture.shape[0] // shrink, 1))
    crowd = cv2.resize(np.sqrt(np.maximum(corners, 0)), size, interpolation=cv2.INTER_AREA)
    crowd = cv2.GaussianBlur(crowd, (0, 0), 2.5)
    for _ in range(count):
        _, most, _, (x, y) = cv2.minMaxLoc(crowd)
        if most <= 0:
            return
        yield (x * shrink + shrink // 2, y * shrink + shrink // 2), most
        cv2.circle(crowd, (x, y), WINDOW_PX // 3 // shrink, (0,), -1)


def seeds_at(pyramid: Pyramid, level: int, place: tuple[int, int]) -> list[Seed]:
    step = 2.0**level
    centre = np.array(place) * step + (step - 1) / 2
    readings = _row_lattices(autocorrelation(pyramid.levels[level], place))
    return [Seed(centre, along * step, across * step, strength) for along, across, strength in readings]


def _correlate(channels: Array) -> Array:
    power = np.zeros((PADDED_PX, PADDED_PX), np.float32)
    padded = power.copy()
    for channel in channels:
        padded[:WINDOW_PX, :WINDOW_PX] = channel
        spectrum = cv2.dft(padded)
        power += cv2.mulSpectrums(spectrum, spectrum, 0, conjB=True)
    lags = np.fft.fftshift(cv2.idft(power, flags=cv2.DFT_REAL_OUTPUT))
    return np.asarray(lags / max(float(lags.max()), 1e-9))


_TAPER = np.sqrt(np.outer(np.hanning(WINDOW_PX), np.hanning(WINDOW_PX))).astype(np.float32)
_OVERLAP = np.maximum(_correlate(_TAPER[None]), 0.4)


def autocorrelation(picture: Array, place: tuple[int, int]) -> Array:
    """Of the fine detail about `place`, with lag zero in the middle."""
    window = opponent(cv2.getRectSubPix(picture, (WINDOW_PX, WINDOW_PX), (place[0] - 0.5, place[1] - 0.5)))
    detail = cv2.GaussianBlur(window, (0, 0), 0.6) - cv2.GaussianBlur(window, (0, 0), 2.2)
    energy = cv2.GaussianBlur(np.einsum("ijk,ijk->ij", detail, detail), (0, 0), 2.5)
    # Evening out the contrast keeps one black gap or glint from outweighing many faint slots.
    weight = _TAPER / np.sqrt(energy + 0.5 * energy.mean() + 1e-3)
    return np.asarray(_correlate(detail.transpose(2, 0, 1) * weight) / _OVERLAP)


def vertex(before: Array, at: Array, after: Array) -> Array:
    """Where a parabola through three samples peaks, from the middle one."""
    return np.asarray(np.clip((after - before) / np.maximum(2 * (2 * at - before - after), 1e-9), -0.5, 0.5))


def peaks(surface: Array, least: float, size: tuple[int, int] = (3, 3)) -> tuple[Array, Array]:
    """Local maxima as (x, y) to a fraction of a pixel, and their heights."""
    top = (surface >= cv2.dilate(surface, np.ones(size, np.uint8))) & (surface > least)
    y, x = (index + 1 for index in np.nonzero(top[1:-1, 1:-1]))
    height = surface[y, x]
    dx, dy = vertex(surface[y, x - 1], height, surface[y, x + 1]), vertex(surface[y - 1, x], height, surface[y + 1, x])
    return np.column_stack([x + dx, y + dy]), height


def _row_lattices(lags: Array) -> list[tuple[Array, Array, float]]:
    """The two best readings of an autocorrelation as rows of slots."""
    middle = PADDED_PX // 2
    shifts, heights = peaks(lags, LEAST_REPEAT, (5, 5))
    shifts -= middle
    lengths = np.hypot(*shifts.T)
    wanted = np.flatnonzero((lengths > PITCH_PX[0]) & (lengths < PITCH_PX[1]) & (shifts @ [1e-3, 1] > 0))
    readings = []
    for index in wanted[np.argsort(-heights[wanted])][:12]:
        along, pitch = shifts[index], lengths[index]
        normal = np.array([along[1], -along[0]]) / pitch
        # 24 samples to a pitch along, and two to a pixel across.
        lags_from_sheet = np.column_stack([along / 24, normal / 2, middle - along / 2])
        sheet = cv2.warpAffine(
            lags, lags_from_sheet, (37, int(2 * pitch)), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        )
        line = sheet[0, 12:]
        repeat = heights[index] - line.min()
        if max(line[12], min(line[8], line[16])) - line.min() > 0.7 * repeat:
            continue  # a multiple of the true pitch, or a ridge left by grain
        profile = sheet[:, :24].mean(axis=1)
        rise = profile - np.minimum.accumulate(profile)
        tops = 1 + np.flatnonzero((profile[1:-1] > profile[:-2]) & (profile[1:-1] >= profile[2:]))
        tops = tops[(tops >= 2 * max(LEAST_ROW_PX, pitch / PITCH_RATIO[1])) & (tops <= 2 * pitch / PITCH_RATIO[0])]
        tops = tops[profile[tops] > 0]
        if not len(tops):
            continue
        # Staggered rows resemble the next but one more than the next, so a weaker, nearer top is offered too.
        clear = tops[np.argmax(profile[tops] > 0.6 * profile[tops].max())]
        for top in [clear, *tops[np.abs(2 * tops - clear) <= 2]]:
            spacing = (top + vertex(*profile[top - 1 : top + 2])) / 2
            strength = float(min(repeat, heights[index]) * min(rise[top], 2 * profile[top]))
            if strength > LEAST_STRENGTH:
                readings.append((along, normal * spacing, strength))
    return sorted(readings, key=lambda reading: -reading[2])[:2]
