from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_core.margins.filters import FilterSpec, filter_margin
from copasym_core.risk.effect import asymmetry_effect
from copasym_core.workflow.portfolio.api import portfolio_risk
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_data.holdings import HoldingError, Holdings
from tests.portfolios import clayton_shocks, portfolio_prices, t_shocks
from tests.samples import dataset

PRICES = portfolio_prices(clayton_shocks(800, 3))
HELD = {"A": 600.0, "B": 300.0, "C": -100.0}
UNFILTERED = cs.Settings(filter="none")


def test_without_a_filter_the_loss_adds_simple_returns():
    expected = asymmetry_effect(PRICES.pct_change().dropna(), HELD, 0.95, confidence=0.9, rng=7)
    settings = replace(UNFILTERED, confidence=0.9, seed=7)
    found = portfolio_risk(PRICES, HELD, settings, level=0.95, risk_model="plain").effect
    assert vars(found) == pytest.approx(vars(expected))


def test_scenarios_are_residuals_at_the_next_periods_volatility():
    risk = portfolio_risk(dataset(PRICES), HELD)
    margin = filter_margin("B", np.log(PRICES["B"]).diff(), FilterSpec())
    expected = np.expm1(margin.next_mean + margin.next_volatility * margin.residuals).dropna()
    pd.testing.assert_series_equal(risk.portfolio.scenarios["B"], expected, check_names=False)
    effect, figures = risk.effect, risk.figures
    assert figures.loc["observed"].tolist() == pytest.approx([effect.var, effect.es])
    assert figures.loc["symmetric"].tolist() == pytest.approx(
        [effect.var_symmetric, effect.es_symmetric]
    )
    assert 0.85 * effect.es < figures["es"]["gaussian"] < figures["es"]["t"] < effect.es
    assert risk.shares["es"]["C"] < 0 < risk.shares["es"]["B"] < risk.shares["es"]["A"]


@pytest.mark.parametrize("frequency", ["daily", "weekly"])
@pytest.mark.parametrize(("kind", "scale"), [("returns", 1), ("percent", 100)])
def test_returns_compound_over_another_markets_holidays(kind, scale, frequency):
    prices = portfolio_prices(clayton_shocks(1200, 3))
    prices.iloc[11:-5:20, 0] = np.nan
    others = dataset(prices[["A", "C"]]).series
    returns = cs.Series("B", scale * prices["B"].pct_change(), kind)
    settings = replace(UNFILTERED, frequency=frequency)
    mixed = portfolio_risk(cs.Dataset((*others, returns), ""), HELD, settings).portfolio.history
    whole = portfolio_risk(dataset(prices), HELD, settings).portfolio.history
    pd.testing.assert_frame_equal(mixed, whole.loc[mixed.index], atol=1e-12, check_freq=False)
    assert len(mixed) >= len(whole) - 1


def test_lags_and_the_own_calendar_do_not_apply():
    prices = PRICES.copy()
    prices.iloc[5::30, 1] = np.nan
    settings = replace(UNFILTERED, lags={"A": 1}, calendar="own")
    plain = portfolio_risk(dataset(prices), HELD, UNFILTERED)
    assert portfolio_risk(dataset(prices), HELD, settings).effect == plain.effect


def test_the_worst_day_and_the_stress():
    prices = PRICES.copy()
    prices.iloc[400:, 1] *= 0.5
    risk = portfolio_risk(dataset(prices), HELD, UNFILTERED, risk_model="plain")
    days = risk.worst_days(3)
    actual = -prices.pct_change().iloc[400] @ pd.Series(HELD)
    assert (days.index[0], days["largest"].iloc[0], len(days)) == (prices.index[400], "B", 3)
    assert days[["loss", "actual"]].iloc[0].tolist() == pytest.approx([actual, actual])
    assert days["mirror"].max() < 0
    assert risk.stress("a")["observed"]["worst"] > risk.stress("c")["observed"]["worst"] > 0


def test_an_earlier_close_is_noticed():
    shocks = t_shocks(800, 3)
    assert portfolio_risk(portfolio_prices(shocks), HELD).portfolio.echo is None
    shocks[1:, 0] += 0.5 * shocks[:-1, 2]
    assert portfolio_risk(portfolio_prices(shocks), HELD).portfolio.echo == ("C", "A")


