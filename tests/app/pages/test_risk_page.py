from dataclasses import replace

import pytest

import copasym_core as cs
from copasym_app.server import SITE, portfolio_cache
from copasym_app.ui import handover
from copasym_core.workflow.portfolio import prepared
from copasym_data.holdings import Holdings
from tests import spoiled
from tests.app.visiting import button, figures, paste, switch, table, text, upload, visit
from tests.portfolios import crashing
from tests.samples import ODD_NAMES, csv_bytes, dataset, prices

DATA = crashing(700, 4)


def amount(figure):
    return float(figure.split()[0].replace(",", ""))


def test_an_old_link_to_the_sample_keeps_its_hedge():
    app = visit("risk", book_level="0.975", risk_model="plain")
    assert app.subheader[0].value.startswith("Asymmetry takes 24")
    assert figures(app)["Asymmetry takes off"].startswith("24")
    assert table(app) == [["S&P 500", 90], ["VIX", 10]]
    assert "illustrates a hedge" in text(app.caption)
    assert not (app.error or app.warning)


@pytest.mark.parametrize("view", ["sources", "worst", "stress", "models"])
def test_every_view_keeps_names_as_text(view):
    app = visit("risk", dataset(prices(450, ODD_NAMES)), risk_view=view)
    assert not app.error and app.table
    cells = [str(one.value.to_numpy()) for one in app.table]
    assert "**a**" not in text([*app.markdown, *app.caption]) + " ".join(cells)


def test_bad_holdings_keep_the_table_and_can_be_left_out():
    app = paste(visit("risk", DATA), "a 600\nb -300\nZed 100")
    assert "no series named “Zed”" in text(app.error)
    kept = [["A", 600], ["B", -300], ["Zed", 100]]
    assert table(app) == kept
    assert "The table is unchanged" in text(paste(app, "nothing").error) and table(app) == kept
    button(app, "Leave out Zed").click().run()
    assert not app.error and "1,000 of longs and shorts" in text(app.caption)
    assert "10.0% of the portfolio is not priced (Zed)" in text(app.warning)
    assert "Zed" in app.table[-1].value["Line"].tolist()
    finding = app.subheader[0].value
    app.segmented_control(key="widget_holdings_unit").set_value("share").run()
    assert (app.subheader[0].value, table(app)[0][1]) == (finding, pytest.approx(60))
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
    assert app.subheader[1].value.startswith("The forecast passed its backtest")
    assert figures(app)["Backtest"] == "Passed" and "In 199 days" in text(app.markdown)
    app.segmented_control(key="widget_book_level").set_value(0.99).run()
    assert "beyond the 99% VaR" in text(app.markdown)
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
    assert "50,000 ·" in text(app.caption) and "beyond the 95% VaR" in text(app.markdown)


def test_a_preset_sets_the_figures_and_the_link():
    app = visit("risk", DATA)
    app.segmented_control(key="widget_risk_preset").set_value("ucits").run()
    assert (app.query_params["horizon"], app.query_params["book_level"]) == ("20", "0.99")
    risk = cs.portfolio_risk(DATA, {"A": 5e5, "B": 5e5}, level=0.99, horizon=20)
    shown = figures(visit("risk", DATA, **app.query_params))
    assert amount(shown["Value at risk, 99%"]) == pytest.approx(risk.effect.var, rel=1e-3)
    assert amount(shown["Expected shortfall, 99%"]) == pytest.approx(risk.effect.es, rel=1e-3)
    app.number_input(key="widget_horizon").set_value(1).run()
    assert app.segmented_control(key="widget_risk_preset").value is None


def test_only_a_figure_over_its_limit_is_red_and_a_bad_limit_changes_nothing():
    app = visit("risk", DATA)
    var, es = map(amount, list(figures(app).values())[:2])
    app.text_input(key="widget_limit").set_value(f"{(var + es) / 2:,.0f}").run()
    assert [":red" in value for value in list(figures(app).values())[:2]] == [False, True]
    app.text_input(key="widget_limit").set_value("20%").run()
    assert f"Uses {var / 200_000:.1%} of the limit" in text(app.caption)
    app.text_input(key="widget_limit").set_value("2,5").run()
    assert "The limit is unchanged" in text(app.error) and app.query_params["limit"] == "20%"


def test_bad_values_in_a_link_are_reset_with_their_cure():
    app = visit("risk", DATA, horizon="0", currency="EURO", limit="-1", leader="Z")
    said = text(app.warning)
    assert all(x in said for x in ("horizon=0", "from 1 to 60", "currency=EURO", "above zero"))
    assert not app.error and app.selectbox(key="widget_leader").value == "auto"


@pytest.mark.parametrize(
    ("link", "cure"),
    [
        ({"horizon": "60", "end": "2016-03-01"}, "Use a horizon of 30"),
        ({"horizon": "60", "end": "2016-03-01"}, "Use all dates"),
        ({"book_level": "0.999"}, "Use the 99% level"),
        ({"frequency": "monthly", "book_level": "0.99"}, "Use returns as loaded"),
    ],
)
def test_too_few_rows_get_a_button_that_cures_it(link, cure):
    app = button(visit("risk", DATA, **link), "All series").click().run()
    assert app.error and not app.get("progress")
    button(app, cure).click().run()
    assert not app.error and len(table(app)) == 4 and len(figures(app)) == 4


