"""What Python sends to the view, counted again from the rows."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.explore import payload as module
from copasym_app.explore.payload import payload
from copasym_core.exchange.coskewness import coskewness_parts
from tests.planted import analysis_of, straying, symmetric
from tests.samples import dataset, draw, prices, uniform

X, Y = draw(1500)
DATES = pd.bdate_range("2010-01-01", periods=len(X))


def sent(analysis, whole=None):
    return json.loads(payload(analysis, "test", whole))


def of_prices(frame, kind="prices", **settings):
    return cs.Analysis(cs.prepare_pair(dataset(frame, kind), cs.Settings(**settings)))


@pytest.mark.parametrize("signs", [(1, 1), (-1, -1), (1, -1), (-1, 1)])
def test_every_step_counts_its_corners_and_colours_those_rows(signs):
    data = sent(analysis_of(signs[0] * X, signs[1] * Y))
    # For opposite movers, the first corner is the first down with the second up.
    u, v = uniform(signs[0] * X), uniform(signs[0] * Y)
    entries = np.array(data["rows"]["entries"])
    assert len(data["steps"]) == 45
    for size, step in enumerate(data["steps"], 1):
        low, high = np.maximum(u, v) <= size / 100, np.minimum(u, v) >= 1 - size / 100
        assert step["counts"] == [low.sum(), high.sum()]
        assert np.array_equal((-size <= entries) & (entries < 0), low)
        assert np.array_equal((entries > 0) & (entries <= size), high)
        if step["point"] is not None:
            alpha = data["curve"]["alpha"][step["point"]]
            assert alpha == pytest.approx(np.log(high.sum() / low.sum()), abs=1e-4)
        else:
            assert min(step["counts"]) < 30 and "where both tails hold 30" in step["reading"]


@pytest.mark.parametrize(
    ("signs", "words"),
    [
        ((1, 1), ["{} joint crashes", "{1} joint rallies"]),
        ((-1, -1), ["{1} joint crashes", "{0} joint rallies"]),
        ((1, -1), ["{} rows with A down, B up", "{1} with A up, B down"]),
    ],
)
def test_the_readout_names_each_count(signs, words):
    u, v = uniform(X), uniform(Y)
    low, high = np.sum(np.maximum(u, v) <= 0.1), np.sum(np.minimum(u, v) >= 0.9)
    assert low > 1.5 * high
    step = sent(analysis_of(signs[0] * X, signs[1] * Y))["steps"][9]
    assert step["readout"] == [form.format(low, high) for form in words]


@pytest.mark.parametrize(("sign", "start", "corner"), [(1, "α = −", 0), (-1, "α = 0", 1)])
def test_a_gap_beyond_the_band_is_stated_and_marked_on_its_own_side(sign, start, corner):
    data = sent(analysis_of(sign * X, sign * Y))
    reading = data["steps"][14]["reading"]
    assert reading.startswith(start) and "beyond chance" in reading
    assert set(data["curve"]["clear"]) - {-1} == {corner}


def test_a_symmetric_pair_has_nothing_beyond_chance():
    data = sent(analysis_of(*symmetric()))
    assert not any("beyond" in step["reading"] for step in data["steps"])
    assert "within chance" in data["steps"][19]["reading"]
    assert set(data["curve"]["clear"]) == {-1}
    assert not (np.any(data["map"]["clear"]) or data["map"]["outline"])
    assert data["panels"]["heatmap"]["finding"].startswith("No cell is beyond chance")
    assert (data["tails"]["found"], data["direction"]["found"]) == (False, False)


def test_noise_stays_far_from_full_colour():
    for seed in range(5):
        cells = sent(analysis_of(*draw(1000, "gaussian", seed, rho=0.5)))["map"]
        assert np.abs(cells["gaps"]).max() / cells["reach"] * cells["pale"] < 0.25


@pytest.mark.parametrize("sign", [1, -1])
def test_each_cell_counts_its_rectangle_and_agrees_with_the_test(sign):
    x, y = straying()
    analysis = analysis_of(x, sign * y)
    cells, u, v = sent(analysis)["map"], uniform(x), uniform(y)
    grid = np.arange(1, 50) / 50
    counts = (u[:, None] <= grid).astype(int).T @ (v[:, None] <= grid)
    assert cells["counts"] == counts.tolist()
    assert np.allclose(cells["gaps"], len(x) * analysis.direction_map.difference)
    assert np.array_equal(cells["clear"], analysis.direction_map.significant)
    assert cells["outline"]


def test_the_rows_parts_add_up_to_coskewness_and_lie_on_its_side():
    x, y = straying()
    assert coskewness_parts(x, y).sum() == pytest.approx(cs.coskewness_test(x, y).estimate)
    parts, gaps = np.array(sent(analysis_of(x, y))["rows"]["parts"]), uniform(y) - uniform(x)
    assert parts[gaps.argmax()] == 1
    assert sent(analysis_of(y, x))["rows"]["parts"] == (-parts).tolist()
    assert not parts[np.abs(gaps) < 0.02].any()


@pytest.mark.parametrize("lag", [0, 1])
@pytest.mark.parametrize("kind", ["prices", "returns", "percent", "log-returns", "log-percent"])
def test_each_row_has_its_date_and_both_real_returns(kind, lag):
    frame = prices(300)
    returns = frame.pct_change()
    given = np.log1p(returns) if kind.startswith("log") else returns
    given = frame if kind == "prices" else given * (100 if "percent" in kind else 1)
    rows = sent(of_prices(given, kind, lags={"A": lag}))["rows"]
    dates = pd.to_datetime(rows["when"], unit="s")
    assert rows["moves"][0] == pytest.approx(returns["A"].shift(lag)[dates].tolist())
    assert rows["moves"][1] == pytest.approx(returns["B"][dates].tolist())
    name = "A (1 day before)" if lag else "A"
    assert (rows["returns"], rows["movers"]) == ([True, True], [name, "B"])
    assert f"Date,{name}: return,B: return," in rows["header"]


def test_with_two_lags_each_move_is_as_far_back_as_its_name_says():
    frame = prices(300)
    rows = sent(of_prices(frame, lags={"A": 1, "B": 3}))["rows"]
    dates = pd.to_datetime(rows["when"], unit="s")
    assert rows["movers"] == ["A", "B (2 days before)"]
    for moves, name, back in zip(rows["moves"], "AB", (0, 2), strict=True):
        assert moves == pytest.approx(frame[name].pct_change().shift(back)[dates].tolist())


@pytest.mark.parametrize("sign", [1, -1])
def test_counts_that_seem_to_contradict_the_verdict_are_explained_in_the_open(sign):
    analysis = analysis_of(sign * X, sign * Y)
    assert sent(analysis)["aside"] == ""
    counts = analysis.tail_ratio
    analysis.tail_ratio = replace(counts, crashes=counts.rallies, rallies=counts.crashes)
    assert sent(analysis)["aside"].startswith("The counts in the 10% tails do not show it")


def test_the_sides_of_alpha_are_named_so_that_they_fit_pinned_pairs_too():
    usual, reversed_ = (sent(analysis_of(X, sign * Y))["heavier"] for sign in (1, -1))
    assert usual["alone"] == usual["pinned"] == ["More: joint crashes", "More: joint rallies"]
    assert reversed_["alone"][0] == "More: A down, B up"
    assert reversed_["pinned"][0] == "Tighter when the first falls"


def test_changes_and_plain_values_are_not_called_returns():
    levels = sent(of_prices(prices(300), "levels"))["rows"]
    assert levels["moves"][0][-1] == pytest.approx(prices(300)["A"].diff().iloc[-1])
    assert "A: change" in levels["header"] and levels["returns"] == [False, False]
    values = sent(analysis_of(X, Y))
    assert values["rows"]["moves"][1] == pytest.approx(Y.tolist())
    assert (values["timeline"], values["rows"]["when"][:2], values["rankNote"]) == (
        None,
        [1, 2],
        "",
    )


def test_the_timeline_reaches_past_the_period_with_the_other_days_alone():
    whole, part = analysis_of(X, Y, DATES), analysis_of(X, Y, DATES, start="2012", end="2013")
    timeline = sent(part, whole.pair)["timeline"]
    span, period, others = (
        pd.to_datetime(timeline[k], unit="s") for k in ("span", "period", "when")
    )
    assert list(span) == [DATES[0], DATES[-1]]
    assert list(period) == [pd.Timestamp("2012-01-02"), pd.Timestamp("2013-12-31")]
    assert set(others.year) == {2010, 2011, 2014, 2015}


def test_the_periods_colours_cover_the_rows_in_order():
    stretches = sent(analysis_of(X, Y, DATES))["stretches"]
    assert [one["end"] for one in stretches] == [375, 750, 1125, 1500]
    assert stretches[1]["label"] == f"{DATES[375]:%Y-%m} to {DATES[749]:%Y-%m}"
    assert len({one["colour"] for one in stretches}) == 4


def test_a_sample_too_short_for_a_curve_says_so():
    data = sent(analysis_of(*draw(22, "gaussian", rho=-0.95), flip="no"))
    assert data["curve"] is None and data["tails"]["badge"].startswith("Too short")
    assert {step["reading"] for step in data["steps"]} == {"Too few at this size to measure α."}


def test_thinning_the_dots_changes_no_count(monkeypatch):
    every = sent(analysis_of(X, Y))
    monkeypatch.setattr(module, "MOST_ROWS", 400)
    some = sent(analysis_of(X, Y))
    assert (len(some["rows"]["when"]), every["thinned"]) == (400, "")
    assert some["thinned"].startswith("400 of the 1,500 rows are drawn")
    assert (some["steps"], some["map"]) == (every["steps"], every["map"])


def test_with_ties_the_readout_has_the_verdicts_counts_and_says_why():
    analysis = analysis_of(*draw(1500, ties=True))
    step = sent(analysis)["steps"][9]
    assert step["counts"] == [analysis.tail_ratio.crashes, analysis.tail_ratio.rallies]
    assert "Tied values" in step["reading"]
