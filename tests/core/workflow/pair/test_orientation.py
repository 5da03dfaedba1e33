"""Which way round a price is quoted changes signs, and no finding."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_core.workflow.pair.group import group_tails
from copasym_core.workflow.pair.over_time import halves
from tests.planted import analysis_of, stormy, values_of
from tests.samples import draw

X, Y = draw(1200, "khoudraji-clayton", theta=4, a1=0.7, a2=1)
PLAIN = analysis_of(X, Y)


@pytest.mark.parametrize(("first", "second"), [(1, -1), (-1, 1), (-1, -1)])
def test_negating_a_series_changes_only_signs(first, second):
    other = analysis_of(first * X, second * Y)
    assert other.pair.flipped == (first != second)
    assert other.direction.estimate == pytest.approx(first * PLAIN.direction.estimate)
    assert other.tail_skewness.estimate == pytest.approx(first * PLAIN.tail_skewness.estimate)
    assert other.direction.pvalue == pytest.approx(PLAIN.direction.pvalue, rel=1e-6, abs=0)
    assert other.tail_pvalue == pytest.approx(PLAIN.tail_pvalue, rel=1e-6, abs=0)
    assert other.tail_side == ("crashes" if first > 0 else "rallies")
    assert other.direction_map.statistic == pytest.approx(PLAIN.direction_map.statistic, rel=0.05)


def test_the_released_results_stay_as_quoted():
    other = analysis_of(X, -Y)
    assert other.coskewness == cs.coskewness_test(X, -Y)
    assert other.pointwise.statistic == cs.pointwise_asymmetry(X, -Y).statistic
    quoted, oriented = (other.resampled(test, 19).statistic for test in ("gnq", "direction_gnq"))
    assert quoted == cs.exchangeability_test(X, -Y, n_resamples=19).statistic
    assert oriented == PLAIN.resampled("gnq", 19).statistic != quoted
    assert PLAIN.resampled("direction_gnq", 19) is PLAIN.resampled("gnq", 19)


def test_a_mixture_test_is_oriented_and_takes_the_seed_and_the_resamples():
    other = analysis_of(X, -Y)
    direct = cs.mixture_test(X, Y, "clayton", n_resamples=9, rng=other.seed)
    found = other.resampled("clayton", 9)
    assert (found.n_resamples, found.pvalue) == (9, direct.pvalue)
    assert found.statistic == pytest.approx(direct.statistic)


def test_an_inverted_price_gives_the_same_verdicts_through_the_filter():
    dates = pd.bdate_range("2015-01-01", periods=len(X))
    frame = pd.DataFrame(100 * np.exp(stormy(X, Y).cumsum(axis=1)).T, dates, ["A", "B"])
    plain, inverted = (
        cs.Analysis(cs.prepare_pair(data)) for data in (frame, frame.assign(B=1e4 / frame["B"]))
    )
    assert inverted.direction.estimate == pytest.approx(plain.direction.estimate, abs=5e-4)
    assert inverted.tail_skewness.estimate == pytest.approx(plain.tail_skewness.estimate, abs=5e-4)


def test_windows_and_periods_keep_the_whole_samples_orientation():
    # The last rows move together, against the sample as a whole.
    x, y = X, np.r_[-Y[:900], Y[900:]]
    pair = analysis_of(x, y).pair
    last = cs.rolling_asymmetry(pair, window=300).iloc[-1]
    tails = x[900:], -y[900:]
    assert last["direction"] == cs.coskewness_test(*tails).estimate
    assert last["coskewness"] == cs.coskewness_test(x[900:], y[900:]).estimate
    assert last["tail_skewness_lower"] == cs.tail_skewness_test(*tails).lower
    assert last["tail_pvalue"] == analysis_of(*tails, flip="no").tail_pvalue
    second = cs.compare_periods(pair, (1, 900), (901, 1200)).second
    assert second.direction == cs.coskewness_test(*tails)
    assert second.tail_skewness == cs.tail_skewness_test(*tails)


def test_a_change_is_the_same_for_a_reversed_pair():
    pairs = PLAIN.pair, analysis_of(X, -Y).pair
    plain, other = (cs.compare_periods(pair, *halves(pair)) for pair in pairs)
    assert other.direction_change == plain.direction_change != other.coskewness_change
    assert other.skewness_change == plain.skewness_change
    np.testing.assert_array_equal(other.direction_order.gap, plain.order.gap)
    parts = plain.skewness_change.pvalue / 0.9, plain.alpha_change.pvalue / 0.1
    assert other.tail_pvalue == pytest.approx(min(*parts, 1))


def test_periods_may_be_text_and_must_have_two_ends():
    pair = analysis_of(X, Y, pd.bdate_range("2015-01-01", periods=len(X))).pair
    assert cs.compare_periods(pair, ("2015", "2015"), ("2016", "2030")).first.n == 261
    with pytest.raises(cs.CopasymError, match="no period"):
        cs.compare_periods(pair, "2015", ("2016", "2030"))


def test_a_group_reverses_the_series_that_moves_against_the_first():
    third = X + np.random.default_rng(1).normal(0, 0.3, len(X))
    plain, against, unturned = (
        group_tails(values_of(X, Y, sign * third), list("ABC"), cs.Settings(flip=flip))
        for sign, flip in ((1, "auto"), (-1, "auto"), (1, "no"))
    )
    assert (plain.reversed, against.reversed, unturned.reversed) == ((), ("C",), ())
    np.testing.assert_array_equal(against.tail.alpha, plain.tail.alpha)
    np.testing.assert_array_equal(against.matrix, plain.matrix)


def test_prepare_pair_says_what_it_needs():
    with pytest.raises(cs.CopasymError, match="no Settings"):
        cs.prepare_pair(values_of(X, Y), ("A", "B"))
    with pytest.raises(cs.CopasymError, match="Only one series"):
        cs.prepare_pair(values_of(X))


@pytest.mark.parametrize(("tau", "sign"), [(-0.059, -1), (-0.057, 0), (0.057, 0), (0.059, 1)])
def test_only_a_clearly_negative_tau_reverses_a_pair(tau, sign):
    # Three standard errors of τ in 1,200 independent rows are 0.058.
    pair = replace(PLAIN.pair, kendall_tau=tau)
    assert (pair.correlation_sign, pair.flipped) == (sign, sign < 0)
    assert (pair.with_flip("yes").flipped, pair.with_flip("no").flipped) == (True, False)


def test_gold_is_taken_as_quoted_beside_the_stock_market(reference_data):
    data = cs.read_files([reference_data / "panel_1990_2015.csv"])
    analysis = cs.Analysis(cs.prepare_pair(data, cs.Settings(("SP500", "GOLD"))))
    assert analysis.pair.kendall_tau < 0 and not analysis.pair.flipped
    assert analysis.tail_pvalue < 0.1 < analysis.other_orientation.tail_pvalue
