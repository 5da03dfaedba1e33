"""The lines that say what was run, and the cautions that few samples call for."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.wording import formatting as fmt
from copasym_app.wording.cautions import filter_advice, study_caution
from copasym_app.wording.models.fits import posterior_cautions
from copasym_app.wording.portfolio.risk import worth
from copasym_app.wording.screen import describe_screen_filters, describe_settings
from copasym_app.wording.terms import describe_data, describe_filters, describe_pair
from copasym_app.wording.verdicts import tail_verdict
from copasym_core.workflow.study import headline_numbers
from tests.planted import analysis_of, symmetric, values_of
from tests.samples import draw

X, Y = symmetric()
DATES = pd.bdate_range("2020-01-01", periods=len(X))


def test_the_data_and_the_pair_are_given_their_own_dates():
    assert describe_data(values_of(X, Y)) == "test: 2 series, without dates."
    dated = values_of(X, Y, dates=DATES)
    assert describe_data(dated) == "test: 2 series, from 2020-01-01 to 2023-10-31."
    pair = analysis_of(X, Y, DATES, lags={"B": 1}).pair
    assert describe_pair(pair).startswith("999 days, 2020-01-02 to 2023-10-31 · correlation")
    assert describe_pair(pair).endswith("B lagged by 1")
    assert describe_pair(analysis_of(X, Y).pair).startswith("1,000 rows · correlation")
    assert describe_filters(pair) == "no filter"


@pytest.mark.parametrize(
    ("choices", "start", "end"),
    [
        ({}, "All dates", "t shocks (plain values stay unfiltered)"),
        ({"start": "2015", "filter": "none"}, "From 2015-01-01 to the end", "no filter"),
        (
            {"end": "2015", "filter": "garch"},
            "From the start to 2015-12-31",
            " GARCH, Student t shocks",
        ),
        ({"ar_orders": {"A": 2}, "lags": {"B": 1}}, "All dates", "AR(2) for A"),
    ],
)
def test_a_screens_settings(choices, start, end):
    text = describe_settings(cs.Settings(**choices))
    assert text.startswith(start) and text.endswith("B lagged by 1") == ("lags" in choices)
    assert describe_screen_filters(cs.Settings(**choices)).endswith(end)


def test_only_money_with_a_short_is_longs_and_shorts():
    assert worth(cs.Holdings({"A": 600, "B": -400})) == "1,000 of longs and shorts"
    assert worth(cs.Holdings({"A": 600, "B": 400})) == "1,000"
    assert worth(cs.Holdings({"A": 1.5, "B": -0.5}, "share")) == "1,000,000"


def test_a_missing_number_is_a_dash():
    shown = {show(gap) for show in (fmt.number, fmt.percent, fmt.pvalue) for gap in (None, np.nan)}
    assert shown == {fmt.MISSING}


def test_only_a_pvalue_at_its_floor_is_a_bound():
    assert [fmt.pvalue(p, 199) for p in (0.005, 0.01)] == ["≤ 0.005", "0.010"]


def test_only_a_huge_nu_is_infinite():
    nu = cs.FAMILIES["t"].parameters[1]
    assert [fmt.estimate(nu, value) for value in (6, 1e7)] == ["6.0", "∞"]


def test_without_a_finding_the_counts_are_of_the_usual_tails():
    assert "worst 10% on" in tail_verdict(analysis_of(*symmetric(4000))).size


def test_a_cure_names_only_the_filter_that_changes():
    pair = analysis_of(X, Y, kind="returns").pair
    advice = filter_advice(pair, replace(pair.settings, ar_orders={"B": 3}))
    assert advice.endswith("matter: B (AR(3), GJR-GARCH, Student t shocks).")
    assert filter_advice(pair, None).startswith("None of the other filters")


def test_a_study_is_doubted_only_where_its_numbers_moved():
    analysis = analysis_of(X, Y)
    study = cs.Study(values_of(X, Y), numbers=headline_numbers(analysis))
    assert study_caution(study, analysis) == study_caution(None, analysis) == []
    (text,) = study_caution(replace(study, numbers={"n": 900}), analysis)
    assert text.endswith("n was 900 and is now 1000.")
    too_short_for_a_curve = analysis_of(*draw(22, "gaussian", rho=-0.95), flip="no")
    (text,) = study_caution(study, too_short_for_a_curve)
    assert "n was 1000 and is now 22; " in text
    assert text.endswith("and can no longer be computed.")


@pytest.mark.parametrize(
    ("mixed", "parameters", "words"),
    [(True, 1.0, None), (True, -1.0, "several modes"), (False, 1.0, "R̂ is up to 1.200")],
)
def test_a_posteriors_cautions(mixed, parameters, words):
    rhat, ess = {"rho": 1.0, "nu": 1.2}, {"rho": 500, "nu": 40}
    posterior = cs.Posterior(
        "t", ("rho", "nu"), np.zeros(0), {}, rhat, ess, 0, parameters, 0, mixed
    )
    assert [words in text for text in posterior_cautions(posterior)] == [True] * bool(words)
