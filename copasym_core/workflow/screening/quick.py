"""The headline tests of an ordinary pair in compiled loops, several times as fast as `Analysis`.

The numbers are the same to the last bit. A pair without ties is a permutation: `places[a]` is the
place in y, counted from the lowest, of the row that has place a in x.
"""

import math
from functools import lru_cache

import numpy as np

from copasym_core.arrays import Floats, Ints
from copasym_core.inference.bands import JITTER, REFINE_BELOW, normal_pvalue, shared_normals
from copasym_core.inference.cubes import SCALE
from copasym_core.inference.resampling import rejects, resampled_pvalue
from copasym_core.kernels.compiled import kernel
from copasym_core.ranks.empirical import nominal_rows
from copasym_core.ranks.ranking import rank
from copasym_core.tails.alpha import TAIL_COUNTS, U_MAX, thresholds_from
from copasym_core.tails.influence import strips
from copasym_core.tails.skewness import joint_pvalue
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.screening.checkpoint import Row

# A hundred times what single precision can move a replicate by.
_CLOSE = 3e-4


def quick_tests(pair: Pair) -> Row | None:
    """As `headline_tests`, or None for ties, thin tails, or a verdict that needs the α band."""
    rx, ry = pair.tail_ranks
    if rx.has_ties or ry.has_ties:
        return None
    places, confidence = ry.position.take(rx.order), pair.settings.confidence
    alpha_p = _alpha_pvalue(places, pair.settings.seed)
    if alpha_p is None or alpha_p <= REFINE_BELOW:
        return None
    # Reversing y swaps the two questions.
    direction, reverse = _coskewness(places), _coskewness(pair.n - 1 - places)
    quoted, skewness = reverse if pair.flipped else direction, -reverse[0]
    tails_p = joint_pvalue(normal_pvalue(*reverse), alpha_p)
    found = rejects(tails_p, confidence)
    if found and rejects(alpha_p, confidence):
        return None
    return {
        "coskewness": quoted[0],
        "coskewness_stderr": quoted[1],
        "coskewness_p": normal_pvalue(*quoted),
        "tail_p": alpha_p,
        "tail_skewness": skewness,
        "tail_side": "none" if not found else "crashes" if skewness < 0 else "rallies",
        "tails_p": tails_p,
        "direction": direction[0],
        "direction_p": normal_pvalue(*direction),
    }


def _coskewness(places: Ints) -> tuple[float, float]:
    """The estimate and its standard error. NumPy does the sums, to round them as on a page."""
    n, (cubes, influence) = len(places), _cubes_and_influence(places)
    influence -= influence.sum() / n
    stderr = SCALE * math.sqrt((influence * influence).sum() / (n - 1) / n)
    return float(SCALE * cubes.sum() / n), stderr


@kernel
def _cubes_and_influence(places: Ints) -> tuple[Floats, Floats]:
    """The terms of `mean_cubed_gap`."""
    n = len(places)
    gap = (places - np.arange(n)) / (n + 1)
    square, from_y = gap * gap, np.empty(n)
    for a in range(n):
        from_y[places[a]] = square[a]
    # The sums of the squares from each place upwards, in x and in y.
    from_x = square.copy()
    for a in range(n - 2, -1, -1):
        from_x[a] += from_x[a + 1]
        from_y[a] += from_y[a + 1]
    cubes = square * gap
    return cubes, cubes + ((from_y[places] - square) - (from_x - square)) * (3 / (n - 1))


def _alpha_pvalue(places: Ints, seed: int) -> float | None:
    """The counted p-value of `tail_asymmetry`, or None where the tails are too thin."""
    n = len(places)
    u_min = _rows_to_fill_both_tails(places, TAIL_COUNTS[0]) / (n + 1)
    if u_min > U_MAX:
        return None
    statistic, correlation = _alpha_test(_corners(places), *_cuts(n, u_min))
    factor, size = np.linalg.cholesky(correlation), len(correlation)
    # Single precision takes half the time, and shows which side of the statistic nearly every
    # replicate is on. The few that are close to it are worked out in full.
    rough = factor.astype(np.float32) @ _rough_normals(seed, size)
    maxima = np.abs(rough, out=rough).max(axis=0).astype(np.float64)
    for k in np.flatnonzero(abs(maxima - statistic) < _CLOSE):
        maxima[k] = abs(factor @ shared_normals(seed, size)[:, k]).max()
    return resampled_pvalue(statistic, maxima)


def _corners(places: Ints) -> Ints:
    """The pair seen from each corner: both low, both high, only y high, and only x high."""
    y_reversed = len(places) - 1 - places
    return np.array([places, y_reversed[::-1], y_reversed, places[::-1]])


@lru_cache(maxsize=64)
def _rough_normals(seed: int, size: int) -> np.ndarray:
    return shared_normals(seed, size).astype(np.float32)


