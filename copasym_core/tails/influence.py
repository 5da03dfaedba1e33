"""α̂*(u) and its covariance, from the influence term of Proposition 3 in Kato et al. (2022).

α is the logarithm of one count less that of another. A count of rows in a joint tail varies from
sample to sample for two reasons: which rows fall there, and where ranking puts each threshold. So
what one row adds to the count, its influence, is

    1{in the joint tail} − Σ over the series of slope · 1{in that series' tail},

where a slope is the share of rows near that series' threshold that are in the others' tails. The
covariance of α across thresholds is that of this term, divided by the counts.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from copasym_core.arrays import Floats, Ints
from copasym_core.ranks.empirical import (
    bin_places,
    cross_table,
    enclosing_edges,
    nominal_rows,
    rows_below,
    tie_doubt,
)
from copasym_core.ranks.ranking import Ranks

# Rows whose influence is held in memory at once.
_BLOCK = 10_000


@dataclass(frozen=True, eq=False)
class AlphaCurve:
    """The estimate before any resampling.

    Attributes
    ----------
    u : array
        The thresholds, ascending.
    crashes, rallies : array
        The rows in the lower and the upper joint tail.
    counted : array
        α from those counts, with half a row in an empty tail.
    ties_spread : array
        The same, with a group of ties that lies across a threshold shared out between its sides.
    tie_allowance : array
        How far `ties_spread` could be off, since the order within a group of ties is unknown.
    covariance : array
        Of α, between every two thresholds.
    """

    u: Floats
    crashes: Ints
    rallies: Ints
    counted: Floats
    ties_spread: Floats
    tie_allowance: Floats
    covariance: Floats

    @property
    def span(self) -> tuple[Floats, Floats]:
        return tie_span(self.counted, self.ties_spread, self.tie_allowance)


def tie_span(counted: Floats, ties_spread: Floats, tie_allowance: Floats) -> tuple[Floats, Floats]:
    """The least and the most that ties leave open."""
    least = np.minimum(counted, ties_spread - tie_allowance)
    most = np.maximum(counted, ties_spread + tie_allowance)
    return least, most


def alpha_curve(ranks: Sequence[Ranks], u: Floats) -> AlphaCurve:
    """α at ascending thresholds, with the covariance of its influence term."""
    # Without ties, the thresholds cut every series at the same places.
    untied = next((_Cuts(column, u) for column in ranks if not column.has_ties), None)

    def tail(column: Ranks) -> _Tail:
        return _Tail(column, untied if untied and not column.has_ties else _Cuts(column, u))

    low = _Corner([tail(column) for column in ranks])
    high = _Corner([tail(-column) for column in ranks])
    # At u = 0.5 the median is in both tails, which the shortcut for a pair does not allow for.
    method = _pair_covariance if len(ranks) == 2 and u[-1] < 0.5 - 1e-6 else _covariance_by_row
    covariance = method(low, high)
    # Counts move in whole points, so no standard error is below one point's worth.
    floor = np.minimum(low.counted, high.counted) ** -2.0
    np.fill_diagonal(covariance, np.maximum(covariance.diagonal(), floor))
    (low_spread, low_allowance), (high_spread, high_allowance) = low.untie(u), high.untie(u)
    return AlphaCurve(
        u=u,
        crashes=low.counts,
        rallies=high.counts,
        counted=np.log(high.counted) - np.log(low.counted),
        ties_spread=np.log(high_spread) - np.log(low_spread),
        tie_allowance=low_allowance + high_allowance,
        covariance=covariance,
    )


class _Cuts:
    """Where the thresholds cut a sorted series, and a narrow strip of rows round each cut.

    A place's bin is the first threshold whose cut takes it in, or `size` where none does.
    """

    def __init__(self, ranks: Ranks, u: Floats) -> None:
        n, self.size = len(ranks), len(u)
        reach = np.maximum(np.minimum(n**-0.5, u / 2), 1 / n)
        start = enclosing_edges(ranks, nominal_rows(n, u - reach))[0]
        stop = enclosing_edges(ranks, np.maximum(nominal_rows(n, u + reach), start + 1))[1]
        self.inside, self.strip = rows_below(ranks, u), stop - start
        self.bins = bin_places(n, self.inside)
        # No count needs the places beyond the last strip.
        self.depth = max(stop[-1], self.inside[-1])
        self.start_bins, self.stop_bins = (bin_places(self.depth, cut) for cut in (start, stop))


class _Tail:
    """The lower tail of one series: every row's bin, and the rows in it from the lowest up."""

    def __init__(self, ranks: Ranks, cuts: _Cuts) -> None:
        self.ranks, self.cuts = ranks, cuts
        self.bins = cuts.bins.take(ranks.position)
        self.rows = ranks.order[: cuts.depth]

    def slope(self, others: Ints) -> Floats:
        """∂C/∂uⱼ on the diagonal: of the rows in each strip, the share in the `others`' tails."""
        cuts, theirs = self.cuts, others.take(self.rows)
        to_stop = _count_in(np.maximum(cuts.stop_bins, theirs), cuts.size)
        to_start = _count_in(np.maximum(cuts.start_bins, theirs), cuts.size)
        return (to_stop - to_start) / cuts.strip

    def overlap(self, other: "_Tail") -> Floats:
        """`[i, j]` counts the rows in this tail at threshold i and in the other at j."""
        size, mine, theirs = self.cuts.size, self.cuts.bins[: len(self.rows)], other.bins[self.rows]
        table = cross_table(mine, theirs, size + 1, size + 1)[:size, :size]
        return table.cumsum(0).cumsum(1).astype(np.float64)


