import numpy as np
import pytest
from scipy import integrate, stats

from copasym_core.inference.bands import chance_share, max_test
from copasym_core.inference.resampling import critical_value, resampled_pvalue


@pytest.mark.parametrize("level", [2.5, 4.0, 6.0])
def test_the_pvalue_of_a_maximum_is_right_at_any_depth(level):
    # With equal correlations, the coordinates are independent given one common factor.
    def outside(z):
        shifts = (level + np.array([-1, 1]) * 0.8**0.5 * z) / 0.2**0.5
        return stats.norm.pdf(z) * stats.binom.sf(0, 30, min(stats.norm.sf(shifts).sum(), 1))

    exact = 2 * integrate.quad(outside, 0, 9, epsabs=0)[0]
    covariance = 4 * (0.8 + 0.2 * np.eye(30))
    assert max_test(level, covariance, 0.95, None, 1).pvalue == pytest.approx(exact, rel=0.15)


def test_the_critical_value_agrees_with_the_pvalue():
    replicates = np.arange(199.0)
    for statistic in np.arange(185, 200, 0.5):
        rejects = resampled_pvalue(statistic, replicates) <= 0.05
        assert rejects == (statistic > critical_value(replicates, 0.95))
    assert critical_value(replicates[:10], 0.95) == np.inf


def test_chance_in_windows_apart_is_binomial_and_grows_with_their_overlap():
    assert chance_share(np.arange(1, 41) * 50, 50, 0.9, 0) == pytest.approx(
        stats.binom.ppf(0.9, 40, 0.1) / 40, abs=0.026
    )
    rows = np.random.default_rng(1).standard_normal((3000, 1000)).cumsum(axis=1)
    stops = np.arange(201, 1001, 8)
    means = (rows[:, stops - 1] - rows[:, stops - 201]) / np.sqrt(200)
    expected = np.quantile(np.mean(np.abs(means) > 1.96, axis=1), 0.95)
    assert chance_share(stops, 200, 0.95, 0) == pytest.approx(expected, abs=0.03)
