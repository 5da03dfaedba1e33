from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from tests.samples import dataset, prices

DAY = date(2019, 3, 1)


@pytest.mark.parametrize(
    "given",
    [
        "2019-03-01",
        "2019/3/1",
        "20190301",
        "2019-03",
        "2019-03-01T23:30:00-05:00",
        datetime(2019, 3, 1, 16),
        pd.Timestamp("2019-03-01", tz="Asia/Tokyo"),
        pd.Period("2019-03"),
        np.datetime64("2019-03-01"),
        np.datetime64("2019-03-01", "ns"),
    ],
)
def test_a_start_in_any_form_is_a_date(given):
    start = cs.Settings(start=given).start
    assert (start, type(start)) == (DAY, date)


@pytest.mark.parametrize(
    ("given", "end"), [("2020", "2020-12-31"), ("2020-02", "2020-02-29"), ("2020Q2", "2020-06-30")]
)
def test_a_year_or_a_month_as_the_end_counts_whole(given, end):
    assert str(cs.Settings(end=given).end) == end


def test_loose_settings_equal_strict_ones_and_survive_a_study():
    frame = prices()
    loose = cs.Settings(
        pair=frame.columns,
        start="2019-03-01",
        end=frame.index[-1],
        lags={"A": np.int64(1)},
        ar=np.int8(2),
        ar_orders=[["B", 3.0]],
        flip=np.False_,
        confidence=np.float32(0.99),
        seed=np.uint32(7),
    )
    strict = cs.Settings(
        pair=("A", "B"),
        start=DAY,
        end=frame.index[-1].date(),
        lags=(("A", 1),),
        ar=2,
        ar_orders=(("B", 3),),
        flip="no",
        confidence=0.99,
        seed=7,
    )
    assert (repr(loose), hash(loose)) == (repr(strict), hash(strict))
    risk = cs.RiskSettings(np.array([2, -1]), np.float32(0.975))
    assert hash(risk) == hash(cs.RiskSettings((2.0, -1.0), 0.975))
    frame.iloc[3, 0] = np.nan
    study = cs.load_study(cs.save_study(cs.Study(cs.Dataset.from_frame(frame), loose, risk)))
    assert (study.settings, study.risk) == (strict, risk)
    assert study.data.fingerprint == dataset(frame).fingerprint


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"start": "01/03/2019"}, "year first"),
        ({"start": "2019-02-30"}, "year first"),
        ({"end": pd.NaT}, "The end is NaT"),
        ({"start": "2020", "end": "2019"}, "Swap them"),
        ({"pair": "AB"}, "exactly two names"),
        ({"pair": {"A", "B"}}, "exactly two names"),
        ({"pair": ["A"]}, "exactly two names"),
        ({"lags": 1}, "its series' name"),
        ({"lags": ("A", 1)}, "its series' name"),
        ({"lags": {"A": -1}}, "The lag is -1"),
        ({"ar": 1.5}, "whole number"),
        ({"ar": True}, "whole number"),
        ({"seed": np.random.default_rng(0)}, "whole number"),
        ({"filter": False}, "none, garch, gjr"),
        ({"confidence": "0.95"}, "Use a number"),
        ({"confidence": 95}, "0.5 to 0.99"),
    ],
)
def test_unclear_settings_are_refused(options, words):
    with pytest.raises(cs.CopasymError, match=words):
        cs.Settings(**options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"weights": {"B": 0.7, "A": 0.3}}, "without names"),
        ({"weights": pd.Series({"B": 0.7, "A": 0.3})}, "without names"),
        ({"weights": 0.5}, "two weights"),
        ({"weights": [1, np.nan]}, "Use a number"),
        ({"level": None}, "Use a number"),
    ],
)
def test_unclear_risk_settings_are_refused(options, words):
    with pytest.raises(cs.CopasymError, match=words):
        cs.RiskSettings(**options)
