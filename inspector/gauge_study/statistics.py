"""Repeatability and reproducibility by the ANOVA method of AIAG's Measurement Systems Analysis, and bias."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtrc, stdtrit

from design_core.model.base import Model

Rating = Literal["acceptable", "marginal", "unacceptable"]
SourceName = Literal["parts", "operators", "interaction", "repeatability"]

SPREAD = 6
"""Standard deviations that are set against the tolerance."""
POOL_ABOVE_P = 0.25
"""An interaction this likely to be chance is pooled with repeatability. A high level keeps a real one in sight."""
_NEGLIGIBLE = 1e-18


class Source(Model):
    """A line of the ANOVA table."""

    source: SourceName
    degrees_of_freedom: int
    sum_of_squares: float
    mean_square: float
    f: float | None = None
    p: float | None = None


class Variation(Model):
    """Standard deviations, in the characteristic's unit."""

    repeatability: float
    operators: float | None
    interaction: float | None
    reproducibility: float | None
    """Operators and interaction together. Unknown with one operator."""
    grr: float
    parts: float | None
    total: float
    interaction_pooled: bool
    distinct_categories: int | None
    anova: list[Source]


class Bias(Model):
    """Camera less reference."""

    parts: int
    mean: float
    interval: tuple[float, float] | None
    """95%."""
    significant: bool
    slope: float | None
    """Linearity: how the bias grows with the reference value."""


def variation(readings: ArrayLike) -> Variation:
    """`readings` is parts by operators by trials, with at least two trials."""
    values = np.asarray(readings, dtype=float)
    parts, operators, trials = values.shape
    cells = values.mean(axis=2) - values.mean()
    by_part, by_operator = cells.mean(axis=1, keepdims=True), cells.mean(axis=0, keepdims=True)
    part = _source("parts", parts - 1, operators * trials * np.sum(by_part**2))
    operator = _source("operators", operators - 1, parts * trials * np.sum(by_operator**2))
    both = _source("interaction", (parts - 1) * (operators - 1), trials * np.sum((cells - by_part - by_operator) ** 2))
    error = _source("repeatability", parts * operators * (trials - 1), trials * values.var(axis=2).sum())

    both = _tested(both, error)
    crossed = both.degrees_of_freedom > 0
    pooled = crossed and (both.mean_square < _NEGLIGIBLE or (both.p or 0) > POOL_ABOVE_P)
    if pooled:
        freedom = both.degrees_of_freedom + error.degrees_of_freedom
        within = against = _source("repeatability", freedom, both.sum_of_squares + error.sum_of_squares)
    else:
        within, against = error, both if crossed else error

    def deviation(source: Source, less: Source, count: int) -> float | None:
        return math.sqrt(max(0, source.mean_square - less.mean_square) / count) if source.degrees_of_freedom else None

    repeatability = math.sqrt(within.mean_square)
    interaction = 0.0 if pooled else deviation(both, error, trials)
    between_operators = deviation(operator, against, parts * trials)
    between_parts = deviation(part, against, operators * trials)
    reproducibility = None if between_operators is None else math.hypot(between_operators, interaction or 0)
    grr = math.hypot(repeatability, reproducibility or 0)
    categories = None if between_parts is None or grr**2 < _NEGLIGIBLE else max(1, int(1.41 * between_parts / grr))
    table = [_tested(part, against), _tested(operator, against), both, error]
    return Variation(
        repeatability=repeatability,
        operators=between_operators,
        interaction=interaction,
        reproducibility=reproducibility,
        grr=grr,
        parts=between_parts,
        total=math.hypot(grr, between_parts or 0),
        interaction_pooled=pooled,
        distinct_categories=categories,
        anova=[source for source in table if source.degrees_of_freedom],
    )


def _source(name: SourceName, freedom: int, total: float) -> Source:
    return Source(
        source=name, degrees_of_freedom=freedom, sum_of_squares=total, mean_square=total / freedom if freedom else 0
    )


def _tested(source: Source, against: Source) -> Source:
    if not source.degrees_of_freedom or against.mean_square < _NEGLIGIBLE:
        return source
    f = source.mean_square / against.mean_square
    return source.model_copy(
        update={"f": f, "p": float(fdtrc(source.degrees_of_freedom, against.degrees_of_freedom, f))}
    )


def rating(percent_of_tolerance: float) -> Rating:
    return "acceptable" if percent_of_tolerance < 10 else "marginal" if percent_of_tolerance <= 30 else "unacceptable"


def bias(readings: Sequence[Sequence[float]], references: Sequence[float]) -> Bias:
    """Each part counts once, since all its photos share the error of its one reference reading."""
    errors = np.array([np.mean(taken) - reference for taken, reference in zip(readings, references, strict=True)])
    sample = errors if len(errors) > 1 else np.subtract(readings[0], references[0])
    mean, interval = float(errors.mean()), None
    if np.ptp(sample) > 0:
        half = float(stdtrit(len(sample) - 1, 0.975) * sample.std(ddof=1) / math.sqrt(len(sample)))
        interval = mean - half, mean + half
    return Bias(
        parts=len(errors),
        mean=mean,
        interval=interval,
        significant=interval is not None and not interval[0] <= 0 <= interval[1],
        slope=float(np.polyfit(references, errors, 1)[0]) if len(set(references)) > 2 else None,
    )
