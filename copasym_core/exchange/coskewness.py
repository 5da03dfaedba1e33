"""Copula coskewness (Bücher, Irresberger and Weiß 2017, North American Actuarial Journal)."""

from dataclasses import dataclass

import numpy as np

from copasym_core.aliases import renamed_fields
from copasym_core.arrays import Floats
from copasym_core.inference.cubes import SCALE, mean_cubed_gap, normal_test
from copasym_core.inference.resampling import check_confidence
from copasym_core.inference.results import Result
from copasym_core.ranks.ranking import Column, canonical_order, rank_pair

# The share of rows that is counted to illustrate a direction. The cube gives them most weight.
WIDEST_SHARE = 0.05


@renamed_fields(tie_doubt="tie_allowance")
@dataclass(frozen=True, repr=False)
class CoskewnessResult(Result):
    """Copula coskewness, and the test that it is zero.

    Attributes
    ----------
    estimate, stderr : float
        From −1 to 1, and its standard error. Above zero, wide gaps more often have x low, y high.
    pvalue, statistic : float
        The two-sided test, and its χ² statistic.
    lower, upper, confidence : float
        The interval, and its level.
    s_xy, s_yx : float
        The two coskewness parameters: how y moves with the size of x's move, and the reverse.
    tie_allowance : float
        What heavy ties add to each side of the interval, and take off the estimate in the test.
    n : int
        The number of rows.
    """

    estimate: float
    stderr: float
    pvalue: float
    lower: float
    upper: float
    statistic: float
    s_xy: float
    s_yx: float
    tie_allowance: float
    confidence: float
    n: int


def coskewness_test(x: Column, y: Column, *, confidence: float = 0.95) -> CoskewnessResult:
    """Test whether x relates to y as y relates to x, by (256/27) · mean (V − U)³ on ranks.

    Parameters
    ----------
    x, y : array_like
        Two columns of independent rows. Negate y if it moves against x, or this tests the tails.
    confidence : float
        The level of the interval.

    Returns
    -------
    CoskewnessResult
        The estimate with its interval and p-value. Above zero, where the two ranks are furthest
        apart it is mostly x that is low.

    References
    ----------
    Bücher, Irresberger and Weiß (2017), North American Actuarial Journal: equation 2.3, with the
    variance of Proposition 2.2.

    Examples
    --------
    >>> import copasym_core as cs
    >>> x, y = cs.copula("khoudraji-clayton", theta=2, a1=0.5, a2=1).sample(2000, rng=0).T
    >>> result = cs.coskewness_test(x, y)
    >>> result.estimate < 0, result.pvalue < 0.01
    (True, True)
    """
    check_confidence(confidence)
    rx, ry = rank_pair(x, y)
    estimate, stderr, ties = mean_cubed_gap(rx, ry)
    n, order = len(rx), canonical_order(rx, ry)
    u, v = rx.uniform.take(order) - 0.5, ry.uniform.take(order) - 0.5
    product = u * v
    return CoskewnessResult(
        estimate=estimate,
        stderr=stderr,
        **normal_test(estimate, stderr, ties, confidence),
        s_xy=float(12**1.5 * (product * u).sum() / n),
        s_yx=float(12**1.5 * (product * v).sum() / n),
        tie_allowance=ties,
        confidence=confidence,
        n=n,
    )


def coskewness_parts(x: Column, y: Column) -> Floats:
    """What each row adds to the coskewness. They sum to its estimate."""
    rx, ry = rank_pair(x, y)
    return SCALE * (ry.uniform - rx.uniform) ** 3 / len(rx)


def widest_gaps(x: Column, y: Column, *, share: float = WIDEST_SHARE) -> tuple[int, int]:
    """Of the rows whose two ranks are furthest apart, how many have y above x, and x above y."""
    rx, ry = rank_pair(x, y)
    gap = ry.doubled - rx.doubled
    cut = max(np.quantile(np.abs(gap), 1 - share), 1)
    return int(np.sum(gap >= cut)), int(np.sum(gap <= -cut))
