"""α(u): joint rallies against joint crashes (Kato, Yoshiba and Eguchi 2022, Statistical Papers)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from copasym_core.arrays import Floats, Ints
from copasym_core.errors import CopasymError
from copasym_core.inference.bands import distance_from_zero, max_test, normal_quantile
from copasym_core.inference.resampling import Seed, check_confidence
from copasym_core.inference.results import Result
from copasym_core.ranks.corners import (
    check_threshold,
    check_thresholds,
    log_ratio,
    tail_counts,
    tail_depths,
)
from copasym_core.ranks.ranking import Column, Columns, Ranks, rank_columns, rank_pair
from copasym_core.tails.influence import alpha_curve

# Points wanted in each tail: the paper's 30, then what a short sample has to make do with.
TAIL_COUNTS = (30, 20, 10, 5)
# α(0.5) is zero by construction and has no variance, so the band stops short of it.
U_MAX = 0.45
_STEPS = np.concatenate(([0.001, 0.002, 0.005], np.arange(1, 46) / 100))


@dataclass(frozen=True, eq=False, repr=False)
class TailResult(Result):
    """The curve α(u), with its intervals and the test that it is zero throughout.

    Attributes
    ----------
    u, alpha, stderr : array
        The tail sizes, log(rallies / crashes) at each, and its standard error.
    lower, upper : array
        The interval for one u at a time.
    band_lower, band_upper : array
        The band for every u at once. It leaves zero somewhere exactly when the test rejects.
    pvalue, statistic : float
        The test, and its statistic: the most standard errors between the curve and zero.
    crashes, rallies : array
        The rows with every series in its lowest u, and in its highest.
    tail_count : int
        The fewest rows in either tail at any u.
    confidence, n_resamples, n
        The level of the intervals, the number of replicates and the number of rows.
    """

    u: Floats
    alpha: Floats
    lower: Floats
    upper: Floats
    band_lower: Floats
    band_upper: Floats
    pvalue: float
    statistic: float
    stderr: Floats
    crashes: Ints
    rallies: Ints
    tail_count: int
    confidence: float
    n_resamples: int
    n: int

    _shown = ("pvalue", "statistic", "u", "alpha", "crashes", "rallies", "confidence", "n")

    def to_frame(self) -> pd.DataFrame:
        """The curve, its intervals and its counts, with one row for each u."""
        intervals = "lower", "upper", "band_lower", "band_upper"
        return self._frame("u", "alpha", "stderr", *intervals, "crashes", "rallies")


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
    negative value means more joint crashes, exp(−α) times as many.

    Parameters
    ----------
    x, y : array_like
        Two columns of independent rows, such as filtered returns. Only their ranks matter.
    u : float or array_like, optional
        Tail sizes, up to 0.5. By default, from where both tails hold 30 rows to 0.45.
    confidence : float
        The level of the intervals and the band, which allow for the ranking.
    n_resamples : int, optional
        Replicates for the band and the p-value. By default 1,999, and a p-value of 0.003 or less
        is then sharpened by importance sampling.
    rng : int or numpy.random.Generator, optional
        If omitted, a fixed seed is used, so that a call can be repeated.

    Returns
    -------
    TailResult
        α(u) with its counts, intervals and band, and the p-value of the whole curve.

    References
    ----------
    Kato, Yoshiba and Eguchi (2022), Statistical Papers: Definition 1 and Proposition 3.

    Examples
    --------
    >>> import copasym_core as cs
    >>> x, y = cs.copula("clayton", theta=2).sample(1000, rng=0).T
    >>> result = cs.tail_asymmetry(x, y, u=[0.1, 0.2])
    >>> bool(result.pvalue < 0.01), bool(all(result.crashes > result.rallies))
    (True, True)
    """
    return _test(rank_pair(x, y), u, confidence, n_resamples, rng)


def multivariate_tail_asymmetry(
    columns: Columns,
    *,
    u: ArrayLike | None = None,
    confidence: float = 0.95,
    n_resamples: int | None = None,
    rng: Seed = None,
) -> TailResult:
    """α_d(u): all the series in their top u against all in their bottom u (Kato et al., §10).

    Parameters
    ----------
    columns : DataFrame or list of array_like
        Two or more series.
    u, confidence, n_resamples, rng
        As in `tail_asymmetry`. An omitted `rng` means a fixed seed.

    Returns
    -------
    TailResult
        As for two series. A joint crash has every series in its lowest u at once.

    References
    ----------
    Kato, Yoshiba and Eguchi (2022), Statistical Papers: section 10.
    """
    return _test(rank_columns(columns), u, confidence, n_resamples, rng)


def pairwise_alpha(columns: Columns, *, u: float = 0.1) -> Floats:
    """The matrix of α(u) for every two of the series, in their order (Kato et al., §10).

    Parameters
    ----------
    columns : DataFrame or list of array_like
        Two or more series.
    u : float
        One tail size, up to 0.5.

    Returns
    -------
    ndarray
        Symmetric, with zeros on the diagonal. Below zero, that pair has more joint crashes than
        joint rallies.

    References
    ----------
    Kato, Yoshiba and Eguchi (2022), Statistical Papers: section 10.
    """
    ranks, size = rank_columns(columns), np.array([check_threshold(u)])
    matrix = np.zeros((len(ranks), len(ranks)))
    for i, j in combinations(range(len(ranks)), 2):
        matrix[i, j] = matrix[j, i] = log_ratio(*tail_counts([ranks[i], ranks[j]], size))[0]
    return matrix


def _test(
    ranks: Sequence[Ranks], u: ArrayLike | None, confidence: float, resamples: int | None, rng: Seed
) -> TailResult:
    check_confidence(confidence)
    wanted = default_thresholds(ranks) if u is None else check_thresholds(u)
    # The work needs ascending thresholds, and `back` gives the caller's order again.
    points, back = np.unique(wanted, return_inverse=True)
    curve = alpha_curve(ranks, points)
    stderr = np.sqrt(curve.covariance.diagonal())
    least, most = curve.span
    statistic = float((distance_from_zero(least, most) / stderr).max())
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
