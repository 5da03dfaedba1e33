"""The empirical copula on a grid, and the other rank sums that several tests share."""

import numpy as np
from numpy.typing import ArrayLike

from copasym_core.arrays import Floats, Ints
from copasym_core.ranks.ranking import Ranks

# Keeps a threshold such as 0.1 · 1,000 from rounding down to 99.
_NUDGE = 1e-7


def _within(rows: ArrayLike, n: int) -> Ints:
    # np.clip costs several times as much on a short array, and a screen calls this often.
    return np.minimum(np.maximum(rows, 0), n)


def nominal_rows(n: int, u: ArrayLike) -> Ints:
    """How many of n untied rows have a pseudo-observation at or below u."""
    return _within((np.asarray(u) * (n + 1) + _NUDGE).astype(np.int64), n)


def rows_below(ranks: Ranks, u: ArrayLike) -> Ints:
    """How many rows have a pseudo-observation at or below u. Tied rows go in or out together."""
    if not ranks.has_ties:
        return nominal_rows(len(ranks), u)
    limit = np.floor(np.asarray(u) * 2 * (len(ranks) + 1) + _NUDGE)
    return ranks.edges[np.searchsorted(ranks.distinct, limit, side="right")]


def enclosing_edges(ranks: Ranks, rows: ArrayLike) -> tuple[Ints, Ints]:
    """The nearest row counts below and above `rows` that split no group of ties."""
    rows = _within(rows, len(ranks))
    if not ranks.has_ties:
        return rows, rows
    below = ranks.edges[np.searchsorted(ranks.edges, rows, side="right") - 1]
    return below, ranks.edges[np.searchsorted(ranks.edges, rows, side="left")]


def tie_allowance(ranks: Ranks, rows: Ints, density: Floats | float) -> Floats:
    """How many rows a joint count may be off by, where `rows` cuts through a group of ties.

    Nobody knows which of the tied rows belong below the cut, so the group is shared out evenly.
    That is exact if the other series is alike all through the group. The error grows with the
    rows on each side of the cut and with the copula's `density`, and more data does not remove it.
    """
    below, above = enclosing_edges(ranks, rows)
    both_sides = (rows - below) * (above - rows)
    # The error if the other series sorted the group perfectly, which is the worst case.
    at_most = both_sides / np.maximum(above - below, 1)
    return np.minimum(density * both_sides / len(ranks), at_most)


def bin_rows(ranks: Ranks, cuts: Ints) -> Ints:
    """For each row, the first of the ascending row counts that includes it, or len(cuts)."""
    ends = np.concatenate(([0], cuts, [len(ranks)]))
    return np.arange(len(cuts) + 1).repeat(ends[1:] - ends[:-1]).take(ranks.position)


def cross_table(a: Ints, b: Ints, rows: int, columns: int) -> Ints:
    """`[i, j]` counts the rows with a = i and b = j."""
    return np.bincount(a * columns + b, minlength=rows * columns).reshape(rows, columns)


def joint_counts(rx: Ranks, ry: Ranks, x_cuts: Ints, y_cuts: Ints) -> Ints:
    """`[i, j]` counts the rows among both the lowest x_cuts[i] of x and y_cuts[j] of y."""
    xs, x_index = np.unique(x_cuts, return_inverse=True)
    ys, y_index = np.unique(y_cuts, return_inverse=True)
    table = cross_table(bin_rows(rx, xs), bin_rows(ry, ys), len(xs) + 1, len(ys) + 1)
    return table.cumsum(0).cumsum(1)[np.ix_(x_index, y_index)]


def empirical_copula(rx: Ranks, ry: Ranks, u: ArrayLike, v: ArrayLike) -> Floats:
    """`[i, j]` is Cₙ(u[i], v[j])."""
    return joint_counts(rx, ry, rows_below(rx, u), rows_below(ry, v)) / len(rx)


def spread_counts(rx: Ranks, ry: Ranks, x_rows: Ints, y_rows: Ints) -> Floats:
    """`joint_counts` at any row counts, with each group of ties spread evenly over its ranks."""
    # A count inside a group lies on the straight line between the counts at the group's two ends.
    x_edges, x_weight = _straddle(rx, x_rows)
    y_edges, y_weight = _straddle(ry, y_rows)
    corners = joint_counts(rx, ry, x_edges, y_edges).reshape(2, len(x_rows), 2, len(y_rows))
    # a and b run over the two ends, in x and in y.
    return np.einsum("aibj,ai,bj->ij", corners, x_weight, y_weight)


def _straddle(ranks: Ranks, rows: Ints) -> tuple[Ints, Floats]:
    """The two ends of the group of ties round each row count, and the weight of each end."""
    below, above = enclosing_edges(ranks, rows)
    share = (_within(rows, len(ranks)) - below) / np.maximum(above - below, 1)
    return np.concatenate((below, above)), np.stack((1 - share, share))


def sums_above(ranks: Ranks, weights: Floats) -> Floats:
    """For each row, the total weight of the other rows ranked above it; a tie counts half.

    This is how a mean over pseudo-observations feels one row's part in the ranking.
    """
    position = ranks.position
    totals = np.bincount(position, weights, minlength=len(ranks))
    at_or_above = np.cumsum(totals[::-1])[::-1]
    return at_or_above[position] - (totals[position] + weights) / 2
