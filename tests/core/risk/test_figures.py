import numpy as np
import pytest
from scipy import integrate, optimize, stats

import copasym_core as cs
from copasym_core.copulas.families import FAMILIES
from copasym_core.copulas.rotation import flip
from copasym_core.risk.copula_scenarios import copula_scenarios
from copasym_core.risk.figures import semiparametric_quantile
from copasym_core.risk.shortfall import var_and_es
from copasym_core.workflow.models.modelling import Modelling
from copasym_core.workflow.settings import RiskSettings
from tests.samples import dataset, prices

MEANS, SIZES = np.array([0.001, -0.002]), np.array([0.01, 0.03])
MARGINS = [stats.norm(*both).ppf for both in zip(MEANS, SIZES, strict=True)]


@pytest.mark.parametrize(
    ("rho", "weights"), [(0.6, (0.5, 0.5)), (0.6, (1.5, -0.5)), (-0.7, (0.8, 0.2))]
)
def test_a_gaussian_copula_with_normal_margins_gives_the_closed_form(rho, weights):
    risk = cs.risk_figures(
        cs.copula("gaussian", rho=rho), MARGINS, weights=weights, flipped=rho < 0
    )
    exposure, z = weights * SIZES, stats.norm.ppf(0.99)
    mean, size = weights @ MEANS, np.sqrt(exposure @ [[1, rho], [rho, 1]] @ exposure)
    assert risk.var.value == pytest.approx(z * size - mean, rel=1e-4)
    assert risk.es.value == pytest.approx(stats.norm.pdf(z) / 0.01 * size - mean, rel=1e-6)
    joint = stats.multivariate_normal(cov=[[1, abs(rho)], [abs(rho), 1]]).cdf
    assert risk.joint_crash.value == pytest.approx(joint(stats.norm.ppf([0.05, 0.05])), rel=1e-5)
    depth = -optimize.brentq(lambda a: joint([a, -z]) - 1e-4, -6, 0)
    assert risk.covar_first.value == pytest.approx(depth * SIZES[0] - MEANS[0], rel=1e-5)
    assert risk.covar_second.value == pytest.approx(
        depth * SIZES[1] - np.sign(rho) * MEANS[1], rel=1e-5
    )


@pytest.mark.parametrize("rho", [0, 0.9999, -0.9999])
@pytest.mark.parametrize("weights", [(1, 1), (1, -1), (-1, -0.3), (0, -2), (1, 1e-4)])
def test_the_scenarios_hold_for_shorts_hedges_and_every_level(rho, weights):
    size = np.sqrt(np.array(weights) @ [[1, rho], [rho, 1]] @ weights)
    for level in (0.5, 0.9999):
        model = cs.copula("gaussian", rho=rho)
        var, es = copula_scenarios(model, [stats.norm.ppf] * 2, weights, level).var_and_es()
        z = stats.norm.ppf(level)
        assert var / size == pytest.approx(z, abs=0.002)
        assert es / size == pytest.approx(stats.norm.pdf(z) / (1 - level), rel=1e-4)


@pytest.mark.parametrize("level", [0.9, 0.9999])
@pytest.mark.parametrize("weights", [(0.5, 0.5), (1, -1)])
@pytest.mark.parametrize("family", ["t", "skew-t-ac"])
def test_heavy_tails_give_the_closed_form_of_a_bivariate_t(family, weights, level):
    # A trace of skew sends the skew-t through its tabulated distribution function.
    skews = {} if family == "t" else {"delta1": 1e-6, "delta2": 1e-6}
    law, model = stats.t(3), cs.copula(family, rho=0.9, nu=3, **skews)
    var, es = copula_scenarios(model, [law.ppf] * 2, weights, level).var_and_es()
    size, q = np.sqrt(np.array(weights) @ [[1, 0.9], [0.9, 1]] @ weights), law.ppf(level)
    assert var == pytest.approx(size * q, rel=0.003)
    assert es == pytest.approx(size * law.pdf(q) * (3 + q * q) / 2 / (1 - level), rel=0.003)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_and_rotation_agrees_with_simulation(family):
    params = {p.name: p.slider[2] for p in FAMILIES[family].parameters}
    margins = [stats.gumbel_l(0, 1).ppf, stats.logistic(0.5, 1).ppf]
    draws = cs.copula(family, **params).sample(200_000, rng=1).T
    portfolios = {0: (1, 1), 90: (1, -1), 180: (-1, 2), 270: (1, 0.5)}
    for rotation, weights in portfolios.items():
        u, v = flip(*draws, rotation)
        losses = -weights[0] * margins[0](u) - weights[1] * margins[1](v)
        model = cs.copula(family, rotation=rotation, **params)
        var, es = copula_scenarios(model, margins, weights, 0.95).var_and_es()
        assert np.mean(losses > var) == pytest.approx(0.05, abs=0.002)
        beyond = np.maximum(losses - var, 0) / 0.05
        assert es == pytest.approx(var + beyond.mean(), abs=4 * stats.sem(beyond))


