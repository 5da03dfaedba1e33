"""Every public function of (x, y) or of columns, with input as scripts hold it."""

import inspect
import pickle
import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_core.ranks.ranking import rank_columns
from copasym_data.errors import AlignmentWarning
from tests.samples import draw

DATES = pd.bdate_range("2020-01-01", periods=300)
X, Y = (pd.Series(column, DATES) for column in draw(300))
WIDE = np.random.default_rng(0).standard_normal((25, 300))

pytestmark = pytest.mark.filterwarnings("error::copasym_data.errors.CopasymWarning")


def parameters(name):
    function = getattr(cs, name)
    return list(inspect.signature(function).parameters) if inspect.isfunction(function) else []


# Fitting every family, or sampling a posterior, takes too long to do for each form of input.
SLOW = ("bayes_copula", "compare_models")
DOORS = [name for name in cs.__all__ if parameters(name)[:2] == ["x", "y"]]


def call(name, x, y, **more):
    options = {"n_resamples": 9} if "n_resamples" in parameters(name) else {}
    options |= {"family": "gaussian"} if name.endswith("_copula") else {}
    result = getattr(cs, name)(x, y, **options | more)
    return next(result) if isinstance(result, Iterator) else result


@pytest.mark.parametrize("name", [name for name in DOORS if name not in SLOW])
def test_series_are_matched_by_date_and_a_lag_is_kept_with_a_warning(name):
    expected = pickle.dumps(call(name, X.to_numpy(), Y.to_numpy()))
    assert pickle.dumps(call(name, X[::-1], Y.sample(frac=1, random_state=0))) == expected
    assert pickle.dumps(call(name, X.astype("Float64"), Y.to_frame())) == expected
    with pytest.warns(AlignmentWarning, match="paired by position.*pd.concat") as caught:
        assert pickle.dumps(call(name, X, Y.shift(freq="B"))) == expected
    assert caught[0].filename == __file__


@pytest.mark.parametrize("name", DOORS)
def test_bad_columns_and_options_are_refused(name):
    cases = [
        (Y.diff(), {}, "missing"),
        (Y.astype("Float64").diff(), {}, "missing"),
        (np.ma.masked_less(Y.to_numpy(), 0), {}, "missing"),
        (Y[1:], {}, "same length"),
        (Y * 0, {}, "constant"),
        (DATES, {}, "holds dates"),
        (pd.concat([X, Y], axis=1), {}, "single column"),
    ]
    options = {"rng": "seed", "confidence": "95%", "n_resamples": 0.5}
    cases += [(Y, {key: value}, key) for key, value in options.items() if key in parameters(name)]
    for y, more, words in cases:
        with pytest.raises(cs.CopasymError, match=words):
            call(name, X, y, **more)


def test_the_doors_were_found():
    assert {"kendall_tau", "paper_tail_asymmetry", "fit_copula"} <= set(DOORS)


def test_repeated_labels_are_paired_by_position():
    x, y = (column.set_axis(np.arange(300) // 2) for column in (X, Y))
    assert cs.kendall_tau(x, y) == cs.kendall_tau(X, Y)
    with pytest.warns(AlignmentWarning):
        assert cs.kendall_tau(x, y[::-1]) == cs.kendall_tau(X, Y.to_numpy()[::-1])


def test_an_array_beside_a_series_needs_no_warning():
    with warnings.catch_warnings(action="error"):
        assert cs.spearman_rho(X, list(Y)) == cs.spearman_rho(X, Y)


@pytest.mark.parametrize(
    ("columns", "count"),
    [
        (WIDE, 25),
        (list(WIDE), 25),
        (pd.DataFrame(WIDE.T), 25),
        (dict(enumerate(WIDE)), 25),
        (WIDE[:3].T, 3),
        ([pd.Series(WIDE[0]), pd.Series(WIDE[1])[::-1]], 2),
    ],
)
def test_columns_in_any_container(columns, count):
    found = [ranks.position for ranks in rank_columns(columns)]
    np.testing.assert_array_equal(found, WIDE[:count].argsort().argsort())


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (WIDE.T, "could be 25 series or 300"),
        (WIDE[0], "two series"),
        (X, "two series"),
        ([X], "two series"),
        (pd.DataFrame({"A": X, "B": Y.diff()}), "“B” holds missing"),
        (pd.DataFrame({"A": X, "B": Y}).reset_index(names="Day"), "“Day” holds dates"),
    ],
)
def test_unclear_columns_are_refused(columns, words):
    with pytest.raises(cs.CopasymError, match=words):
        rank_columns(columns)


def test_a_level_given_twice_counts_once():
    once = cs.exceedance_correlation_test(X, Y, levels=0.5)
    assert cs.exceedance_correlation_test(X, Y, levels=np.array([0.5, 0.5])) == once
    with pytest.raises(cs.CopasymError, match="The lag is -1"):
        cs.exceedance_correlation_test(X, Y, lags=-1)


def test_curves_without_intervals_keep_their_values():
    full, bare = (cs.exceedance_curves(X, Y, intervals=flag) for flag in (True, False))
    np.testing.assert_array_equal([bare.tau, bare.correlation], [full.tau, full.correlation])
    assert np.isnan([bare.tau_margin, bare.correlation_margin]).all()


def test_maps_on_different_grids_have_no_order():
    first, second = (cs.pointwise_asymmetry(X, Y, grid=size, n_resamples=9) for size in (5, 6))
    with pytest.raises(cs.CopasymError, match="same grid"):
        cs.asymmetry_order(first.difference, second.difference)


def test_frames_hold_each_value_under_its_label():
    table = cs.exceedance_curves(X, Y).to_frame()
    tau = cs.exceedance_tau(X, Y, 0.7)
    assert list(table.xs(0.7, level="level")["tau"].items()) == list(vars(tau).items())
    cells = cs.pointwise_asymmetry(X, Y, grid=[0.3, 0.5], n_resamples=9).to_frame()
    u, v = X.rank() / 301, Y.rank() / 301
    gap = ((u <= 0.3) & (v <= 0.5)).mean() - ((u <= 0.5) & (v <= 0.3)).mean()
    assert cells.loc[(0.3, 0.5), "difference"] == pytest.approx(gap) != 0
    curves = cs.krupskii_curves(X, Y, u=[0.3, 0.4])
    assert curves.to_frame().loc[0.4, "power_4"] == curves.values[2, 1]
    paper = cs.paper_tail_asymmetry(X, Y)
    assert paper.to_frame().loc[paper.u[1], "lower"] == paper.lower[1]
