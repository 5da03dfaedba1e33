"""What the paper and the workbook hold, and the dashboard's ways to them."""

import io
import re
import time
from dataclasses import replace
from functools import partialmethod

import numpy as np
import openpyxl
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.reports.caveats import without_cure
from copasym_app.reports.paper import is_numeric, paper
from copasym_app.reports.tables import shortened
from copasym_app.reports.workbook import workbook
from copasym_app.tables import Table
from copasym_app.ui import handover
from copasym_app.wording.portfolio.effect import TWIN
from copasym_core.workflow.portfolio.options import PortfolioOptions
from tests.app.visiting import button, switch, visit
from tests.papers import MARKUP, contents_of, returns, study_of, words_of
from tests.portfolios import clayton_shocks, portfolio_prices, t_shocks
from tests.samples import dataset

HELD = {"A": 500_000, "B": 300_000, "C": 200_000}


def in_order(text, *wanted):
    places = [text.index(words) for words in wanted]
    return places == sorted(places)


@pytest.fixture(scope="module")
def whole():
    """A portfolio with all that can be run on it."""
    data = returns()
    study = study_of(
        data,
        holdings=HELD,
        compare=cs.Holdings.of({"A": 1_000_000}),
        view={"periods": "2019-01-01_2020-01-31_2020-06-01_2022-01-01"},
        cover={"title": MARKUP, "author": f"by {MARKUP}", "comment": f"=1+1 {MARKUP}"},
    )
    return contents_of(study, True, cs.screen(data, study.settings))


@pytest.mark.parametrize(
    ("rotation", "tails", "effect"),
    [(0, "A and B crash together more", "adds"), (180, "A and B rally together more", "takes")],
)
def test_without_holdings_the_pair_leads(rotation, tails, effect):
    front, body, appendix = words_of(contents_of(study_of(returns(rotation))))
    wanted = "Asymmetry between A and B", tails, "Direction", f"Asymmetry {effect}"
    assert in_order(front, *wanted, "The example is 50% A and 50% B", "not backtested")
    assert body == ""
    assert not any(part in appendix for part in ("Backtest at", "Two periods", "Copulas fitted"))
    assert appendix.index(TWIN) < appendix.index("Symmetric twin")


@pytest.mark.parametrize(
    ("rotation", "sign", "answer"), [(0, "+", "Adds to"), (180, "−", "Lowers")]
)
def test_the_first_page_has_the_portfolios_own_figures(rotation, sign, answer):
    data = returns(rotation)
    simple = pd.DataFrame({name: data[name].values for name in HELD})
    losses = -simple @ pd.Series(HELD)
    worst = np.sort(losses)[::-1]
    es, options = worst[:20].mean(), PortfolioOptions("plain")
    contents = contents_of(study_of(data, holdings=HELD, options=options))
    front, effect = words_of(contents)[0], contents.risk.effect
    assert (
        "Portfolio 1,000,000 As of 2022-01-24 Horizon One day Currency Local Model Plain" in front
    )
    var = float(re.search(r"\(VaR\), 97.5% ([\d,]+)", front)[1].replace(",", ""))
    assert worst[20] - 1 <= var <= worst[19] + 1
    assert f"Expected shortfall (ES), 97.5% {es:,.0f} {es / 1e6:.2%} of the portfolio" in front
    span = f"{effect.lower:+.1%} to {effect.upper:+.1%}".replace("-", "−")
    assert f"on ES {sign}{abs(effect.effect):.1%} 95% interval {span}" in front
    assert in_order(front, f"Asymmetry {answer} risk", "Backtest Not run", "Past crises")
    covid = simple["2020-02-20":"2020-03-23"].add(1).prod() - 1
    losses = [worst[0], *(replay.loss for replay in contents.risk.replay)]
    assert any(loss == pytest.approx(-covid @ pd.Series(HELD)) for loss in losses)
    assert f"Past crises {max(losses) / 1e6:.1%} lost" in front


def test_an_effect_that_may_be_chance_is_no_large_figure():
    data = dataset(portfolio_prices(t_shocks(600, 3)))
    front, body, appendix = words_of(contents_of(study_of(data, holdings=HELD)))
    assert "Effect of asymmetry on ES No evidence 95% interval −" in front
    assert ("matters most" in body, "that may be chance" in appendix) == (False, True)


@pytest.mark.parametrize(
    ("limit", "var", "es"),
    [(1e5, "within", "within"), (19e3, "within", "over"), (1e4, "over", "over")],
)
def test_each_figure_stands_against_the_limit(limit, var, es):
    contents = contents_of(
        study_of(returns(), holdings=HELD, options=PortfolioOptions(limit=limit))
    )
    front, effect = words_of(contents)[0], contents.risk.effect
    assert f"{effect.var / limit:.1%} of the limit: {var} Expected shortfall" in front
    assert f"{effect.es / limit:.1%} of the limit: {es} Effect" in front
    assert paper(contents).count(b'class="tile bad"') == [var, es].count("over")


