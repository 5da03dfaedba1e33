"""The counts and the ratio at one tail size."""

import numpy as np
import pytest

import copasym_core as cs
from copasym_core.ranks.ranking import rank_pair
from copasym_core.tails.ratio import tail_ratio
from tests.samples import draw


def test_without_ties_it_is_one_point_of_the_alpha_curve():
    x, y = draw(1000)
    counts, curve = tail_ratio(rank_pair(x, y), 0.9), cs.tail_asymmetry(x, y, u=0.1, confidence=0.9)
    assert (counts.crashes, counts.rallies) == (curve.crashes[0], curve.rallies[0])
    expected = np.exp(-np.concatenate((curve.alpha, curve.upper, curve.lower)))
    assert [counts.ratio, counts.lower, counts.upper] == pytest.approx(expected)
    assert (counts.if_independent, counts.ties_shared) == (pytest.approx(10), False)


@pytest.mark.parametrize("sign", [1, -1])
def test_tied_counts_are_the_mean_over_random_ways_to_break_the_ties(sign):
    x, y = sign * np.floor(np.array(draw(4000, "gaussian", rho=0.6)) * [[2], [1]] + 0.8)
    rng, found = np.random.default_rng(0), []
    for _ in range(100):
        a, b = (np.argsort(np.argsort(c + rng.random(4000) / 2)) for c in (x, y))
        found.append([np.sum(np.maximum(a, b) < 400), np.sum(np.minimum(a, b) >= 3600)])
    counts = tail_ratio(rank_pair(x, y), 0.95)
    assert [counts.crashes, counts.rallies] == pytest.approx(np.mean(found, axis=0), abs=2)
    assert counts.ties_shared and counts.lower < 1 < counts.upper
    # Whole groups of ties would make these equal tails look far apart.
    assert abs(cs.tail_asymmetry(x, y, u=0.1).alpha[0]) > 2 * abs(np.log(counts.ratio))


def test_a_thin_tail_gives_no_ratio():
    counts = tail_ratio(rank_pair(*draw(80)), 0.95)
    assert counts.rallies < 5
    assert counts.ratio is counts.lower is counts.upper is None
