"""Explore without a browser: what the page hands to its view, the pins and the examples."""

import json

import pandas as pd
import pytest
from scipy import stats

import copasym_core as cs
from copasym_app.explore.examples import EXAMPLES
from copasym_app.wording.cautions import BY_EYE
from tests.app.visiting import button, explored, method, notes, switch, text, upload, visit
from tests.planted import values_of
from tests.samples import csv_bytes, dataset, draw, prices

FRAME = prices(400, list("ABCDEF"))


def choose(app, second):
    return app.selectbox(key="widget_y").set_value(second).run()


def pins(app):
    return {pin["label"]: pin.get("curve") for pin in explored(app)["extras"]["pins"]}


def test_the_cost_is_not_worked_out_before_the_browser_asks(monkeypatch):
    asked = []
    monkeypatch.setattr("copasym_app.server.portfolio_cache.assessed", lambda *_: asked.append(1))
    assert explored(visit("explore"))["payload"]["tails"]["found"]
    assert not asked


def test_the_swap_turns_the_direction_round():
    app = visit("explore")
    before = explored(app)["payload"]
    after = explored(button(app, "⇄").click().run())["payload"]
    assert after["names"] == before["names"][::-1]
    assert after["coskewness"]["estimate"] == pytest.approx(-before["coskewness"]["estimate"])


def test_four_pairs_can_be_pinned_and_a_link_keeps_them():
    app = visit("explore", dataset(FRAME))
    own = explored(app)["payload"]["curve"]
    for second in "CDEF":
        choose(button(app, "Pin").click().run(), second)
    assert list(pins(app)) == ["A and B", "A and C", "A and D", "A and E"]
    assert pins(app)["A and B"] == own
    assert button(app, "Pin").disabled
    button(choose(app, "C"), "Unpin").click().run()
    other = visit("explore", dataset(FRAME), **app.query_params)
    assert list(pins(other)) == ["A and B", "A and D", "A and E"]


def test_a_pin_keeps_its_lag_and_ends_with_its_data():
    app = visit("explore", dataset(FRAME), lags='{"B":1}')
    own = explored(app)["payload"]["curve"]
    button(app, "Pin").click().run().selectbox(key="widget_lag").set_value(0).run()
    assert pins(app) == {"A and B (lag 1)": own} and explored(app)["payload"]["curve"] != own
    upload(switch(app, "data"), "new.csv", csv_bytes(prices(300)))
    assert pins(switch(app, "explore")) == {}


@pytest.mark.parametrize("pinned", ["[", "3", '[["A","Z",0,"auto"]]', '[["A","B",99,"auto"]]'])
def test_a_link_with_unusable_pins_says_so(pinned):
    app = visit("explore", dataset(FRAME), pins=pinned)
    assert "pins=" in text(app.warning) and pins(app) == {}


@pytest.mark.parametrize(("box", "size"), [("0.05", 5), ("0.001", 1), ("0.5", 45)])
def test_the_choices_of_a_link_to_scatter_apply(box, size):
    app = visit("explore", box=box, scale="normal", mirror="swap")
    expected = {"size": size, "colour": "tails", "scale": "normal", "mirror": "swap"}
    assert explored(app)["choices"] == expected


@pytest.mark.parametrize("page", ["tails", "direction", "screen", "risk"])
def test_a_brushed_period_is_flagged_on_every_page_until_a_named_one_is_chosen(page):
    app = visit("explore", start="2015-01-05", by_eye="True")
    assert explored(app)["extras"]["periodNote"] == BY_EYE
    assert BY_EYE in text(switch(app, page).caption)
    app.selectbox(key="widget_span").set_value("Last year").run()
    assert BY_EYE not in text(app.caption)
    assert explored(switch(app, "explore"))["extras"]["periodNote"] == ""


def test_a_period_that_is_too_short_has_a_message_and_a_cure():
    app = visit("explore", start="2018-12-01")
    assert "too few rows" in text(app.error)
    assert explored(button(app, "Use all dates").click().run())["payload"]["timeline"]


def test_a_constant_series_is_named_and_another_can_be_chosen():
    app = visit("explore", dataset(FRAME.assign(B=7.0)), y="B")
    assert "“B”" in text(app.error)
    assert explored(choose(app, "C"))["payload"]["names"] == ["A", "C"]