@pytest.mark.parametrize(
    ("series", "message"),
    [
        (cs.Series("C", PRICES["C"], "levels"), "read as levels"),
        (cs.Series("C", PRICES["C"], "values"), "read as plain values"),
        (cs.Series("C", 100 * PRICES["C"].pct_change(), "returns"), "lose everything"),
        (cs.Series("C", PRICES["C"].to_numpy(), "prices"), "no dates"),
        (cs.Series("C", PRICES["C"] * 0 + 5, "prices"), "constant"),
        (cs.Series("C", PRICES["C"] - PRICES["C"].median(), "prices"), "below zero"),
        (cs.Series("C", PRICES["C"][-60:], "prices"), "too short.*from 800 rows to 60"),
        (cs.Series("C", PRICES["C"][-150:], "prices"), "too few rows in the tail.*to 150"),
        (cs.Series("C", PRICES["C"].shift(9000, "D"), "prices"), "too short"),
    ],
)
def test_a_series_that_cannot_be_held_is_named(series, message):
    data = cs.Dataset((*dataset(PRICES[["A", "B"]]).series, series), "")
    with pytest.raises(HoldingError, match=message) as problem:
        portfolio_risk(data, HELD)
    assert problem.value.names == ("C",) and "“C”" in str(problem.value)


def test_a_broken_peg_gives_no_absurd_scenario():
    returns = PRICES.pct_change().dropna()
    returns.iloc[:500, 2] *= 1e-5
    returns.iloc[200, 2] = 0.02
    portfolio = portfolio_risk(dataset(returns, "returns"), HELD).portfolio
    assert [margin.spec.innovations for margin in portfolio.margins] == ["t", "t", "normal"]
    assert portfolio.scenarios["C"].max() < 0.5


def test_a_short_series_is_named_where_the_rest_is_enough():
    prices = PRICES.copy()
    prices.iloc[:400, 1] = np.nan
    overlap = portfolio_risk(dataset(prices), HELD, UNFILTERED).portfolio.overlap
    assert str(overlap) == "“B” shortens the common history from 800 rows to 400."
    assert portfolio_risk(PRICES, HELD, UNFILTERED).portfolio.overlap.short == ()


def test_the_key_follows_whatever_changes_a_forecast():
    def key(prices=PRICES, held=HELD, level=0.975, **changes):
        return portfolio_risk(prices, held, replace(UNFILTERED, **changes), level=level).key

    assert key(confidence=0.9, pair=("B", "C"), flip="yes") == key()
    changed = [key(PRICES[1:]), key(held=HELD | {"A": 601}), key(level=0.95), key(seed=2)]
    changed += [key(start="2015-02-01"), key(end="2017-12-01"), key(filter="garch")]
    changed += [key(held=Holdings(HELD, "share")), key(frequency="weekly", level=0.95)]
    risk = portfolio_risk(PRICES, HELD, UNFILTERED)
    for option in ({"horizon": 2}, {"risk_model": "plain"}, {"leader": "A"}):
        changed.append(risk.with_options(**option).key)
    assert len({key(), *changed}) == 13 and risk.with_options(limit=5).key == key()


def test_other_amounts_use_the_same_portfolio():
    first = portfolio_risk(PRICES, HELD)
    other = Holdings({"A": 1, "B": 2, "C": 3})
    assert PortfolioRisk(first.portfolio, other).effect == portfolio_risk(PRICES, other).effect
    with pytest.raises(cs.CopasymError, match="same order"):
        PortfolioRisk(first.portfolio, Holdings({"B": 1, "A": 2, "C": 3}))


def test_the_samples_hedge_works_better_than_its_twin():
    effect = portfolio_risk(
        cs.load_sample(), {"s&p 500": 0.9, "vix": 0.1}, risk_model="plain"
    ).effect
    assert effect.effect == pytest.approx(-0.24, abs=0.02)


def test_twenty_stocks(reference_data):
    data = cs.read_files([reference_data / "us_stocks_2000_2022.csv"])
    effect = portfolio_risk(data, Holdings.equal(data.names), risk_model="plain").effect
    assert effect.effect == pytest.approx(0.073, abs=0.01)
    assert effect.stderr == pytest.approx(0.013, abs=0.003)
    adaptive = portfolio_risk(data, Holdings.equal(data.names)).effect
    assert adaptive.effect == pytest.approx(0.094, abs=0.002)


@pytest.mark.parametrize("large", ["A", "C"])
def test_the_largest_loser_is_by_money(large):
    days = portfolio_risk(dataset(PRICES), {"A": 1, "B": 1, "C": 1} | {large: 50}).worst_days()
    assert set(days["largest"]) == {large}
