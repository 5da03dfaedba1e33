import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_core.workflow.pair.over_time import halves
from tests.planted import analysis_of
from tests.samples import dataset, draw


def pair_of(first, second):
    frame = pd.DataFrame(np.hstack((first, second)).T, columns=["A", "B"])
    return cs.prepare_pair(dataset(frame, "values"), cs.Settings())


CALM = draw(1500, "gaussian", rho=0.6)
CHANGED = pair_of(CALM, draw(1500, "khoudraji-clayton", 1, theta=6, a1=0.9, a2=1))


def test_a_window_equals_the_tests_on_its_rows():
    rolling = cs.rolling_asymmetry(CHANGED, window=400, u=0.2)
    assert (rolling.index[0], rolling.index[-1]) == (400, 3000)
    x, y, last = CHANGED.x[-400:], CHANGED.y[-400:], rolling.iloc[-1]
    assert last["coskewness_upper"] == cs.coskewness_test(x, y).upper
    assert last["alpha_lower"] == cs.tail_asymmetry(x, y, u=0.2).lower[0]
    assert last["tau"] == cs.kendall_tau(x, y)
    concordance = (np.sign(x[:, None] - x) * np.sign(y[:, None] - y)).sum(axis=1) / 399
    margin = 1.96 * 2 * concordance.std(ddof=1) / np.sqrt(400)
    assert last["tau"] - last["tau_lower"] == pytest.approx(margin, rel=0.01)


def test_rolling_reports_each_share_of_the_work():
    shares = []
    cs.rolling_asymmetry(CHANGED, window=2997, progress=shares.append)
    assert shares == [0.25, 0.5, 0.75, 1]


def test_without_ties_the_change_in_alpha_is_the_middle_of_its_interval():
    falling = pair_of(draw(1500), CALM)
    change = cs.compare_periods(falling, *halves(falling)).alpha_change
    assert (change.lower + change.upper) / 2 == pytest.approx(change.estimate)
    assert change.lower > 0


def test_a_change_is_found_and_a_steady_asymmetry_is_none():
    result = cs.compare_periods(CHANGED, *halves(CHANGED))
    a, b = result.first.coskewness, result.second.coskewness
    assert a == cs.coskewness_test(*CALM)
    change = result.coskewness_change
    assert change.upper == pytest.approx(
        b.estimate - a.estimate + 1.959964 * np.hypot(a.stderr, b.stderr)
    )
    assert change.pvalue < 0.01
    assert result.alpha_change.upper < 0
    crashing = pair_of(CALM, draw(1500, "clayton", 1, theta=2))
    assert cs.compare_periods(crashing, *halves(crashing)).alpha_change.pvalue < 0.01
    steady = pair_of(draw(1500), draw(1500, seed=1))
    assert cs.compare_periods(steady, *halves(steady)).alpha_change.pvalue > 0.05


def test_the_halves_of_hourly_rows_share_no_day():
    hours = pd.date_range("2020-01-01", periods=24 * 21, freq="h")
    pair = analysis_of(*draw(len(hours)), dates=hours).pair
    first, second = halves(pair)
    assert (str(first[1]), str(second[0])) == ("2020-01-11", "2020-01-12")
    assert not cs.compare_periods(pair, first, second).overlapping


def test_periods_that_overlap_are_not_tested():
    result = cs.compare_periods(CHANGED, (1, 1500), (1500, 3000))
    assert (result.overlapping, result.coskewness_change, result.alpha_change) == (True, None, None)


def test_too_few_rows():
    with pytest.raises(cs.CopasymError, match="has 10 rows"):
        cs.compare_periods(CHANGED, (1, 10), (100, 900))
    with pytest.raises(cs.CopasymError, match="window"):
        cs.rolling_asymmetry(CHANGED, window=5000)
