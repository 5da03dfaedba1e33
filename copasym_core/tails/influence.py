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
from itertools import combinations

import numpy as np

from copasym_core.arrays import Floats, Ints
from copasym_core.ranks.empirical import (
    bin_rows,
    cross_table,
    enclosing_edges,
    nominal_rows,
    rows_below,
    tie_allowance,
)
from copasym_core.ranks.ranking import Ranks


@dataclass(frozen=True, eq=False)
class AlphaCurve:
    """The estimate before any resampling.

    `counted` is α with half a row in an empty tail. `ties_spread` is the same, with a group of
    ties that lies across a threshold shared out between its sides. Nobody knows the order within
    that group, so the result could be off by `tie_allowance`.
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
    least, most = ties_spread - tie_allowance, ties_spread + tie_allowance
    return np.minimum(counted, least), np.maximum(counted, most)


def alpha_curve(ranks: Sequence[Ranks], u: Floats) -> AlphaCurve:
    """α at ascending thresholds, with the covariance of its influence term.

    A row's influence depends only on which thresholds it passes, in each series and jointly, so
    the covariance comes from small tables of counts.
    """
    low, high = _Corner(ranks, u), _Corner([-column for column in ranks], u)
    size = len(u)
    # For each term of the influence, a row's state is its bin in the lower tail, or else `size`
    # plus its bin in the upper one. The median is in both at u = 0.5, and is counted low.
    states = [np.where(a < size, a, size + b) for a, b in zip(low.bins, high.bins, strict=True)]
    # `effects[term][state, i]` is what a row in that state adds to α at threshold i.
    effects = [
        np.concatenate((-a, b, np.zeros((1, size))))
        for a, b in zip(low.effects, high.effects, strict=True)
    ]
    # Sum over the rows: first each term times itself, then every two terms together.
    moments, total = np.zeros((size, size)), np.zeros(size)
    for state, effect in zip(states, effects, strict=True):
        weighted = effect.T * np.bincount(state, minlength=len(effect))
        moments += weighted @ effect
        total += weighted.sum(axis=1)
    for i, j in combinations(range(len(states)), 2):
        table = cross_table(states[i], states[j], 2 * size + 1, 2 * size + 1)
        cross = effects[i].T @ table.astype(np.float64) @ effects[j]
        moments += cross + cross.T
    covariance = moments - np.outer(total, total) / len(ranks[0])
    # Counts move in whole points, so no standard error is below one point's worth.
    floor = np.minimum(low.counted, high.counted) ** -2.0
    np.fill_diagonal(covariance, np.maximum(np.diag(covariance), floor))
    return AlphaCurve(
        u=u,
        crashes=low.counts,
        rallies=high.counts,
        counted=np.log(high.counted) - np.log(low.counted),
        ties_spread=np.log(high.ties_spread) - np.log(low.ties_spread),
        tie_allowance=low.tie_allowance + high.tie_allowance,
        covariance=covariance,
    )


class _Corner:
    """The lower joint tail. A row's bin is the first threshold that takes it into a tail.

    `bins` and `effects` have one item for each term of the influence: the joint tail, then each
    series' own. `effects[term][b, i]` is what a row in bin b adds to the log of count i.
    """

    def __init__(self, ranks: Sequence[Ranks], u: Floats) -> None:
        n, size = len(ranks[0]), len(u)
        cuts = [rows_below(column, u) for column in ranks]
        bins = [bin_rows(column, cut) for column, cut in zip(ranks, cuts, strict=True)]
        joint = reduce(np.maximum, bins)
        self.counts = _taken_in(joint, size)
        self.counted = np.maximum(self.counts, 0.5)
        slopes = [
            _slope(column, reduce(np.maximum, bins[:k] + bins[k + 1 :]), u)
            for k, column in enumerate(ranks)
        ]
        # Ties at a threshold put more or fewer rows in the tail than its share.
        share = nominal_rows(n, u)
        surplus = sum(slope * (cut - share) for slope, cut in zip(slopes, cuts, strict=True))
        self.ties_spread = np.maximum(self.counts - surplus, 0.5)
        self.tie_allowance = np.zeros(size)
        for column in filter(lambda column: column.has_ties, ranks):
            # The tighter the corner is filled, the denser the copula along its diagonal.
            density = 1 / np.maximum(1 - self.ties_spread / np.maximum(share, 1), 0.02)
            self.tie_allowance += tie_allowance(column, share, density) / self.ties_spread
        inside = (np.arange(size)[:, None] <= np.arange(size)) / self.counted
        self.bins = [joint, *bins]
        self.effects = [inside, *(-slope * inside for slope in slopes)]


def strips(ranks: Ranks, u: Floats) -> tuple[Ints, Ints]:
    """Where the rows near each threshold start and stop, counted from the lowest."""
    n = len(ranks)
    reach = np.maximum(np.minimum(n**-0.5, u / 2), 1 / n)
    start = enclosing_edges(ranks, nominal_rows(n, u - reach))[0]
    return start, enclosing_edges(ranks, np.maximum(nominal_rows(n, u + reach), start + 1))[1]


def _slope(ranks: Ranks, others: Ints, u: Floats) -> Floats:
    """∂C/∂uⱼ on the diagonal: of the rows in each strip, the share in all the other tails."""
    start, stop = strips(ranks, u)
    to_start = _taken_in(np.maximum(bin_rows(ranks, start), others), len(u))
    to_stop = _taken_in(np.maximum(bin_rows(ranks, stop), others), len(u))
    return (to_stop - to_start) / (stop - start)


def _taken_in(bins: Ints, size: int) -> Ints:
    """How many rows each of `size` thresholds takes in."""
    return np.bincount(bins, minlength=size)[:size].cumsum()
