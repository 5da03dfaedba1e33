"""What every test must not depend on, and how each responds to a swap or a negation."""

import dataclasses
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import copasym_core as cs
from tests.samples import draw

RANK_TESTS = {
    "coskewness": cs.coskewness_test,
    "tail": cs.tail_asymmetry,
    "pointwise": partial(cs.pointwise_asymmetry, grid=9, n_resamples=99),
    # Several batches, or one thread would do all the work.
    "gnq": partial(cs.exchangeability_test, n_resamples=399),
    "radial": partial(cs.radial_symmetry_test, n_resamples=99),
    "mixture": partial(cs.mixture_test, n_resamples=29),
    "bootstrap": partial(cs.bootstrap_tail_asymmetry, n_resamples=99),
    "exceedance": cs.exceedance_tau,
    "fit": partial(cs.fit_copula, family="bb7"),
}
each_test = pytest.mark.parametrize("test", RANK_TESTS.values(), ids=RANK_TESTS)
with_ties = pytest.mark.parametrize("ties", [False, True])


def lopsided(ties):
    return draw(300, "khoudraji-clayton", ties=ties, theta=3, a1=0.8, a2=1)


def assert_same(a, b):
    np.testing.assert_equal(dataclasses.asdict(a), dataclasses.asdict(b))


@each_test
@with_ties
def test_row_order_and_monotone_transforms_change_nothing(test, ties):
    x, y = lopsided(ties)
    order = np.random.default_rng(1).permutation(len(x))
    assert_same(test(x, y), test(np.exp(x)[order], (y**3 + 5)[order]))


@each_test
def test_results_are_frozen(test):
    result = test(*lopsided(False))
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(result, dataclasses.fields(result)[0].name, 0)


@each_test
@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        (np.arange(5), np.arange(5), "only 5 rows"),
        (np.arange(50), np.arange(60), "same length"),
        (np.ones(50), np.arange(50), "constant"),
        (np.append(np.arange(49), np.nan), np.arange(50), "missing"),
        (np.eye(50), np.arange(50), "single column"),
        (["a"] * 50, np.arange(50), "not numbers"),
    ],
)
def test_bad_columns_are_refused(test, x, y, message):
    with pytest.raises(cs.CopasymError, match=message):
        test(x, y)


@with_ties
def test_swap(ties):
    x, y = lopsided(ties)
    a, b = cs.coskewness_test(x, y), cs.coskewness_test(y, x)
    assert (a.estimate, a.stderr, a.s_xy) == pytest.approx((-b.estimate, b.stderr, b.s_yx))
    a, b = cs.pointwise_asymmetry(x, y), cs.pointwise_asymmetry(y, x)
    np.testing.assert_array_equal(a.difference, -b.difference)
    assert a.pvalue == b.pvalue
    a, b = cs.tail_asymmetry(x, y), cs.tail_asymmetry(y, x)
    np.testing.assert_allclose(a.band_upper, b.band_upper, atol=1e-7)
    for name in ("gnq", "radial", "mixture"):
        assert RANK_TESTS[name](x, y).statistic == pytest.approx(RANK_TESTS[name](y, x).statistic)


@with_ties
def test_negation(ties):
    x, y = lopsided(ties)
    a, b = cs.coskewness_test(x, y), cs.coskewness_test(-x, -y)
    assert (a.estimate, a.stderr) == pytest.approx((-b.estimate, b.stderr))
    a, b = cs.tail_asymmetry(x, y), cs.tail_asymmetry(-x, -y)
    np.testing.assert_array_equal(a.alpha, -b.alpha)
    assert a.pvalue == pytest.approx(b.pvalue)
    a, b = cs.exceedance_tau(x, y), cs.exceedance_tau(-x, -y)
    assert (a.lower, a.upper) == pytest.approx((b.upper, b.lower))
    a, b = RANK_TESTS["mixture"](x, y), RANK_TESTS["mixture"](-x, -y)
    assert a.statistic == pytest.approx(b.statistic, abs=1e-4)


def test_negation_turns_the_heatmap_round():
    x, y = lopsided(False)
    a, b = (RANK_TESTS["pointwise"](sign * x, sign * y).difference for sign in (1, -1))
    np.testing.assert_allclose(a, b[::-1, ::-1], atol=1e-12)


def test_the_symmetries_of_the_published_alpha():
    x, y = lopsided(False)
    order = np.random.default_rng(1).permutation(len(x))
    result = cs.paper_tail_asymmetry(x, y)
    for pair, sign in (((y, x), 1), ((x[order], y[order]), 1), ((3 * x + 1, y), 1), ((-x, -y), -1)):
        other = cs.paper_tail_asymmetry(*pair)
        np.testing.assert_allclose(other.alpha, sign * result.alpha)
        assert other.statistic == pytest.approx(result.statistic)


@pytest.mark.parametrize("name", ["gnq", "radial", "mixture"])
def test_neither_threads_nor_other_visitors_change_a_result(name, monkeypatch):
    test, samples = RANK_TESTS[name], [draw(300, "t", seed, rho=0.5, nu=5) for seed in range(4)]
    monkeypatch.setenv("COPASYM_THREADS", "1")
    alone = [test(*sample) for sample in samples]
    monkeypatch.setenv("COPASYM_THREADS", "3")
    with ThreadPoolExecutor(4) as visitors:
        assert list(visitors.map(lambda sample: test(*sample), samples)) == alone


@pytest.mark.parametrize(
    "test",
    [
        cs.tail_asymmetry,
        cs.pointwise_asymmetry,
        cs.exchangeability_test,
        cs.radial_symmetry_test,
        cs.mixture_test,
    ],
)
def test_a_resampled_pvalue_has_its_floor_and_follows_the_seed(test):
    strong = draw(2000, "khoudraji-clayton", theta=8, a1=0.85, a2=1)
    assert test(*strong, n_resamples=19).pvalue == 1 / 20
    null = draw(300, "gaussian", rho=0.5)
    assert len({test(*null, n_resamples=49, rng=seed).pvalue for seed in range(6)}) > 1
    with pytest.raises(cs.CopasymError, match="n_resamples"):
        test(*null, n_resamples=0)


@pytest.mark.parametrize(
    "coarsen",
    [
        lambda x, y: (np.round(1.5 * x), np.round(1.5 * y)),
        lambda x, y: (np.round(x + 0.3), np.round(y + 0.3)),
        lambda x, y: (np.floor(np.exp(x)), y),
        lambda x, y: (np.where(np.abs(x) < 0.5, 0, x), y),
    ],
)
def test_very_coarse_symmetric_data_gives_no_finding(coarsen):
    x, y = coarsen(*draw(20_000, "gaussian", rho=0.6))
    for name in ("coskewness", "tail", "pointwise"):
        assert RANK_TESTS[name](x, y).pvalue > 0.05, name


def test_ordinary_rounding_keeps_a_finding():
    x, y = draw(1500, "khoudraji-clayton", ties=True, theta=6, a1=0.8, a2=1)
    for name in ("coskewness", "tail", "pointwise"):
        assert RANK_TESTS[name](x, y).pvalue <= 0.01, name
