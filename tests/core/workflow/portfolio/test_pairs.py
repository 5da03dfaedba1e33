"""The held pairs' tests, and the featured pair, on portfolios whose asymmetric pairs are known."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import false_discovery_control

import copasym_core as cs
from copasym_core.workflow.models.forecast import worst_loss
from copasym_core.workflow.portfolio import pairs as module
from copasym_core.workflow.portfolio.pairs import held_pair, held_pairs
from tests.portfolios import clayton_shocks, crashing, portfolio_prices
from tests.samples import dataset

UNFILTERED = cs.Settings(filter="none")


def planted(second=1, n=1500):
    """A and B are symmetric. C and D crash together. E and F crash, or with −1 rally, together."""
    normal = np.random.default_rng(7).standard_normal((n, 3))
    symmetric = (normal[:, :2] + normal[:, 2:]) / np.sqrt(2)
    shocks = np.hstack((symmetric, clayton_shocks(n, 2, 1), second * clayton_shocks(n, 2, 3)))
    dates = pd.bdate_range("2015-01-01", periods=n)
    return dataset(pd.DataFrame(shocks / 100, dates, list("ABCDEF")), "returns")


def pairs_of(data, amounts, **more):
    holdings = dict(zip(data.names, amounts, strict=True))
    return held_pairs(cs.portfolio_risk(data, holdings, UNFILTERED), **more)


def test_the_planted_pairs_are_found_with_their_sides():
    pairs = pairs_of(planted(-1), [100] * 6)
    found = pairs.discoveries[["x", "y", "tail_side"]].to_numpy().tolist()
    assert found == [["C", "D", "crashes"], ["E", "F", "rallies"]]
    table = pairs.screen.table
    assert table["tails_q"].tolist() == pytest.approx(false_discovery_control(table["tails_p"]))
    assert (len(table), pairs.complete) == (15, True)


def test_the_tests_are_the_screens_and_need_no_second_filter(monkeypatch):
    data = crashing(500)
    expected = cs.screen(data).table
    risk = cs.portfolio_risk(data, dict.fromkeys("ABC", 1e5), cs.Settings(lags={"A": 1}))
    monkeypatch.setattr("copasym_core.margins.filters._fit", None)
    table = held_pairs(risk).screen.table
    columns = ["kendall_tau", "tail_skewness", "tails_p", "tails_q"]
    assert table[columns].to_numpy() == pytest.approx(expected[columns].to_numpy(), rel=1e-6)
    assert cs.Analysis(held_pair(risk.portfolio, ("A", "B"))).tail_pvalue == table["tails_p"][0]


@pytest.mark.parametrize(
    ("second", "amounts", "featured"),
    [
        # The larger of two like pairs, though the symmetric pair is larger still.
        (1, [900, 900, 300, 300, 100, 100], "CD"),
        (1, [900, 900, 100, 100, 300, 300], "EF"),
        # The pair behind the effect, whichever sign that has.
        (-1, [50, 50, 400, 400, 100, 100], "CD"),
        (-1, [50, 50, 100, 100, 400, 400], "EF"),
        (1, [50, 50, -400, -400, 100, 100], "CD"),
        # The largest holding's partner is too small to matter.
        (1, [50, 50, 900, 5, 200, 200], "EF"),
    ],
)
def test_the_featured_pair_is_the_one_that_moves_the_money(second, amounts, featured):
    assert pairs_of(planted(second), amounts).featured == tuple(featured)


def test_a_pairs_cost_is_the_effect_of_its_two_positions_alone():
    data = planted(-1)
    pairs = pairs_of(data, [100, 100, 300, 200, 100, 400])
    for names, amounts in (("CD", [300, 200]), ("EF", [100, 400])):
        returns = pd.DataFrame({name: data[name].values for name in names})
        alone = cs.asymmetry_effect(returns, amounts, n_resamples=20)
        assert pairs.costs[tuple(names)] == pytest.approx(alone.es - alone.es_symmetric, rel=1e-6)
    assert pairs.costs["C", "D"] > 0 > pairs.costs["E", "F"]


def test_many_holdings_are_cut_to_the_largest_contributors():
    pairs = pairs_of(planted(), [10, 10, 300, 300, 200, 10], most=3)
    assert (pairs.names, pairs.complete, len(pairs.screen.table)) == (list("CDE"), False, 3)


def test_other_amounts_reuse_the_tests(monkeypatch):
    first = pairs_of(planted(), [100, 100, 300, 300, 100, 100])
    monkeypatch.setattr(module, "_tested", None)
    holdings = cs.Holdings.of(dict(zip("ABCDEF", [100, 100, 100, 100, 300, 300], strict=True)))
    assert held_pairs(cs.PortfolioRisk(first.risk.portfolio, holdings)).featured == ("E", "F")


def test_one_series_under_two_names_fails_alone():
    frame = portfolio_prices(clayton_shocks(500, 2)).assign(C=lambda prices: 2 * prices["A"])
    pairs = pairs_of(dataset(frame), [100] * 3)
    assert pairs.screen.failed[["x", "y"]].to_numpy().tolist() == [["A", "C"]]
    assert pairs.featured in (("A", "B"), ("B", "C"))


def test_a_held_pair_of_returns_gives_fitted_models_the_real_worst_loss():
    data = planted()
    pair = held_pair(pairs_of(data, [100] * 6).risk.portfolio, ("C", "D"))
    assert worst_loss(pair, 0).observed == pytest.approx(-data["C"].values.min())
