"""Equations 1 to 5 of the Cyclone Testing Station's Technical Report 44: failure loads to a capacity in wind."""

from collections.abc import Sequence
from math import isfinite
from statistics import fmean, stdev

from design_core.messages import msg
from design_core.model.base import InputError, Model

PHI = 0.7
WIND_DURATION = 1.14
FEWEST_TESTS = 3


class TestedCapacity(Model):
    """Loads in N."""

    __test__ = False

    count: int
    mean: float
    variation: float
    least: float
    R_k: float
    Q_sk: float
    uls: float
    """Q of equation 3, which asks that phi Q be at least the factored uplift."""
    psd: float
    """The permissible stress design load."""


def characteristic_value(count: int, variation: float, least: float) -> float:
    """R_k of equation 1."""
    return float((count / 27) ** variation * least)


def characteristic_capacity(variation: float, r_k: float) -> float:
    """Q_sk of equation 2."""
    return (0.85 - 0.95 * variation) * r_k / PHI


def permissible_wind_load(variation: float, r_k: float) -> float:
    """Equations 4 and 5, between which the duration factor k_d cancels."""
    return (0.85 - 0.95 * variation) * r_k / 1.35


def capacity_from_tests(loads: Sequence[float]) -> TestedCapacity:
    if len(loads) < FEWEST_TESTS:
        raise InputError(
            msg(
                "a capacity needs at least {least} test loads, and there are {count}",
                least=FEWEST_TESTS,
                count=len(loads),
            )
        )
    if not all(isfinite(load) and load > 0 for load in loads):
        raise InputError(msg("every test load must be more than zero"))
    variation = stdev(loads) / fmean(loads)
    r_k = characteristic_value(len(loads), variation, min(loads))
    q_sk = characteristic_capacity(variation, r_k)
    if q_sk <= 0:
        raise InputError(
            msg(
                "the test loads vary by {variation:.0f}% of their mean, which leaves no capacity",
                variation=100 * variation,
            )
        )
    return TestedCapacity(
        count=len(loads),
        mean=fmean(loads),
        variation=variation,
        least=min(loads),
        R_k=r_k,
        Q_sk=q_sk,
        uls=WIND_DURATION * q_sk,
        psd=permissible_wind_load(variation, r_k),
    )
