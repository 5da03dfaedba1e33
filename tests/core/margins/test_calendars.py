"""Ready-made returns give the moves that their prices give."""

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_data.kinds import RETURN_KINDS
from tests.samples import dataset, prices

DAILY = prices(400, ("Stock", "Coin")).set_axis(pd.date_range("2021-01-01", periods=400))
OPEN = (DAILY.index.day_of_week < 5) & (np.arange(400) % 45 != 20)
PRICES = DAILY.assign(Stock=DAILY["Stock"][OPEN])


def as_returns(frame, kind):
    growth = frame.apply(lambda column: column.dropna() / column.dropna().shift())
    fractions = np.log(growth) if kind.startswith("log") else growth - 1
    return dataset(fractions * (100 if kind.endswith("percent") else 1), kind)


@pytest.mark.parametrize("kind", RETURN_KINDS)
@pytest.mark.parametrize("calendar", ["shared", "own"])
def test_a_coins_weekend_is_compounded_or_left_out_as_with_prices(kind, calendar):
    settings = cs.Settings(filter="none", calendar=calendar)
    found, expected = (
        cs.prepare_pair(d, settings) for d in (as_returns(PRICES, kind), dataset(PRICES))
    )
    assert found.dates.tolist() == expected.dates.tolist()
    for moves, logs in ((found.x, expected.x), (found.y, expected.y)):
        assert moves == pytest.approx(logs if kind.startswith("log") else np.expm1(logs), abs=1e-12)


def test_log_returns_add_up_over_a_month():
    settings = cs.Settings(filter="none", frequency="monthly")
    frame = prices(700)
    found, expected = (
        cs.prepare_pair(data, settings)
        for data in (as_returns(frame, "log-percent"), dataset(frame))
    )
    assert found.x[1:] == pytest.approx(expected.x, abs=1e-12)


def test_daily_returns_beside_weekly_ones_are_compounded_over_the_week():
    frame = DAILY.assign(Stock=DAILY["Stock"][::7])
    settings = cs.Settings(filter="none")
    found = cs.prepare_pair(as_returns(frame, "returns"), settings)
    assert found.y == pytest.approx(DAILY["Coin"][::7].pct_change()[1:].tolist(), abs=1e-12)


def test_no_return_is_made_up_over_a_hole_in_the_data():
    returns = prices(300).pct_change()[1:]
    returns.iloc[100:160, 0] = np.nan
    pair = cs.prepare_pair(dataset(returns, "returns"), cs.Settings(filter="none"))
    assert returns.index[160] not in pair.dates
    assert pair.n >= 237
    assert pair.y.tolist() == returns["B"][pair.dates].tolist()
