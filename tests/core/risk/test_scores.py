import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from copasym_core.errors import CopasymError
from copasym_core.risk.scores import coverage_tests, diebold_mariano, fz0, z2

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
