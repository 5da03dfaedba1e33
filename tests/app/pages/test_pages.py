"""Every view of every page, without a browser."""

import re

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.server import SITE
from tests.app.visiting import button, explored, method, switch, upload, visit
from tests.samples import csv_bytes, dataset, draw, prices

VIEWS = [
    *(("data", {"source": source}) for source in ("upload", "yahoo", "sample")),
    *(("margins", {"margins_view": view}) for view in ("volatility", "residuals", "qq", "acf")),
    *(
        ("tails", {"tails_view": view, "slow": "True"})
        for view in ("counts", "inside", "published", "weighted", "group", "serial")
    ),
    ("direction", {"map": "published", "slow": "True"}),
    *(("models", {"models_view": view}) for view in ("risk", "ranking", "fit", "bayes")),
    *(("screen", {"screen_view": view}) for view in ("tail", "coskewness", "table", "spread")),
    ("over_time", {"time_view": "periods"}),
    ("over_time", {"time_view": "rolling"}),
    ("lab", {"lab": "threshold_0_500_1_0.7_0.5_0.3"}),
]
UNDATED = dataset(pd.DataFrame(np.transpose(draw(300, ties=True)), columns=["A", "B"]), "values")
TINY = dataset(
    pd.DataFrame(np.transpose(draw(22, "gaussian", rho=-0.95)), columns=["A", "B"]), "values"
)


@pytest.mark.parametrize("data", [None, UNDATED], ids=["sample", "undated"])
@pytest.mark.parametrize(("page", "link"), VIEWS)
def test_each_view_opens_with_a_finding(page, link, data):
    app = visit(page, data, **link)
    assert [item.value for item in (*app.error, *app.exception)] == []
    assert app.title[0].value.lower().partition(":")[0] == page.replace("_", " ")
    assert app.subheader[0].value.endswith(".")


@pytest.mark.parametrize(("page", "link"), [("explore", {}), ("risk", {}), *VIEWS])
def test_a_tiny_sample_gets_a_result_or_a_reason(page, link):
    app = visit(page, TINY, flip="no", **link)
    assert not app.exception
    assert not any("unexpected" in item.value for item in app.error)


def test_a_choice_on_one_page_applies_on_the_others_and_stands_in_the_link():
    app = visit("margins")
    app.selectbox(key="widget_preset").set_value("Kato").run()
    app.selectbox(key="widget_y").set_value("NASDAQ").run()
    switch(app, "direction")
    pair = cs.prepare_pair(cs.load_sample(), cs.Settings(("S&P 500", "NASDAQ"), filter="garch"))
    assert (
        app.metric[2].value.replace("−", "-")
        == f"{cs.coskewness_test(pair.x, pair.y).estimate:.3f}"
    )
    assert visit("direction", **app.query_params).metric[2].value == app.metric[2].value


def test_a_link_that_does_not_fit_says_so():
    app = visit("explore", x="DAX", ar="99", lags="[")
    assert all(text in app.warning[0].value for text in ("x=DAX", "ar=99", "lags="))


def test_a_failed_load_keeps_the_data_and_another_visitor_never_has_it():
    app = upload(visit("data"), "mine.csv", csv_bytes(prices()))
    upload(app, "bad.csv", b"no table here")
    assert "bad.csv: No table" in app.error[0].value
    assert app.subheader[0].value.startswith("mine.csv: 2 series")
    other = visit("data", **app.query_params)
    assert other.subheader[0].value == "This link was made with uploaded data."
    assert upload(other, "mine.csv", csv_bytes(prices())).subheader[0].value.startswith("mine.csv")


def test_an_ambiguous_file_gets_a_question():
    app = upload(visit("data"), "a.csv", b"Date,A\n01/02/2024,1\n01/03/2024,2")
    assert "Which date is 01/02/2024?" in app.info[0].value
    assert (
        "from 2024-02-01 to 2024-03-01" in button(app, "Day first").click().run().subheader[0].value
    )


def test_the_lag_hint_has_a_button():
    frame = prices()
    app = visit("tails", dataset(frame.assign(B=frame["B"].shift())))
    button(app, "Lag A").click().run()
    assert "A lagged by 1" in app.main.caption[0].value


def test_a_download_and_its_link(fake_yahoo):
    app = visit("data", source="yahoo")
    assert (
        button(app, "Download")
        .click()
        .run()
        .subheader[0]
        .value.startswith("Yahoo Finance: 2 series")
    )
    other = visit("explore", **app.query_params)
    assert other.subheader[0].value == "This link was made with Yahoo prices of ^GSPC, ^N225."
    view = explored(button(other, "Download them").click().run())
    assert view["payload"]["names"] == ["^GSPC", "^N225"]


def test_downloads_can_be_switched_off(monkeypatch):
    monkeypatch.setenv("COPASYM_DOWNLOADS", "off")
    assert "switched off" in visit("data", source="yahoo").info[0].value


def test_the_lab_sample_becomes_the_data_and_its_link_works():
    app = visit("lab")
    button(app, "Use this sample").click().run()
    finding = "Series A and Series B crash together more than they rally together."
    assert switch(app, "tails").subheader[0].value == finding
    assert visit("tails", **app.query_params).subheader[0].value == finding


def test_a_bayesian_run_adds_dic_to_the_ranking():
    app = visit("models", UNDATED, models_view="bayes", bayes="gaussian")
    assert "Effective size" in button(app, "Run the chains").click().run().table[0].value
    ranking = visit("models", UNDATED, models_view="ranking").table[0].value.set_index("Model")
    assert list(ranking.index[ranking["DIC"] != "–"]) == ["Gaussian"]


def test_a_larger_screen_waits_to_be_asked():
    app = visit("screen", dataset(prices(200, list("ABCDEF"))), filter="none")
    assert app.subheader[0].value == "6 series make 15 pairs to test."
    assert button(app, "Screen 15 pairs").click().run().subheader[0].value.startswith("Of 15 pairs")


def test_a_study_restores_its_settings():
    content = (SITE / "tests" / "fixtures" / "version-1.copasym").read_bytes()
    app = switch(upload(visit("data"), "old.copasym", content), "explore")
    study, view = cs.load_study(content), explored(app)
    line = f"Coskewness {study.numbers['coskewness']:.3f} (90%".replace("-", "−")
    assert view["payload"]["coskewness"]["line"].startswith(line)
    assert view["choices"]["size"] == 20
    assert (app.query_params["weight2"], app.query_params["box"]) == ("-0.5", "0.2")


def test_the_screen_goes_to_the_deployments_scheduler(closed_scheduler, monkeypatch):
    monkeypatch.setenv("COPASYM_SCHEDULER", closed_scheduler)
    assert "No Dask scheduler answered" in visit("screen").error[0].value


@pytest.mark.parametrize("page", ["explore", "tails", "direction", "over_time", "screen", "risk"])
def test_the_filter_is_named_in_the_one_method_fold_and_not_in_the_first_line(page):
    app = visit(page, dataset(prices()))
    assert "GARCH" not in app.main.caption[0].value
    assert re.search(r"\*\*Filter\.\*\*[^*]*GJR-GARCH", method(app))


def test_katos_test_stands_in_the_open_and_models_opens_on_the_fits():
    app = visit("tails")
    folded = [table for fold in app.get("expander") + app.get("status") for table in fold.table]
    (kato,) = (table for table in app.table if "Kato's χ²" in str(table.value))
    assert not any(table is kato for table in folded)
    models = visit("models", UNDATED)
    assert "AIC" in str(models.table[0].value.columns) and not models.metric
