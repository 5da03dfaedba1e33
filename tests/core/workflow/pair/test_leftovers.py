"""What a filter leaves: its size, its cure, and the direction that it can feign."""

import numpy as np
import pytest
from scipy import signal

import copasym_core as cs
from copasym_core.errors import FilterError
from copasym_core.exchange.volatility_bias import volatility_bias
from copasym_core.margins.diagnostics import diagnose
from copasym_core.workflow.pair.filter_search import find_better_filter
from tests.planted import analysis_of, remembering, stormy, values_of
from tests.samples import draw


@pytest.mark.parametrize(("phi", "harmful"), [(0.0, False), (0.2, False), (0.5, True)])
def test_the_size_of_an_autoregression(phi, harmful):
    checks = diagnose(signal.lfilter([1], [1, -phi], np.random.default_rng(0).normal(size=40_000)))
    spearman = 6 / np.pi * np.arcsin(phi ** np.arange(1, 11) / 2)
    assert checks.memory_size == pytest.approx(np.linalg.norm(spearman), abs=0.02)
    assert (checks.memory_left, checks.harmful) == (phi > 0, harmful)


def test_the_cure_is_the_lowest_order_that_works():
    returns = remembering([0, 0, 0.5])
    pair = analysis_of(*returns, kind="returns").pair
    cure = find_better_filter(pair)
    assert cure.ar_orders == (("A", 3), ("B", 3))
    cured = cs.prepare_pair(values_of(*returns, kind="returns"), cure)
    assert not any(margin.diagnostics.harmful for margin in cured.margins)
    assert find_better_filter(cured) is None


def test_unfiltered_clustering_is_cured_by_a_filter():
    pair = analysis_of(*stormy(*draw(1000, "gaussian", rho=0.5))).pair
    assert find_better_filter(pair) == cs.Settings(filter="gjr")


@pytest.mark.parametrize(("failing", "cure"), [("gjr", "garch"), ("garch", "gjr")])
def test_the_other_volatility_model_is_tried(failing, cure):
    pair = analysis_of(*remembering([0, 0, 0.5]), kind="returns", filter=failing).pair
    clean = analysis_of(*remembering([0]), kind="returns").pair.margins[0]

    def fit(name, moves, spec):
        return clean if spec.volatility == cure else pair.margins[0]

    assert find_better_filter(pair, fit=fit) == cs.Settings(filter=cure)


def test_no_cure_is_offered_where_none_can_be_fitted():
    pair = analysis_of(*remembering([0.9], 80)).pair
    assert pair.margins[0].diagnostics.harmful
    assert find_better_filter(pair) is None


def test_a_mostly_flat_series_is_refused_with_a_cure_that_works():
    x, y = remembering([0], 600)
    x[:330] = 0
    with pytest.raises(FilterError, match=r"“A” is too stale to filter: 55%.*no filter"):
        analysis_of(x, y, kind="returns")
    assert analysis_of(x, y, kind="returns", filter="none").pair.n == 600


def test_the_bias_is_what_an_unseen_volatility_does():
    rng = np.random.default_rng(1)
    x, y = draw(100_000, "gaussian", rho=0.6)
    assert volatility_bias(x, y) == pytest.approx(0, abs=0.002)
    x = np.exp(0.4 * x) - np.exp(0.08)
    scale = np.exp(0.35 * rng.standard_normal(len(x)))
    seen = cs.coskewness_test(scale * x, scale * y).estimate
    assert volatility_bias(x, y) == pytest.approx(seen, rel=0.3)
    assert volatility_bias(y, x) == pytest.approx(-volatility_bias(x, y))


def test_only_a_direction_that_volatility_could_cause_is_doubted():
    def doubted(x, y, **settings):
        analysis = analysis_of(x, y, kind="returns", **settings)
        assert analysis.direction.pvalue < 0.05
        return analysis.direction_in_doubt

    x, y = stormy(*draw(2500, "gaussian", 10, rho=0.6), skewed=True)
    assert all((doubted(x, y), doubted(y, x), doubted(x, -y)))
    x, y = stormy(*draw(2500, "gaussian", 2, rho=0.6), skewed=True)
    assert doubted(x, y, filter="none")
    # The same rows in another order have no volatility to share.
    order = np.random.default_rng(0).permutation(len(x))
    assert not doubted(x[order], y[order], filter="none")
    strong = draw(2500, "khoudraji-gumbel", theta=3, a1=0.6, a2=1)
    assert not doubted(*stormy(*strong, skewed=True))


def test_a_few_ties_are_not_too_coarse():
    x, y = draw(600)
    assert [analysis_of(np.round(x, k), y).pair.too_coarse for k in (2, 0)] == [False, True]
