"""A portfolio's numbers arrive under the right heading, on inputs that tell neighbours apart."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import copasym_core as cs
from copasym_app.reports.tables import held_pairs_table
from copasym_app.tables.backtest import backtest_table, breaches_table
from copasym_app.tables.holdings import left_out_records
from copasym_app.tables.prices import currencies_table
from copasym_app.wording.portfolio.headline import risk_figures
from copasym_core.workflow.portfolio.currency import convert
from copasym_core.workflow.portfolio.pairs import held_pairs
from copasym_data.holdings import LeftOut
from tests.portfolios import crashing, t_shocks
from tests.samples import dataset

UNFILTERED = cs.Settings(filter="none")


def sorted_losses(returns, amounts):
    """Of the rows, and of the rows together with their mirror images."""
    ranks = returns.argsort(axis=0).argsort(axis=0)
    mirrored = np.take_along_axis(np.sort(returns, axis=0)[::-1], ranks, axis=0)
    return np.sort(-returns @ amounts), np.sort(-np.vstack((returns, mirrored)) @ amounts)


@pytest.mark.parametrize(
    ("sign", "label", "word"), [(1, "Asymmetry adds", "more"), (-1, "Asymmetry takes off", "less")]
)
def test_the_large_figures_are_those_of_the_worst_rows(sign, label, word):
    data, amounts = crashing(801), sign * np.array([5e5, 3e5, 2e5])
    held = dict(zip("ABC", amounts, strict=True))
    risk = cs.portfolio_risk(data, held, UNFILTERED, risk_model="plain", limit=2e4)
    losses, both = sorted_losses(data.to_frame().pct_change().to_numpy()[1:], amounts)
    var, es, twin = losses[-21], losses[-20:].mean(), both[-40:].mean()

    *figures, effect = risk_figures(risk)
    for figure, loss in zip(figures, (var, es), strict=True):
        assert (figure.value, figure.alarming) == (f"{loss:,.0f}", loss > 2e4)
        assert f"{loss / 2e4:.1%} of the limit" in figure.line
        assert f"{loss / 1e6:.2%} of the portfolio" in figure.help
    assert (effect.label, effect.value) == (label, f"{abs(es / twin - 1):.1%}")
    assert effect.line == f"{abs(es - twin):,.0f} {word} shortfall"


def test_each_var_of_a_breach_stands_under_its_level():
    columns = {"loss": [30.0, 0], "observed_var": 20.0, "observed_var99": 25.0}
    backtest = cs.Backtest(pd.DataFrame(columns, pd.bdate_range("2020", periods=2)), 0.975, 100, "")
    (row,) = breaches_table(backtest, cs.Holdings({"A": 100})).exact().to_dict("records")
    assert (row["Loss"], row["97.5% VaR"], row["99% VaR"]) == (30, 20, 25)


def test_a_short_is_netted_in_its_currencys_share():
    held = cs.Holdings({"A": 500, "B": 100, "C": -300}, cash=100)
    quoted_in = {"A": "EUR", "*": "USD"}
    conversion = convert(crashing(200).series, held, currency="EUR", quoted_in=quoted_in)
    rows = currencies_table(conversion).exact().to_numpy().tolist()
    assert rows == [["EUR", 1, 500, 0.5], ["USD", 2, -200, -0.2]]


def test_the_json_counts_an_unpriced_future_at_its_notional_and_a_short_at_its_size():
    lines = LeftOut("Bond", -100, "A bond"), LeftOut("ESH3", 0, "A future", -250)
    records = left_out_records(cs.Holdings({"A": 800}, cash=100, left_out=lines))
    assert {line["name"]: line["share"] for line in records} == {"Bond": 0.1, "ESH3": 0.25}


def test_a_held_pairs_cost_is_in_money_and_its_q_value_allows_for_the_others():
    returns = pd.DataFrame(t_shocks(400, 3) / 100, columns=list("ABC"))
    shares = pd.Series({"A": 0.5, "B": 0.3, "C": 0.2})
    held = cs.Holdings(shares, "share", 2e6)
    risk = cs.portfolio_risk(dataset(returns, "returns"), held, UNFILTERED, risk_model="plain")
    table = held_pairs_table(held_pairs(risk)).exact()
    for first, second, *_, cost in table.to_numpy():
        two = [first, second]
        losses, both = sorted_losses(returns[two].to_numpy(), 2e6 * shares[two].to_numpy())
        assert cost == pytest.approx(losses[-10:].mean() - both[-20:].mean())
    pvalues, qvalues = table[["p-value", "q-value"]].to_numpy(float).T
    assert qvalues == pytest.approx(stats.false_discovery_control(pvalues))
    assert (qvalues > pvalues).any()


@pytest.mark.parametrize(("model", "name", "rivals"), [("t", "t copula", 3), ("ewma", "EWMA", 2)])
def test_a_rivals_p_value_allows_for_the_rivals_of_its_kind(model, name, rivals):
    losses, columns = np.random.default_rng(1).standard_normal(1100), {}
    scores = []
    for one, scale in (("observed", 1), (model, 1.15)):
        var, es = scale * 1.96, scale * 2.338
        columns |= {f"{one}_var": var, f"{one}_es": es, f"{one}_var99": es}
        scores.append((losses > var) * (losses - var) / (0.025 * es) + var / es + np.log(es))
    gaps = scores[1] - scores[0]
    # Newey and West's variance, with as many lags as the cube root of the rows.
    lags = np.abs(np.subtract.outer(range(1100), range(1100)))
    centred = gaps - gaps.mean()
    stderr = np.sqrt(centred @ np.maximum(1 - lags / 11, 0) @ centred) / 1100
    expected = rivals * 2 * stats.norm.sf(abs(gaps.mean()) / stderr)
    assert 0.001 < expected < 0.9
    backtest = cs.Backtest(pd.DataFrame({"loss": losses} | columns), 0.975, 1, "")
    table = backtest_table(backtest).exact().set_index("Model")
    assert table.at[name, "FZ0 gap p"] == pytest.approx(expected)