@pytest.mark.parametrize(
    "model",
    [
        cs.copula("khoudraji-gumbel", theta=30, a1=0.3, a2=0.9, rotation=180),
        cs.copula("gumbel-mixture", weight=0.9, theta1=1.1, theta2=50),
        cs.copula("clayton", theta=20),
    ],
    ids=repr,
)
def test_a_sharp_ridge_agrees_with_a_line_integral_of_the_distribution_function(model):
    """The mean of (A + B − t)₊ is the integral over x of P(A > x, B > t − x)."""
    first, second = stats.logistic(0, 1), stats.norm(0, 2)
    var, es = copula_scenarios(model, [first.ppf, second.ppf], (1, 1), 0.975).var_and_es()
    x = np.linspace(-25, 25, 20_001)
    excess = integrate.trapezoid(model.cdf(first.cdf(-x), second.cdf(x - var)), x)
    assert es == pytest.approx(var + excess / 0.025, rel=1e-4)


@pytest.mark.parametrize("level", [0.9, 0.93, 0.975])
def test_a_probability_counts_as_so_many_equal_rows(level):
    losses = np.random.default_rng(0).normal(size=40)
    counts = np.array([np.tile([1, 4, 0, 15], 10), np.full(40, 5)])
    expected = [var_and_es(losses.repeat(row), level) for row in counts]
    np.testing.assert_allclose(var_and_es(losses, level, counts / 200), np.transpose(expected))


def test_draws_and_seed_change_nothing():
    model = cs.copula("clayton", theta=2)
    assert cs.risk_figures(model, MARGINS, n_draws=10, rng=5) == cs.risk_figures(model, MARGINS)


@pytest.mark.parametrize(
    "margins", [MARGINS[:1], [np.zeros(9)] * 2, [stats.norm.isf] * 2, [lambda u: u * np.nan] * 2]
)
def test_margins_that_are_no_quantile_functions_are_refused(margins):
    with pytest.raises(cs.CopasymError, match="quantile function"):
        cs.risk_figures(cs.copula("frank", theta=2), margins)


def test_covar_follows_the_direction_of_the_copula():
    model = cs.copula("khoudraji-gumbel", theta=4, a1=0.2, a2=1, rotation=180)
    risk = cs.risk_figures(model, [lambda u: u - 1] * 2, level=0.9)
    u, v = model.sample(400_000).T
    assert 1 - risk.covar_first.value == pytest.approx(np.quantile(u[v < 0.1], 0.1), rel=0.05)
    assert 1 - risk.covar_second.value == pytest.approx(np.quantile(v[u < 0.1], 0.1), rel=0.05)


def test_margins_reach_beyond_the_worst_day_seen():
    law = stats.t(4)
    quantile = semiparametric_quantile(law.ppf(np.arange(1, 3000) / 3000))
    u = np.array([1e-4, 0.01, 0.3, 0.99, 1 - 1e-4])
    np.testing.assert_allclose(quantile(u), law.ppf(u), rtol=0.2)
    assert quantile(u)[0] < law.ppf(1 / 3000)
    assert np.all(np.diff(quantile(np.linspace(1e-5, 1 - 1e-5, 5000))) > 0)


def test_one_series_alone_has_the_same_risk_under_every_copula():
    pair = cs.prepare_pair(dataset(prices(1500)), cs.Settings())
    risk = Modelling(pair, ("gaussian", "t", "clayton")).risk(RiskSettings((1, 0), 0.95))
    margin = pair.margins[0]
    expected = -np.expm1(margin.next_mean + margin.next_volatility * np.quantile(pair.x, 0.05))
    assert [figures.var.value for _, figures in risk.models] == pytest.approx(
        [expected] * 3, rel=0.04
    )
    assert risk.aic_lead < 0
