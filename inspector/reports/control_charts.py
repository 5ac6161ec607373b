"""Statistical process control of one quantity, such as the front plates' shift in x at one station.

A truss is a subgroup. Its plates share one lay-up, so their scatter says too little about the scatter between
trusses: the chart plots each truss's mean, and takes its limits from the moving range of those means.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from math import sqrt
from statistics import fmean
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Rule = Literal["beyond_limits", "two_of_three", "run", "trend"]
State = Literal["too_few", "steady", "off_centre", "drifting"]

MIN_TRUSSES = 20
RECENT_TRUSSES = 8
BASELINE_TRUSSES = 30
CAPABLE_CPK = 1.33
D2 = 1.128
"""The mean range of two normal values, in standard deviations."""
DRIFT_STANDARD_ERRORS = 4.0
"""A plant watches six charts a station. At three standard errors one of them would cry wolf most weeks."""
DRIFT_SHARE = 0.15
"""Of the tolerance. A smaller move may be real, but is not worth stopping a press for."""
OFF_CENTRE_SHARE = 1 / 3
RUN_LENGTH = 9
TREND_LENGTH = 6


@dataclass(frozen=True)
class Signal:
    index: int
    rule: Rule


@dataclass(frozen=True)
class ControlChart:
    """`centre` is the mean of the earliest trusses, and `recent` that of the latest."""

    means: list[float]
    tolerance: float | None
    state: State = "too_few"
    centre: float | None = None
    lower: float | None = None
    upper: float | None = None
    recent: float | None = None
    cpk: float | None = None
    signals: tuple[Signal, ...] = ()


def control_chart(trusses: Sequence[Sequence[float]], tolerance: float | None) -> ControlChart:
    """Charts each truss's values, oldest truss first, against a tolerance either side of zero."""
    means = [sum(values) / len(values) for values in trusses]
    if len(means) < MIN_TRUSSES:
        return ControlChart(means, tolerance)
    baseline = means[: min(BASELINE_TRUSSES, len(means) - RECENT_TRUSSES)]
    centre, recent = _trimmed_mean(baseline), _trimmed_mean(means[-RECENT_TRUSSES:])
    sigma = float(np.abs(np.diff(means)).mean()) / D2
    standard_error = sigma * sqrt(1 / RECENT_TRUSSES + 1 / len(baseline))
    return ControlChart(
        means,
        tolerance,
        state=_state(centre, recent, standard_error, tolerance),
        centre=centre,
        lower=centre - 3 * sigma,
        upper=centre + 3 * sigma,
        recent=recent,
        cpk=capability(recent, _plate_sigma(trusses, means, sigma), tolerance),
        signals=signals(means, centre, sigma),
    )


def _plate_sigma(trusses: Sequence[Sequence[float]], means: list[float], sigma_of_means: float) -> float:
    """The short-term standard deviation of single plates: that within a truss and that between trusses together."""
    sizes = np.array([len(values) for values in trusses])
    squares = np.square(np.fromiter(chain.from_iterable(trusses), float) - np.repeat(means, sizes)).sum()
    within = float(squares / max(1, (sizes - 1).sum()))
    return sqrt(within + max(0.0, sigma_of_means**2 - within * float(np.mean(1 / sizes))))


def capability(mean: float, sigma: float, tolerance: float | None) -> float | None:
    """Cpk: the room between the mean and the nearer limit, in units of three standard deviations."""
    return None if tolerance is None or sigma < 1e-9 else (tolerance - abs(mean)) / (3 * sigma)


def signals(means: Sequence[float], centre: float, sigma: float) -> tuple[Signal, ...]:
    """Nelson's rules 1, 5, 2 and 3. A point carries the first of them that it completes."""
    if sigma < 1e-9:
        return ()
    scores = (np.array(means) - centre) / sigma
    found: dict[int, Rule] = {}
    for outward in (scores, -scores):
        near = outward > 2
        rising = np.diff(outward, prepend=np.inf) > 0
        completed: dict[Rule, Flags] = {
            "beyond_limits": outward > 3,
            "two_of_three": near & (_among_last(near, 3) >= 2),
            "run": _among_last(outward > 0, RUN_LENGTH) == RUN_LENGTH,
            "trend": _among_last(rising, TREND_LENGTH - 1) == TREND_LENGTH - 1,
        }
        for rule, points in completed.items():
            for index in np.flatnonzero(points).tolist():
                found[index] = min(rule, found.get(index, rule), key=list(completed).index)
    return tuple(Signal(index, found[index]) for index in sorted(found))


def _among_last(flags: Flags, points: int) -> NDArray[np.int64]:
    return np.convolve(flags.astype(np.int64), np.ones(points, dtype=np.int64))[: len(flags)]


def _state(centre: float, recent: float, standard_error: float, tolerance: float | None) -> State:
    worth_acting_on = DRIFT_SHARE * tolerance if tolerance else 1e-9
    moved = abs(recent - centre) > max(DRIFT_STANDARD_ERRORS * standard_error, worth_acting_on)
    # A move back towards the drawn place is a jig that has been put right.
    if moved and abs(recent) > worth_acting_on and (abs(recent) > abs(centre) or recent * centre < 0):
        return "drifting"
    if tolerance and abs(recent) > max(OFF_CENTRE_SHARE * tolerance, 3 * standard_error):
        return "off_centre"
    return "steady"


def _trimmed_mean(values: Sequence[float]) -> float:
    """Without the highest and the lowest: one truss laid up badly is not a drift."""
    return fmean(sorted(values)[1:-1])
