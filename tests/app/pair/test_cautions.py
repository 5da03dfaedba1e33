"""Each warning appears where it is due, and nowhere else."""

import json
import shlex
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.wording.cautions import (
    cautions,
    filter_verdict,
    filters_finding,
    lag_hint,
)
from tests.app.visiting import button, notes, visit
from tests.planted import analysis_of, remembering, stormy, symmetric, values_of
from tests.samples import dataset, draw, prices

X, Y = symmetric()
CLUSTERED = stormy(*draw(1000, "gaussian", rho=0.5))


def warned(x, y, **settings):
    return cautions(values_of(x, y), analysis_of(x, y, **settings))


def test_a_sound_pair_and_the_sample_get_no_warning():
    assert warned(X, Y) == warned(X, -Y) == []
    sample = cs.load_sample()
    analysis = cs.Analysis(cs.prepare_pair(sample))
    assert cautions(sample, analysis) == []
    oil = cs.Analysis(cs.prepare_pair(sample, cs.Settings(("S&P 500", "WTI"))))
    # WTI fell by a third in 1991, years before this pair begins.
    assert cautions(sample, oil) == []
    note = "VIX keeps a trace of memory, too little to harm the verdicts."
    assert list(map(filter_verdict, analysis.pair.margins)) == [(True, ""), (True, note)]
    assert (
        filters_finding(analysis.pair)
        == "The filter did its job for S&P 500 and VIX: both are fit to be tested."
    )


@pytest.mark.parametrize(
    ("x", "y", "settings", "words"),
    [
        (X, -Y, {"flip": "no"}, "move in opposite directions"),
        (X, Y, {"flip": "yes"}, "B is reversed although the two move together"),
        (X, np.r_[Y[:600], -Y[600:]], {}, "The correlation changed sign"),
        (X, np.r_[-Y[:600], Y[600:]], {}, "The correlation changed sign"),
        (X[:200], Y[:200], {}, "With only 200 rows"),
        (np.round(X), Y, {}, "supporting tests are not valid"),
        (*remembering([0.6]), {}, "A is unfiltered and has memory"),
        (*CLUSTERED, {}, "B is unfiltered and has volatility clustering"),
        (*remembering([0, 0, 0.5]), {"kind": "returns"}, "The filter left memory in A"),
        (
            *stormy(*draw(2500, "gaussian", 10, rho=0.6), skewed=True),
            {"kind": "returns"},
            "The direction may not be real",
        ),
    ],
)
def test_a_warning(x, y, settings, words):
    assert words in " ".join(warned(x, y, **settings))


@pytest.mark.parametrize(
    ("x", "y", "kind", "finding"),
    [
        (X, Y, "values", "Neither series needs a filter."),
        (X, CLUSTERED[1], "values", "Without a filter, the rows of B are not independent."),
        (X, remembering([0, 0, 0.5], 1000)[1], "returns", "job for A, but not fully for B."),
        (*remembering([0, 0, 0.5], 1000), "returns", "did not fully do its job for A or B."),
        (X, np.round(2 * Y), "returns", "cannot be trusted for B: too many moves are zero."),
    ],
)
def test_the_filters_finding(x, y, kind, finding):
    assert filters_finding(analysis_of(x, y, kind=kind).pair).endswith(finding)


@pytest.mark.parametrize(("step", "unit"), [("B", "day"), ("W-FRI", "week"), ("ME", "month")])
def test_a_lag_is_named_in_the_datas_own_unit(step, unit):
    dates = pd.date_range("1930-01-01", periods=len(X), freq=step)
    text = lag_hint(analysis_of(X, np.roll(Y, 1), dates).pair)
    assert text.startswith(f"With A lagged by one {unit},")
    assert ("closes before" in text) == (unit == "day")
    assert lag_hint(analysis_of(X, Y, dates, lags={"B": 1}).pair).startswith("With no lag,")


@pytest.mark.parametrize("page", ["tails", "direction", "explore", "margins", "over_time"])
def test_a_doubt_about_the_kind_stands_in_the_open(page):
    data, doubt = values_of(X, Y), "B may be prices"
    data = replace(data, series=(data["A"], replace(data["B"], kind_doubt=doubt)))
    assert cautions(data, cs.Analysis(cs.prepare_pair(data))) == [doubt]
    app = visit(page, data)
    assert doubt in ([notes(app)] if page == "explore" else [item.value for item in app.warning])


