import numpy as np
import pandas as pd
import pytest
from scipy import stats

import copasym_core as cs
from copasym_core.tails.published import fit_student
from tests.samples import draw, uniform


def counts(columns, u):
    ranks = np.array(columns)
    return (ranks <= u + 1e-12).all(0).sum(), (ranks >= 1 - u - 1e-12).all(0).sum()


@pytest.mark.parametrize("ties", [False, True])
def test_the_curve_equals_its_definition_and_starts_at_thirty_points(ties):
    x, y = draw(999, ties=ties)
    ranks, result = [uniform(x), uniform(y)], cs.tail_asymmetry(x, y)
    crashes, rallies = np.transpose([counts(ranks, u) for u in result.u])
    np.testing.assert_array_equal((result.crashes, result.rallies), (crashes, rallies))
    np.testing.assert_allclose(result.alpha, np.log(rallies / crashes))
    assert min(counts(ranks, result.u[0] - 1e-6)) < 30 <= min(counts(ranks, result.u[0]))
    assert result.u[-1] == 0.45


@pytest.mark.parametrize("d", [2, 3])
def test_the_standard_error_equals_the_influence_term_row_by_row(d):
    rng = np.random.default_rng(0)
    columns = list(rng.standard_normal((d, 2499)) + 1.5 * rng.standard_normal(2499))
    u, reach = 0.2, 2499**-0.5

    def term(ranks):
        inside = ranks <= u + 1e-12
        total = inside.all(0).astype(float)
        for k in range(d):
            strip = (ranks[k] > u - reach) & (ranks[k] <= u + reach)
            total -= np.delete(inside, k, 0).all(0)[strip].mean() * inside[k]
        return total / inside.all(0).sum()

    ranks = np.array([uniform(column) for column in columns])
    result = cs.multivariate_tail_asymmetry(columns, u=[0.1, u, 0.3])
    assert result.stderr[1] == pytest.approx((term(1 - ranks) - term(ranks)).std() * 2499**0.5)
    assert (result.crashes[1], result.rallies[1]) == counts(ranks, u)
    low, high = counts(ranks[-2:], u)
    assert cs.pairwise_alpha(columns, u=u)[-1, -2] == pytest.approx(np.log(high / low))


def test_the_standard_error_matches_the_spread_of_many_samples():
    results = [
        cs.tail_asymmetry(*draw(1000, seed=k), u=[0.15, 0.4], n_resamples=19) for k in range(300)
    ]
    spread = np.std([r.alpha for r in results], axis=0)
    np.testing.assert_allclose(np.mean([r.stderr for r in results], axis=0), spread, rtol=0.12)


@pytest.mark.parametrize("seed", range(10))
def test_the_band_leaves_zero_exactly_when_the_test_rejects(seed):
    result = cs.tail_asymmetry(*draw(500, seed=seed, theta=0.4))
    assert ((result.band_upper < 0) | (result.band_lower > 0)).any() == (result.pvalue <= 0.05)
    assert np.all((result.band_lower < result.lower) & (result.upper < result.band_upper))


def test_given_thresholds_keep_their_order_and_an_empty_tail_is_infinite():
    x, y = draw(300, theta=3)
    result = cs.tail_asymmetry(x, y, u=[0.5, 0.01, 0.2])
    assert result.alpha[:2].tolist() == [0, -np.inf]
    assert result.lower[1] == -np.inf
    assert np.isfinite(result.upper).all()
    with pytest.raises(cs.CopasymError, match="tail size"):
        cs.tail_asymmetry(x, y, u=0.7)


def test_a_short_sample_lowers_the_count_or_says_so():
    assert cs.tail_asymmetry(*draw(50, "gaussian", rho=0.5)).tail_count == 10
    with pytest.raises(cs.CopasymError, match="too short"):
        cs.tail_asymmetry(*draw(50, "gaussian", rho=-0.95))


