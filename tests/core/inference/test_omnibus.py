import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import rankdata

import copasym_core as cs
from copasym_core.exchange import gnq
from copasym_core.inference.mirror import mirrored_samples
from copasym_core.kernels.intrinsics import LANES
from copasym_core.ranks.dominance import compiled_tau, count_below
from copasym_core.ranks.ranking import canonical_order, rank_pair
from tests.samples import draw

# R 4.2.2, copula 1.1-6: exchTest(N = 10000, ties = FALSE, m = 0) and radSymTest(N = 10000), the
# latter's statistic on exact ranks.
R_VALUES = [
    ("danube.csv", cs.exchangeability_test, 0.0519686562387026, 0.00134986501349865),
    ("danube.csv", cs.radial_symmetry_test, 0.231640343464255, 4.999500049995e-05),
    ("intc_msft.csv", cs.exchangeability_test, 0.0332108117068221, 0.141535846415358),
    ("intc_msft.csv", cs.radial_symmetry_test, 0.0700972722089808, 0.074042595740426),
]


def below(a, b, at_a, at_b):
    return (a[:, None] <= at_a) & (b[:, None] <= at_b)


@given(st.integers(20, 300), st.integers(2, 1000), st.integers(0, 99))
def test_dominance_counts_and_tau(n, levels, seed):
    rng = np.random.default_rng(seed)
    rx, ry = rank_pair(*np.vstack(([0, 0], [1, 1], rng.integers(levels, size=(n, 2)))).T)
    limits = rng.integers(0, 2 * n + 8, size=(2, 50))
    expected = below(rx.doubled, ry.doubled, *limits).sum(axis=0)
    np.testing.assert_array_equal(count_below(rx, ry, *limits), expected)
    assert compiled_tau(rx, ry) == pytest.approx(cs.kendall_tau(rx, ry), abs=1e-14)


@pytest.mark.parametrize("ties", [False, True])
def test_statistics_equal_their_definitions(ties):
    x, y = draw(333, ties=ties)
    a, b = rankdata(x), rankdata(y)
    joint = below(a, b, a, b).mean(axis=0)
    swapped = np.sum((joint - below(a, b, b, a).mean(axis=0)) ** 2)
    reflected = np.sum((joint - below(334 - a, 334 - b, a, b).mean(axis=0)) ** 2)
    assert cs.exchangeability_test(x, y).statistic == pytest.approx(swapped, abs=1e-12)
    assert cs.radial_symmetry_test(x, y).statistic == pytest.approx(reflected, abs=1e-12)


@pytest.mark.parametrize("ties", [False, True])
def test_multiplier_replicates_equal_the_dense_product(ties):
    rx, ry = rank_pair(*draw(150, ties=ties))
    order = canonical_order(rx, ry)
    u, v, n, h = rx.uniform[order], ry.uniform[order], 150, 150**-0.5

    def slope(first, second, a, b):
        a = np.clip(a, h, 1 - h)
        return (below(first, second, a + h, b).mean(0) - below(first, second, a - h, b).mean(0)) / (
            2 * h
        )

    def term(a, b):
        margins = slope(u, v, a, b) * (u[:, None] <= a) + slope(v, u, b, a) * (v[:, None] <= b)
        return below(u, v, a, b) - margins

    raw = np.frombuffer(np.random.default_rng(5).bytes(n * LANES // 8), np.uint8)
    bits = np.unpackbits(raw, bitorder="little")
    signs = 2.0 * bits.reshape(n, LANES).T - 1
    sums = (signs - signs.mean(axis=1, keepdims=True)) @ (term(u, v) - term(v, u))
    found = gnq._multiplier_batch(rx, ry)(LANES, np.random.default_rng(5))
    np.testing.assert_allclose(found, np.sum(sums**2, axis=1) / n**2, rtol=1e-4)


@pytest.mark.parametrize("swap", [False, True])
def test_a_resample_is_a_permutation_without_the_asymmetry(swap):
    ranks = rank_pair(*draw(2000, "khoudraji-clayton", theta=8, a1=0.8, a2=1))
    for sample in mirrored_samples(*ranks, swap, 3, np.random.default_rng(0)):
        x = np.arange(2000)
        assert sorted(sample) == list(x)
        assert cs.kendall_tau(x, sample) == pytest.approx(cs.kendall_tau(*ranks), abs=0.03)
        kept, lost = cs.tail_asymmetry(x, sample).pvalue, cs.coskewness_test(x, sample).pvalue
        assert (kept < 1e-4, lost < 1e-4) == (swap, False)


def test_heavy_ties_switch_to_swapping():
    assert cs.exchangeability_test(*draw(300)).method == "multiplier"
    x, y = draw(2000, "gaussian", rho=0.5)
    x[np.abs(x) < 0.15] = 0
    assert cs.exchangeability_test(x, y, ties=False).pvalue < 0.01
    result = cs.exchangeability_test(x, y)
    assert (result.method, result.pvalue > 0.05) == ("swap", True)


@pytest.mark.parametrize(("file", "test", "statistic", "pvalue"), R_VALUES)
def test_against_r(reference_data, file, test, statistic, pvalue):
    x, y = (series.values for series in cs.read_files([reference_data / file]).series)
    result = test(x, y, n_resamples=10_000)
    assert result.statistic == pytest.approx(statistic, abs=1e-9)
    assert result.pvalue == pytest.approx(
        pvalue, abs=3 * np.sqrt(2 * pvalue * (1 - pvalue) / 10_000)
    )