@pytest.mark.parametrize(
    ("scale", "answer", "rule"), [(1, "Passed", "within"), (0.5, "Failed", "over")]
)
def test_the_backtests_verdict_is_on_the_first_page(whole, scale, answer, rule):
    def scaled(table):
        return table.assign(**{name: scale * table[name] for name in table if "observed" in name})

    backtest = whole.backtest
    backtest = replace(
        backtest, forecasts=scaled(backtest.forecasts), recent=scaled(backtest.recent)
    )
    front, body, appendix = words_of(replace(whole, study=replace(whole.study, backtest=backtest)))
    breaches = (backtest.forecasts["loss"] > backtest.forecasts["observed_var"]).sum()
    assert in_order(
        front, f"Backtest {answer}", f"VaR {breaches} times", f"That is {rule} the UCITS"
    )
    assert f"(our forecast) {breaches} 7.5 {answer}" in body
    assert all(words in body for words in ("EWMA", "Historical simulation", "Regulators'"))
    last = backtest.recent[backtest.recent["loss"] > backtest.recent["observed_var975"]]
    assert all(f"{day:%Y-%m-%d}" in appendix for day in last.index)


def test_the_body_is_plain_and_the_evidence_is_in_the_appendix(whole):
    front, body, appendix = words_of(whole)
    assert in_order(body, "Of 3 pairs of holdings, 1 crashes", "picked from 3 pairs", "Comparison")
    assert ("twin" in front, body.lower().index("twin")) == (False, body.index(TWIN) + 14)
    for words in ("as published", "Kupiec", "2020-06-01 to 2022-01-01"):
        assert not re.search(words, body)
    assert all(
        words in appendix for words in ("as published", "Kupiec", "Two periods", "Every pair")
    )
    assert (front.count(MARKUP), b"<script>alert" in paper(whole)) == (3, False)


def test_the_held_pair_is_featured_unless_one_was_chosen():
    frame = pd.DataFrame({one.name: one.values for one in returns()})
    apart = np.random.default_rng(3).standard_normal((2, len(frame))) / 100
    data = dataset(frame.assign(X=apart[0], Y=apart[1])[list("XYCAB")], "returns")
    for pair, view, shown in (
        ((), {}, "A and B"),
        (("X", "Y"), {}, "A and B"),
        (("X", "Y"), {"pair": "chosen"}, "X and Y"),
        (("Y", "C"), {}, "Y and C"),
    ):
        front, body, appendix = words_of(
            contents_of(study_of(data, pair, holdings=HELD, view=view))
        )
        assert f"The pair: {shown}" in appendix
        assert ("picked from" in appendix) == (shown == "A and B")
        assert not re.search(r"\b[XY]\b", front + body)


def test_the_paper_fits_and_resamples_nothing_unless_asked(monkeypatch):
    monkeypatch.setattr(cs.Modelling, "rows", None)
    monkeypatch.setattr(cs.Analysis, "resampled", None)
    contents = contents_of(study_of(returns(n=400), holdings=HELD))
    contents.work_out(lambda stage, share: None)
    assert "Tail evidence" in words_of(contents)[2]


def test_fits_that_are_done_are_shown_with_no_second_figure_for_the_effect():
    contents = contents_of(study_of(returns(), holdings=HELD))
    contents.own_pair[1].rows()
    models = (
        words_of(contents)[2].split("Copulas fitted to A and B")[1].split("Data and settings")[0]
    )
    assert contents.model_risk.effect.clear
    assert all(words in models for words in ("62.5% A and 37.5% B", "97.5% expected", "Clayton"))
    assert not re.search("Effect of asymmetry|Asymmetry adds|twin", models)
    alone = words_of(replace(contents, portfolio="They are yields."))[2]
    assert in_order(alone, "Asymmetry adds", TWIN, "Its symmetric twin")


def test_a_suspect_price_is_told_until_it_is_repaired_or_kept():
    frame = portfolio_prices(clayton_shocks(400, 3))
    frame.loc["2016-07-01":, "A"] /= 2

    def told(**options):
        study = cs.Study(dataset(frame), holdings=HELD, options=PortfolioOptions(**options))
        return words_of(contents_of(replace(study, view={"pair": "chosen"})))

    fault = (("A", "2016-07-01"),)
    front = told()[0]
    assert in_order(
        front, "Expected shortfall (ES)", "2-for-1 split. Without it,", "Backtest Not run"
    )
    front, _, appendix = told(repairs=fault)
    assert ("split" in front, "include 1 repair" in front) == (False, True)
    assert "Earlier prices are divided by 2" in appendix
    front, body, appendix = told(kept=fault)
    assert "split" not in front + body + appendix
    assert "confirmed as real A on 2016-07-01" in appendix


