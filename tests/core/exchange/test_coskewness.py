import numpy as np
import pytest
from scipy import stats

import copasym_core as cs
from copasym_core.exchange.coskewness import widest_gaps
from tests.samples import draw, uniform


@pytest.mark.parametrize("ties", [False, True])
def test_equals_the_papers_formulas(ties):
    x, y = draw(ties=ties)
    u, v, n = uniform(x), uniform(y), len(x)

    def g(w):
        above = (w[None, :] > w[:, None]) + 0.5 * (w[None, :] == w[:, None])
        np.fill_diagonal(above, 0)
        return above @ (u - v) ** 2 / (n - 1)

    z = 256 / 27 * ((v - u) ** 3 - 3 * g(u) + 3 * g(v))
    estimate = 256 / 27 * np.mean((v - u) ** 3)
    result = cs.coskewness_test(x, y, confidence=0.9)
    assert result.estimate == pytest.approx(estimate)
    assert result.stderr == pytest.approx(z.std(ddof=1) / np.sqrt(n))
    assert result.pvalue == pytest.approx(stats.chi2.sf(n * estimate**2 / z.var(ddof=1), 1))
    assert result.upper - result.estimate == pytest.approx(1.644854 * result.stderr)


def test_the_estimate_is_a_multiple_of_the_gap_between_the_two_parameters():
    result = cs.coskewness_test(*draw())
    assert result.estimate == pytest.approx(32 / (27 * np.sqrt(3)) * (result.s_xy - result.s_yx))


def test_the_extreme_copulas_give_one():
    u = (np.arange(4000) + 0.5) / 4000
    v = np.where(u < 0.25, 1 - u, u - 0.25)
    assert cs.coskewness_test(u, v).estimate == pytest.approx(1, abs=0.002)
    assert cs.coskewness_test(v, u).estimate == pytest.approx(-1, abs=0.002)
    assert widest_gaps(u, v) == (200, 0)


def test_identical_columns_show_nothing():
    assert cs.coskewness_test(np.arange(50), np.arange(50)).pvalue == 1