@lru_cache(maxsize=2048)
def _cuts(n: int, u_min: float) -> tuple[Ints, Ints, Ints]:
    """The rows in a tail at each threshold, and the ends of its strip."""
    u = thresholds_from(u_min)
    return nominal_rows(n, u), *strips(rank(np.arange(n)), u)


@kernel
def _rows_to_fill_both_tails(places: Ints, count: int) -> int:
    """How many rows of each series its tails must take in, for both joint tails to hold `count`."""
    n = len(places)
    crashes_at, rallies_at = np.zeros(n, np.int32), np.zeros(n, np.int32)
    for a in range(n):
        crashes_at[max(a, places[a])] += 1
        rallies_at[n - 1 - min(a, places[a])] += 1
    rows = crashes = rallies = 0
    while rows < n and min(crashes, rallies) < count:
        crashes, rallies, rows = crashes + crashes_at[rows], rallies + rallies_at[rows], rows + 1
    return rows


@kernel
def _alpha_test(corners: Ints, inside: Ints, start: Ints, stop: Ints) -> tuple[float, Floats]:
    """The largest α in standard errors, and the correlation of α. See `tails.influence`."""
    n, size = corners.shape[1], len(inside)
    crashes, low_x, low_y, low_sum, low = _joint_tail(corners[0], inside, start, stop)
    rallies, high_x, high_y, high_sum, high = _joint_tail(corners[1], inside, start, stop)
    # A row counts in both corners only where one series is low and the other high.
    low_high, high_low = _overlaps(corners[2], inside), _overlaps(corners[3], inside)
    correlation, stderr, statistic = np.empty((size, size)), np.empty(size), 0.0
    for i in range(size):
        # The diagonal comes first, since it gives the standard error.
        for j in range(i, -1, -1):
            mixed = low_x[i] * low_high[i, j] * high_y[j] + high_x[i] * high_low[i, j] * low_y[j]
            mixed += low_x[j] * low_high[j, i] * high_y[i] + high_x[j] * high_low[j, i] * low_y[i]
            means = (high_sum[i] - low_sum[i]) * (high_sum[j] - low_sum[j]) / n
            covariance = low[j, i] + high[j, i] - mixed - means
            if j == i:
                stderr[i] = math.sqrt(max(covariance, 1 / min(crashes[i], rallies[i]) ** 2))
            correlation[i, j] = correlation[j, i] = covariance / (stderr[i] * stderr[j])
        correlation[i, i] = 1 + JITTER
        statistic = max(statistic, abs(math.log(rallies[i] / crashes[i])) / stderr[i])
    return statistic, correlation


@kernel
def _joint_tail(places: Ints, inside: Ints, start: Ints, stop: Ints) -> tuple[Floats, ...]:
    """The lower joint tail: its counts, its two slopes over the counts, and two sums over the rows.

    The sums are of the influence at i, and of its product with the influence at j ≥ i.
    """
    size, both, inverse = len(inside), _overlaps(places, inside), np.empty_like(places)
    for a, b in enumerate(places):
        inverse[b] = a
    count, sums, products = np.empty(size), np.empty(size), np.empty((size, size))
    slope_x, slope_y = np.empty(size), np.empty(size)
    for i in range(size):
        near_x = near_y = 0
        for a in range(start[i], stop[i]):
            near_x += places[a] < inside[i]
            near_y += inverse[a] < inside[i]
        count[i], strip = both[i, i], stop[i] - start[i]
        slope_x[i], slope_y[i] = near_x / strip, near_y / strip
        sums[i] = 1 - (slope_x[i] + slope_y[i]) * inside[i] / count[i]
    for i in range(size):
        for j in range(i, size):
            # Each tail at i lies within the same tail at j. So the influence at i, summed over the
            # rows of each of the three tails at j, is made of counts that are at hand.
            x_in_y, y_in_x = slope_x[i] * both[i, j], slope_y[i] * both[j, i]
            over_x = count[i] - slope_x[i] * inside[i] - y_in_x
            over_y = count[i] - slope_y[i] * inside[i] - x_in_y
            total = count[i] - x_in_y - y_in_x - slope_x[j] * over_x - slope_y[j] * over_y
            products[i, j] = total / (count[i] * count[j])
    return count, slope_x / count, slope_y / count, sums, products


@kernel
def _overlaps(places: Ints, inside: Ints) -> Floats:
    """`[i, j]` counts the rows in the lower tail of x at threshold i, and in that of y at j."""
    size = len(inside)
    # For each place, the first threshold that takes it in.
    bins = np.full(len(places), size, np.uint8)
    for j in range(size - 1, -1, -1):
        bins[: inside[j]] = j
    table, passed = np.empty((size, size)), np.zeros(size + 1, np.int64)
    for i in range(size):
        for a in range(inside[i - 1] if i else 0, inside[i]):
            passed[bins[places[a]]] += 1
        count = 0
        for j in range(size):
            count += passed[j]
            table[i, j] = count
    return table
