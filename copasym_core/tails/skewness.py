"""Tail skewness (Rosco and Joe 2013, Statistical Papers), and the verdict that joins it with α."""

from dataclasses import dataclass
from typing import Literal

from copasym_core.aliases import renamed_fields
from copasym_core.arrays import Floats
from copasym_core.inference.cubes import mean_cubed_gap, normal_test
from copasym_core.inference.resampling import check_confidence, rejects
from copasym_core.inference.results import Result
from copasym_core.ranks.ranking import Column, rank_pair
from copasym_core.tails.alpha import TailResult

TailSide = Literal["none", "crashes", "rallies", "mixed"]

# α's share of the false alarms. Skewness finds a broad lean sooner, and α a few joint extremes.
ALPHA_SHARE = 0.1


@renamed_fields(tie_doubt="tie_allowance")
@dataclass(frozen=True, repr=False)
class TailSkewnessResult(Result):
    """Tail skewness, and the test that it is zero.

    Attributes
    ----------
    estimate, stderr : float
        From −1 to 1, and its standard error. Below zero, joint crashes outweigh joint rallies.
    pvalue, statistic : float
        The two-sided test, and its χ² statistic.
    lower, upper, confidence : float
        The interval, and its level.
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
    tie_allowance: float
    confidence: float
    n: int


def tail_skewness_test(x: Column, y: Column, *, confidence: float = 0.95) -> TailSkewnessResult:
    """Test whether joint crashes outweigh joint rallies, by (256/27) · mean (U + V − 1)³ on ranks.

    Parameters
    ----------
    x, y : array_like
        Two columns of independent rows. Negate y if it moves against x.
    confidence : float
        The level of the interval.

    Returns
    -------
    TailSkewnessResult
        The estimate with its interval and p-value. Below zero, joint crashes outweigh joint
        rallies.

    References
    ----------
    Rosco and Joe (2013), Statistical Papers. The variance is that of `coskewness_test` on (x, −y).

    Examples
    --------
    >>> import copasym_core as cs
    >>> result = cs.tail_skewness_test(*cs.copula("clayton", theta=2).sample(1000, rng=0).T)
    >>> result.estimate < 0, result.pvalue < 0.01
    (True, True)
    """
    check_confidence(confidence)
    rx, ry = rank_pair(x, y)
    gap, stderr, ties = mean_cubed_gap(rx, -ry)
    test = normal_test(-gap, stderr, ties, confidence)
    return TailSkewnessResult(
        -gap, stderr, **test, tie_allowance=ties, confidence=confidence, n=len(rx)
    )


def joint_pvalue(skewness: float, alpha: float | None) -> float:
    """Weighted Bonferroni on two p-values. None stands for tails that are too thin for α."""
    return min(skewness / (1 - ALPHA_SHARE), 1.0 if alpha is None else alpha / ALPHA_SHARE, 1.0)


def heavier_side(skewness: TailSkewnessResult, tail: TailResult | None) -> TailSide:
    """Which tail the joint test finds heavier. Each part that is clear of zero has a say."""
    pvalue = joint_pvalue(skewness.pvalue, tail.pvalue if tail else None)
    if not rejects(pvalue, skewness.confidence):
        return "none"
    band = band_side(tail) if tail else "none"
    lean: TailSide = "crashes" if skewness.estimate < 0 else "rallies"
    if not rejects(skewness.pvalue, skewness.confidence):
        return band
    return lean if band in ("none", lean) else "mixed"


def band_side(tail: TailResult) -> TailSide:
    """Which tail is heavier where the α band is clear of zero."""
    crashes, rallies = (tail.band_upper < 0).any(), (tail.band_lower > 0).any()
    if crashes and rallies:
        return "mixed"
    return "crashes" if crashes else "rallies" if rallies else "none"


def strongest_points(tail: TailResult) -> dict[TailSide, int]:
    """For each side on which the band leaves zero, the index of the size where it does so most."""
    clearances: dict[TailSide, Floats] = {"crashes": -tail.band_upper, "rallies": tail.band_lower}
    return {
        side: int((clearance / tail.stderr).argmax())
        for side, clearance in clearances.items()
        if (clearance > 0).any()
    }
