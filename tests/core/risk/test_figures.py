import numpy as np
import pytest
from scipy import optimize, stats

import copasym_core as cs
from copasym_core.risk.figures import Figure, relative_gap, tailed_quantile
from copasym_core.workflow.modelling import Modelling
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
    assert risk.var.value == pytest.approx(z * size - mean, abs=3.5 * risk.var.error)
    assert risk.es.value == pytest.approx(
        stats.norm.pdf(z) / 0.01 * size - mean, abs=3.5 * risk.es.error
    )
    assert risk.es.error < 0.005 * risk.es.value
    joint = stats.multivariate_normal(cov=[[1, abs(rho)], [abs(rho), 1]]).cdf
    assert risk.joint_crash.value == pytest.approx(joint(stats.norm.ppf([0.05, 0.05])), rel=1e-5)
    depth = -optimize.brentq(lambda a: joint([a, -z]) - 1e-4, -6, 0)
    assert risk.covar_first.value == pytest.approx(depth * SIZES[0] - MEANS[0], rel=1e-5)
    assert risk.covar_second.value == pytest.approx(
        depth * SIZES[1] - np.sign(rho) * MEANS[1], rel=1e-5
    )


def test_the_stated_errors_match_the_spread_over_seeds():
    model = cs.copula("clayton", theta=2)
    runs = [cs.risk_figures(model, MARGINS, n_draws=10_000, rng=seed) for seed in range(150)]
    for name in ("var", "es"):
        values, errors = np.transpose(
            [(getattr(r, name).value, getattr(r, name).error) for r in runs]
        )
        assert errors.mean() == pytest.approx(values.std(), rel=0.2)


def test_covar_follows_the_direction_of_the_copula():
    model = cs.copula("khoudraji-gumbel", theta=4, a1=0.2, a2=1, rotation=180)
    risk = cs.risk_figures(model, [lambda u: u - 1] * 2, level=0.9)
    u, v = model.sample(400_000).T
    assert 1 - risk.covar_first.value == pytest.approx(np.quantile(u[v < 0.1], 0.1), rel=0.05)
    assert 1 - risk.covar_second.value == pytest.approx(np.quantile(v[u < 0.1], 0.1), rel=0.05)


def test_a_gap_is_given_only_beyond_its_error():
    assert relative_gap(Figure(0.91, 0.01), Figure(1, 0.01)) == pytest.approx(-0.09)
    assert relative_gap(Figure(0.98, 0.01), Figure(1, 0.01)) is None


def test_margins_reach_beyond_the_worst_day_seen():
    law = stats.t(4)
    quantile = tailed_quantile(law.ppf(np.arange(1, 3000) / 3000))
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
