import numpy as np
import pytest
from scipy import signal

import copasym_core as cs
from copasym_core.copulas.bayes import NU_PRIOR_MEAN, SKEW_PRIOR_SCALE
from copasym_core.copulas.diagnostics import effective_size, split_rhat
from copasym_core.copulas.families.skew_t_ac import SkewTAC
from tests.samples import draw, uniform


def test_the_t_posterior_equals_quadrature():
    x, y = draw(120, "t", rho=0.5, nu=4)
    u, v = uniform(x), uniform(y)
    rhos, nus = np.linspace(0, 0.85, 35), 2 + np.geomspace(0.02, 100, 50)
    loglik = np.array([[cs.copula("t", rho=r, nu=n).logpdf(u, v).sum() for n in nus] for r in rhos])
    weight = np.exp(loglik - nus / NU_PRIOR_MEAN) * (nus - 2)
    weight /= weight.sum()
    posterior = cs.bayes_copula(x, y, "t", target_ess=2000)
    assert posterior.mixed
    assert posterior.mean["rho"] == pytest.approx(weight.sum(1) @ rhos, abs=0.007)
    assert posterior.mean["nu"] == pytest.approx(weight.sum(0) @ nus, rel=0.07)
    at_mean = cs.copula("t", **posterior.mean).logpdf(u, v).sum()
    assert posterior.dic == pytest.approx(2 * at_mean - 4 * np.sum(weight * loglik), abs=0.4)


@pytest.mark.parametrize("rho", [0.0, 0.9])
def test_the_interval_has_the_width_known_for_ranks(rho):
    # Klaassen and Wellner (1997): on ranks the estimate's deviation is (1 − ρ²)/√n.
    posterior = cs.bayes_copula(*draw(2000, "gaussian", rho=rho), "gaussian", target_ess=1500)
    lower, upper = posterior.interval("rho", 0.9)
    expected = 2 * 1.645 * (1 - posterior.mean["rho"] ** 2) / np.sqrt(2000)
    assert upper - lower == pytest.approx(expected, rel=0.1)
    assert posterior.widening["rho"] == pytest.approx(np.sqrt(1 + rho**2), rel=0.08)


def test_without_data_the_sampler_returns_the_prior(monkeypatch):
    flat = classmethod(lambda cls, u, v: lambda free: np.zeros(len(u)))
    monkeypatch.setattr(SkewTAC, "likelihood", flat)
    posterior = cs.bayes_copula(*draw(50), "skew-t-ac", target_ess=2500)
    rng = np.random.default_rng(0)
    rho, (a, b) = rng.uniform(-1, 1, 200_000), rng.laplace(0, SKEW_PRIOR_SCALE, (2, 200_000))
    valid = (np.abs(a) < 1) & (1 - rho**2 - a * a - b * b + 2 * rho * a * b > 0)
    assert posterior.draws[:, :, 0].std() == pytest.approx(rho[valid].std(), rel=0.05)
    assert posterior.draws[:, :, 1].std() == pytest.approx(a[valid].std(), rel=0.05)
    assert posterior.mean["nu"] == pytest.approx(2 + NU_PRIOR_MEAN, rel=0.07)


@pytest.mark.parametrize("family", ["gaussian", "skew-t-dm", "skew-t-sgk"])
def test_a_short_run_says_that_it_has_not_mixed(family):
    shares = []
    posterior = cs.bayes_copula(
        *draw(100, "gaussian", rho=0.7), family, max_draws=20, progress=shares.append
    )
    assert not posterior.mixed
    assert not posterior.dic_reliable
    assert posterior.interval("rho")[0] > 0.3
    assert shares == sorted(shares)


def test_mixing_measures_on_chains_with_known_memory():
    chains = signal.lfilter([1], [1, -0.8], np.random.default_rng(0).standard_normal((4, 50_000)))
    assert effective_size(chains) == pytest.approx(200_000 * 0.2 / 1.8, rel=0.1)
    assert split_rhat(chains) < 1.01
    assert split_rhat(chains + np.array([[0], [0], [0], [2]])) > 1.1
    assert split_rhat(chains * np.array([[1], [1], [1], [4]])) > 1.1
