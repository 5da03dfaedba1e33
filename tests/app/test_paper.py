"""What the paper and the workbook hold, and Summary's ways to them."""

import io
import re
import time
from dataclasses import replace
from datetime import date
from html import unescape

import openpyxl
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.reports.contents import Contents
from copasym_app.reports.paper import paper
from copasym_app.reports.workbook import workbook
from copasym_app.tables import Table
from copasym_app.ui import handover
from copasym_app.wording.spans import named_spans
from tests.app.visiting import button, switch, visit
from tests.samples import dataset, draw, prices

MARKUP = "<script>alert(1)</script> **x** {{ 7 * 7 }}"


def returns(rotation=0, n=800):
    a, b = draw(n, theta=2, rotation=rotation)
    c, _ = draw(n, seed=5)
    dates = pd.bdate_range("2015-01-01", periods=n)
    return dataset(pd.DataFrame({"A": a, "B": b, "C": c}, dates) / 100, "returns")


def contents_of(study, backtest=False, screen=None):
    analysis = cs.Analysis(cs.prepare_pair(study.data, study.settings))
    risk = cs.portfolio_risk(study.data, study.held, study.settings)
    study = study.with_portfolio(risk, cs.backtest_portfolio(risk) if backtest else None)
    models = cs.Modelling(analysis.pair, ("gaussian", "t", "clayton"))
    return Contents(study, analysis, models, risk, screen)


def study_of(data, **more):
    return cs.Study(data, cs.Settings(filter="none"), **more)


def front_and_rest(contents):
    body = paper(contents).decode().split("<body>")[1]
    parts = body.split("// The chart takes the room")
    words = (re.sub(r"(?s)<script.*?</script>|<[^>]+>", " ", part) for part in parts)
    return [" ".join(unescape(text).split()) for text in words]


@pytest.mark.parametrize(
    ("rotation", "tails", "effect"),
    [(0, "A and B crash together more", "adds"), (180, "A and B rally together more", "takes")],
)
def test_the_first_page_has_the_three_findings_and_a_chart(rotation, tails, effect):
    front, rest = front_and_rest(contents_of(study_of(returns(rotation))))
    wanted = ["Asymmetry between A and B", tails, "direction?", f"Asymmetry {effect}", "Kato's α"]
    places = [front.index(words) for words in (*wanted, "own currency", "not backtested")]
    assert places == sorted(places)
    assert not any(part in rest for part in ("Backtest", "Two periods", "Every pair"))


def test_a_portfolio_leads_its_paper_and_what_was_run_is_included():
    data = returns()
    study = study_of(
        data,
        holdings={"A": 500, "B": 300, "C": -100},
        view={"periods": "2015-01-01_2016-01-31_2016-06-01_2018-01-01"},
        cover={"title": MARKUP, "author": f"by {MARKUP}", "comment": f"=1+1 {MARKUP}"},
    )
    contents = contents_of(study, True, cs.screen(data, study.settings))
    front, rest = front_and_rest(contents)
    assert front.count(MARKUP) == 3
    assert b"<script>alert" not in paper(contents)
    assert front.index("Asymmetry adds") < front.index("crash together more")
    assert "· 3 holdings, 1 short · 800 days" in front
    assert "Holdings: A 500, B 300, C short 100." in front
    assert (contents.backtest_findings()[0] in front, "not backtested" in front) == (True, False)
    assert all(words in rest for words in ("Basel zone", "2016-06-01 to 2018-01-01", "Of 3 pairs"))
    portfolio = openpyxl.load_workbook(io.BytesIO(workbook(contents)))
    assert {"Effect of asymmetry", "Backtest forecasts", "Periods"} <= {
        name.replace("Two periods", "Periods") for name in portfolio.sheetnames
    }
    comment = portfolio["Summary"]["B4"]
    assert (comment.value, comment.data_type) == (f"=1+1 {MARKUP}", "s")


