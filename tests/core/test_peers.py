"""Against copulae 0.8.0 and pyvinecopulib 1.0.1, on the samples of `peer_values.py`."""

import numpy as np
import pytest
from scipy.stats import rankdata

import copasym_core as cs
from copasym_core.ranks.empirical import empirical_copula
from copasym_core.ranks.ranking import rank_pair
from tests.core.peer_values import CORNERS, REPLICATES, sample

NAMES = ("symmetric", "bent", "tied")
# pyvinecopulib.utils.wdm(x, y, "tau") and wdm(x, y, "rho")
CONCORDANCE = {
    "symmetric": (0.4913077041840358, 0.6788653601204261),
    "bent": (0.4619113787247182, 0.6385631368689207),
    "tied": (0.46969458108264356, 0.6334499011413848),
}
# pyvinecopulib.utils.to_pseudo_obs(rows)[:3, 0]
UNIFORM = {
    "bent": [0.94921875, 0.3046875, 0.5390625],
    "tied": [0.95703125, 0.291015625, 0.5234375],
}
# copulae: emp_dist_func(CORNERS, pseudo_obs(rows), "none"), times the 255 rows
COPULA = {"symmetric": [11, 61, 64, 226], "bent": [16, 62, 61, 221], "tied": [17, 60, 60, 220]}
# copulae.gof.exch_test(x, y, N=2000): the statistic and the p-value
EXCHANGE = {
    "symmetric": (0.01480968858131487, 0.8358),
    "bent": (0.025528642829680877, 0.2446),
    "tied": (0.11786236063052655, 0.6774),
}
# copulae.gof.rad_sym_test(rows, N=2000)
RADIAL = {
    "symmetric": (0.02414455978469818, 0.7349),
    "bent": (0.2114571318723564, 0.00075),
    "tied": (0.2494271434063818, 0.0042),
}


def resampled(pvalue):
    """Within three standard errors of the gap between two p-values from 2,000 resamples."""
    return pytest.approx(pvalue, abs=3 * np.sqrt(2 * pvalue * (1 - pvalue) / REPLICATES))


@pytest.mark.parametrize("name", NAMES)
def test_tau_and_rho(name):
    found = cs.kendall_tau(*sample(name)), cs.spearman_rho(*sample(name))
    assert found == pytest.approx(CONCORDANCE[name], abs=1e-14)


@pytest.mark.parametrize("name", UNIFORM)
def test_pseudo_observations(name):
    assert rank_pair(*sample(name))[0].uniform[:3].tolist() == UNIFORM[name]


@pytest.mark.parametrize("name", NAMES)
def test_the_empirical_copula(name):
    found = empirical_copula(*rank_pair(*sample(name)), *np.transpose(CORNERS))
    assert 255 * np.diag(found) == pytest.approx(COPULA[name], abs=1e-10)


@pytest.mark.parametrize("name", NAMES)
def test_the_omnibus_statistics(name):
    for test, peer in ((cs.exchangeability_test, EXCHANGE), (cs.radial_symmetry_test, RADIAL)):
        found = test(*sample(name), n_resamples=1).statistic
        assert found == pytest.approx(peer[name][0], abs=1e-13)


@pytest.mark.parametrize("name", ["symmetric", "bent"])
def test_the_multiplier_pvalue(name):
    found = cs.exchangeability_test(*sample(name), n_resamples=REPLICATES)
    assert found.pvalue == resampled(EXCHANGE[name][1])


@pytest.mark.parametrize("name", ["bent", "tied"])
def test_small_radial_pvalues(name):
    found = cs.radial_symmetry_test(*sample(name), n_resamples=REPLICATES)
    assert found.pvalue == resampled(RADIAL[name][1])


def test_a_large_radial_pvalue_differs_only_by_how_collisions_are_ranked():
    """A reflected row can land on another's rank. copulae leaves them tied; we order them."""
    ranks = rankdata(sample("symmetric"), axis=1)
    rng = np.random.default_rng(0)

    def statistic(a, b):
        direct = (a[:, None] <= a) & (b[:, None] <= b)
        reflected = (256 - a[:, None] <= a) & (256 - b[:, None] <= b)
        return np.sum(((direct.sum(0) - reflected.sum(0)) / 255) ** 2)

    def pvalue(jitter):
        moved = np.where(rng.random((REPLICATES, 1, 255)) < 0.5, 256 - ranks, ranks)
        samples = rankdata(moved + jitter * rng.random(moved.shape), axis=2)
        return np.mean([statistic(*one) >= RADIAL["symmetric"][0] for one in samples])

    assert pvalue(jitter=0) == resampled(RADIAL["symmetric"][1])
    found = cs.radial_symmetry_test(*sample("symmetric"), n_resamples=REPLICATES)
    assert found.pvalue == resampled(pvalue(jitter=0.5))