def test_a_block_of_ties_across_the_threshold_is_no_asymmetry():
    x, y = draw(50_000, "gaussian", rho=0.6)
    result = cs.tail_asymmetry(np.floor(3 * x + 0.3), y)
    assert np.max(np.abs(result.alpha) / result.stderr) > 10
    assert result.pvalue > 0.05


def test_the_student_fit_matches_scipy():
    values = 0.3 + 2 * np.random.default_rng(0).standard_t(5, 2000)
    df, location, scale = stats.t.fit(values)
    assert fit_student(values) == pytest.approx((location, scale, df), rel=1e-3)


def test_corollary_one_equals_its_matrix_form():
    x, y = draw(1500, "t", rho=0.6, nu=5)
    margins = [stats.t.cdf(c, *np.roll(fit_student(c), 1)) for c in (x, y)]
    result = cs.paper_tail_asymmetry(x, y, confidence=0.9)
    np.testing.assert_allclose(result.tested, np.linspace(result.u_min, 0.15, 5))
    low, high = np.transpose([counts(margins, u) for u in result.tested]) / 1500
    alpha, variance = np.log(high / low), (low + high) / (low * high)
    sigma = variance[np.maximum.outer(range(5), range(5))]
    statistic = 1500 * alpha @ np.linalg.solve(sigma, alpha)
    assert (result.statistic, result.pvalue) == pytest.approx(
        (statistic, stats.chi2.sf(statistic, 5))
    )
    assert result.upper[0] == pytest.approx(alpha[0] + 1.644854 * np.sqrt(variance[0] / 1500))


def test_the_bootstrap_interval_is_about_as_wide_as_the_rank_aware_one():
    x, y = draw(3000)
    default, bootstrap = cs.tail_asymmetry(x, y), cs.bootstrap_tail_asymmetry(x, y)
    np.testing.assert_array_equal(bootstrap.alpha, default.alpha)
    np.testing.assert_allclose(
        bootstrap.upper - bootstrap.lower, default.upper - default.lower, rtol=0.2
    )


def test_zeta3_and_krupskii_equal_their_definitions():
    x, y = draw(150)
    u, v, grid = uniform(x), uniform(y), np.arange(1, 151) / 151 + 1e-12

    def joint(a, b):
        return (a[:, None] <= grid).T.astype(float) @ (b[:, None] <= grid) / 150

    assert cs.zeta3(x, y) == pytest.approx(np.abs(joint(u, v) - joint(1 - u, 1 - v)).max())

    def side(a, b, power):
        rows = (a < 0.4) & (b < 0.4)
        return np.corrcoef((1 - a[rows] / 0.4) ** power, (1 - b[rows] / 0.4) ** power)[0, 1]

    expected = [side(1 - u, 1 - v, power) - side(u, v, power) for power in (1, 2, 4)]
    np.testing.assert_allclose(cs.krupskii_curves(x, y, u=0.4).values[:, 0], expected)


def test_a_dataframe_gives_the_numbers_of_its_columns():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.standard_normal((300, 25)) + 4 * rng.standard_normal((300, 1)))
    columns = [frame[name].to_numpy() for name in frame]
    np.testing.assert_array_equal(cs.pairwise_alpha(frame), cs.pairwise_alpha(columns))
    result = cs.multivariate_tail_asymmetry(frame, u=[0.4, 0.3])
    ranks = [uniform(column) for column in columns]
    table = result.to_frame()
    assert tuple(table.loc[0.3, ["crashes", "rallies"]]) == counts(ranks, 0.3)
    assert (list(table.index), result.n) == ([0.4, 0.3], 300)
    with pytest.raises(cs.CopasymError, match="Give one"):
        cs.pairwise_alpha(frame, u=[0.1, 0.2])
    with pytest.raises(cs.CopasymError, match="not numbers"):
        cs.multivariate_tail_asymmetry(frame, u="tenth")
