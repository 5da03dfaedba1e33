import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from copasym_core.errors import CopasymError
from copasym_core.risk.scores import coverage_tests, diebold_mariano, fz0, z2, z2_pvalue
from copasym_core.risk.yardsticks import yardsticks

# The file states its method.
REFERENCE = json.loads((Path(__file__).parents[2] / "fixtures/backtest-scores.json").read_text())


@pytest.mark.parametrize("case", REFERENCE["cases"], ids=lambda case: case["name"])
def test_coverage_matches_r_and_holds_where_r_fails(case):
    found = coverage_tests(np.isin(np.arange(case["n"]), case["hits"]), level=case["level"])
    tests = found.kupiec, found.christoffersen
    figures = [figure for test in tests for figure in (test.statistic, test.pvalue)]
    assert figures == pytest.approx(case["expected"], rel=1e-8)
    assert (found.zone, found.breaches) == (case["zone"], len(case["hits"]))
    assert found.expected == pytest.approx(case["n"] * (1 - case["level"]))


def test_the_basel_zones():
    zones = [coverage_tests(np.arange(250) < count, level=0.99).zone for count in range(13)]
    assert zones == ["green"] * 5 + ["yellow"] * 5 + ["red"] * 3
    assert coverage_tests([False] * 3, level=0.99).zone == "green"
    assert coverage_tests([True] * 250, level=0.99).christoffersen.pvalue == 0


def test_dated_breaches_are_put_in_order():
    breaches = pd.Series(np.arange(250) < 6, pd.date_range("2020-01-01", periods=250))
    assert coverage_tests(breaches.sample(frac=1, random_state=0)) == coverage_tests(breaches)


@pytest.mark.parametrize("breaches", [[], [0.5, 1], [[True], [False]], [True, np.nan], ["a", "b"]])
def test_breaches_must_be_booleans(breaches):
    with pytest.raises(CopasymError):
        coverage_tests(breaches)


def test_z2_and_fz0_match_the_reference():
    case = REFERENCE["shortfall"]
    inputs = [-np.array(case[name]) for name in ("returns", "var", "es")]
    assert fz0(*inputs, case["level"]) == pytest.approx(case["fz0"])
    assert z2(*inputs, case["level"]) == pytest.approx(case["z2"])


def test_diebold_mariano_is_a_newey_west_regression_on_a_constant():
    differences = np.convolve(np.random.default_rng(0).normal(0.1, 1, 400), [1, 0.5])
    fit = sm.OLS(differences, np.ones(401)).fit(cov_type="HAC", cov_kwds={"maxlags": 7})
    assert diebold_mariano(differences) == pytest.approx((fit.tvalues[0], fit.pvalues[0]))
    assert diebold_mariano(np.zeros(100)) == (0, 1)


def test_z2s_pvalue_meets_acerbi_and_szekelys_thresholds():
    """For 250 days at 97.5% they give −0.70 for 5% and −1.8 for 0.01%."""
    var, es = np.full(250, 1.96), np.full(250, 2.338)

    def pvalue(z):
        losses = np.where(np.arange(250) < 5, (1 - z) * 6.25 * 2.338 / 5, 0)
        assert z2(losses, var, es, 0.975) == pytest.approx(z)
        return z2_pvalue(losses, var, es, 0.975)

    assert pvalue(-0.7) == pytest.approx(0.05, abs=0.006)
    assert 0.00005 < pvalue(-1.8) < 0.0002
    assert z2_pvalue(np.zeros(250), var, es, 0.975) == 1
    assert np.isnan(z2_pvalue(np.zeros(250), -var, -es, 0.975))


@pytest.mark.parametrize(
    ("hits", "failures"),
    [
        (np.arange(2000) % 40 == 0, ()),
        (np.arange(8000) % 40 == 0, ()),
        (np.arange(2000) % 100 < 5, ("too many", "clustered")),
        (np.random.default_rng(0).random(2000) < 0.045, ("too many",)),
        (np.arange(2000) % 100 == 0, ("too few",)),
        (np.arange(2000) % 200 < 5, ("clustered",)),
    ],
)
def test_why_a_forecast_fails(hits, failures):
    assert coverage_tests(hits).failures(0.95) == failures


def test_overlapping_losses_widen_the_diebold_mariano_error():
    differences = np.convolve(np.random.default_rng(0).normal(0.1, 1, 1009), np.ones(10), "valid")
    fit = sm.OLS(differences, np.ones(1000)).fit(cov_type="HAC", cov_kwds={"maxlags": 10 + 18})
    assert diebold_mariano(differences, 10)[0] == pytest.approx(fit.tvalues[0])


def test_the_yardsticks_use_only_earlier_losses():
    losses = pd.Series(1e-7 * np.random.default_rng(0).standard_t(4, 800))
    found = yardsticks(losses.to_numpy(), 500, 0.99)
    worst = [np.sort(losses[row - 500 : row])[-6:] for row in range(500, 800)]
    assert found["historical"][0].tolist() == [rows[0] for rows in worst]
    assert found["historical"][1] == pytest.approx([rows[1:].mean() for rows in worst], 1e-9, 0)
    volatility = np.sqrt((losses**2).ewm(alpha=0.06, adjust=False).mean().shift())[500:].to_numpy()
    assert np.array(found["ewma"]) / volatility == pytest.approx(
        np.tile([[2.3263], [2.6652]], 300), rel=1e-4
    )