@pytest.mark.parametrize("page", ["tails", "direction", "over_time"])
def test_a_warning_that_voids_a_headline_comes_before_the_first_chart(page):
    app = visit(page, values_of(*remembering([0.6])))
    kinds = [item.type for item in app.main]
    assert "A is unfiltered and has memory" in app.main.warning[0].value
    assert kinds.index("subheader") < kinds.index("warning") < kinds.index("plotly_chart")
    assert not any("has memory" in item.value for item in app.main.markdown)


def test_a_sign_in_doubt_is_no_warning_either_way():
    x, y = draw(1000, "gaussian", rho=0)
    for sign, flip in product((1, -1), ("auto", "yes", "no")):
        assert warned(x, sign * y, flip=flip) == []


@pytest.mark.parametrize(("begins", "noted"), [(0, True), (300, False)])
def test_a_suspect_price_is_noted_only_within_the_pairs_dates(begins, noted):
    frame = prices(800)
    frame.iloc[100, 0] *= 10
    frame.iloc[:begins, 1] = np.nan
    data = dataset(frame)
    found = cautions(data, cs.Analysis(cs.prepare_pair(data)))
    assert (f"{frame.index[100]:%Y-%m-%d}" in " ".join(found)) == noted


def test_a_filter_that_fell_back_is_named():
    analysis = analysis_of(X, Y, kind="returns")
    first, second = analysis.pair.margins
    fallen = replace(second, spec=replace(second.spec, innovations="normal"))
    assert not any("could not be fitted" in text for text in cautions(values_of(X, Y), analysis))
    analysis.pair = replace(analysis.pair, margins=(first, fallen))
    assert (
        "The chosen filter could not be fitted to B, so it has another: AR(1), GJR-GARCH, normal "
        "shocks."
    ) in cautions(values_of(X, Y), analysis)


def test_the_button_cures_what_the_page_warns_of():
    app = visit("margins", values_of(*remembering([0, 0, 0.5]), kind="returns"))
    assert "left memory" in app.warning[0].value
    button(app, "Use this filter").click().run()
    assert (
        app.subheader[0].value == "The filter did its job for A and B: both are fit to be tested."
    )
    assert not app.warning


def test_the_command_line_advises_flags_that_work(command, tmp_path):
    path = tmp_path / "returns.csv"
    pd.DataFrame(remembering([0, 0, 0.5]).T, columns=["A a", "B"]).to_csv(path, index=False)
    words = "analyze", path, "--input", "returns", "--json"
    flags = shlex.split(json.loads(command(*words)[1])["warnings"][-1].split(" Use ")[1])
    assert "A a=3" in flags
    assert not any("memory" in text for text in json.loads(command(*words, *flags)[1])["warnings"])


def test_as_quoted_is_one_click_away():
    app = visit("direction", y="VIX")
    assert "more often both up than both down" in app.subheader[0].value
    assert [item.value for item in app.metric] == ["22", "41", "−0.026"]
    app.segmented_control(key="widget_orientation").set_value("quoted").run()
    assert "more often S&P 500 low with VIX high" in app.subheader[0].value
    assert app.metric[2].value == "0.084"


def test_the_json_has_both_orientations(command, tmp_path):
    x, y = draw(800)
    path = tmp_path / "values.csv"
    pd.DataFrame({"A": x, "B": -y}).to_csv(path, index=False)
    record = json.loads(command("analyze", path, "--input", "values", "--json")[1])
    analysis = analysis_of(x, y)
    assert record["verdicts"]["tails"]["pvalue"] == pytest.approx(analysis.tail_pvalue, abs=0)
    assert record["verdicts"]["direction"]["pvalue"] == record["direction"]["pvalue"]
    assert (record["correlation_sign"], record["tail_ratio"]["u"]) == (-1, 0.1)
    assert record["tail_ratio"]["ratio"] == analysis.tail_ratio.ratio > 1
    assert record["verdicts"]["tails"]["note"].startswith("As for falling together")
    assert "As for falling together" in command("analyze", path, "--input", "values")[1]
    assert record["direction"]["estimate"] == analysis.coskewness.estimate
    assert record["coskewness"]["estimate"] == -record["tail_skewness"]["estimate"] > 0
