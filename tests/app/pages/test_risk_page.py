from dataclasses import replace

import pytest

import copasym_core as cs
from copasym_app.server import portfolio_cache
from copasym_core.workflow.portfolio import risk as portfolio
from copasym_data.holdings import Holdings
from tests.app.visiting import button, switch, upload, visit
from tests.portfolios import crashing
from tests.samples import ODD_NAMES, dataset, prices

DATA = crashing(700, 4)


def paste(app, text):
    app.text_area[0].set_value(text)
    return button(app, "Use these").click().run()


def table(app):
    return app.dataframe[0].value.to_numpy().tolist()


def text(elements):
    return " ".join(element.value for element in elements)


def test_the_sample_opens_on_its_hedge():
    app = visit("risk")
    assert app.subheader[0].value.startswith("Asymmetry takes 24")
    assert table(app) == [["S&P 500", 90], ["VIX", 10]]
    assert "illustrates a hedge" in text(app.caption)
    assert not (app.error or app.warning)


@pytest.mark.parametrize("view", ["sources", "worst", "stress"])
def test_every_view_keeps_names_as_text(view):
    app = visit("risk", dataset(prices(450, ODD_NAMES)), risk_view=view)
    assert not app.error and len(app.table) == 2
    assert "**a**" not in text([*app.markdown, *app.caption]) + str(app.table[1].value.to_numpy())


def test_bad_holdings_keep_the_table_and_can_be_left_out():
    app = paste(visit("risk", DATA), "a 600\nb -300\nZed 100")
    assert "no series named “Zed”" in text(app.error)
    kept = [["A", 600], ["B", -300], ["Zed", 100]]
    assert table(app) == kept
    assert "The table is unchanged" in text(paste(app, "nothing").error) and table(app) == kept
    button(app, "Leave out Zed").click().run()
    assert not app.error and "on 900 of longs and shorts" in text(app.markdown)
    finding = app.subheader[0].value
    app.segmented_control(key="widget_holdings_unit").set_value("share").run()
    assert (app.subheader[0].value, table(app)[0][1]) == (finding, pytest.approx(200 / 3))
    assert table(upload(app, "held.csv", b"Name,Weight\nC,70\nD,30\n")) == [["C", 70], ["D", 30]]


def test_a_short_series_is_named_and_can_be_left_out():
    late = replace(DATA["D"], values=DATA["D"].values[250:], kind_doubt="A close call.")
    app = visit("risk", replace(DATA, series=(*DATA.series[:3], late)))
    button(app, "All series").click().run()
    assert "“D” shortens" in text(app.warning) and "A close call." in text(app.warning)
    button(app, "Leave out D").click().run()
    assert not app.warning and "3 holdings in equal parts" in text(app.caption)


def test_a_backtest_runs_on_request_and_ends_with_its_holdings():
    app = visit("risk", DATA, risk_view="backtest")
    assert len(app.subheader) == 1
    button(app, "Run the backtest").click().run()
    assert app.subheader[1].value.startswith("Over 199 days")
    assert len(switch(switch(app, "data"), "risk").subheader) == 2
    assert len(button(app, "All series").click().run().subheader) == 1


def test_holdings_go_with_data_that_lacks_them():
    app = paste(visit("risk", DATA), "C 1\nD 2")
    app.session_state["dataset"] = crashing(500, 4)
    assert table(app.run()) == [["C", 1], ["D", 2]]
    app.session_state["dataset"] = crashing(500, 2)
    assert table(app.run()) == [["A", 50], ["B", 50]]


def test_an_opened_study_brings_its_portfolio():
    risk = cs.portfolio_risk(DATA, Holdings({"D": 0.7, "A": -0.3}, "share", 5e4), level=0.95)
    study = cs.Study(DATA, view={"risk_view": "backtest"}, cover={"title": "Q3"})
    content = cs.save_study(study.with_portfolio(risk, cs.backtest_portfolio(risk)))
    app = switch(upload(visit("data"), "portfolio.copasym", content), "risk")
    assert table(app) == [["D", 70], ["A", -30]] and app.session_state["cover"] == {"title": "Q3"}
    assert "on 50,000" in text(app.markdown) and "right 95% VaR" in text(app.markdown)


def test_a_change_of_weights_does_not_filter_again(monkeypatch):
    first = portfolio_cache.risk_of(cs.Study(DATA, holdings={"A": 1, "C": 1}))
    monkeypatch.setattr(portfolio, "one_step_forecasts", lambda *given: pytest.fail("It filtered."))
    second = portfolio_cache.risk_of(cs.Study(DATA, holdings={"A": 2, "C": 2}, level=0.975))
    assert second.effect.es == pytest.approx(2 * first.effect.es)
