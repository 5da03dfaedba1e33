"""A backtest's sentences, tables, chart and JSON, on forecasts whose record is known."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.charts.portfolio import backtest_chart
from copasym_app.cli import records
from copasym_app.cli.risk_records import _backtest_record
from copasym_app.tables import backtest as tables
from copasym_app.wording.portfolio.backtest import (
    backtest_cautions,
    backtest_verdict,
    rivals_findings,
    rules_finding,
)

MODELS = ("observed", "symmetric", "gaussian", "t", "historical", "ewma")
HOLDINGS = cs.Holdings({"A": 1.0}, "share", 2e6)


def forecasts(rows=2000, losses=None, **scales):
    """Standard normal losses on 100, under forecasts that are right unless scaled."""
    dates = pd.bdate_range("2010-01-01", periods=rows)
    losses = np.random.default_rng(1).standard_normal(rows) if losses is None else losses
    table = pd.DataFrame({"loss": losses}, dates)
    for model in MODELS:
        names = [f"{model}_{figure}" for figure in ("var", "es", "var99")]
        table[names] = scales.get(model, 1) * np.array([1.96, 2.338, 2.326])
    return cs.Backtest(table, 0.975, 100, "")


def with_breaches(at_99, only_at_975):
    return forecasts(250, np.repeat([3, 2, 0], [at_99, only_at_975, 250 - at_99 - only_at_975]))


@pytest.mark.parametrize(
    ("backtest", "answer", "why"),
    [
        (forecasts(), "Passed", "passed its backtest"),
        (forecasts(observed=0.8), "Failed", "too many breaches, so it understates the risk."),
        (forecasts(observed=1.3), "Failed", "too few breaches, so it overstates the risk."),
        (forecasts(losses=3.0 * (np.arange(2000) % 200 < 5)), "Failed", ": the breaches came in"),
    ],
)
def test_the_verdict_says_whether_our_forecast_held(backtest, answer, why):
    verdict, table = backtest_verdict(backtest, 0.95), backtest.forecasts
    assert (verdict.answer, verdict.passed) == (answer, answer == "Passed")
    assert why in verdict.finding
    assert verdict.counts == (
        f"In 2,000 days, the loss was beyond the 97.5% VaR "
        f"{(table['loss'] > table['observed_var']).sum()} times, where a right forecast "
        "gives about 50."
    )


def test_a_horizon_is_judged_on_separate_stretches():
    backtest = replace(forecasts(2001, 3.0 * (np.arange(2001) % 400 < 10)), horizon=10)
    verdict = backtest_verdict(backtest, 0.95)
    assert verdict.passed and verdict.counts == (
        "In 201 separate 10-day stretches, the loss was beyond the 97.5% VaR 6 times, where a "
        "right forecast gives about 5.0."
    )
    assert len(backtest_chart(backtest).figure.data[-1].x) == 6


@pytest.mark.parametrize(
    ("scales", "first", "rest"),
    [
        (
            {},
            "There is no evidence",
            ["cannot be told apart from 500-day historical simulation and EWMA"],
        ),
        (
            {"symmetric": 0.6, "t": 2, "ewma": 0.6},
            "Allowing for asymmetry helped",
            [
                "beat EWMA and the t copula",
                "cannot be told apart from 500-day historical simulation",
            ],
        ),
        (
            {"observed": 0.6, "gaussian": 0.6, "t": 0.6, "ewma": 0.4},
            "Allowing for asymmetry did not help",
            ["beat EWMA", "did worse than 500-day historical simulation"],
        ),
        ({"t": -1}, "The models cannot be ranked", []),
    ],
)
def test_the_better_model_is_named(scales, first, rest):
    asymmetry, *others = rivals_findings(forecasts(**scales), 0.95)
    assert asymmetry.startswith(first) and others == [f"Our forecast {text}." for text in rest]


@pytest.mark.parametrize(
    ("at_99", "only_at_975", "over", "ending"),
    [
        (
            4,
            26,
            [False] * 3,
            "4 times at 99% and 30 times at 97.5%. That is within the UCITS and Basel thresholds.",
        ),
        (5, 0, [True, False, False], "That is over the UCITS threshold of 4 at 99%."),
        (12, 0, [True, False, False], "That is over the UCITS threshold of 4 at 99%."),
        (13, 0, [True, True, False], "of 4 at 99% and the Basel desk threshold of 12 at 99%."),
        (
            0,
            31,
            [False, False, True],
            "not once at 99% and 31 times at 97.5%. That is over the Basel desk "
            "threshold of 30 at 97.5%.",
        ),
    ],
)
def test_the_regulators_thresholds(at_99, only_at_975, over, ending):
    backtest = with_breaches(at_99, only_at_975)
    assert rules_finding(backtest).endswith(ending)
    table, rules = tables.rules_table(backtest).exact(), _backtest_record(backtest, 0.95)["rules"]
    counts = [at_99, at_99, at_99 + only_at_975]
    assert table["Breaches"].tolist() == [len(rule["breaches"]) for rule in rules] == counts
    assert (table["Result"] == "Over").tolist() == [rule["over"] for rule in rules] == over


def test_the_breaches_are_listed_with_their_dates():
    backtest = with_breaches(1, 1)
    rows = tables.breaches_table(backtest, HOLDINGS).shown().to_numpy().tolist()
    assert rows == [
        ["2010-01-01", "6,000,000", "4,652,000", "3,920,000", "99%"],
        ["2010-01-04", "4,000,000", "4,652,000", "3,920,000", "97.5%"],
    ]


def test_daily_rules_are_not_applied_to_weeks():
    table = forecasts(300).forecasts.set_axis(pd.date_range("2010", periods=300, freq="W"))
    weekly = cs.Backtest(table, 0.975, 100, "")
    assert rules_finding(weekly).endswith("do not apply.") and tables.rules_table(weekly) is None


def test_the_cautions():
    assert backtest_cautions(forecasts(400)) == []
    assert "last 1,250 rows" in backtest_cautions(replace(forecasts(400), window=1250))[0]
    assert len(backtest_cautions(forecasts(250))) == 1
    short = backtest_cautions(replace(forecasts(249), simplified=("B",)))
    assert "249 forecasts" in short[0] and "Fewer than 10" in short[1] and "“B”" in short[2]


def test_every_score_reaches_the_table_and_the_json():
    # Breached often in the last year alone, so that the two Basel zones differ.
    losses = np.random.default_rng(1).standard_normal(2000) * np.repeat([0.95, 1.35], [1750, 250])
    backtest = forecasts(losses=losses, symmetric=1.1)
    score, hits = backtest.scores["symmetric"], losses > 1.1 * 1.96
    coverage, recent = cs.coverage_tests(hits), int((losses[-250:] > 1.1 * 2.326).sum())
    assert (coverage.zone, recent) == ("green", 12)
    row = tables.backtest_table(backtest).exact().set_index("Model").loc["Symmetric twin"]
    tests = coverage.kupiec.pvalue, coverage.christoffersen.pvalue
    figures = score.z2, score.z2_pvalue, score.fz0, score.versus_pvalue
    assert row.tolist() == [hits.sum(), pytest.approx(50), *tests, "Red (12)", *figures]
    record = json.loads(records.dumps(_backtest_record(backtest, 0.95)))
    twin = record["models"]["symmetric"]
    assert twin["basel"] == {"breaches": 12, "zone": "red"}
    assert (twin["kupiec"]["pvalue"], twin["christoffersen"]["pvalue"]) == tests
    assert (twin["z2"], twin["z2_pvalue"], twin["fz0"], twin["versus_pvalue"]) == figures
    assert [twin["var"][0], twin["es"][0]] == pytest.approx([1.1 * 1.96, 1.1 * 2.338])
    assert (record["losses"], record["passed"], twin["failures"]) == (
        losses.tolist(),
        True,
        [],
    )


def test_the_chart_and_the_forecasts():
    backtest = forecasts(symmetric=0.6)
    losses = backtest.forecasts["loss"]
    traces = {trace.name: trace for trace in backtest_chart(backtest).figure.data}
    assert traces["Breach"].y == pytest.approx(-losses[losses > 1.96].to_numpy() / 100)
    assert traces["Return"].y == pytest.approx(-losses.to_numpy() / 100)
    assert traces["Symmetric twin"].y == pytest.approx(-0.01176)
    every = tables.forecasts_table(backtest, HOLDINGS).frame
    assert every["Symmetric twin, VaR"][0] == pytest.approx(2e6 * 1.176)


def test_the_json_says_why_a_forecast_failed():
    record = _backtest_record(forecasts(observed=0.8, ewma=1.3), 0.95)
    failures = [record["models"][model]["failures"] for model in ("observed", "t", "ewma")]
    assert (record["passed"], failures) == (False, [("too many",), (), ("too few",)])
