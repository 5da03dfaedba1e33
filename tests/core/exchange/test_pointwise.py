import numpy as np
import pytest

import copasym_core as cs
from copasym_core.exchange import pointwise
from copasym_core.exchange.measures import asymmetry_measures
from copasym_core.ranks.ranking import rank_pair
from tests.samples import draw, uniform


def empirical(u, v, a, b):
    return np.mean((u <= a + 1e-12) & (v <= b + 1e-12))


@pytest.mark.parametrize("ties", [False, True])
def test_both_maps_equal_the_papers_formulas(ties):
    x, y = draw(199, "khoudraji-gumbel", ties=ties, theta=4, a1=0.5, a2=1)
    u, v, n = uniform(x), uniform(y), len(x)
    result = cs.pointwise_asymmetry(x, y, grid=9)

    def slope(first, second, a, b):
        s, t = (a - first) / n**-0.3, np.clip((b - second) / n**-0.3, -1, 1)
        return np.mean(0.75 * np.maximum(1 - s**2, 0) * (2 + 3 * t - t**3) / 4) / n**-0.3

    for i, a in enumerate(np.arange(1, 10) / 10):
        for j, b in enumerate(np.arange(1, 10) / 10):
            c, du, dv = empirical(u, v, a, b), slope(u, v, a, b), slope(v, u, b, a)
            gap = c - empirical(u, v, b, a)
            variance = c * (1 - c) + du**2 * a * (1 - a) + dv**2 * b * (1 - b)
            variance += 2 * du * dv * (c - a * b) - 2 * du * c * (1 - a) - 2 * dv * c * (1 - b)
            assert result.difference[i, j] == pytest.approx(gap, abs=1e-12)
            excess = max(abs(gap) - 1.96 * np.sqrt(max(variance, 0) / n), 0)
            assert result.paper_excess[i, j] == pytest.approx(excess, abs=1e-12)
    assert result.paper_excess.any()


def test_one_multiplier_a_cell_matches_one_multiplier_a_row():
    x, y = draw(400, "gaussian", 3, rho=0.5)
    u, v, grid = uniform(x), uniform(y), np.arange(1, 8) / 8
    slope = pointwise._symmetrised_slope(*rank_pair(x, y), grid)
    low, high = grid[2] - 0.05, grid[2] + 0.05
    ends = [empirical(u, v, a, grid[5]) + empirical(v, u, a, grid[5]) for a in (low, high)]
    assert slope[2, 5] == pytest.approx((ends[1] - ends[0]) / 0.2, rel=0.03)

    def term(i, j):
        a, b = u <= grid[i], v <= grid[j]
        return (a & b) - slope[i, j] * a - slope[j, i] * b

    cells = list(zip(*np.triu_indices(7, 1), strict=True))
    influence = np.array([term(i, j) - term(j, i) for i, j in cells])
    stderr = np.maximum(np.linalg.norm(influence, axis=1), 1)
    result = cs.pointwise_asymmetry(x, y, grid=grid, n_resamples=20_000)
    statistic = max(
        400 * abs(result.difference[cell]) / s for cell, s in zip(cells, stderr, strict=True)
    )
    replicates = np.random.default_rng(0).standard_normal((20_000, 400)) @ influence.T / stderr
    assert result.statistic == pytest.approx(statistic)
    assert result.pvalue == pytest.approx(np.mean(np.abs(replicates).max(1) >= statistic), abs=0.02)


@pytest.mark.parametrize("seed", range(8))
def test_a_cell_is_marked_exactly_when_the_map_rejects(seed):
    x, y = draw(400, "khoudraji-clayton", seed, theta=2, a1=0.5, a2=1)
    result = cs.pointwise_asymmetry(x, y, n_resamples=199)
    assert result.significant.any() == (result.pvalue <= 0.05)


def test_ties_in_one_series_are_no_direction():
    x, y = draw(20_000, "gaussian", rho=0.6)
    result = cs.pointwise_asymmetry(np.round(x * 3), y)
    assert result.measures.mu_inf > 0.04
    assert result.pvalue > 0.05


def test_measures_match_a_closed_form():
    # Nelsen's family, equation 6 of the paper: ∬ uv(1 − u)(1 − v)|v − u| is 1/140.
    grid = np.arange(1, 200) / 200
    u, v = grid[:, None], grid[None, :]
    difference = u * v * (1 - u) * (1 - v) * (v - u)
    measures = asymmetry_measures(grid, difference)
    assert measures.mu_1 == pytest.approx(1 / 140, rel=1e-3)
    assert measures.mu_2 == pytest.approx(12_600**-0.5, rel=1e-3)
    assert measures.mu_scaled == pytest.approx(3 * 5**0.5 / 125, rel=1e-3)
    doubled = asymmetry_measures(grid, difference, weight=lambda u: 4 * u)
    assert doubled.mu_weighted == pytest.approx(2 / 140, rel=1e-3)
    assert cs.asymmetry_order(difference, -2 * difference).relation == "less"
    assert cs.asymmetry_order(2 * difference, difference).relation == "more"
    assert cs.asymmetry_order(difference, (u + v) * difference).relation == "not comparable"


@pytest.mark.parametrize("grid", [1, 10_000, [0.5, 0.2], [0.5, 2]])
def test_a_bad_grid_is_refused(grid):
    with pytest.raises(cs.CopasymError, match="grid"):
        cs.pointwise_asymmetry(*draw(), grid=grid)
