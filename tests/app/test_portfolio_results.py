"""A portfolio's sentences, tables and charts, on portfolios whose answer is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.charts import portfolio as charts
from copasym_app.charts import style
from copasym_app.tables import portfolio as tables
from copasym_app.wording.portfolio import risk as words
from copasym_app.wording.portfolio.backtest import (
    backtest_cautions,
    backtest_finding,
    breaches_finding,
)
from copasym_core.risk.effect import AsymmetryEffect
from copasym_core.risk.scenarios import MODELS
from copasym_core.workflow.portfolio.api import portfolio_risk
from copasym_core.workflow.portfolio.record import COLUMNS, Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_data.holdings import Holdings
from tests.portfolios import crashing, portfolio_prices, t_shocks
from tests.samples import dataset

DATA = crashing(1000)
PRICES = DATA.to_frame()
LONG = portfolio_risk(DATA, Holdings({"A": 0.6, "B": 0.3, "C": 0.1}, "share", 2e6))
SHORT = PortfolioRisk(LONG.portfolio, Holdings({"A": -600_000, "B": -300_000, "C": -100_000}))


def with_effect(effect, lower, upper):
    risk = replace(LONG)
    es = 0.02 * (1 + effect)
    vars(risk)["effect"] = AsymmetryEffect(effect, lower, upper, 0, 0.3, es, 0.02, 0, 0, 0.975, 0.9)
    return risk


def test_the_verdict_follows_the_true_effect():
    adds, lowers = words.effect_verdict(LONG), words.effect_verdict(SHORT)
    assert (adds.answer, lowers.answer) == ("Adds to risk", "Lowers risk")
    assert adds.found and lowers.found and adds.pvalue == LONG.effect.pvalue < 0.001
    assert "on 1,000,000 of longs and shorts" in lowers.size
    none = words.effect_verdict(
        portfolio_risk(portfolio_prices(t_shocks(1000, 2)), {"A": 1, "B": 1})
    )
    assert (none.answer, none.found) == ("No evidence", False)
    assert words.shortfall_meaning(LONG).endswith("mean loss in the worst 2.5% of days.")
    failed = words.no_verdict(cs.CopasymError("Why."))
    assert (failed.size, failed.pvalue, failed.found) == ("Why.", None, False)


@pytest.mark.parametrize(
    ("figures", "finding", "size"),
    [
        (
            (0.1, 0.0004, 0.2),
            "Asymmetry adds 10.0% to the",
            "That is 4,000 more on 2,000,000 (90% interval +0.04% to +20.0%, or 16 to 8,000). For "
            "the day after 2018-10-31, 97.5% expected shortfall is 44,000, against 40,000 with "
            "symmetric dependence.",
        ),
        (
            (-0.1, -0.15, -0.05),
            "Asymmetry takes 10.0% off the",
            "That is 4,000 less on 2,000,000 (90% interval −15.0% to −5.0%, or −6,000 to −2,000).",
        ),
        (
            (0.01, 0, 0.02),
            "There is no evidence",
            "The estimate is +1.0%, or 400 more on 2,000,000, but its 90% interval covers zero: "
            "0.00% to +2.0%, or 0 to 800.",
        ),
        ((-0.01, -0.02, 0), "There is no evidence", "The estimate is −1.0%, or 400 less on"),
    ],
)
def test_the_verdict_in_percent_and_in_money(figures, finding, size):
    verdict = words.effect_verdict(with_effect(*figures))
    assert verdict.finding.startswith(finding) and verdict.size.startswith(size)


def test_only_a_filter_makes_the_figures_a_forecast():
    plain = portfolio_risk(DATA, LONG.holdings, cs.Settings(filter="none"))
    assert "For a typical day of the sample, with no filter" in words.effect_verdict(plain).size
    assert "For the day after 2018-10-31" in words.effect_verdict(LONG).size
    for risk, forecast in ((plain, False), (LONG, True)):
        for table in (
            tables.worst_days_table(risk),
            tables.stress_table(risk, "A", risk.stress("A")),
        ):
            assert ("today's volatility" in table.note) == forecast


def test_holdings_in_words():
    described = [
        words.describe_holdings(holdings)
        for holdings in (
            Holdings({"A": 1.25, "B": -0.25}, "share"),
            Holdings({"A": 5000, "B": -200}),
            Holdings.equal("ABC"),
            Holdings({"A": 0.5, "B": -2, "C": 3}),
        )
    ]
    assert described == [
        "125% A and 25% short B",
        "5,000 in A and 200 short in B",
        "3 holdings in equal parts",
        "3 holdings, 1 short",
    ]
    assert words.describe_portfolio(LONG) == (
        "3 holdings · 998 days, 2015-01-05 to 2018-10-31 · AR(1), GJR-GARCH, Student t shocks"
    )
    small = [words.money(1.23456, Holdings({"A": size})) for size in (99, 100, 50_000)]
    assert small == ["1.2346", "1.23", "1"]
    assert words.zeros_note(Holdings({"A": 0, "B": 1})) == ["Left out for an amount of zero: “A”."]
    assert (words.zeros_note(LONG.holdings), words.label(0)) == ([], "row 1")


def test_the_sources_in_words():
    for risk, sign in ((LONG, "+"), (SHORT, "−")):
        leader = risk.shares["effect"].abs().idxmax()
        share = risk.shares["es"]["A"] / risk.effect.es
        sentence = words.shares_finding(risk)
        assert sentence.startswith(f"A contributes most to expected shortfall ({share:.0%} of it).")
        assert f"that of {leader}: {sign}" in sentence
    assert "within chance" in words.shares_finding(with_effect(0.01, -0.01, 0.03))


def test_the_stress_states_a_gap_only_beyond_its_error():
    def sentence(*rows):
        return words.stress_finding(SHORT, "B", pd.DataFrame(rows, ["worst", "best"]))

    assert sentence((500, 300, 100), (-500, -300, 100)) == (
        "With B in its worst 5%, the portfolio loses 500 on average: worse than in the twin, where "
        "it loses 300. With B in its best 5%, the portfolio gains 500 on average: better than in "
        "the twin, where it gains 300."
    )
    assert sentence((500, 305, 100), (-500, -305, 100)).count("within chance") == 2


def cautions(prices=PRICES, held=LONG.holdings, level=0.975, **settings):
    data = prices if isinstance(prices, cs.Dataset) else dataset(prices)
    return words.portfolio_cautions(
        data, portfolio_risk(data, held, cs.Settings(**settings), level=level)
    )


def changed(rows, value=np.nan):
    prices = PRICES.copy()
    prices.iloc[rows, 2] = value
    return prices


def test_a_sound_portfolio_has_no_cautions():
    assert cautions() == cautions(changed(slice(-10, None))) == cautions(PRICES[:402]) == []
    assert cautions(held=Holdings({"A": 1, "B": -0.5}, "share")) == []
    assert cautions(changed(slice(500)), {"A": 1, "C": 1}) == []


def test_each_reason_for_doubt_is_given():
    doubted = replace(DATA, series=tuple(replace(s, kind_doubt=f"{s.name}?") for s in DATA.series))
    assert cautions(replace(doubted, warnings=("Lost.",))) == ["Lost.", "A?", "B?", "C?"]
    late = t_shocks(1000, 3)
    late[1:, 2] += 0.5 * late[:-1, 0]
    stale = PRICES.assign(C=PRICES["C"].where(np.arange(1000) % 5 != 4).ffill())
    for found, expected in (
        (cautions(changed(slice(500))), "“C” shortens the common history from 1,000 rows to 500."),
        (cautions(changed(slice(-11, None))), "the data of “C” ends early"),
        (cautions(changed(500, 1000.0)), "“C” jumps"),
        (cautions(stale), "filter does not describe “C”"),
        (cautions(portfolio_prices(late)), "C follows the previous day's move of A"),
        (cautions(lags={"B": 1}), "lag is not applied"),
        (cautions(level=0.99), "Only 9 rows lie beyond the 99% level"),
        (cautions(filter="none"), "not independent"),
        (cautions(held=Holdings({"A": 0.5, "B": 0.3}, "share")), "80%, so the difference is held"),
        (cautions(held=Holdings({"A": 0.9, "B": 0.3}, "share")), "120%, so the difference is borr"),
    ):
        assert expected in " ".join(found)


def test_many_notes_are_cut_short():
    data = crashing(450, 6)
    data = replace(data, series=tuple(replace(s, kind_doubt=s.name) for s in data.series))
    assert cautions(data, Holdings.equal(data.names)) == [*"ABCD", "2 more notes are like these."]
    assert cautions(data, Holdings.equal(data.names[:5])) == [*"ABCDE"]


def test_a_saved_effect_that_differs_is_reported():
    study = replace(cs.Study(DATA).with_portfolio(LONG), version="0.9")
    assert words.saved_effect_caution(study, LONG) == words.saved_effect_caution(None, LONG) == []
    (caution,) = words.saved_effect_caution(study, with_effect(0.5, 0.4, 0.6))
    assert "Copasym 0.9" in caution and "is now 0.5" in caution


def test_the_tables_hold_the_figures_in_money():
    effect = LONG.effect
    figures = tables.figures_table(LONG).exact().set_index("Model")
    assert figures.loc["Symmetric twin"].tolist() == pytest.approx(
        np.outer([2e6, 1], [effect.var_symmetric, effect.es_symmetric]).ravel()
    )
    shares = tables.shares_table(LONG).exact().set_index("Holding")
    gap = 2e6 * (effect.es - effect.es_symmetric)
    assert shares.loc["Total"].tolist() == pytest.approx(
        [2e6, 2e6 * effect.es, 1, gap, effect.effect]
    )
    assert shares[:-1].sum().tolist() == pytest.approx(shares.loc["Total"].tolist())
    assert tables.effect_table(LONG).exact().iloc[0, 1:].tolist() == pytest.approx(
        [effect.effect, gap]
    )
    worst = tables.worst_days_table(LONG).exact().iloc[0]
    assert worst["Loss if repeated"] == pytest.approx(2e6 * LONG.losses["observed"].max())
    assert worst["Loss at the time"] == pytest.approx(
        -2e6 * PRICES.pct_change().loc[worst["Date"]] @ LONG.holdings.amounts
    )
    stress = tables.stress_table(LONG, "A", LONG.stress("A")).exact().iloc[0]
    assert stress["Gap"] == pytest.approx(stress["Observed"] - stress["Symmetric twin"])


def test_the_curves_cross_the_level_at_each_var():
    figure = charts.loss_tail_chart(SHORT).figure
    for trace, model in zip(figure.data, MODELS, strict=True):
        crossing = np.interp(-0.025, -trace.y, trace.x)
        assert trace.name == words.MODEL_NAMES[model]
        assert crossing == pytest.approx(SHORT.figures["var"][model] / 1e6, rel=0.02)
    assert figure.layout.shapes[0].y0 == pytest.approx(0.025)


def test_the_bars_add_up_and_are_coloured_by_sign():
    data = crashing(450, 14)
    many = portfolio_risk(data, Holdings.equal(data.names), cs.Settings(filter="none"))
    for risk, colour, count in ((many, style.CRASH, 13), (SHORT, style.RALLY, 3)):
        figure = charts.shares_chart(risk).figure
        (bars,), first = figure.data, figure.layout.yaxis.ticktext[0]
        assert sum(bars.x) == pytest.approx(risk.effect.effect)
        assert bars.x[0] == risk.shares["effect"][first]
        assert (len(bars.x), bars.marker.color[0]) == (count, colour)


def forecasts(rows=2000, **scales):
    """Standard normal losses on 100, under forecasts that are right unless scaled."""
    dates = pd.bdate_range("2010-01-01", periods=rows)
    table = pd.DataFrame({"loss": np.random.default_rng(1).standard_normal(rows)}, dates)
    for model in MODELS:
        names = [f"{model}_{figure}" for figure in ("var", "es", "var99")]
        table[names] = scales.get(model, 1) * np.array([1.96, 2.338, 2.326])
    return Backtest(table[list(COLUMNS)], 0.975, 100, "")


@pytest.mark.parametrize(
    ("scales", "sentence"),
    [
        ({}, "the models cannot be told apart"),
        (
            {"symmetric": 0.6, "t": 2},
            "the observed dependence forecast better than its symmetric twin and the t copula. It "
            "cannot be told apart from the Gaussian copula.",
        ),
        (
            {"observed": 0.6, "gaussian": 0.4},
            "the observed dependence forecast better than the Gaussian copula. It forecast worse "
            "than its symmetric twin and the t copula.",
        ),
        ({"t": -1}, "the models cannot be ranked"),
    ],
)
def test_the_backtest_names_the_better_model(scales, sentence):
    assert backtest_finding(forecasts(**scales), 0.95).startswith(f"Over 2,000 days, {sentence}")


def test_the_breaches_in_words():
    sentence = breaches_finding(forecasts(observed=0.6, symmetric=2), 0.95)
    assert sentence.startswith("A right 97.5% VaR would have about 50 breaches.")
    assert "(too many, p < 0.001), and its twin 0 (too few" in sentence
    assert breaches_finding(forecasts(), 0.95).count("within chance") == 2
    assert backtest_cautions(forecasts(400)) == []
    assert len(backtest_cautions(forecasts(250))) == 1
    short = backtest_cautions(replace(forecasts(249), simplified=("B",)))
    assert "249 forecasts" in short[0] and "Fewer than 10" in short[1] and "“B”" in short[2]


def test_the_backtests_table_and_chart():
    backtest = forecasts(symmetric=0.6)
    losses = backtest.forecasts["loss"]
    table = tables.backtest_table(backtest).exact().set_index("Model")
    assert table["Breaches"].tolist()[:2] == [(losses > 1.96).sum(), (losses > 1.176).sum()]
    twin, score = table.loc["Symmetric twin"], backtest.scores["symmetric"]
    assert twin["Basel zone"] == f"Red ({(losses[-250:] > 0.6 * 2.326).sum()})"
    assert twin[["Kupiec p", "Z2"]].tolist() == [score.coverage.kupiec.pvalue, score.z2]
    traces = {trace.name: trace for trace in charts.backtest_chart(backtest).figure.data}
    assert traces["Breach"].y == pytest.approx(-losses[losses > 1.96].to_numpy() / 100)
    assert traces["Return"].y == pytest.approx(-losses.to_numpy() / 100)
    assert traces["Symmetric twin"].y == pytest.approx(-0.01176)
    every = tables.portfolio_tables(LONG, backtest)[-1].frame
    assert every["Symmetric twin, VaR"][0] == pytest.approx(2e6 * 1.176)