def test_the_first_warnings_stand_on_the_first_page_and_none_is_lost():
    warnings = tuple(f"Warning number {k}." for k in range(5))
    front, rest = front_and_rest(contents_of(study_of(replace(returns(), warnings=warnings))))
    assert [text in front for text in warnings] == [True] * 3 + [False] * 2
    assert all(text in rest for text in warnings)


def test_progress_starts_at_once_and_only_rises():
    shares = []
    contents_of(study_of(returns(n=300))).work_out(lambda stage, share: shares.append(share))
    assert (shares[0], shares) == (0, sorted(shares))
    # One step for each of the four fits, whenever the tests beside them end.
    assert {0.125, 0.25, 0.375, 0.5, 0.9} <= set(shares)


def test_a_pair_that_is_no_portfolio_still_gets_its_paper(command, tmp_path):
    (tmp_path / "yields.csv").write_text(prices(130).to_csv())
    words = "report", tmp_path / "yields.csv", "--input", "levels", "-o", tmp_path / "r.html"
    assert command(*words, "--backtest")[0] == 2
    assert command(*words, "--title", "Rates")[0] == 0
    text = (tmp_path / "r.html").read_text("utf-8")
    assert ("<h1>Rates</h1>" in text, "Not available" in text) == (True, True)


def test_empty_columns_are_left_out():
    table = Table.of("T", ["a", "b", "c", "d"], [[1, None, "", 0], [None, None, "", 0]])
    assert list(table.filled().frame) == ["a", "d"]


def test_summary_hands_over_the_cover_and_the_periods_that_were_compared(monkeypatch):
    made = []
    monkeypatch.setattr(handover, "_make", lambda _, contents, name: made.append(contents))
    app = visit("summary", returns(), filter="none")
    app.text_input(key="widget_cover_title").set_value("Q4").run()
    button(app, "Download report").click().run()
    button(switch(switch(app, "over_time"), "summary"), "Download report").click().run()
    assert [(c.study.cover, c.periods is not None) for c in made] == [
        ({"title": "Q4"}, False),
        ({"title": "Q4"}, True),
    ]
    assert "Q4" not in str(app.query_params)


@pytest.mark.parametrize(("names", "told"), [("AB", False), ("ABCDE", True)])
def test_summary_says_how_many_series_are_loaded(names, told):
    app = visit("summary", dataset(prices(200, list(names))), filter="none")
    words = "5 series are loaded, and this page tests one of their 10 pairs"
    assert any("series are loaded" in item.value for item in app.markdown) == told
    assert any(words in item.value for item in app.markdown) == told


def test_named_periods_are_those_that_the_data_holds():
    spans = named_spans(pd.bdate_range("2008-01-01", "2015-12-31"))
    assert list(spans) == [
        "All dates",
        "Last year",
        "Last 5 years",
        "Financial crisis, 2007–09",
        "Euro debt crisis, 2010–12",
    ]
    assert spans["Last 5 years"] == (date(2010, 12, 31), None)


def test_the_sidebar_shows_real_dates_and_a_period_sets_them():
    def shown():
        return [str(field.value) for field in app.sidebar.date_input]

    app = visit("scatter")
    assert (shown(), "start" in app.query_params) == (["2014-01-03", "2018-12-31"], False)
    app.selectbox(key="widget_span").set_value("Last year").run()
    assert shown() == ["2017-12-31", "2018-12-31"]
    assert any("2018-01-0" in item.value for item in app.main.caption)
    app.sidebar.date_input[1].set_value(date(2018, 11, 30)).run()
    assert app.selectbox(key="widget_span").value == "Chosen dates"
    app.selectbox(key="widget_span").set_value("All dates").run()
    assert shown() == ["2014-01-03", "2018-12-31"]


def test_a_basket_downloads_in_one_click(fake_yahoo):
    fake_yahoo.closes = prices(300, ("SPY", "TLT", "GLD"))
    app = visit("data", source="yahoo")
    button(app, "Stocks, bonds and gold").click().run()
    assert "Yahoo Finance: 3 series" in app.subheader[0].value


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
        contents_of(study_of(returns(n=300))).work_out(leave)
    assert not finished
