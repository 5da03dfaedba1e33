"""The omnibus test of exchangeability (Genest, Nešlehová and Quessy 2012, Annals of the ISM)."""

from collections.abc import Callable

import numpy as np

from copasym_core.arrays import Floats, Ints, Progress
from copasym_core.inference.mirror import (
    OmnibusResult,
    at_or_below,
    mirror_distance,
    mirror_test,
    replicate,
)
from copasym_core.inference.resampling import Seed, resampled_pvalue
from copasym_core.kernels.compiled import kernel
from copasym_core.kernels.intrinsics import LANES, add_row, cache_aligned_rows, prefetch
from copasym_core.ranks.dominance import count_below, positions
from copasym_core.ranks.ranking import Column, Ranks, ordered_pair, rank_pair

# Beyond this a sum of ±1 multipliers could leave 16 bits.
_MAX_MULTIPLIER_ROWS = 5_000_000
# Past some 15,000 rows the sums outgrow the cache, so each is fetched this many rows early.
_AHEAD = 8
# About a twentieth of what S is under symmetry.
HEAVY_TIES = 0.001


def exchangeability_test(
    x: Column,
    y: Column,
    *,
    ties: bool | None = None,
    n_resamples: int = 999,
    rng: Seed = None,
    progress: Progress | None = None,
) -> OmnibusResult:
    """Test whether x relates to y as y relates to x, against any kind of difference.

    The statistic is S = Σⱼ [Cₙ(Uⱼ, Vⱼ) − Cₙ(Vⱼ, Uⱼ)]² of Genest, Nešlehová and Quessy (2012).

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.
    ties : bool, optional
        Whether to swap rows at random and rank again, in place of multiplier replicates. By
        default that is done where ties are heavy enough to move S.
    n_resamples, rng, progress : int, seed or Generator, callable
        An omitted `rng` means a fixed seed. `progress` is given the share of the work done.

    Returns
    -------
    OmnibusResult
        S, its p-value, and the kind of resampling that gave it.

    References
    ----------
    Genest, Nešlehová and Quessy (2012), Annals of the Institute of Statistical Mathematics.

    Examples
    --------
    >>> import copasym_core as cs
    >>> x, y = cs.copula("khoudraji-gumbel", theta=4, a1=0.5, a2=1).sample(500).T
    >>> cs.exchangeability_test(x, y).pvalue < 0.01
    True
    """
    rx, ry = rank_pair(x, y)
    if ties is None:
        ties = tie_weight(rx, ry) > HEAVY_TIES
    if ties or len(rx) > _MAX_MULTIPLIER_ROWS:
        return mirror_test(rx, ry, True, n_resamples, rng, progress)
    statistic = mirror_distance(rx, ry, True)(positions(rx, ry))
    replicates = replicate(_multiplier_batch(rx, ry), 4 * LANES, n_resamples, rng, progress)
    return OmnibusResult(
        statistic, resampled_pvalue(statistic, replicates), n_resamples, "multiplier"
    )


def tie_weight(rx: Ranks, ry: Ranks) -> float:
    """Roughly what ties add to S: a group of k moves Cₙ by up to k/2n at each of its k points."""
    sizes = np.concatenate((np.diff(rx.edges), np.diff(ry.edges))).astype(np.float64)
    return float(np.sum(sizes * (sizes - 1) ** 2) / (2 * len(rx)) ** 2)