def test_the_first_warnings_stand_on_the_first_page_and_none_is_lost():
    warnings = tuple(f"Warning number {k}. Use another file." for k in range(5))
    front, _, appendix = words_of(contents_of(study_of(replace(returns(), warnings=warnings))))
    assert [f"number {k}." in front for k in range(5)] == [True] * 3 + [False] * 2
    assert all(f"number {k}." in appendix for k in range(5))
    assert "another file" not in front + appendix


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("The rates end early. Fetch the ECB's, or load your own.", "The rates end early."),
        (
            "It is in USD. 2 more differ. If that is wrong, correct it.",
            "It is in USD. 2 more differ.",
        ),
        ("They differ. To include that risk, choose a base currency.", "They differ."),
        (
            "Use of the limit is high. If so, it fails.",
            "Use of the limit is high. If so, it fails.",
        ),
        ("The data of “Acme Inc. Set B” ends early.", "The data of “Acme Inc. Set B” ends early."),
    ],
)
def test_a_warning_loses_its_cure_and_keeps_its_facts(text, kept):
    assert without_cure(text) == kept


def test_numbers_align_right_and_words_and_dates_left(whole):
    assert is_numeric(["1,234", "−5.0%", "–", "< 0.001", "+1.0% to +2.0%", "12 EUR"])
    assert not any(map(is_numeric, (["2020-03-16"], ["Passed", "3"], ["3M Company"], ["–"])))
    html = paper(whole).decode()
    assert re.search(r'<td class="number short">500,000</td>', html)
    assert re.search(r'<td class=" short">Passed</td>', html)


def test_a_long_table_is_cut_and_keeps_its_total():
    table = Table.of("T", ["a"], [[k] for k in range(6)])
    cut = shortened(table, 2, total=True)
    assert (cut.frame["a"].tolist(), cut.note[:26]) == ([0, 1, 5], "The total includes 3 more,")
    assert shortened(table, 2).frame["a"].tolist() == [0, 1]
    assert shortened(table, 5, total=True) is table


def test_empty_columns_are_left_out():
    table = Table.of("T", ["a", "b", "c", "d"], [[1, None, "", 0], [None, None, "", 0]])
    assert list(table.filled().frame) == ["a", "d"]


def test_the_workbook_has_every_table_and_finding(whole, monkeypatch):
    # Its own fits, so that they do not appear in the other tests' papers.
    models = cs.Modelling(whole.analysis.pair, ("gaussian", "t"))
    contents = replace(whole, own_pair=(whole.analysis, models))
    monkeypatch.setattr(
        cs.Analysis, "resampled", partialmethod(cs.Analysis.resampled, n_resamples=9)
    )
    sheets = openpyxl.load_workbook(io.BytesIO(workbook(contents)))
    wanted = {"Effect of asymmetry", "Backtest forecasts", "Past crises, replayed", "Risk figures"}
    wanted |= {"Against the second holdings", "Regulators' thresholds", "Portfolio settings"}
    assert wanted <= set(sheets.sheetnames)
    topics = {topic for topic, _ in sheets["Summary"].values}
    assert {"Portfolio", "Held pairs", "Past crises", "Comparison", "Backtest"} <= topics
    comment = sheets["Summary"]["B4"]
    assert (comment.value, comment.data_type) == (f"=1+1 {MARKUP}", "s")
    _, first, *rest = sheets["Held pairs"].values
    assert first[:3] == ("A", "B", "A and B crash together more than they rally together")
    assert (first[-1] > 0, [row[2] for row in rest]) == (True, ["No evidence"] * 2)


def test_progress_starts_at_once_and_only_rises():
    shares = []
    contents = contents_of(study_of(returns(n=300)))
    contents.work_out(lambda stage, share: shares.append(share), workbook=True)
    assert (shares[0], shares) == (0, sorted(shares))
    # One step for each of the four fits, whenever the tests beside them end.
    assert {0.125, 0.25, 0.375, 0.5, 0.9} <= set(shares)


def test_leaving_midway_ends_the_resampling_too(monkeypatch):
    finished = []

    def long_tests(analysis, slow, progress):
        for _ in range(6000):
            progress(0.5)
            time.sleep(0.01)
        finished.append(True)

    def leave(stage, share):
        if stage.startswith("Resampling"):
            raise KeyboardInterrupt

    monkeypatch.setattr("copasym_app.tables.evidence.tail_evidence", long_tests)
    with pytest.raises(KeyboardInterrupt):
        contents_of(study_of(returns(n=300))).work_out(leave, workbook=True)
    assert not finished


def test_the_dashboard_hands_over_the_cover_and_the_periods_that_were_compared(monkeypatch):
    made = []
    monkeypatch.setattr(handover, "_make", lambda _, contents, name: made.append(contents))
    app = visit("risk", returns(), filter="none")
    app.text_input(key="widget_cover_title").set_value("Q4").run()
    button(app, "Download report").click().run()
    app.checkbox(key="widget_full_report").check().run()
    button(switch(switch(app, "over_time"), "risk"), "Download report").click().run()
    assert [(c.study.cover, c.periods is not None, c.full) for c in made] == [
        ({"title": "Q4"}, False, False),
        ({"title": "Q4"}, True, True),
    ]
    assert made[0].analysis is made[1].analysis
    assert "Q4" not in str(app.query_params)
