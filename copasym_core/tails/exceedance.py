"""Dependence inside each joint tail (Manner 2010; Hong, Tu and Zhou 2007; Ang and Chen 2002).

Level c keeps the rows with both ranks above c (upper) or both below 1 − c (lower).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from copasym_core.arrays import Bools, Floats
from copasym_core.copulas.base import Copula
from copasym_core.copulas.rotation import rotate
from copasym_core.errors import CopasymError
from copasym_core.inference.bands import normal_quantile
from copasym_core.inference.resampling import check_confidence
from copasym_core.ranks.dominance import count_below
from copasym_core.ranks.empirical import sums_above
from copasym_core.ranks.ranking import MIN_ROWS, Column, Ranks, rank, rank_pair

CURVE_LEVELS = (0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95)
# The levels of Manner's section 2.3.
TEST_LEVELS = (0.5, 0.7, 0.9)
# A correlation of fewer rows is too far from normal for the χ² law.
_TEST_ROWS = 30


@dataclass(frozen=True)
class Exceedance:
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class ExceedanceCurves:
    """Row 0 of each array is the lower tail and row 1 the upper; NaN where a tail is too thin."""

    levels: Floats
    counts: Floats
    tau: Floats
    correlation: Floats
    # Half-widths of pointwise intervals.
    tau_margin: Floats
    correlation_margin: Floats


@dataclass(frozen=True)
class JTestResult:
    statistic: float
    df: int
    pvalue: float
    levels: tuple[float, ...]
    # Upper minus lower correlation at each level.
    differences: tuple[float, ...]


def _tails(rx: Ranks, ry: Ranks, level: float) -> tuple[Bools, Bools]:
    if not 0 <= level < 1:
        raise CopasymError(f"The exceedance level is {level}. Use a share below 1, such as 0.5.")
    full = 2 * (len(rx) + 1)
    limit = math.floor(level * full + 1e-7)
    high, low = np.maximum(rx.doubled, ry.doubled), np.minimum(rx.doubled, ry.doubled)
    return full - high > limit, low > limit


def _varies(rx: Ranks, ry: Ranks, rows: Bools, fewest: int) -> bool:
    return bool(rows.sum() >= fewest and np.ptp(rx.doubled[rows]) and np.ptp(ry.doubled[rows]))


def exceedance_tau(x: Column, y: Column, level: float = 0.5) -> Exceedance:
    """Kendall's τ among joint falls and among joint rises; NaN where there are not two."""
    rx, ry = rank_pair(x, y)
    taus = [
        float(stats.kendalltau(rx.doubled[rows], ry.doubled[rows]).statistic)
        if _varies(rx, ry, rows, 2)
        else math.nan
        for rows in _tails(rx, ry, level)
    ]
    return Exceedance(*taus)


def exceedance_curves(
    x: Column, y: Column, *, levels: Sequence[float] = CURVE_LEVELS, confidence: float = 0.95
) -> ExceedanceCurves:
    """τ and the correlation of the ranks at each level, with intervals from influence terms."""
    check_confidence(confidence)
    rx, ry = rank_pair(x, y)
    table = np.full((5, 2, len(levels)), np.nan)
    for k, level in enumerate(levels):
        for side, rows in enumerate(_tails(rx, ry, level)):
            table[0, side, k] = rows.sum()
            if _varies(rx, ry, rows, MIN_ROWS):
                u, v = rx.uniform[rows], ry.uniform[rows]
                correlation, error = _correlation(rx, ry, rows)
                stderr = tau_stderr(rank(u), rank(v)), error
                table[1:3, side, k] = stats.kendalltau(u, v).statistic, correlation
                table[3:, side, k] = normal_quantile(confidence) * np.array(stderr)
    return ExceedanceCurves(np.array(levels), *table)


