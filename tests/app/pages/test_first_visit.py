"""The first screen, the held pairs, the sidebar's dates and the way from an upload."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.wording.spans import named_spans
from tests import spoiled
from tests.app.visiting import (
    button,
    explored,
    figures,
    notes,
    paste,
    switch,
    table,
    text,
    upload,
    visit,
)
from tests.planted import values_of
from tests.portfolios import clayton_shocks, portfolio_prices, t_shocks
from tests.samples import csv_bytes, dataset, draw, prices

# Only D and E crash together.
PLANTED = dataset(portfolio_prices(np.hstack((t_shocks(1200, 3), clayton_shocks(1200, 2, 1)))))


def pair(app):
    return [app.selectbox(key=f"widget_{key}").value for key in "xy"]


def dates(app):
    return [str(field.value) for field in app.sidebar.date_input]


def test_the_first_screen_has_the_example_and_no_warning():
    app = visit("explore")
    assert explored(app)["payload"]["names"] == ["S&P 500", "WTI"]
    assert not (notes(app) or app.warning or app.error or app.query_params)
    assert button(app, "Use my data").click().run().title[0].value == "Data"


def test_risk_opens_on_the_examples_figures():
    app, sample = visit("risk"), cs.load_sample()
    effect = cs.portfolio_risk(sample, dict.fromkeys(["S&P 500", "NASDAQ", "WTI"], 1e6 / 3)).effect
    assert figures(app) == {
        "Value at risk, 97.5%": f"{effect.var:,.0f} USD",
        "Expected shortfall, 97.5%": f"{effect.es:,.0f} USD",
        "Asymmetry adds": f"{effect.effect:.1%}",
        "Backtest": "Not run",
    }
    assert "Example: " in text(app.caption) and not (app.warning or app.error)


def test_a_link_from_the_example_keeps_it_and_an_old_link_keeps_its_pair():
    app = visit("tails")
    app.selectbox(key="widget_confidence").set_value(0.99).run()
    other = visit("tails", **app.query_params)
    assert pair(other) == ["S&P 500", "WTI"] and len(table(switch(other, "risk"))) == 3
    old = visit("tails", confidence="0.99")
    old.selectbox(key="widget_confidence").set_value(0.95).run()
    assert pair(old.run()) == pair(visit("tails", **old.query_params)) == ["S&P 500", "VIX"]
    assert table(visit("risk", y="WTI")) == [["S&P 500", 50], ["WTI", 50]]


def test_the_hedge_is_a_second_example():
    app = switch(button(visit("explore"), "A VIX hedge").click().run(), "risk")
    assert "Asymmetry takes off" in figures(app) and "cannot be bought" in text(app.caption)
    button(switch(app, "explore"), "Stocks and oil").click().run()
    assert "Asymmetry adds" in figures(switch(app, "risk"))


def test_holdings_feature_their_own_pair_until_one_is_chosen():
    app = switch(paste(visit("data", PLANTED), "C 100\nD 100\nE 100"), "explore")
    assert pair(app) == ["D", "E"] and "D and E were picked from 3 pairs" in notes(app)
    assert "picked from 3 pairs" in text(switch(app, "tails").caption)
    app.selectbox(key="widget_x").set_value("A").run()
    app.selectbox(key="widget_y").set_value("B").run()
    assert pair(switch(app, "explore")) == ["A", "B"] and "picked" not in notes(app)
    switch(app, "risk").segmented_control(key="widget_risk_view").set_value("pairs").run()
    assert "Of 3 pairs of holdings, 1 crashes together" in text(app.markdown)
    assert pair(button(app, "Explore the held pair").click().run()) == ["D", "E"]


def test_a_pair_that_is_no_portfolio_can_still_be_reported():
    app = visit("risk", values_of(*draw(300)))
    assert app.error and button(app, "Download report")


def test_an_effect_within_chance_is_no_large_figure():
    app = switch(paste(visit("data", PLANTED), "A 1\nB 1\nC 1"), "risk")
    assert figures(app)["Asymmetry's effect"] == "No evidence"


def test_suspects_and_unpriced_lines_stand_beside_the_figures():
    data = dataset(spoiled.rescaled(spoiled.prices(), "A", -3, 2))
    app = switch(paste(visit("data", data), "A 500\nB 400\nMy flat 100"), "risk")
    button(app, "Leave out My flat").click().run()
    assert "2-for-1 split" in text(app.warning) and "10.0% of the portfolio" in text(app.warning)
    assert "1 repair" in text(button(app, "Repair it").click().run().caption)


def test_an_upload_leads_on_to_holdings_and_then_to_risk():
    app = upload(visit("data"), "mine.csv", csv_bytes(spoiled.prices()))
    assert "paste or upload your holdings" in text(app.markdown)
    app.file_uploader[1].set_value(("held.csv", b"Name,Weight\nA,70\nC,30\n", "text/csv")).run()
    assert table(button(app, "See the risk").click().run()) == [["A", 70], ["C", 30]]
    assert button(app, "Download report")


@pytest.mark.parametrize(("names", "links"), [("AB", []), ("ABCDE", ["All 10 pairs"])])
def test_explore_says_how_many_pairs_are_loaded(names, links):
    app = visit("explore", dataset(prices(300, list(names))))
    assert [link.proto.label for link in app.get("page_link")] == links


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
    app = visit("tails", y="VIX")
    assert (dates(app), "start" in app.query_params) == (["2014-01-03", "2018-12-31"], False)
    app.selectbox(key="widget_span").set_value("Last year").run()
    assert dates(app) == ["2017-12-31", "2018-12-31"]
    assert "2018-01-0" in text(app.main.caption)
    app.sidebar.date_input[1].set_value(date(2018, 11, 30)).run()
    assert app.selectbox(key="widget_span").value == "Chosen dates"
    app.selectbox(key="widget_span").set_value("All dates").run()
    assert dates(app) == ["2014-01-03", "2018-12-31"]


def test_the_sidebar_shows_the_holdings_dates_on_their_page():
    late = replace(PLANTED["A"], values=PLANTED["A"].values.loc["2017":])
    app = paste(visit("data", replace(PLANTED, series=(late, *PLANTED.series[1:]))), "D 1\nE 1")
    assert (dates(app)[0], dates(switch(app, "risk"))[0]) == ("2017-01-02", "2015-01-01")


def test_a_basket_downloads_in_one_click(fake_yahoo):
    fake_yahoo.closes = prices(300, ("SPY", "TLT", "GLD"))
    app = visit("data", source="yahoo")
    button(app, "Stocks, bonds and gold").click().run()
    assert "Yahoo Finance: 3 series" in app.subheader[0].value
