"""Copula coskewness (Bücher, Irresberger and Weiß 2017, North American Actuarial Journal)."""

from dataclasses import dataclass

import numpy as np

from copasym_core.inference.bands import normal_pvalue, normal_quantile
from copasym_core.inference.resampling import check_confidence
from copasym_core.ranks.empirical import sums_above
from copasym_core.ranks.ranking import Column, ordered_pair, rank_pair

# Scales E[(V − U)³] to [−1, 1] (Lemma 2.1).
SCALE = 256 / 27


@dataclass(frozen=True)
class CoskewnessResult:
    estimate: float
    stderr: float
    pvalue: float
    lower: float
    upper: float
    statistic: float
    # The two coskewness parameters: how y moves with the size of x's move, and the reverse.
    s_xy: float
    s_yx: float
    # What heavy ties add to each side of the interval, and take off the estimate in the test.
    tie_doubt: float
    confidence: float
    n: int


def coskewness_test(x: Column, y: Column, *, confidence: float = 0.95) -> CoskewnessResult:
    """Test whether x relates to y as y relates to x.

    A positive estimate means that x far below y, in rank, is more common than the reverse.
    The estimate is equation 2.3 and its variance is Proposition 2.2.
    """
    check_confidence(confidence)
    # One row order, so that even the rounding of the sums does not depend on the input's.
    rx, ry = ordered_pair(x, y)
    n = len(rx)
    gap = (ry.doubled - rx.doubled) / (2 * (n + 1))
    square = gap * gap
    cube = square * gap
    influence = cube + 3 * (sums_above(ry, square) - sums_above(rx, square)) / (n - 1)
    estimate = float(SCALE * cube.mean())
    stderr = float(SCALE * influence.std(ddof=1) / np.sqrt(n))
    # The order inside a group of ties is unknown, and moves the estimate by up to about the cube
    # of the group's share. A quarter of a standard error of that does the level no harm.
    cubes = sum(np.sum((np.diff(r.edges) / n) ** 3) for r in (rx, ry) if r.has_ties)
    doubt = max(float(cubes) - stderr / 4, 0.0)
    clear = max(abs(estimate) - doubt, 0.0)
    margin = normal_quantile(confidence) * stderr + doubt
    u, v = rx.uniform - 0.5, ry.uniform - 0.5
    return CoskewnessResult(
        estimate=estimate,
        stderr=stderr,
        pvalue=normal_pvalue(clear, stderr),
        lower=estimate - margin,
        upper=estimate + margin,
        statistic=(clear / stderr) ** 2 if stderr else 0.0,
        s_xy=float(12**1.5 * np.mean(u * u * v)),
        s_yx=float(12**1.5 * np.mean(u * v * v)),
        tie_doubt=doubt,
        confidence=confidence,
        n=n,
    )


def widest_gaps(x: Column, y: Column, *, share: float = 0.05) -> tuple[int, int]:
    """Of the rows whose two ranks are furthest apart, how many have y above x, and x above y."""
    rx, ry = rank_pair(x, y)
    gap = ry.doubled - rx.doubled
    cut = max(np.quantile(np.abs(gap), 1 - share), 1)
    return int(np.sum(gap >= cut)), int(np.sum(gap <= -cut))
