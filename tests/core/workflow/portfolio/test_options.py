"""The limit, the replay and the second holdings, and the refusal of bad options."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from tests.portfolios import clayton_shocks, portfolio_prices

PRICES = portfolio_prices(clayton_shocks(1500, 3))
HELD = {"A": 600.0, "B": 300.0, "C": -100.0}
SHARES = cs.Holdings({"A": 0.6, "B": 0.4}, "share", 2e6)
UNFILTERED = cs.Settings(filter="none")


def risk_of(held=HELD, prices=PRICES, settings=UNFILTERED, **options):
    return cs.portfolio_risk(prices, held, settings, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"horizon": 0}, "from 1 to 60"),
        ({"horizon": 61}, "from 1 to 60"),
        ({"horizon": 2.5}, "whole number"),
        ({"horizon": "ten"}, "whole number"),
        ({"horizon": 60, "prices": PRICES[:400]}, "needs 600 returns.*at most 39"),
        ({"risk_model": "dcc"}, "adaptive or plain"),
        ({"limit": 0}, "above zero"),
        ({"limit": "much"}, "above zero"),
        ({"leader": "Z"}, "Z"),
        ({"currency": "XXQ"}, "XXQ"),
        ({"compare": {"Z": 1}}, "Z"),
    ],
)
def test_a_bad_option_names_its_cure(options, message):
    with pytest.raises(cs.CopasymError, match=message):
        risk_of(**options)


@pytest.mark.parametrize(
    ("held", "typed", "limit"),
    [
        (HELD, 50, 50),
        (HELD, "20%", 200),
        (HELD, 0.5, 0.5),
        (SHARES, "20%", 0.2),
        (SHARES, 0.2, 0.2),
        (SHARES, "1e5", 0.05),
    ],
)
def test_a_limit_is_in_the_units_of_the_holdings(held, typed, limit):
    assert risk_of(held, limit=typed).limit == pytest.approx(limit)


def bought_and_held(start, end):
    return -(PRICES.loc[end] / PRICES.loc[start] - 1) @ pd.Series(HELD)


@pytest.mark.parametrize("kind", ["prices", "returns"])
def test_the_replay_buys_and_holds(kind):
    data = cs.Dataset.from_frame(PRICES if kind == "prices" else PRICES.pct_change()[1:], kind)
    covid, day, stretch = risk_of(prices=data, horizon=10).replay
    assert (covid.name, str(covid.start.date()), str(covid.end.date())) == (
        "Covid crash, early 2020",
        "2020-02-19",
        "2020-03-23",
    )
    assert covid.loss == pytest.approx(bought_and_held(covid.start, covid.end))
    for found, rows in ((day, 1), (stretch, 10)):
        losses = -PRICES.pct_change(rows) @ pd.Series(HELD)
        assert (found.loss, found.end) == (pytest.approx(losses.max()), losses.idxmax())
        assert found.loss == pytest.approx(bought_and_held(found.start, found.end))


def test_only_a_crisis_that_the_data_covers_is_replayed():
    def names(prices):
        return [replay.name for replay in risk_of(prices=prices).replay]

    assert (
        names(PRICES[:"2020-03-10"])
        == names(PRICES.reset_index(drop=True))
        == ["Worst single period"]
    )
    holiday = risk_of(prices=PRICES.drop(pd.Timestamp("2020-02-19"))).replay[0]
    assert holiday.start == pd.Timestamp("2020-02-18")


def test_weekly_rows_replay_between_dates_of_the_data():
    weekly = cs.Settings(filter="none", frequency="weekly")
    covid, day, weeks = risk_of(settings=weekly, horizon=2).replay
    assert (covid, day) == tuple(risk_of().replay)
    assert (weeks.end - weeks.start).days == 14
    assert weeks.loss == pytest.approx(bought_and_held(weeks.start, weeks.end))


def test_the_twenty_stocks_worst_day_is_their_worst_real_one(reference_data):
    data = cs.read_files([reference_data / "us_stocks_2000_2022.csv"])
    *crises, day = risk_of(cs.Holdings.equal(data.names), data).replay
    assert (len(crises), str(day.end.date()), round(day.loss, 3)) == (5, "2020-03-16", 0.108)


@pytest.mark.parametrize(
    ("first", "second", "sized", "difference"),
    [
        (HELD, {"A": 600, "B": 100}, {"A": 600, "B": 100}, {"B": 200, "C": -100}),
        (HELD, cs.Holdings({"A": 1}, "share"), {"A": 1000}, {"A": -400, "B": 300, "C": -100}),
        (SHARES, {"A": 30, "C": 10}, {"A": 0.75, "C": 0.25}, {"A": -0.15, "B": 0.4, "C": -0.25}),
    ],
)
def test_second_holdings_stand_beside_the_first(first, second, sized, difference):
    risk = risk_of(first, compare=second, risk_model="plain", level=0.95)
    assert risk.effect == risk_of(first, risk_model="plain", level=0.95).effect
    for found, amounts in (
        (risk.comparison.other, sized),
        (risk.comparison.difference, difference),
    ):
        assert dict(found.holdings.positions) == pytest.approx(amounts)
        losses = np.sort(-PRICES.pct_change().dropna()[list(amounts)] @ pd.Series(amounts))
        var, es, effect = found.headline
        assert (var, es) == pytest.approx((losses[-75], losses[-75:].mean()), rel=1e-3)
        assert (effect is None) == (len(amounts) == 1)


def test_the_same_holdings_have_no_difference():
    assert risk_of(compare=HELD).comparison.difference is None
    assert risk_of().comparison is None


def test_other_options_filter_only_what_changed():
    risk = cs.portfolio_risk(PRICES, HELD)
    assert risk.with_options(horizon=5).portfolio.margins == risk.portfolio.margins
    moved = cs.Dataset.from_frame(PRICES.assign(B=PRICES["B"] ** 2), "prices")
    old, new = risk.portfolio.margins, risk.with_series(moved.series).portfolio.margins
    assert [a is b for a, b in zip(old, new, strict=True)] == [True, False, True]


def test_with_no_filter_there_is_no_second_one():
    assert risk_of().effect == risk_of(risk_model="plain").effect


def test_amounts_in_two_currencies_are_not_compared():
    dollars = cs.Holdings({"A": 1000, "B": 1000}, currency="USD")
    with pytest.raises(cs.CopasymError, match=r"different currencies \(JPY.*USD"):
        _ = risk_of(dollars, compare=cs.Holdings({"C": 3e5}, marks={"C": "JPY"})).comparison


def test_replaced_amounts_are_those_that_are_saved_and_tried():
    other = cs.Holdings({"A": 1, "B": 2, "C": 3})
    risk = replace(risk_of(), holdings=other)
    assert cs.Study(PRICES).with_portfolio(risk).holdings == other
    assert risk.with_options(limit=1).shortfall == risk.shortfall
