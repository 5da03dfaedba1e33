"""What suspect prices and exchange rates do to a portfolio's headline."""

import numpy as np
import pandas as pd
import pytest

from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio import faults
from copasym_core.workflow.portfolio.api import portfolio_risk
from copasym_core.workflow.settings import Settings
from copasym_data.reader import read_files
from tests.spoiled import DATES, HELD, day, frozen, prices, rescaled


@pytest.fixture(scope="module")
def clean():
    return portfolio_risk(prices(), HELD)


def test_clean_prices_raise_nothing(clean):
    assert clean.price_check.suspects == ()
    assert clean.price_check.records() == []


def test_a_recent_split_matters_and_is_only_repaired_when_asked(clean):
    risk = portfolio_risk(rescaled(prices(), "A", -3, 1.5), HELD)
    (suspect,) = risk.price_check.material
    assert risk.shortfall > 1.2 * clean.shortfall
    assert suspect.es_repaired == pytest.approx(clean.shortfall, rel=1e-3)
    (record,) = risk.price_check.records()
    assert list(record.values())[:4] == ["A", day(-3), "split", False]

    mended = risk.with_options(repairs=[suspect.fault.key])
    assert mended.shortfall == suspect.es_repaired
    assert [record["repaired"] for record in mended.price_check.records()] == [True]
    real = risk.with_options(kept=[suspect.fault.key])
    assert (real.shortfall, real.price_check.records()) == (risk.shortfall, [])


def test_a_split_in_a_tiny_holding_is_minor():
    check = portfolio_risk(rescaled(prices(), "A", 100, 2), HELD | {"A": 1}).price_check
    assert (len(check.minor), check.material, check.records()) == (1, [], [])


def test_a_fault_outside_the_chosen_dates_is_not_raised():
    data = rescaled(rescaled(prices(), "A", 20, 2), "B", -3, 2)
    settings = Settings(start=DATES[20].date(), end=DATES[-4].date())
    risk = portfolio_risk(data, HELD, settings)
    assert (len(risk.faults), risk.price_check.suspects) == (2, ())


def test_the_calm_of_a_stale_run_does_not_pass_for_real(clean):
    risk = portfolio_risk(frozen(prices(), "A", -60), HELD)
    (suspect,) = risk.price_check.material
    assert risk.shortfall < 0.9 * clean.shortfall
    # Stand-ins cannot know the share's own recent volatility, so they only come near.
    assert 0.9 < suspect.es_repaired / clean.shortfall < 1.25


def test_suspects_past_the_budget_are_tried_together_and_the_likeliest_alone(monkeypatch, clean):
    monkeypatch.setattr(faults, "_TRIALS", (1, 1))
    data = rescaled(rescaled(rescaled(prices(), "A", 30, 2), "B", -2, 3), "C", -3, 2)
    check = portfolio_risk(data, HELD).price_check
    assert [one.fault.series for one in check.suspects if one.change is not None] == ["B"]
    assert check.minor_add_up
    assert len(check.records()) == 3


@pytest.mark.parametrize(
    ("asked", "names"),
    [
        (True, "AB"),
        ([f"a:{day(100)}"], "A"),
        ([("A", DATES[100])], "A"),
        ("B", "B"),
        ([f"B:{day(-61)}"], "B"),
    ],
)
def test_repairs_are_chosen_by_name_and_date(asked, names):
    risk = portfolio_risk(frozen(rescaled(prices(), "A", 100, 2), "B", -60), HELD, repair=asked)
    assert "".join(name for name, _ in risk.options.repairs) == names


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        (f"A:{day(101)}", f"no suspect price on {day(101)}. Choose from: A:{day(100)}"),
        ("A:yesterday", "no suspect price on yesterday"),
        ("B", "“B” has no suspect price"),
        (f"Z:{day(100)}", "no series named “Z”"),
    ],
)
def test_a_repair_of_nothing_is_refused(asked, message):
    with pytest.raises(CopasymError, match=message):
        portfolio_risk(rescaled(prices(), "A", 100, 2), HELD, repair=[asked])


@pytest.mark.parametrize("exposure", [0.5, -0.5])
def test_exchange_rates_add_to_risk_or_cushion_it(clean, exposure):
    """A dollar that moves with the market, or against it, scales the market's moves."""
    market = np.log(prices()).mean(axis=1)
    rates = pd.DataFrame({"EUR per USD": np.exp(exposure * (market - market.iloc[0]))})
    risk = portfolio_risk(prices(), HELD, currency="EUR", quoted_in="USD", rates=rates)
    by_hand = portfolio_risk(prices().mul(rates["EUR per USD"], axis=0), HELD)
    assert risk.shortfall == pytest.approx(by_hand.shortfall, rel=1e-3)
    assert risk.exchange_rate_part == pytest.approx(risk.shortfall - clean.shortfall, rel=1e-3)
    assert risk.exchange_rate_part / clean.shortfall == pytest.approx(exposure, abs=0.08)
    assert clean.exchange_rate_part is None


def test_real_prices_with_a_fault_get_their_clean_shortfall_back(reference_data):
    stocks = read_files(reference_data / "us_stocks_2000_2022.csv").to_frame()
    stocks = stocks.loc["2015":, ["JNJ", "MSFT", "XOM"]]
    held = dict.fromkeys(stocks, 1.0)
    clean = portfolio_risk(stocks, held)
    assert clean.faults == ()
    tick = stocks.copy()
    tick.loc["2022-12-15", "XOM"] *= 0.1
    splits = [("MSFT", -6, 1.5), ("XOM", -30, 1 / 190), ("JNJ", -30, 100)]
    for data in (tick, *(rescaled(stocks, *split) for split in splits)):
        (suspect,) = portfolio_risk(data, held).price_check.material
        assert suspect.es_repaired == pytest.approx(clean.shortfall, rel=0.05)


def test_a_split_that_only_the_benchmark_holds_is_raised_too():
    data, held = rescaled(prices(), "C", -3, 2), {"A": 1, "B": 1}
    risk = portfolio_risk(data, held, compare={"A": 1, "C": 1})
    (suspect,) = risk.price_check.material
    assert (suspect.compared, suspect.es) == (True, risk.comparison.other.shortfall)
    assert faults.repairable(risk.given)[1] == [suspect.fault]
    mended = risk.with_options(repairs=[suspect.fault.key])
    assert mended.comparison.other.shortfall == suspect.es_repaired < 0.8 * suspect.es
