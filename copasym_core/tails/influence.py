"""The covariance of α̂*(u), from the influence term of Proposition 3 in Kato et al. (2022)."""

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
    tie_doubt,
)
from copasym_core.ranks.ranking import Ranks


@dataclass(frozen=True, eq=False)
class AlphaCurve:
    """The estimate before any resampling."""

    u: Floats
    crashes: Ints
    rallies: Ints
    # α with half a point in an empty tail, and the same with ties at the threshold evened out.
    counted: Floats
    ties_spread: Floats
    # How far the evened value could be off, since the order within a tie is unknown.
    tie_allowance: Floats
    covariance: Floats

    @property
    def span(self) -> tuple[Floats, Floats]:
        return tie_span(self.counted, self.ties_spread, self.tie_allowance)


def tie_span(counted: Floats, ties_spread: Floats, tie_allowance: Floats) -> tuple[Floats, Floats]:
    """The least and the most that ties leave open."""
    return np.minimum(counted, ties_spread - tie_allowance), np.maximum(
        counted, ties_spread + tie_allowance
    )


def alpha_curve(ranks: Sequence[Ranks], u: Floats) -> AlphaCurve:
    """α at ascending thresholds, with the covariance of its influence term.

    A row's influence depends only on which thresholds it passes, in each series and jointly, so
    the covariance comes from small tables of counts.
    """
    low, high = _Corner(ranks, u), _Corner([-column for column in ranks], u)
    size = len(u)
    # A state is the first lower threshold passed, or the first upper one, or neither. The median
    # passes both at u = 0.5 and is counted low.
    states = [np.where(a < size, a, size + b) for a, b in zip(low.bins, high.bins, strict=True)]
    effects = [
        np.concatenate((-a, b, np.zeros((1, size))))
        for a, b in zip(low.effects, high.effects, strict=True)
    ]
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
    """The lower joint tail. `effects[k][b, i]` is what bin b of `bins[k]` adds to log count i."""

    def __init__(self, ranks: Sequence[Ranks], u: Floats) -> None:
        n, size = len(ranks[0]), len(u)
        cuts = [rows_below(column, u) for column in ranks]
        bins = [bin_rows(column, cut) for column, cut in zip(ranks, cuts, strict=True)]
        joint = reduce(np.maximum, bins)
        self.counts = np.bincount(joint, minlength=size + 1).cumsum()[:size]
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
            self.tie_allowance += tie_doubt(column, share, density) / self.ties_spread
        inside = (np.arange(size)[:, None] <= np.arange(size)) / self.counted
        self.bins = [joint, *bins]
        self.effects = [inside, *(-slope * inside for slope in slopes)]


def _slope(ranks: Ranks, others: Ints, u: Floats) -> Floats:
    """∂C/∂uⱼ on the diagonal: of the rows near u in this series, the share that is jointly low."""
    n, size = len(ranks), len(u)
    reach = np.maximum(np.minimum(n**-0.5, u / 2), 1 / n)
    start = enclosing_edges(ranks, nominal_rows(n, u - reach))[0]
    stop = enclosing_edges(ranks, np.maximum(nominal_rows(n, u + reach), start + 1))[1]
    cuts = np.sort(np.concatenate((start, stop)))
    table = cross_table(bin_rows(ranks, cuts), others, 2 * size + 1, size + 1).cumsum(0).cumsum(1)
    columns = np.arange(size)
    jointly = table[cuts.searchsorted(stop), columns] - table[cuts.searchsorted(start), columns]
    return jointly / (stop - start)
