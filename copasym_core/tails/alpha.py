"""α(u): joint rallies against joint crashes (Kato, Yoshiba and Eguchi 2022, Statistical Papers)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from copasym_core.arrays import Floats, Ints
from copasym_core.errors import CopasymError
from copasym_core.inference.bands import distance_from_zero, max_test, normal_quantile
from copasym_core.inference.resampling import Seed, check_confidence
from copasym_core.ranks.corners import (
    check_thresholds,
    log_ratio,
    tail_counts,
    tail_depths,
)
from copasym_core.ranks.ranking import Column, Ranks, rank, rank_pair
from copasym_core.tails.influence import alpha_curve

# Points wanted in each tail: the paper's 30, then what a short sample has to make do with.
TAIL_COUNTS = (30, 20, 10, 5)
# α(0.5) is zero by construction and has no variance, so the band stops short of it.
U_MAX = 0.45
_STEPS = np.concatenate(([0.001, 0.002, 0.005], np.arange(1, 46) / 100))


@dataclass(frozen=True, eq=False)
class TailResult:
    u: Floats
    alpha: Floats
    lower: Floats
    upper: Floats
    # Holds for every u at once, and excludes zero somewhere exactly when the test rejects.
    band_lower: Floats
    band_upper: Floats
    pvalue: float
    statistic: float
    stderr: Floats
    crashes: Ints
    rallies: Ints
    # The fewest points in either tail at any u.
    tail_count: int
    confidence: float
    n_resamples: int
    n: int


def tail_asymmetry(
    x: Column,
    y: Column,
    *,
    u: ArrayLike | None = None,
    confidence: float = 0.95,
    n_resamples: int | None = None,
    rng: Seed = None,
) -> TailResult:
    """Test whether x and y crash together as often as they rally together.

    α(u) = log(share of rows with both in their top u / share with both in their bottom u), so a
    negative value means more joint crashes, exp(−α) times as many. The intervals allow for the
    ranking (Proposition 3). By default u runs from where both tails hold 30 points to 0.45.
    """
    return _test(rank_pair(x, y), u, confidence, n_resamples, rng)


def multivariate_tail_asymmetry(
    columns: Sequence[Column],
    *,
    u: ArrayLike | None = None,
    confidence: float = 0.95,
    n_resamples: int | None = None,
    rng: Seed = None,
) -> TailResult:
    """α_d(u): all the series in their top u against all in their bottom u (section 10)."""
    return _test(_rank_all(columns), u, confidence, n_resamples, rng)


def pairwise_alpha(columns: Sequence[Column], *, u: float = 0.1) -> Floats:
    """The matrix of α(u) for every two of the series (section 10)."""
    ranks = _rank_all(columns)
    matrix = np.zeros((len(ranks), len(ranks)))
    for i, j in combinations(range(len(ranks)), 2):
        counts = tail_counts([ranks[i], ranks[j]], check_thresholds(u))
        matrix[i, j] = matrix[j, i] = log_ratio(*counts)[0]
    return matrix


def _rank_all(columns: Sequence[Column]) -> list[Ranks]:
    ranks = [rank(column, f"Series {k + 1}") for k, column in enumerate(columns)]
    if len(ranks) < 2 or len({len(column) for column in ranks}) > 1:
        raise CopasymError("Pass two or more columns of the same length, one for each series.")
    return ranks


def _test(
    ranks: Sequence[Ranks], u: ArrayLike | None, confidence: float, resamples: int | None, rng: Seed
) -> TailResult:
    check_confidence(confidence)
    wanted = default_thresholds(ranks) if u is None else check_thresholds(u)
    points, back = np.unique(wanted, return_inverse=True)
    curve = alpha_curve(ranks, points)
    stderr = np.sqrt(np.diag(curve.covariance))
    least, most = curve.span
    statistic = float(np.max(distance_from_zero(least, most) / stderr))
    test = max_test(statistic, curve.covariance, confidence, resamples, rng)
    low = np.where(curve.rallies > 0, least, -np.inf)
    high = np.where(curve.crashes > 0, most, np.inf)
    z = normal_quantile(confidence)
    # A band for every u is never narrower than the interval for one, whatever the draws say.
    wide = max(test.critical, z) if len(points) > 1 else test.critical
    return TailResult(
        u=wanted,
        alpha=log_ratio(curve.crashes, curve.rallies)[back],
        lower=(low - z * stderr)[back],
        upper=(high + z * stderr)[back],
        band_lower=(low - wide * stderr)[back],
        band_upper=(high + wide * stderr)[back],
        pvalue=test.pvalue,
        statistic=statistic,
        stderr=stderr[back],
        crashes=curve.crashes[back],
        rallies=curve.rallies[back],
        tail_count=int(min(curve.crashes[0], curve.rallies[0])),
        confidence=confidence,
        n_resamples=test.n_resamples,
        n=len(ranks[0]),
    )


def smallest_threshold(crash_depth: Floats, rally_depth: Floats) -> float:
    """u_min: the first u at which both tails hold enough points."""
    for count in TAIL_COUNTS:
        if count <= len(crash_depth):
            u = max(np.partition(d, count - 1)[count - 1] for d in (crash_depth, rally_depth))
            if u <= U_MAX:
                return float(u)
    raise CopasymError(
        f"The sample is too short to compare the tails: in {len(crash_depth):,} rows, one joint "
        f"tail holds fewer than {TAIL_COUNTS[-1]} points. Use a longer period or fewer series, "
        "or reverse a series that moves against the other."
    )


def thresholds_from(u_min: float) -> Floats:
    return np.concatenate(([u_min], _STEPS[u_min * 1.001 < _STEPS]))


def default_thresholds(ranks: Sequence[Ranks]) -> Floats:
    return thresholds_from(smallest_threshold(*tail_depths(ranks)))
