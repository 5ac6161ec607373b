"""Statistical process control of one quantity, such as the front plates' shift in x at one station.

A truss is a subgroup. Its plates share one lay-up, so their scatter says too little about the scatter between
trusses: the chart plots each truss's mean, and takes its limits from the moving range of those means.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import fsum, sqrt
from statistics import fmean
from typing import Literal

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
    means = [fmean(values) for values in trusses]
    if len(means) < MIN_TRUSSES:
        return ControlChart(means, tolerance)
    baseline = means[: min(BASELINE_TRUSSES, len(means) - RECENT_TRUSSES)]
    centre, recent = fmean(baseline), fmean(means[-RECENT_TRUSSES:])
    sigma = fmean(abs(b - a) for a, b in pairwise(means)) / D2
    standard_error = sigma * sqrt(1 / RECENT_TRUSSES + 1 / len(baseline))
    return ControlChart(
        means,
        tolerance,
        state=_state(centre, recent, standard_error, tolerance),
        centre=centre,
        lower=centre - 3 * sigma,
        upper=centre + 3 * sigma,
        recent=recent,
        cpk=capability(recent, plate_sigma(trusses, sigma), tolerance),
        signals=signals(means, centre, sigma),
    )


def plate_sigma(trusses: Sequence[Sequence[float]], sigma_of_means: float) -> float:
    """The short-term standard deviation of single plates: that within a truss and that between trusses together."""
    freedom = sum(len(values) - 1 for values in trusses)
    within = fsum(_sum_of_squares(values) for values in trusses) / freedom if freedom else 0.0
    between = max(0.0, sigma_of_means**2 - within * fmean(1 / len(values) for values in trusses))
    return sqrt(within + between)


def capability(mean: float, sigma: float, tolerance: float | None) -> float | None:
    """Cpk: the room between the mean and the nearer limit, in units of three standard deviations."""
    return None if tolerance is None or sigma < 1e-9 else (tolerance - abs(mean)) / (3 * sigma)


def signals(means: Sequence[float], centre: float, sigma: float) -> tuple[Signal, ...]:
    """Nelson's rules 1, 5, 2 and 3. A point carries the first of them that it completes."""
    if sigma < 1e-9:
        return ()
    scores = [(mean - centre) / sigma for mean in means]
    found = []
    for index in range(len(scores)):
        if rule := _rule_completed(scores[max(0, index + 1 - RUN_LENGTH) : index + 1]):
            found.append(Signal(index, rule))
    return tuple(found)


def _rule_completed(scores: list[float]) -> Rule | None:
    side = 1 if scores[-1] > 0 else -1
    if side * scores[-1] > 3:
        return "beyond_limits"
    if side * scores[-1] > 2 and any(side * score > 2 for score in scores[-3:-1]):
        return "two_of_three"
    if len(scores) == RUN_LENGTH and all(side * score > 0 for score in scores):
        return "run"
    steps = [b - a for a, b in pairwise(scores[-TREND_LENGTH:])]
    if len(steps) == TREND_LENGTH - 1 and (min(steps) > 0 or max(steps) < 0):
        return "trend"
    return None


def _state(centre: float, recent: float, standard_error: float, tolerance: float | None) -> State:
    worth_acting_on = DRIFT_SHARE * tolerance if tolerance else 1e-9
    moved = abs(recent - centre) > max(DRIFT_STANDARD_ERRORS * standard_error, worth_acting_on)
    # A move back towards the drawn place is a jig that has been put right.
    if moved and abs(recent) > worth_acting_on and (abs(recent) > abs(centre) or recent * centre < 0):
        return "drifting"
    if tolerance and abs(recent) > max(OFF_CENTRE_SHARE * tolerance, 3 * standard_error):
        return "off_centre"
    return "steady"


def _sum_of_squares(values: Sequence[float]) -> float:
    mean = fmean(values)
    return fsum((value - mean) ** 2 for value in values)
