import numpy as np
import pytest
from scipy import integrate, optimize, stats

import copasym_core as cs
from copasym_core.copulas import processes
from copasym_core.tails.mixture import anderson_darling_sf, paper_mixture_test, weighted_chi2_sf
from tests.samples import draw, uniform

families = pytest.mark.parametrize("family", ["gumbel", "clayton"])


@families
@pytest.mark.parametrize("seed", range(3))
def test_the_compiled_ratio_equals_a_general_optimisers(family, seed):
    x, y = draw(400, "bb7", seed, theta=1.3, delta=0.9)

    def loss(theta):
        model = cs.copula(f"{family}-mixture", weight=0.5, theta1=theta, theta2=theta)
        return -model.logpdf(uniform(x), uniform(y)).sum()

    restricted = optimize.minimize_scalar(loss, bounds=(float(family == "gumbel"), 10))
    free = cs.fit_copula(x, y, f"{family}-mixture")
    result = paper_mixture_test(x, y, family)
    assert result.statistic == pytest.approx(2 * (free.loglik + restricted.fun), abs=1e-3)


@families
def test_the_papers_pvalue_is_near_chi_square_where_the_mixture_is_true(family):
    x, y = draw(4000, f"{family}-mixture", 1, weight=0.5, theta1=2, theta2=2)
    result = paper_mixture_test(x, y, family)
    assert result.paper_pvalue == pytest.approx(stats.chi2.sf(result.statistic, 2), abs=0.15)
    assert result.fit_pvalue > 0.05
    assert not result.at_boundary


def test_one_heavy_tail_is_found_and_flagged_and_a_poor_fit_is_seen():
    result = cs.mixture_test(*draw(600, theta=2), n_resamples=39)
    assert (result.pvalue, result.crashes_heavier, result.at_boundary) == (1 / 40, True, True)
    u = np.random.default_rng(0).random(3000)
    assert paper_mixture_test(u, (u + 0.1) % 1).fit_pvalue < 0.01


def test_limit_laws():
    # Anderson and Darling's (1954) upper points.
    assert [anderson_darling_sf(a) for a in (1.933, 2.492)] == pytest.approx([0.1, 0.05], abs=1e-4)
    assert weighted_chi2_sf(5, np.ones(2)) == pytest.approx(stats.chi2.sf(5, 2))
    inside = integrate.quad(
        lambda z: stats.chi2.pdf(z, 1) * stats.chi2.cdf((5 - 2 * z) / 0.3, 1), 0, 2.5
    )
    assert weighted_chi2_sf(5, np.array([2, 0.3])) == pytest.approx(1 - inside[0])


def test_serial_mode_tells_a_nonlinear_autoregression_from_a_linear_one():
    def pvalue(beta):
        path = processes.smooth_transition(1500, beta_high=beta)[:, 0]
        return cs.serial_mixture_test(path, n_resamples=39).pvalue

    assert pvalue(0.85) == 1 / 40
    assert pvalue(0.4) > 0.05


def test_serial_mode_keeps_its_level_on_a_persistent_series():
    paths = (
        processes.smooth_transition(250, beta_low=0.85, beta_high=0.85, rng=k) for k in range(150)
    )
    pvalues = [cs.serial_mixture_test(path[:, 0], n_resamples=9).pvalue for path in paths]
    # At a nominal 10%, reflecting row by row gives about 30%.
    assert np.mean(np.array(pvalues) <= 0.1) < 0.17


def test_the_threshold_var_has_the_papers_coefficients():
    path = processes.threshold_var(100_000, jump=0, threshold=0)
    fit = np.linalg.lstsq(np.column_stack((np.ones(99_999), path[:-1])), path[1:])[0]
    np.testing.assert_allclose(fit, [[0.2, 0.1], [0.3, 0.1], [0.1, 0.3]], atol=0.015)


def test_an_unknown_family_is_refused():
    with pytest.raises(cs.CopasymError, match="gumbel or clayton"):
        cs.mixture_test(*draw(), family="frank")
