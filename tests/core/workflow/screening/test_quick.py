"""The screen's compiled tests against the pages' own, to the last bit."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_core.ranks.ranking import rank_pair
from copasym_core.tails.influence import alpha_curve
from copasym_core.workflow.screening import ScreenJob, quick, tasks
from tests.samples import dataset, draw, prices


def pair_of(x, y, **settings):
    data = dataset(pd.DataFrame({"A": x, "B": y}), "values")
    return cs.prepare_pair(data, cs.Settings(**settings))


def test_every_number_is_that_of_the_pairs_page():
    rng, seen = np.random.default_rng(0), Counter()
    for k in range(300):
        n = rng.choice([25, 70, 150, 999, 2500, 12_000])
        common = rng.standard_normal(n) + rng.uniform(-0.7, 0.7) * rng.exponential(size=n)
        x, y = rng.standard_normal((2, n)) + rng.choice([0.1, 1, 8]) * common
        flip = str(rng.choice(["auto", "auto", "yes", "no"]))
        pair = pair_of(x, y * (-1) ** k, flip=flip, seed=k % 3, confidence=rng.choice([0.8, 0.95]))
        if row := quick.quick_tests(pair):
            assert row == tasks.headline_tests(cs.Analysis(pair))
            seen[row["tail_side"], pair.flipped] += 1
    assert len(seen) == 6, seen


@pytest.mark.parametrize("n", [120, 1500])
def test_the_statistic_and_the_correlation_are_those_of_the_curve(n):
    rx, ry = rank_pair(*draw(n, "khoudraji-clayton", theta=5, a1=0.8, a2=1))
    tail = cs.tail_asymmetry(rx, ry)
    corners = quick._corners(ry.position[rx.order])
    statistic, correlation = quick._alpha_test(corners, *quick._cuts(n, tail.u[0]))
    expected = alpha_curve((rx, ry), tail.u).covariance / np.outer(tail.stderr, tail.stderr)
    assert statistic == pytest.approx(tail.statistic, rel=1e-12)
    np.testing.assert_allclose(correlation, expected + 1e-9 * np.eye(len(tail.u)), atol=1e-12)


def test_single_precision_never_decides_a_close_replicate(monkeypatch):
    correlation = 0.8 + 0.2 * np.eye(30)
    maxima = np.abs(np.linalg.cholesky(correlation) @ quick.shared_normals(1, 30)).max(axis=0)
    for statistic in np.concatenate((maxima[:20] - 1e-11, maxima[:20] + 1e-11)):
        monkeypatch.setattr(quick, "_alpha_test", lambda *_, s=statistic: (s, correlation))
        assert quick._alpha_pvalue(np.arange(500), 1) == (1 + np.sum(maxima >= statistic)) / 2000


def test_ties_thin_tails_and_clear_findings_are_left_to_the_pages_code():
    assert quick.quick_tests(pair_of(*draw(800, "gaussian", rho=0.5)))
    assert not quick.quick_tests(pair_of(*draw(800, "gaussian", ties=True, rho=0.5)))
    assert not quick.quick_tests(pair_of(*draw(60, "gaussian", rho=0.5)))
    assert not quick.quick_tests(pair_of(*draw(800, "clayton", theta=2)))


def test_a_large_screen_takes_the_quick_way_and_gives_the_same_table(monkeypatch):
    monkeypatch.setattr("copasym_core.workflow.screening.job._FEW_PAIRS", 1000)
    noise = np.random.default_rng(0).normal(0, 1e-4, (300, 34))
    frame = prices(300, [f"S{k}" for k in range(34)]) + noise
    rows = []

    def spy(pair):
        rows.append(quick.quick_tests(pair))
        return rows[-1]

    def table(quick_tests):
        monkeypatch.setattr(tasks, "quick_tests", quick_tests)
        job = ScreenJob(frame, cs.Settings(filter="none"), cs.ScreenOptions())
        job.run()
        return job.result().table

    pd.testing.assert_frame_equal(table(spy), table(lambda pair: None), check_exact=True)
    assert sum(map(bool, rows)) > 400
