"""Series and amounts in a base currency."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio.currency import CurrencyError, checked_quotes, convert
from copasym_data.currency.rates import Rates
from copasym_data.holdings import Holdings
from copasym_data.series import Dataset

DATES = pd.bdate_range("2020-01-01", periods=100)
_WALKS = np.exp(np.random.default_rng(0).normal(0, 0.01, (100, 4)).cumsum(0))
PRICES = pd.DataFrame(100 * _WALKS[:, :2], DATES, ["US", "JP"])
PER_EURO = pd.DataFrame({"EUR": 1.0, "USD": 1.25 * _WALKS[:, 2], "JPY": 125 * _WALKS[:, 3]}, DATES)
SERIES = Dataset.from_frame(PRICES, "prices").series
HELD = Holdings({"US": 1000, "JP": 50_000})
MARKED = replace(HELD, marks={"US": "USD", "JP": "JPY"})


def in_euros(series=SERIES, holdings=HELD, frame=PER_EURO, **changes):
    options = {"currency": "EUR", "quoted_in": {"US": "USD", "JP": "JPY"}, "rates": Rates(frame)}
    return convert(series, holdings, **options | changes)


def test_prices_are_converted_at_each_days_rate():
    done = in_euros()
    np.testing.assert_allclose(done.series[0].values, PRICES["US"] / PER_EURO["USD"])
    np.testing.assert_allclose(done.series[1].values, PRICES["JP"] / PER_EURO["JPY"])
    assert done.local[0].values.equals(SERIES[0].values)
    assert done.holdings.amounts == HELD.amounts
    assert (done.rates_start, done.rates_end, done.gaps) == (None, None, 0)


def test_a_series_in_the_base_currency_is_untouched_and_the_other_is_crossed():
    done = in_euros(currency="usd")
    assert done.series[0] is SERIES[0]
    in_dollars = PRICES["JP"] / PER_EURO["JPY"] * PER_EURO["USD"]
    np.testing.assert_allclose(done.series[1].values, in_dollars)
    assert (done.foreign, done.rates.codes) == ({"JP": "JPY"}, ["JPY", "USD"])


@pytest.mark.parametrize(
    ("kind", "written"),
    [("returns", lambda r: r), ("percent", lambda r: 100 * r), ("log-returns", np.log1p)],
)
def test_returns_give_what_their_prices_give_even_over_a_gap_in_the_rates(kind, written):
    frame = PER_EURO.drop(DATES[40:50])
    done = in_euros(Dataset.from_frame(written(PRICES.pct_change()), kind).series, frame=frame)
    expected = in_euros(frame=frame).series[0].values.pct_change().iloc[2:]
    pd.testing.assert_series_equal(done.series[0].values, written(expected))
    assert done.gaps == 7
    assert done.local[0].values.index.equals(expected.index)


@pytest.mark.parametrize("end", [None, date(2020, 3, 2)])
def test_marked_amounts_are_converted_at_the_rate_of_the_last_price(end):
    longer = pd.concat([PER_EURO, PER_EURO.set_axis(DATES + pd.offsets.BDay(100)) * [1, 2, 2]])
    last = PER_EURO.loc[: end and str(end)].iloc[-1]
    done = in_euros(holdings=MARKED, frame=longer, end=end)
    assert done.holdings.amounts == pytest.approx([1000 / last["USD"], 50_000 / last["JPY"]])


def test_pence_move_as_pounds_do_and_are_a_hundredth_of_them():
    holdings = replace(HELD, marks={"JP": "GBp"})
    done = convert(SERIES, holdings, currency="GBP", quoted_in={"*": "GBp"})
    assert (done.series, done.rates, done.holdings.amounts) == (SERIES, None, [1000, 500])


def test_the_user_outranks_the_holdings_file_which_outranks_the_source():
    series = [replace(one, currency="JPY") for one in SERIES]
    filed = replace(HELD, quoted_in={"US": "USD"})
    assert in_euros(series, filed, quoted_in={"*": "EUR"}).quoted_in == {"US": "USD", "JP": "JPY"}
    assert in_euros(series, filed, quoted_in={"US": "EUR"}).quoted_in["US"] == "EUR"


def test_dates_beyond_the_rates_are_cut_from_every_series_and_reported():
    done = in_euros(frame=PER_EURO.iloc[10:80], currency="USD")
    assert all(one.values.index.equals(DATES[10:80]) for one in (*done.series, *done.local))
    assert (done.rates_start, done.rates_end, done.prices_end) == tuple(DATES[[10, 79, 99]])
    assert in_euros(frame=PER_EURO.iloc[:80], end=DATES[70].date()).rates_end is None


def test_the_ecbs_rates_are_the_default():
    done = in_euros(rates=None)
    assert done.series[0].values["2020-01-02"] == pytest.approx(PRICES["US"].iloc[1] / 1.1193)


def test_without_a_base_currency_nothing_changes():
    done = in_euros(currency="")
    assert (done.series, done.holdings, done.rates, done.foreign) == (SERIES, HELD, None, {})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"currency": "", "holdings": MARKED}, r"different currencies \(JPY, USD\).*--currency"),
        ({"currency": "EURO"}, "base currency “EURO” is unknown"),
        ({"currency": "GBp"}, "Give GBP as the base"),
        ({"quoted_in": {"*": "XYZ"}}, "“XYZ” is unknown"),
        ({"quoted_in": {"*": "TWD"}}, "no rates for TWD.*--rates"),
        ({"frame": PER_EURO.iloc[::5]}, "more frequent prices"),
        ({"frame": PER_EURO.iloc[:10]}, "Too few dates of “US”"),
        ({"series": Dataset.from_frame(PRICES.reset_index(drop=True)).series}, "no dates"),
    ],
)
def test_refusals_name_the_cure(changes, message):
    with pytest.raises(CopasymError, match=message):
        in_euros(**changes)


def test_a_currency_is_never_guessed_from_a_name_or_a_mark():
    with pytest.raises(CurrencyError, match="JP=CODE") as refusal:
        in_euros(holdings=MARKED, quoted_in={"US": "USD"})
    assert refusal.value.names == ("JP",)


def test_typed_currencies_find_their_series():
    names = ["S&P 500", "GC=F"]
    typed = checked_quotes(["sp500=usd", "GC=F=GBp", "jpy"], names)
    assert typed == (("S&P 500", "USD"), ("GC=F", "GBX"), ("*", "JPY"))
    with pytest.raises(CopasymError, match="no series named “DAX”"):
        checked_quotes({"DAX": "EUR"}, names)
