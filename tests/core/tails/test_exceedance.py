import numpy as np
import pytest
from scipy import stats

import copasym_core as cs
from copasym_core.copulas import processes
from copasym_core.ranks.ranking import rank_pair
from copasym_core.tails.exceedance import ang_chen_distance, model_exceedance, tau_stderr
from tests.samples import draw, uniform


def test_sample_values_equal_their_definitions():
    x, y = draw(500)
    u, v = uniform(x), uniform(y)
    result, curves = (
        cs.exceedance_tau(x, y, level=0.7),
        cs.exceedance_curves(x, y, levels=[0.7, 0.99]),
    )
    for side, rows in enumerate(((u < 0.3) & (v < 0.3), (u > 0.7) & (v > 0.7))):
        signs = np.sign(np.subtract.outer(x[rows], x[rows]) * np.subtract.outer(y[rows], y[rows]))
        tau = signs.sum() / (rows.sum() * (rows.sum() - 1))
        assert (result.lower, result.upper)[side] == pytest.approx(tau) == curves.tau[side, 0]
        assert curves.correlation[side, 0] == pytest.approx(np.corrcoef(u[rows], v[rows])[0, 1])
    assert np.isnan(curves.tau[:, 1]).all()


def test_the_error_of_tau_equals_the_pairwise_form():
    x, y = draw(120, ties=True)
    means = np.sign(np.subtract.outer(x, x) * np.subtract.outer(y, y)).sum(axis=1) / 119
    assert tau_stderr(*rank_pair(x, y)) == pytest.approx(2 * means.std(ddof=1) / 120**0.5)
    assert cs.kendall_tau(x, y) == pytest.approx(stats.kendalltau(x, y).statistic)
    assert cs.spearman_rho(x, y) == pytest.approx(stats.spearmanr(x, y).statistic)


def test_the_ang_chen_distance_equals_its_definition():
    x, y = draw(800)
    u, v = uniform(x), uniform(y)
    tails = [rows for c in (0.5, 0.3) for rows in ((u < c) & (v < c), (u > 1 - c) & (v > 1 - c))]
    # Under independence every exceedance correlation is zero.
    squares = [np.corrcoef(u[rows], v[rows])[0, 1] ** 2 for rows in tails]
    expected = np.average(squares, weights=[rows.sum() for rows in tails]) ** 0.5
    curves = cs.exceedance_curves(x, y, levels=[0.5, 0.7])
    distance = ang_chen_distance(curves, cs.copula("gaussian", rho=0))
    assert distance == pytest.approx(expected, abs=1e-4)


def test_manners_second_example():
    result = cs.exceedance_tau(*processes.threshold_shocks(200_000).T)
    assert (result.upper, result.lower) == pytest.approx((0.362, 0.090), abs=0.01)


def test_model_values():
    # A Clayton copula is unchanged by cutting it to a lower corner.
    model = cs.copula("clayton", theta=2)
    tau = model_exceedance(model, [0.5, 0.9])[0]
    np.testing.assert_allclose(tau[0], 0.5, atol=0.002)
    assert tau[1, 0] == pytest.approx(0.11, abs=0.005)
    curves = cs.exceedance_curves(*draw(100_000), levels=[0.5, 0.7])
    assert ang_chen_distance(curves, model) < 0.01
    assert ang_chen_distance(curves, cs.copula("gaussian", rho=0.7)) > 0.2


def test_j_equals_hong_tu_and_zhou():
    x, y = draw(800, "gumbel", theta=1.6)
    u, v, n = uniform(x), uniform(y), 800
    gaps, xi = np.zeros(2), np.zeros((2, n))
    for k, c in enumerate((0.5, 0.7)):
        for sign, rows in ((1, (u > c) & (v > c)), (-1, (u < 1 - c) & (v < 1 - c))):
            product = stats.zscore(u[rows]) * stats.zscore(v[rows])
            gaps[k] += sign * product.mean()
            xi[k, rows] = sign * n / (rows.sum() - 1) * (product - product.mean())
    bartlett = np.maximum(1 - np.abs(np.subtract.outer(range(n), range(n))) / 4, 0)
    statistic = n * gaps @ np.linalg.solve(xi @ bartlett @ xi.T / n, gaps)
    result = cs.exceedance_correlation_test(x, y, levels=[0.5, 0.7, 0.99], lags=3)
    assert (result.statistic, result.df) == (pytest.approx(statistic), 2)
    with pytest.raises(cs.CopasymError, match="too short"):
        cs.exceedance_correlation_test(*draw(40))