def test_a_series_that_cannot_be_filtered_is_offered_unfiltered():
    app = button(visit("explore", dataset(FRAME[:60])), "Use no filter").click().run()
    assert explored(app)["payload"]["about"].startswith("59 days")


def test_trying_several_examples_keeps_the_way_back_to_ones_own_data(fake_yahoo):
    fake_yahoo.closes = fake_yahoo.closes.set_axis(pd.bdate_range("2010", periods=300))
    app = switch(upload(visit("data"), "mine.csv", csv_bytes(FRAME)), "explore")
    for label in ("A VIX hedge", "Kato", "Stocks and oil", "Undo: back to mine.csv"):
        button(app, label).click().run()
    assert explored(app)["payload"]["source"] == "mine.csv"


def test_one_series_asks_for_a_second():
    app = visit("explore", dataset(FRAME[["A"]]))
    assert "two" in text(app.error) and "unexpected" not in text(app.error)


def test_a_caution_comes_with_its_cure():
    late = visit("explore", dataset(FRAME.assign(B=FRAME["B"].shift())))
    (hint,) = (note for note in explored(late)["extras"]["notes"] if note["cure"])
    assert (hint["cure"], hint["event"]) == ("Lag A", {"ask": "lag", "name": "A", "rows": 1})
    unfiltered = explored(visit("explore", filter="none"))["extras"]["notes"][0]
    assert (unfiltered["kind"], unfiltered["event"]["page"]) == ("warning", "margins")
    assert notes(visit("explore", values_of(*draw(600)))) == ""


@pytest.mark.parametrize("ties", [False, True])
def test_the_method_fold_has_both_correlations_and_the_ties(ties):
    x, y = draw(300, ties=ties)
    said = method(visit("explore", values_of(x, y)))
    assert (
        f"τ is {stats.kendalltau(x, y)[0]:.3f}, and Spearman's ρ {stats.spearmanr(x, y)[0]:.3f}"
        in said
    )
    assert ("No values are tied" in said) != ties


def test_screen_has_no_pair_to_choose_but_keeps_its_lags():
    app = visit("screen", dataset(FRAME[["A", "B", "C"]]))
    assert not {"First series", "Second series"} & {one.label for one in app.selectbox}
    app.multiselect(key="widget_lagged").set_value(["C"]).run()
    assert json.loads(app.query_params["lags"]) == {"C": 1}


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_papers_example_loads_its_settings_and_quotes_its_figure(fake_yahoo, name):
    example = EXAMPLES[name]
    days = pd.bdate_range(example.first, example.last)
    fake_yahoo.closes = prices(len(days), example.settings.pair).set_axis(days)
    app = visit("explore", filter="none", frequency="weekly")
    app = next(one for one in app.button if one.key == f"paper_{name}").click().run()
    pair = cs.prepare_pair(fake_yahoo.closes, example.settings)
    assert explored(app)["payload"]["rows"]["ranks"][0] == pytest.approx(
        pair.ranks[0].uniform, abs=0.01
    )
    assert f"Published: {example.published} Here: " in notes(app)
    # With other settings, our figure is no longer the paper's.
    assert "Published" not in notes(button(app, "⇄").click().run())


def test_katos_example_comes_near_the_published_figure(fake_yahoo, reference_data):
    closes = pd.read_csv(
        reference_data / "sp500_nikkei_2008_2013.csv", index_col=0, parse_dates=True
    )
    fake_yahoo.closes = closes.set_axis(["^GSPC", "^N225"], axis=1).dropna()
    app = button(visit("explore"), "Kato").click().run()
    assert "T = 13.52" in notes(app) and "Here: T = 12.49, p = 0.029, on 1,180 days" in notes(app)


@pytest.mark.parametrize(("trouble", "cause"), [("offline", "no network"), (None, "^RUT")])
def test_an_example_that_cannot_be_had_keeps_the_data_and_offers_the_samples(
    fake_yahoo, trouble, cause
):
    fake_yahoo.trouble = trouble
    fake_yahoo.closes = prices(300, ["^GSPC"]).set_axis(pd.bdate_range("2010", periods=300))
    app = button(visit("explore", dataset(FRAME)), "Bücher").click().run()
    assert cause in text(app.warning) and explored(app)["payload"]["names"] == ["A", "B"]
    app.button(key="instead_A VIX hedge").click().run()
    assert explored(app)["payload"]["names"] == ["S&P 500", "VIX"]