def tau_stderr(rx: Ranks, ry: Ranks) -> float:
    """From each row's mean concordance with the others, in which tied pairs count nothing."""
    a, b = rx.doubled, ry.doubled
    corners = count_below(
        rx, ry, np.concatenate((a, a, a - 1, a - 1)), np.concatenate((b, b - 1) * 2)
    )
    concordance = corners.reshape(4, -1).sum(axis=0) - (a - 1) - (b - 1) + len(a)
    return float(2 * concordance.std(ddof=1) / ((len(a) - 1) * math.sqrt(len(a))))


def _standardised(u: Floats, v: Floats) -> list[Floats]:
    return [(values - values.mean()) / values.std() for values in (u, v)]


def _correlation(rx: Ranks, ry: Ranks, rows: Bools) -> tuple[float, float]:
    """The correlation of the ranks in those rows, and a standard error that allows for ranking."""
    a, b = _standardised(rx.uniform[rows], ry.uniform[rows])
    correlation = float(np.mean(a * b))
    influence = np.zeros(len(rx))
    influence[rows] = a * b - correlation * (a * a + b * b) / 2
    for ranks, pull in ((rx, b - correlation * a), (ry, a - correlation * b)):
        slopes = np.zeros(len(rx))
        slopes[rows] = pull / ranks.uniform[rows].std()
        influence += sums_above(ranks, slopes) / len(rx)
    return correlation, float(influence.std() * math.sqrt(len(rx)) / (len(a) - 2))


def model_exceedance(
    model: Copula, levels: Sequence[float] = CURVE_LEVELS
) -> tuple[Floats, Floats]:
    """A copula's τ and correlation curves, laid out as in `ExceedanceCurves`.

    The upper tail is the lower tail of the reflected copula; formula 2.16 of the paper is wrong.
    """
    sides = (model, rotate(model, 180))
    table = np.array([[side.lower_exceedance(1 - level) for level in levels] for side in sides])
    return table[:, :, 0], table[:, :, 1]


def ang_chen_distance(sample: ExceedanceCurves, model: Copula) -> float:
    """H: the root mean square gap in exceedance correlation, each weighted by its rows (2.5)."""
    gaps = model_exceedance(model, sample.levels.tolist())[1] - sample.correlation
    known = np.isfinite(gaps)
    if not known.any():
        return math.nan
    return math.sqrt(np.average(gaps[known] ** 2, weights=sample.counts[known]))


def exceedance_correlation_test(
    x: Column, y: Column, *, levels: Sequence[float] = TEST_LEVELS, lags: int | None = None
) -> JTestResult:
    """The J test (2.7) that upper and lower exceedance correlations of the ranks are equal.

    Its covariance has Bartlett weights over `lags` rows, so rows must be in time order. That
    makes it the one result that depends on their order, unless `lags` is 0.
    """
    rx, ry = rank_pair(x, y)
    n = len(rx)
    used, differences, terms = [], [], []
    for level in levels:
        tails = _tails(rx, ry, level)
        if all(_varies(rx, ry, rows, _TEST_ROWS) for rows in tails):
            difference, term = 0.0, np.zeros(n)
            for sign, rows in zip((-1, 1), tails, strict=True):
                products = np.prod(_standardised(rx.uniform[rows], ry.uniform[rows]), axis=0)
                difference += sign * products.mean()
                term[rows] += sign * (products - products.mean()) / (len(products) - 1)
            used.append(level)
            differences.append(difference)
            terms.append(term)
    if not used:
        raise CopasymError(
            f"The sample is too short for the J test, which needs {_TEST_ROWS} joint falls and "
            f"{_TEST_ROWS} joint rises. Use a longer period."
        )
    series = np.array(terms)
    # Newey and West's (1994) rule of thumb.
    lags = int(4 * (n / 100) ** (2 / 9)) if lags is None else lags
    covariance = series @ series.T
    for lag in range(1, lags + 1):
        cross = series[:, lag:] @ series[:, :-lag].T
        covariance += (1 - lag / (lags + 1)) * (cross + cross.T)
    statistic = float(differences @ np.linalg.pinv(covariance) @ differences)
    pvalue = float(special.chdtrc(len(used), statistic))
    return JTestResult(statistic, len(used), pvalue, tuple(used), tuple(differences))