def _count_in(bins: Ints, size: int) -> Ints:
    """How many rows each threshold takes in."""
    return np.bincount(bins, minlength=size)[:size].cumsum()


class _Corner:
    """One joint tail. A row is in it from the last of its series' bins on."""

    def __init__(self, tails: list[_Tail]) -> None:
        self.tails, bins = tails, [tail.bins for tail in tails]
        self.bins = reduce(np.maximum, bins)
        self.counts = _count_in(self.bins, tails[0].cuts.size)
        self.counted = np.maximum(self.counts, 0.5)
        self.slopes = [
            tail.slope(reduce(np.maximum, bins[:k] + bins[k + 1 :])) for k, tail in enumerate(tails)
        ]

    def terms(self) -> list[tuple[Ints, Floats]]:
        """For the joint tail and each series' own: the bins, and what a row in it adds to α."""
        own = zip(self.tails, self.slopes, strict=True)
        return [(self.bins, 1 / self.counted), *((t.bins, -s / self.counted) for t, s in own)]

    def untie(self, u: Floats) -> tuple[Floats, Floats]:
        """The count with ties at each threshold shared out, and its possible error as a share."""
        spread, allowance = self.counted, np.zeros(len(u))
        tied = [k for k, tail in enumerate(self.tails) if tail.ranks.has_ties]
        if tied:
            # Ties at a threshold put more or fewer rows in a tail than are due.
            due = nominal_rows(len(self.bins), u)
            surplus = sum(self.slopes[k] * (self.tails[k].cuts.inside - due) for k in tied)
            spread = np.maximum(self.counts - surplus, 0.5)
            # The tighter the corner is filled, the denser the copula along its diagonal.
            density = 1 / np.maximum(1 - spread / np.maximum(due, 1), 0.02)
            for k in tied:
                allowance += tie_doubt(self.tails[k].ranks, due, density) / spread
        return spread, allowance


def _covariance_by_row(low: _Corner, high: _Corner) -> Floats:
    """The definition: every row's influence on α, and the sum of its products."""
    n, size = len(low.bins), len(low.counts)
    terms = list(zip(low.terms(), high.terms(), strict=True))
    products, total = np.zeros((size, size)), np.zeros(size)
    for start in range(0, n, _BLOCK):
        influence = np.zeros((min(_BLOCK, n - start), size))
        for (low_bins, low_weight), (high_bins, high_weight) in terms:
            is_low = low_bins[start : start + _BLOCK, None] <= np.arange(size)
            is_high = high_bins[start : start + _BLOCK, None] <= np.arange(size)
            # The median, which is in both tails at u = 0.5, counts as low.
            influence += high_weight * (is_high & ~is_low[:, -1:]) - low_weight * is_low
        products += influence.T @ influence
        total += influence.sum(axis=0)
    return products - np.outer(total, total) / n


def _pair_covariance(low: _Corner, high: _Corner) -> Floats:
    """The same for two series, from four small tables of counts, in a tenth of the time."""
    (low_products, low_total), (high_products, high_total) = _own_sums(low), _own_sums(high)
    # A row is in both corners' terms only where one series is low and the other high.
    mixed = sum(
        (low.slopes[k] / low.counted)[:, None]
        * low.tails[k].overlap(high.tails[1 - k])
        * (high.slopes[1 - k] / high.counted)
        for k in (0, 1)
    )
    total = high_total - low_total
    covariance = low_products + high_products - mixed - mixed.T
    covariance -= total[:, None] * (total / len(low.bins))
    return np.where(np.tri(len(total), dtype=bool), covariance.T, covariance)


def _own_sums(corner: _Corner) -> tuple[Floats, Floats]:
    """The sums over the rows of influence[i] · influence[j], for i ≤ j, and of influence[i]."""
    (x, y), (slope_x, slope_y) = corner.tails, corner.slopes
    overlap = x.overlap(y)
    # The influence at i has three terms. Each tail at i lies within the same tail at j, so their
    # sums over the rows of each tail at j are counts that are already at hand.
    joint = corner.counts[:, None]
    all_x, all_y = (slope_x * x.cuts.inside)[:, None], (slope_y * y.cuts.inside)[:, None]
    x_within_y, y_within_x = slope_x[:, None] * overlap, slope_y[:, None] * overlap.T
    over_joint = joint - x_within_y - y_within_x
    over_x = joint - all_x - y_within_x
    over_y = joint - all_y - x_within_y
    products = over_joint - slope_x * over_x - slope_y * over_y
    total = (joint - all_x - all_y).ravel()
    return products / (corner.counted[:, None] * corner.counted), total / corner.counted
