import numpy as np
import pytest
from scipy import integrate, stats

from copasym_core.inference.bands import max_test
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
