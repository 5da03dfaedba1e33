"""A portfolio's sentences, tables and charts, on portfolios whose answer is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.charts import portfolio as charts
from copasym_app.charts import style
from copasym_app.tables import portfolio as tables
from copasym_app.wording.portfolio import cautions as doubts
from copasym_app.wording.portfolio import risk as words
from copasym_app.wording.portfolio.replay import comparison_finding, replay_finding
from copasym_core.risk.effect import AsymmetryEffect
from copasym_core.risk.scenarios import MODELS
from copasym_core.workflow.portfolio.api import portfolio_risk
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
    vars(risk)["effect"] = AsymmetryEffect(
        effect, lower, upper, 0, 0.3, es, 0.02, 0.015, 0, 0.975, 0.9
    )
    return risk


def test_the_verdict_follows_the_true_effect():
    adds, lowers = words.effect_verdict(LONG), words.effect_verdict(SHORT)
    assert (adds.answer, lowers.answer) == ("Adds to risk", "Lowers risk")
    assert adds.found and lowers.found and adds.pvalue == LONG.effect.pvalue < 0.001
    assert words.worth(SHORT.holdings) == "1,000,000 of longs and shorts"
    none = words.effect_verdict(
        portfolio_risk(portfolio_prices(t_shocks(1000, 2)), {"A": 1, "B": 1})
    )
    assert (none.answer, none.found) == ("No evidence", False)
    assert words.shortfall_meaning(LONG).startswith("Only the worst 2.5% of days lose more")
    failed = words.no_verdict(cs.CopasymError("Why."))
    assert (failed.size, failed.pvalue, failed.found) == ("Why.", None, False)


@pytest.mark.parametrize(
    ("figures", "finding", "size"),
    [
        (
            (0.1, 0.0004, 0.2),
            "Asymmetry adds 10.0% to the",
            "That is 4,000 more than the 40,000 it would be if crashes and rallies were alike. The "
            "true figure is probably between 0.04% and 20.0% (90% interval).",
        ),
        (
            (-0.1, -0.15, -0.05),
            "Asymmetry takes 10.0% off the",
            "That is 4,000 less than the 40,000 it would be if crashes and rallies were alike. The "
            "true figure is probably between 5.0% and 15.0% (90% interval).",
        ),
        (
            (0.01, 0, 0.02),
            "There is no evidence",
            "The estimate is +1.0%, or 400 more, which may be chance. The true figure could be "
            "from 0.00% to +2.0% (90% interval).",
        ),
        ((-0.01, -0.02, 0), "There is no evidence", "The estimate is −1.0%, or 400 less,"),
    ],
)
def test_the_verdict_in_percent_and_in_money(figures, finding, size):
    verdict = words.effect_verdict(with_effect(*figures))
    assert verdict.finding.startswith(finding) and verdict.size.startswith(size)


def test_only_a_filter_makes_the_figures_a_forecast():
    plain = portfolio_risk(DATA, LONG.holdings, cs.Settings(filter="none"))
    assert "For a typical day of the sample, with no filter" in words.forecast_finding(plain)
    assert "For the day after 2018-10-31" in words.forecast_finding(LONG)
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
    assert words.describe_portfolio(LONG) == ("3 holdings · 998 days, 2015-01-05 to 2018-10-31")
    assert words.describe_model(LONG) == (
        "The adaptive risk model, with each series filtered by: AR(1), GJR-GARCH, Student t shocks."
    )
    small = [words.money(1.23456, Holdings({"A": size})) for size in (99, 100, 50_000)]
    assert small == ["1.2346", "1.23", "1"]
    assert words.zeros_note(Holdings({"A": 0, "B": 1})) == ["Left out for an amount of zero: “A”."]
    assert (words.zeros_note(LONG.holdings), words.label(0)) == ([], "row 1")


def test_the_sources_in_words():
    for risk, sign in ((LONG, "adds"), (SHORT, "takes off")):
        leader = risk.shares["effect"].abs().idxmax()
        share = risk.shares["es"]["A"] / risk.effect.es
        sentence = words.shares_finding(risk)
        assert sentence.startswith(f"A contributes most to expected shortfall ({share:.0%} of it).")
        gaps = (risk.shares["es"] - risk.shares["es_symmetric"]) * risk.holdings.in_money(1)
        assert sentence.endswith(
            f"Asymmetry {sign} most through {leader}: {abs(gaps[leader]):,.0f}, where the total "
            f"for all holdings is {abs(gaps.sum()):,.0f}."
        )
    assert "within chance" in words.shares_finding(with_effect(0.01, -0.01, 0.03))


def test_the_stress_states_a_gap_only_beyond_its_error():
    def sentence(*rows):
        return words.stress_finding(SHORT, "B", pd.DataFrame(rows, ["worst", "best"]))

    assert sentence((500, 300, 100), (-500, -300, 100)) == (
        "With B in its worst 5% of days, the portfolio loses 500 on average: worse than in the "
        "twin, where it loses 300. With B in its best 5% of days, the portfolio gains 500 on "
        "average: better than in the twin, where it gains 300."
    )
    assert sentence((500, 305, 100), (-500, -305, 100)).count("within chance") == 2


def cautions(prices=PRICES, held=LONG.holdings, level=0.975, **settings):
    data = prices if isinstance(prices, cs.Dataset) else dataset(prices)
    return doubts.portfolio_cautions(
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
    stale = PRICES.assign(C=PRICES["C"].where(np.arange(1000) % 5 != 4).ffill())
    for found, expected in (
        (cautions(changed(slice(500))), "“C” shortens the common history from 1,000 rows to 500."),
        (cautions(changed(slice(-11, None))), "the data of “C” ends early"),
        (cautions(stale), "filter does not describe “C”"),
        (cautions(lags={"B": 1}), "lag is not applied"),
        (cautions(level=0.99), "Only 9 rows lie beyond the 99% level"),
        (cautions(filter="none"), "not independent"),
        (cautions(held=Holdings({"A": 0.5, "B": 0.3}, "share")), "80%, so the difference is held"),
        (cautions(held=Holdings({"A": 0.9, "B": 0.3}, "share")), "120%, so the difference is borr"),
    ):
        assert expected in " ".join(found)


def test_a_leader_is_named_where_it_is_used_and_offered_where_it_is_not():
    late = t_shocks(1000, 3)
    late[1:, 2] += 0.5 * late[:-1, 0]
    led = portfolio_risk(portfolio_prices(late), LONG.holdings)
    assert words.forecast_basis(led)[-1].startswith("A leads other holdings by a day")
    assert doubts.closing_times_caution(led) == words.leader_sentence(LONG) == ""
    for option, cure in (
        ({"risk_model": "plain"}, "adaptive risk"),
        ({"leader": "none"}, "to auto"),
    ):
        caution = doubts.closing_times_caution(led.with_options(**option))
        assert caution.startswith("C follows the previous move of A") and cure in caution
    assert words.leader_sentence(led.with_options(leader="B")).startswith("As chosen")


def test_the_headline_and_the_limit_in_words():
    risk = with_effect(0.1, 0.05, 0.2)
    assert words.forecast_finding(risk) == (
        "For the day after 2018-10-31, 97.5% value at risk is 30,000 (1.50%), and expected "
        "shortfall is 44,000 (2.20%)."
    )
    assert words.limit_finding(risk) == "" and "local currency" in words.forecast_basis(risk)[0]
    for limit, ending in (
        (
            50_000,
            "50,000 (2.5% of the portfolio), value at risk uses 60.0% and expected shortfall "
            "88.0%. Both are within it.",
        ),
        (40_000, "75.0% and expected shortfall 110.0%. Only expected shortfall is over it."),
        (20_000, "150.0% and expected shortfall 220.0%. Both are over the limit."),
    ):
        vars(risk)["options"] = cs.PortfolioOptions(limit=limit)
        assert words.limit_finding(risk).endswith(ending)
    table = tables.effect_table(risk).exact().set_index("Figure")
    assert table.to_numpy()[[0, 1, 2, 4, 5]].astype(float) == pytest.approx(
        np.array([[0.1, 4000], [0.05, 2000], [0.2, 8000], [1.5, 30_000], [2.2, 44_000]])
    )
    assert table["Value"]["p-value"] == 0.3
    weeks = portfolio_risk(
        DATA, LONG.holdings, cs.Settings(frequency="weekly"), horizon=2, level=0.95
    )
    assert words.forecast_finding(weeks).startswith("For the 2 weeks after")
    assert "of 2-week stretches" in words.shortfall_meaning(weeks)


def test_the_replay_in_words_table_and_chart():
    risk, (start, end) = with_effect(0.1, 0.05, 0.2), PRICES.index[[3, 9]]
    vars(risk)["replay"] = [
        cs.Replay("Autumn 2008", start, end, -0.01),
        cs.Replay("Worst single period", start, end, 0.055),
    ]
    assert replay_finding(risk) == (
        "The worst replay is their worst day: from 2015-01-06 to 2015-01-14, today's holdings "
        "would have lost 110,000 (5.5%). That is 2.5 times the expected shortfall for one day."
    )
    row = tables.replay_table(risk).exact().iloc[1].tolist()
    assert row[:3] == ["Worst day", start, end] and row[3:] == pytest.approx([110_000, 0.055, 2.5])
    figure = charts.replay_chart(risk).figure
    (bars,) = figure.data
    assert (bars.x, bars.text) == ((-0.01, 0.055), ("1.0% gain", "5.5%"))
    assert bars.marker.color == (style.RALLY, style.CRASH)
    assert figure.layout.shapes[0].x0 == pytest.approx(0.022)
    del risk.replay[1]
    assert "would have lost nothing" in replay_finding(risk)


@pytest.mark.parametrize(("scale", "change"), [(2, "higher"), (0.5, "lower")])
def test_the_comparison_in_words_and_in_its_table(scale, change):
    held = {"A": 6e5, "B": 4e5}
    second = {name: scale * amount for name, amount in held.items()}
    risk = portfolio_risk(DATA, held, cs.Settings(filter="none"), compare=second)
    effect, active = risk.effect, risk.comparison.difference.effect
    assert comparison_finding(risk) == (
        f"With the second holdings, expected shortfall is {abs(scale - 1) * effect.es:,.0f} "
        f"{change}: {scale * effect.es:,.0f} against {effect.es:,.0f}. The expected shortfall of "
        f"the difference, by which the portfolio can fall behind them, is {active.es:,.0f}."
    )
    # The difference is short where the second holdings are larger, and then asymmetry helps it.
    assert (active.upper < 0) if scale > 1 else (active.lower > 0)
    table = tables.comparison_table(risk).exact()
    assert table.iloc[1, 1:4].tolist() == pytest.approx(
        [scale * effect.var, scale * effect.es, effect.effect]
    )
    assert table.iloc[0, 4] == f"{effect.lower:+.1%} to {effect.upper:+.1%}"
    assert (comparison_finding(LONG), tables.comparison_table(LONG)) == ("", None)


def test_many_notes_are_cut_short():
    data = crashing(450, 6)
    data = replace(data, series=tuple(replace(s, kind_doubt=s.name) for s in data.series))
    assert cautions(data, Holdings.equal(data.names)) == [*"ABCD", "2 more notes are like these."]
    assert cautions(data, Holdings.equal(data.names[:5])) == [*"ABCDE"]


def test_a_saved_effect_that_differs_is_reported():
    study = replace(cs.Study(DATA).with_portfolio(LONG), version="0.9")
    assert doubts.saved_effect_caution(study, LONG) == doubts.saved_effect_caution(None, LONG) == []
    (caution,) = doubts.saved_effect_caution(study, with_effect(0.5, 0.4, 0.6))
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
