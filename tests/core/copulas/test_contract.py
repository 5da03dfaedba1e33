"""One contract, which every family and rotation has to meet."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

import copasym_core as cs
from copasym_core.ranks.empirical import empirical_copula
from copasym_core.ranks.ranking import rank_pair

TYPICAL = [
    ("gaussian", {"rho": -0.6}),
    ("t", {"rho": 0.5, "nu": 4.5}),
    ("clayton", {"theta": 2}),
    ("clayton", {"theta": 2, "rotation": 90}),
    ("gumbel", {"theta": 1.8}),
    ("gumbel", {"theta": 1.8, "rotation": 180}),
    ("frank", {"theta": 7}),
    ("frank", {"theta": -3}),
    ("amh", {"theta": 0.8}),
    ("amh", {"theta": -0.7}),
    ("bb7", {"theta": 1.71, "delta": 1.94}),
    ("gumbel-mixture", {"weight": 0.3, "theta1": 3, "theta2": 1.6}),
    ("clayton-mixture", {"weight": 0.7, "theta1": 3, "theta2": 1}),
    ("khoudraji-gumbel", {"theta": 3, "a1": 0.5, "a2": 0.9}),
    ("khoudraji-gumbel", {"theta": 3, "a1": 0.5, "a2": 0.9, "rotation": 270}),
    ("khoudraji-clayton", {"theta": 4, "a1": 0.9, "a2": 0.6}),
    ("skew-t-ac", {"rho": 0.7, "delta1": -0.9, "delta2": -0.5, "nu": 5}),
    ("skew-t-dm", {"rho": 0.6, "gamma1": -0.8, "gamma2": 0.2, "nu": 6}),
    ("skew-t-sgk", {"rho": 0.85, "gamma1": 1.2, "gamma2": -0.4, "nu": 4}),
]
INDEPENDENT = [
    ("gaussian", {"rho": 0}),
    ("t", {"rho": 0, "nu": 1e9}),
    ("clayton", {"theta": 0}),
    ("gumbel", {"theta": 1}),
    ("frank", {"theta": 0}),
    ("amh", {"theta": 0}),
    ("bb7", {"theta": 1, "delta": 0}),
    ("gumbel-mixture", {"weight": 0.3, "theta1": 1, "theta2": 1}),
    ("clayton-mixture", {"weight": 1, "theta1": 0, "theta2": 5}),
    ("khoudraji-gumbel", {"theta": 3, "a1": 0, "a2": 1}),
    ("khoudraji-clayton", {"theta": 3, "a1": 0.5, "a2": 0}),
    ("skew-t-ac", {"rho": 0, "delta1": 0.9, "delta2": 0, "nu": 1e9}),
    ("skew-t-dm", {"rho": 0, "gamma1": 1, "gamma2": -1, "nu": 1e9}),
    ("skew-t-sgk", {"rho": 0, "gamma1": 2, "gamma2": -1, "nu": 1e9}),
]
GRID = np.array([0.02, 0.1, 0.3, 0.5, 0.75, 0.97])
typical = pytest.mark.parametrize(("family", "params"), TYPICAL)


def test_every_family_is_covered():
    assert (
        {family for family, _ in TYPICAL}
        == {family for family, _ in INDEPENDENT}
        == set(cs.FAMILIES)
    )


@typical
def test_the_density_has_uniform_margins_and_is_the_slope_of_the_distribution(family, params):
    model = cs.copula(family, **params)
    scores = np.linspace(-7, 7, 1401)
    weights = stats.norm.pdf(scores) * 0.01
    u, v = GRID[:, None], stats.norm.cdf(scores)[None, :]
    np.testing.assert_allclose([model.pdf(u, v) @ weights, model.pdf(v, u) @ weights], 1, atol=1e-4)
    u, v, h = GRID[:, None], GRID[None, :], 3e-4
    mass = sum(a * b * model.cdf(u + a * h, v + b * h) for a, b in product((-1, 1), repeat=2))
    np.testing.assert_allclose(mass / (4 * h * h), model.pdf(u, v), rtol=2e-3, atol=2e-4)
    np.testing.assert_allclose(model.cdf(GRID, 1), GRID)


@typical
def test_the_sampler_agrees_with_every_measure(family, params):
    model = cs.copula(family, **params)
    sample = model.sample(200_000, rng=0)
    assert min(stats.kstest(column, "uniform").pvalue for column in sample.T) > 1e-3
    ranks = rank_pair(*sample.T)
    joint = empirical_copula(*ranks, GRID, GRID)
    np.testing.assert_allclose(joint, model.cdf(GRID[:, None], GRID[None, :]), atol=0.002)
    np.testing.assert_allclose(joint - joint.T, model.difference(GRID), atol=0.003)
    assert model.kendall_tau() == pytest.approx(cs.kendall_tau(*ranks), abs=0.005)
    skew, tail = cs.coskewness_test(*ranks), cs.tail_asymmetry(*ranks, u=[0.2, 0.4])
    assert model.coskewness() == pytest.approx(skew.estimate, abs=4 * skew.stderr)
    assert np.all(np.abs(model.alpha(tail.u) - tail.alpha) < 4 * tail.stderr)
    # The mean of 1/density over a box is its area, only where the sampler follows the density.
    inside = sample[np.all((sample > 0.35) & (sample < 0.65), axis=1)]
    assert np.sum(1 / model.pdf(*inside.T)) / len(sample) == pytest.approx(0.09, rel=0.03)


@typical
def test_a_fit_recovers_the_parameters(family, params):
    model = cs.copula(family, **params)
    fit = cs.fit_copula(*model.sample(5000, rng=2).T, family, rotation=params.get("rotation", 0))
    assert fit.converged
    for name, stderr in fit.stderr.items():
        assert fit.params[name] == pytest.approx(params[name], abs=4 * stderr)
        assert stderr < 0.5 * max(abs(params[name]), 1)


@pytest.mark.parametrize(("family", "params"), [c for c in TYPICAL if c[0] != "skew-t-dm"])
def test_tail_dependence_is_the_limit_along_the_diagonal(family, params):
    model, q = cs.copula(family, **params), 1e-7
    # The density integrated over a tiny corner, on a logarithmic grid.
    nodes, weights = np.polynomial.legendre.leggauss(150)
    depth = q * np.exp(5 * (nodes - 1))
    weights = 5 * weights * depth
    for high_u, high_v in product((False, True), repeat=2):
        density = model.pdf(np.abs(high_u - depth)[:, None], np.abs(high_v - depth)[None, :])
        assert model.corner_dependence(high_u, high_v) == pytest.approx(
            weights @ density @ weights / q, abs=0.012
        )


@pytest.mark.parametrize(("family", "params"), INDEPENDENT)
def test_independence(family, params):
    model = cs.copula(family, **params)
    u, v = GRID[:, None], GRID[None, :]
    np.testing.assert_allclose(model.logpdf(u, v), 0, atol=1e-4)
    np.testing.assert_allclose(model.cdf(u, v), u * v, atol=1e-5)
    assert cs.kendall_tau(*model.sample(5000).T) == pytest.approx(0, abs=0.04)


@pytest.mark.parametrize("family", cs.FAMILIES)
def test_everything_is_finite_at_extreme_parameters_and_in_the_corners(family):
    cls = cs.FAMILIES[family]
    edge = np.array([0, 1e-300, 1e-9, 0.3, 0.5, 1 - 1e-9, 1])
    for k, corner in enumerate(product(*cls.free_bounds())):
        model = cls(**cls.from_free(corner))
        assert np.isfinite(model.logpdf(edge[:, None], edge[None, :])).all(), model
        sample = model.sample(3000, rng=k)
        assert min(stats.kstest(column, "uniform").pvalue for column in sample.T) > 1e-5, model
        tails = model.tail_dependence()
        assert 0 <= min(tails.lower, tails.upper) <= max(tails.lower, tails.upper) <= 1, model
        # A skew-t table is slow to build at these extremes, so a few corners stand for the rest.
        if not family.startswith("skew") or k in (3, 12):
            expected = np.mean((sample[:, 0] <= 0.3) & (sample[:, 1] <= 0.6))
            assert model.cdf(0.3, 0.6) == pytest.approx(expected, abs=0.035), model
            assert np.isfinite(model.cdf(edge[:, None], edge[None, :])).all(), model


@pytest.mark.parametrize(
    ("family", "params", "message"),
    [
        ("joe", {}, "no family"),
        ("t", {"rho": 0.5}, "takes rho, nu"),
        ("gumbel", {"theta": 0.5}, "from 1"),
        ("gaussian", {"rho": np.nan}, "rho is nan"),
        ("clayton", {"theta": 1, "rotation": 45}, "rotation"),
        ("skew-t-ac", {"rho": -0.5, "delta1": 0.9, "delta2": 0.9, "nu": 5}, "rho must lie"),
    ],
)
def test_bad_parameters_are_refused(family, params, message):
    with pytest.raises(cs.CopasymError, match=message):
        cs.copula(family, **params)
