import numpy as np
import pytest

import copasym_core as cs
from copasym_core.tails.skewness import band_side, joint_pvalue
from tests.planted import analysis_of, symmetric, with_corner
from tests.samples import draw, uniform


@pytest.mark.parametrize("ties", [False, True])
def test_equals_the_formula_and_the_reversed_coskewness(ties):
    x, y = draw(ties=ties)
    result, twin = cs.tail_skewness_test(x, y), cs.coskewness_test(x, -y)
    assert result.estimate == pytest.approx(256 / 27 * np.mean((uniform(x) + uniform(y) - 1) ** 3))
    assert (result.stderr, result.pvalue) == (twin.stderr, twin.pvalue)
    assert (result.lower, result.upper) == (-twin.upper, -twin.lower)


def test_the_standard_error_is_the_spread_over_samples():
    results = [cs.tail_skewness_test(*draw(400, seed=seed)) for seed in range(400)]
    spread = np.std([result.estimate for result in results])
    assert np.mean([result.stderr for result in results]) == pytest.approx(spread, rel=0.1)


def test_row_order_changes_no_bit():
    for ties in (False, True):
        x, y = draw(ties=ties)
        assert cs.tail_skewness_test(x, y) == cs.tail_skewness_test(x[::-1], y[::-1])


@pytest.mark.parametrize(
    ("skewness", "alpha", "joint"),
    [(0.009, 0.5, 0.01), (0.5, 0.002, 0.02), (0.95, 0.2, 1), (0.09, None, 0.1)],
)
def test_the_joint_pvalue(skewness, alpha, joint):
    assert joint_pvalue(skewness, alpha) == pytest.approx(joint)


def test_the_verdict_joins_its_own_two_parts():
    x, y = draw(600, "gaussian", rho=0.5)
    parts = cs.tail_skewness_test(x, y).pvalue, cs.tail_asymmetry(x, y).pvalue
    assert analysis_of(x, y).tail_pvalue == min(parts[0] / 0.9, parts[1] / 0.1, 1)


@pytest.mark.parametrize(("low", "side"), [(True, "crashes"), (False, "rallies")])
def test_alpha_alone_can_carry_the_verdict(low, side):
    analysis = analysis_of(*with_corner(*symmetric(4000, rho=0.7), 0.025, low))
    assert analysis.tail_skewness.pvalue > 0.05
    assert analysis.tail_side == band_side(analysis.tail) == side
