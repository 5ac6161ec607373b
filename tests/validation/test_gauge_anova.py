"""The gauge study's arithmetic, against sums worked by hand and the worked example of AIAG's MSA, 4th edition."""

from math import sqrt

import numpy as np
import pytest
from pytest import approx

from inspector.gauge_study.statistics import bias, rating, variation


def test_with_an_interaction_by_hand():
    # Cell means 2, 4 / 10, 20; grand mean 9; parts 3 and 15; operators 6 and 12; every reading 1 off its cell.
    # SS parts = 4 (36 + 36) = 288; operators = 4 (9 + 9) = 72; interaction = 2 x 4 x 2^2 = 32; error = 8 on 4 df.
    # F = 32 / 2 = 16 on (1, 4), which is t = 4 on 4 df: p = 0.0161.
    found = variation([[[1, 3], [3, 5]], [[9, 11], [19, 21]]])
    assert [source.sum_of_squares for source in found.anova] == approx([288, 72, 32, 8])
    assert (found.anova[2].f, found.anova[2].p) == approx((16, 0.0161), abs=1e-4)
    assert not found.interaction_pooled
    assert found.repeatability == approx(sqrt(2))
    assert found.interaction == approx(sqrt((32 - 2) / 2))
    assert found.operators == approx(sqrt((72 - 32) / 4))
    assert found.reproducibility == approx(5)
    assert found.grr == approx(sqrt(27))
    assert found.parts == approx(sqrt((288 - 32) / 4))
    assert found.distinct_categories == 2  # 1.41 x 8 / 5.196 = 2.17


def test_with_no_interaction_by_hand():
    # Cell means 2, 4 / 12, 14: SS parts 200, operators 8, interaction 0, error 8; pooled MS = 8 / 5.
    found = variation([[[1, 3], [3, 5]], [[11, 13], [13, 15]]])
    assert found.interaction_pooled
    assert (found.repeatability**2, found.reproducibility**2, found.parts**2) == approx((1.6, 1.6, 49.6))


def test_one_operator_has_no_reproducibility():
    found = variation([[[1, 3]], [[11, 13]]])  # MS parts = 2 (25 + 25) = 100; MS error = 4 / 2
    assert found.reproducibility is None
    assert (found.grr**2, found.parts**2) == approx((2, 49))


def test_readings_that_never_differ():
    found = variation(np.full((3, 2, 2), 0.1))
    assert found.grr == approx(0)
    assert found.distinct_categories is None


def test_the_manuals_worked_example():
    hundredths = [
        [29, -56, 134, 47, -80, 2, 59, -31, 226, -136],
        [41, -68, 117, 50, -92, -11, 75, -20, 199, -125],
        [64, -58, 127, 64, -84, -21, 66, -17, 201, -131],
        [8, -47, 119, 1, -56, -20, 47, -63, 180, -168],
        [25, -122, 94, 103, -120, 22, 55, 8, 212, -162],
        [7, -68, 134, 20, -128, 6, 83, -34, 219, -150],
        [4, -138, 88, 14, -146, -29, 2, -46, 177, -149],
        [-11, -113, 109, 20, -107, -67, 1, -56, 145, -177],
        [-15, -96, 67, 11, -145, -49, 21, -49, 187, -216],
    ]
    found = variation(np.transpose(hundredths).reshape(10, 3, 3) / 100)
    published = (0.199933, 0.226838, 0.302373, 1.042327)
    assert (found.repeatability, found.reproducibility, found.grr, found.parts) == approx(published, abs=2e-6)
    assert found.anova[2].f == approx(0.434, abs=1e-3)
    assert found.distinct_categories == 4


def test_known_components_are_recovered():
    rng = np.random.default_rng(4)
    sizes = {(60, 1, 1): 2.0, (1, 60, 1): 0.5, (60, 60, 1): 0.3, (60, 60, 3): 0.2}
    found = variation(sum(rng.normal(0, deviation, shape) for shape, deviation in sizes.items()))
    assert (found.parts, found.operators) == approx((2.0, 0.5), rel=0.25)
    assert (found.interaction, found.repeatability) == approx((0.3, 0.2), rel=0.05)


def test_bias_by_hand():
    # Errors 0.1, 0.2, 0.3: mean 0.2, s = 0.1, t(2) = 4.3027, half-width 0.2484.
    found = bias([[1.0, 1.2], [2.2], [3.2, 3.4]], [1, 2, 3])
    assert (found.mean, *found.interval, found.slope) == approx((0.2, -0.0484, 0.4484, 0.1), abs=1e-4)
    assert not found.significant
    # One part: its three readings, 1.0 +- 0.2484.
    assert bias([[5.9, 6.0, 6.1]], [5]).interval == approx((0.7516, 1.2484), abs=1e-4)
    assert bias([[5.9, 6.0, 6.1]], [5]).significant


@pytest.mark.parametrize(
    ("percent", "word"), [(9.99, "acceptable"), (10, "marginal"), (30, "marginal"), (30.01, "unacceptable")]
)
def test_ratings(percent, word):
    assert rating(percent) == word
