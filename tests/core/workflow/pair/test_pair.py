from datetime import date

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from tests.samples import dataset, prices


def prepare(frame, kind="prices", **settings):
    return cs.prepare_pair(dataset(frame, kind), cs.Settings(**{"filter": "none", **settings}))


def with_holidays():
    frame = prices()
    frame.iloc[[10, 50, 51], 0] = frame.iloc[[30, 200], 1] = np.nan
    return frame


def test_the_sample_shows_its_finding():
    pair = cs.prepare_pair(cs.load_sample(), cs.Settings())
    result = cs.coskewness_test(pair.x, pair.y)
    assert (pair.names, pair.flipped) == (("S&P 500", "VIX"), True)
    assert result.estimate == pytest.approx(0.084, abs=0.001)
    assert result.pvalue < 0.001


def test_the_shared_calendar_takes_returns_between_common_dates():
    frame = with_holidays()
    expected, pair = np.log(frame.dropna()).diff().dropna(), prepare(frame)
    assert pair.dates.equals(expected.index)
    np.testing.assert_allclose(np.column_stack((pair.x, pair.y)), expected, atol=1e-12)


def test_the_own_calendar_keeps_returns_over_one_interval():
    frame = with_holidays()
    expected, pair = np.log(frame).diff().dropna(), prepare(frame, calendar="own")
    assert pair.dates.equals(expected.index)
    np.testing.assert_allclose(pair.y, expected["B"], atol=1e-12)


def test_a_lag_takes_the_previous_common_day():
    frame = with_holidays()
    returns, pair = np.log(frame.dropna()).diff(), prepare(frame, lags=(("A", 1),))
    np.testing.assert_allclose(pair.x, returns["A"].iloc[1:-1], atol=1e-12)
    np.testing.assert_allclose(pair.y, returns["B"].iloc[2:], atol=1e-12)


def test_a_better_lag_is_offered_and_then_no_longer():
    frame = prices()
    assert prepare(frame).lag_hint is None
    assert prepare(frame, lags=(("B", 1),)).lag_hint.lag == 0
    frame["B"] = frame["B"].shift()
    hint = prepare(frame).lag_hint
    assert (hint.name, hint.lag) == ("A", 1)
    lagged = prepare(frame, lags=(("A", 1),))
    assert (lagged.lag_hint, lagged.kendall_tau) == (None, hint.tau)


def test_both_ends_of_the_period_count():
    pair = prepare(prices(), start=date(2019, 3, 1), end=date(2019, 6, 28))
    assert (str(pair.dates[0].date()), str(pair.dates[-1].date())) == ("2019-03-04", "2019-06-28")


@pytest.mark.parametrize(("frequency", "rule"), [("weekly", "W-FRI"), ("monthly", "ME")])
def test_longer_returns_agree_between_prices_and_returns(frequency, rule):
    frame = prices(700)
    # The data stops on a Monday early in a month, and that stub is left out.
    expected = frame.resample(rule).last().pct_change()["A"].dropna()[:-1]
    np.testing.assert_allclose(
        np.expm1(prepare(frame, frequency=frequency).x), expected, atol=1e-12
    )
    percent = prepare(100 * frame.pct_change(), "percent", frequency=frequency)
    np.testing.assert_allclose(percent.x[1:], expected, atol=1e-12)


def test_equal_differences_stay_tied():
    frame = (prices() / 200).round(2) - 5
    expected = (100 * frame).round().diff()["A"].nunique()
    assert len(np.unique(prepare(frame, "levels").x)) == expected


def test_plain_values_are_not_filtered_unless_asked():
    data = dataset(prices().diff(), "values")
    assert cs.prepare_pair(data, cs.Settings()).margins[0].fit is None
    assert cs.prepare_pair(data, cs.Settings(filter="garch")).margins[0].fit is not None


@pytest.mark.parametrize(
    ("frame", "settings", "message"),
    [
        (prices(10), {}, "too few rows"),
        (prices(60), {"filter": "gjr"}, "too few rows.*no filter"),
        (pd.concat([prices()[["A"]][:100], prices()[["B"]][200:]]), {}, "do not overlap"),
        (prices().assign(B=5.0), {}, "“B” is constant"),
        (prices(), {"pair": ("A", "A")}, "same series twice"),
        (prices().assign(B=lambda f: 3 / f["A"]), {"filter": "gjr"}, "same series twice"),
        (
            prices().assign(B=lambda f: f["B"].where(f.index != "2019-02-01", 0)),
            {},
            "below zero.*2019-02-01",
        ),
        (prices(), {"pair": ("A", "C")}, "no series named “C”.*A, B"),
        (prices(), {"lags": (("a", 1),)}, "no series named “a”"),
        (prices()[["A"]], {}, "Only one series"),
        (prices().reset_index(drop=True), {"end": date(2020, 1, 1)}, "has no dates"),
        (prices(), {"start": date(2020, 1, 1), "end": date(2019, 1, 1)}, "after the end"),
        (prices(), {"confidence": 0.05}, "a 5% test is 0.95"),
        (prices(), {"start": date(9999, 1, 1)}, "do not overlap"),
    ],
)
def test_bad_input_names_its_cause(frame, settings, message):
    with pytest.raises(cs.CopasymError, match=message):
        prepare(frame, **settings)