def _multiplier_batch(rx: Ranks, ry: Ranks) -> Callable[[int, np.random.Generator], Floats]:
    rx, ry = ordered_pair(rx, ry)
    n, a, b = len(rx), rx.doubled, ry.doubled
    # The influence term of Cₙ(Uⱼ, Vⱼ) − Cₙ(Vⱼ, Uⱼ) has a part for each of the four arguments:
    # the slope of Cₙ in that argument, times the sum over the rows at or below it (its cut).
    direct = _slope(rx, ry, a, b), _slope(ry, rx, b, a)
    mirrored = -_slope(rx, ry, b, a), -_slope(ry, rx, a, b)
    slopes = np.array([*direct, *mirrored])
    x_sorted, y_sorted = np.sort(a), np.sort(b)
    lookups = (x_sorted, a), (y_sorted, b), (x_sorted, b), (y_sorted, a)
    cuts = np.array([at_or_below(ascending, limits) for ascending, limits in lookups])
    # What the influence term averages to at each point, for centring the multipliers.
    counts = count_below(rx, ry, np.concatenate((a, b)), np.concatenate((b, a)))
    mean = (counts[:n] - counts[n:] - (slopes * cuts).sum(axis=0)) / n
    weights = np.vstack((slopes, mean)).T.astype(np.float32, order="C")
    by_y = np.argsort(b, kind="stable").astype(np.int32)
    y_position = np.argsort(by_y).astype(np.int32)
    cuts = np.ascontiguousarray(cuts.T)

    def batch(count: int, draw: np.random.Generator) -> Floats:
        # One workspace for several passes: at large n, fresh pages cost more than the sums do.
        work = cache_aligned_rows(6 * (n + 1)).reshape(6, n + 1, LANES)
        passes = []
        for _ in range(0, count, LANES):
            bits = np.frombuffer(draw.bytes(n * LANES // 8), np.uint32)
            passes.append(_replicates(bits, by_y, y_position, cuts, weights, work))
        return np.concatenate(passes)[:count] / n**2

    return batch


def _slope(first: Ranks, second: Ranks, at: Ints, below: Ints) -> Floats:
    """∂Cₙ/∂(first) at doubled ranks (at, below), by the differences that R's copula uses."""
    n = len(first)
    step = n**-0.5
    centre = np.clip(at / (2 * (n + 1)), step, 1 - step)
    ends = np.floor(np.concatenate((centre - step, centre + step)) * 2 * (n + 1) + 1e-7)
    counts = count_below(first, second, ends.astype(np.int64), np.tile(below, 2))
    return (counts[n:] - counts[:n]) / (2 * step * n)


@kernel
def _replicates(
    bits: Ints, by_y: Ints, y_position: Ints, cuts: Ints, weights: Floats, work: Ints
) -> Floats:
    """Σⱼ (Σᵢ signᵢ · influenceᵢ at point j)² in every lane, which is one replicate.

    Rows come sorted by x, and are added to a Fenwick tree over y as a sweep passes them.
    """
    n = len(bits)
    work[:] = 0
    signs, tree, below, mirror = work[0], work[1], work[2], work[3]
    x_sums, y_sums = work[4], work[5]
    for row in range(n):
        word = bits[row]
        for lane in range(LANES):
            signs[row, lane] = 2 * ((word >> lane) & 1) - 1
    # One sweep over x answers both Cₙ(Uⱼ, Vⱼ), in order of x, and Cₙ(Vⱼ, Uⱼ), in order of y.
    mirror_cuts = cuts[by_y, 2:]
    direct = mirrored = 0
    for seen in range(n + 1):
        while direct < n and cuts[direct, 0] == seen:
            _look_ahead(tree, cuts[min(direct + _AHEAD, n - 1), 1])
            _gather(tree, cuts[direct, 1], below, direct)
            direct += 1
        while mirrored < n and mirror_cuts[mirrored, 0] == seen:
            _look_ahead(tree, mirror_cuts[min(mirrored + _AHEAD, n - 1), 1])
            _gather(tree, mirror_cuts[mirrored, 1], mirror, mirrored)
            mirrored += 1
        if seen < n:
            node = y_position[min(seen + _AHEAD, n - 1)] + 1
            for _ in range(4):
                prefetch(tree, node)
                node += _span(node)
            node = y_position[seen] + 1
            while node <= n:
                add_row(tree, node, signs, seen)
                node += _span(node)
    # Running sums of the signs, in order of x and in order of y.
    for row in range(n):
        prefetch(signs, by_y[min(row + 2 * _AHEAD, n - 1)])
        add_row(x_sums, row + 1, x_sums, row)
        add_row(x_sums, row + 1, signs, row)
        add_row(y_sums, row + 1, y_sums, row)
        add_row(y_sums, row + 1, signs, by_y[row])
    totals = np.zeros(LANES)
    for j in range(n):
        later = min(j + _AHEAD, n - 1)
        prefetch(mirror, y_position[later])
        prefetch(y_sums, cuts[later, 1])
        prefetch(x_sums, cuts[later, 2])
        u_cut, v_cut, mirror_u_cut, mirror_v_cut = cuts[j]
        u_slope, v_slope, mirror_u_slope, mirror_v_slope, mean = weights[j]
        image = y_position[j]
        for lane in range(LANES):
            value = (
                np.float32(below[j, lane] - mirror[image, lane])
                - u_slope * x_sums[u_cut, lane]
                - v_slope * y_sums[v_cut, lane]
                - mirror_u_slope * x_sums[mirror_u_cut, lane]
                - mirror_v_slope * y_sums[mirror_v_cut, lane]
                - mean * x_sums[n, lane]
            )
            totals[lane] += value * value
    return totals


@kernel
def _span(node: int) -> int:
    """How many positions a node of a Fenwick tree sums: the lowest set bit of its number."""
    return node & -node


@kernel
def _gather(tree: Ints, node: int, out: Ints, row: int) -> None:
    """Add the sum over the first `node` positions to `out[row]`."""
    while node > 0:
        add_row(out, row, tree, node)
        node -= _span(node)


@kernel
def _look_ahead(tree: Ints, node: int) -> None:
    for _ in range(4):
        prefetch(tree, node)
        node -= _span(node)