def test_a_negative_close_of_a_holding_can_be_left_out():
    frame = DATA.to_frame()
    frame.iloc[300, 0] = -5
    app = visit("risk", cs.Dataset.from_frame(frame, "prices"))
    assert app.error and not button(app, "Leave that day out").click().run().error


def test_a_market_that_leads_gets_a_button_that_allows_for_it():
    frame = DATA.to_frame()
    late = dataset(frame.assign(B=frame["B"].shift()).dropna())
    app = visit("risk", late, leader="none")
    assert "B follows the previous move of A" in text(app.markdown)
    button(app, "Allow for it").click().run()
    assert "follows" not in text(app.markdown) and "A leads other holdings" in text(app.caption)


def test_a_past_period_points_to_the_replay():
    app = visit("risk", DATA, end="2016-12-30")
    assert "as it stood on 2016-12-30, and no stress test" in text(app.markdown)
    button(app, "Replay the crises").click().run()
    assert "end" not in app.query_params and "no stress test" not in text(app.markdown)


def compare(app, lines):
    app.text_area(key="compare_text").set_value(lines)
    return next(item for item in app.button if item.label == "Compare").click().run()


def test_second_holdings_stand_beside_the_first_and_bad_ones_change_nothing():
    app = compare(visit("risk", DATA, risk_view="compare"), "C 90%\nZed 10%")
    risk = cs.portfolio_risk(DATA, {"A": 5e5, "B": 5e5}, compare={"C": 9e5})
    expected = [risk.effect.es, risk.comparison.other.shortfall]
    shown = [amount(cell) for cell in app.table[0].value["ES"][:2]]
    assert shown == pytest.approx(expected, rel=1e-3)
    assert "10.0% of the second holdings is not priced (Zed)" in text(app.markdown)
    assert "Nothing has changed" in text(compare(app, "Y 1\nZ 2").error) and app.table
    assert not button(app, "Remove the second").click().run().table


def test_choices_about_series_do_not_reach_other_data():
    def load(app, frame):
        return switch(upload(switch(app, "data"), "p.csv", csv_bytes(frame)), "risk")

    split = spoiled.rescaled(spoiled.prices(), "A", -3, 2)
    app = compare(load(visit("data", risk_view="compare"), split), "C 100%")
    app.selectbox(key="widget_leader").set_value("B").run()
    button(app, "Repair it").click().run()
    app.selectbox(key="widget_base_currency").set_value("EUR").run()
    next(box for box in app.selectbox if box.label.endswith("all quoted in")).set_value("USD").run()
    assert "compare with cannot be used" in text(app.error)
    next(box for box in app.selectbox if box.label == "It is quoted in").set_value("USD").run()
    assert not app.error and "1 repair" in text(app.caption)
    load(app, 3 * split[["A", "B"]])
    assert "none is stated for “A”, “B”" in text(app.error)
    button(app, "Use local currencies").click().run()
    assert not (app.error or app.table) and "leader" not in app.query_params
    assert "1 repair" not in text(app.caption) and "2-for-1 split" in text(app.warning)


def test_the_choices_go_into_a_study_and_come_out_of_it(monkeypatch):
    link = {
        "horizon": "2",
        "risk_model": "plain",
        "limit": "7%",
        "currency": "USD",
        "leader": "WTI",
    }
    makers = []
    monkeypatch.setattr(handover.tabs, "on_demand", lambda make: makers.append(make) or make)
    before = visit("risk", y="WTI", example="oil", **link)
    app = switch(upload(visit("data"), "s.copasym", makers[-1]()), "risk")
    assert {key: app.query_params[key] for key in link} == link
    assert figures(app) == figures(before) and len(table(app)) == 3


def test_an_old_study_is_offered_the_adaptive_model_and_a_new_backtest():
    content = (SITE / "tests" / "fixtures" / "version-2.copasym").read_bytes()
    app = switch(upload(visit("data"), "old.copasym", content), "risk")
    app.segmented_control(key="widget_risk_view").set_value("backtest").run()
    assert figures(app)["Backtest"] == "Out of date" and "earlier release" in text(app.warning)
    button(app, "Run it again").click().run()
    assert figures(app)["Backtest"] != "Out of date" and app.query_params["risk_model"] == "plain"
    button(app, "Use the adaptive model").click().run()
    assert figures(app)["Backtest"] == "Not run" and "risk_model" not in app.query_params


def test_a_change_of_weights_does_not_filter_again(monkeypatch):
    data = dataset(spoiled.rescaled(spoiled.prices(), "A", -3, 2))
    first = portfolio_cache.risk_of(cs.Study(data, holdings={"A": 1, "C": 1}))
    assert first.price_check.material
    monkeypatch.setattr(prepared, "filter_margin", lambda *_, **__: pytest.fail("It filtered."))
    second = portfolio_cache.risk_of(cs.Study(data, holdings={"A": 2, "C": 2}))
    assert second.effect.es == pytest.approx(2 * first.effect.es)
    assert second.price_check.material
