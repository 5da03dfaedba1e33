"""Dependence inside each joint tail (Manner 2010; Hong, Tu and Zhou 2007; Ang and Chen 2002).

Level c keeps the rows with both ranks above c (upper) or both below 1 − c (lower).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special, stats

from copasym_core.arrays import Bools, Floats
from copasym_core.copulas.base import Copula
from copasym_core.copulas.rotation import rotate
from copasym_core.errors import CopasymError
from copasym_core.inference.bands import normal_quantile
from copasym_core.inference.resampling import check_confidence
from copasym_core.inference.results import Result
from copasym_core.ranks.empirical import sums_above
from copasym_core.ranks.ranking import MIN_ROWS, Column, Ranks, rank, rank_pair
from copasym_data.scalars import as_number, as_numbers, as_whole

CURVE_LEVELS = (0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95)
# The levels of Manner's section 2.3.
TEST_LEVELS = (0.5, 0.7, 0.9)
# A correlation of fewer rows is too far from normal for the χ² law.
_TEST_ROWS = 30


@dataclass(frozen=True, repr=False)
class Exceedance(Result):
    """Dependence inside each joint tail.

    Attributes
    ----------
    lower, upper : float
        Kendall's τ among joint falls and among joint rises; NaN where there are not two.
    """

    lower: float
    upper: float


@dataclass(frozen=True, eq=False, repr=False)
class ExceedanceCurves(Result):
    """Row 0 of each array is the lower tail and row 1 the upper; NaN where a tail is too thin.

    Attributes
    ----------
    levels, counts : ndarray
        The exceedance levels, and the rows in each tail at each.
    tau, correlation, tau_margin, correlation_margin : ndarray
        Kendall's τ and the correlation of the ranks, with half-widths of pointwise intervals.
    """

    levels: Floats
    counts: Floats
    tau: Floats
    correlation: Floats
    tau_margin: Floats
    correlation_margin: Floats

    def to_frame(self) -> pd.DataFrame:
        """One row for each tail and level."""
        rows = pd.MultiIndex.from_product(
            [["lower", "upper"], self.levels], names=["tail", "level"]
        )
        names = ("counts", "tau", "tau_margin", "correlation", "correlation_margin")
        return pd.DataFrame({name: getattr(self, name).ravel() for name in names}, rows)


@dataclass(frozen=True, repr=False)
class JTestResult(Result):
    """The test that joint falls and joint rises are equally correlated.

    Attributes
    ----------
    statistic, df, pvalue
        J, and its χ² law.
    levels, differences : tuple
        The levels that had enough rows, and the upper less the lower correlation at each.
    """

    statistic: float
    df: int
    pvalue: float
    levels: tuple[float, ...]
    differences: tuple[float, ...]


def _tails(rx: Ranks, ry: Ranks, level: float) -> tuple[Bools, Bools]:
    if not 0 <= as_number(level, "exceedance level") < 1:
        raise CopasymError(f"The exceedance level is {level}. Use a share below 1, such as 0.5.")
    full = 2 * (len(rx) + 1)
    limit = math.floor(level * full + 1e-7)
    high, low = np.maximum(rx.doubled, ry.doubled), np.minimum(rx.doubled, ry.doubled)
    return full - high > limit, low > limit


def _varies(rx: Ranks, ry: Ranks, rows: Bools, fewest: int) -> bool:
    return bool(rows.sum() >= fewest and np.ptp(rx.doubled[rows]) and np.ptp(ry.doubled[rows]))


def exceedance_tau(x: Column, y: Column, level: float = 0.5) -> Exceedance:
    """Kendall's τ among joint falls and among joint rises (Manner 2010).

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.
    level : float
        A level c keeps the rows with both ranks above c, or both below 1 − c.

    Returns
    -------
    Exceedance
        τ in the lower joint tail and in the upper one.

    References
    ----------
    Manner (2010), Studies in Nonlinear Dynamics and Econometrics.
    """
    rx, ry = rank_pair(x, y)
    taus = [
        float(stats.kendalltau(rx.doubled[rows], ry.doubled[rows]).statistic)
        if _varies(rx, ry, rows, 2)
        else math.nan
        for rows in _tails(rx, ry, level)
    ]
    return Exceedance(*taus)


def exceedance_curves(
    x: Column,
    y: Column,
    *,
    levels: Sequence[float] = CURVE_LEVELS,
    confidence: float = 0.95,
    intervals: bool = True,
) -> ExceedanceCurves:
    """τ and the correlation of the ranks, ever deeper in each joint tail (Manner 2010).

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.
    levels : sequence of float
        A level c keeps the rows with both ranks above c, or both below 1 − c.
    confidence, intervals : float, bool
        The level of the pointwise intervals, and whether to compute them at all.

    Returns
    -------
    ExceedanceCurves
        Both measures and the number of rows, for each tail and level.

    References
    ----------
    Manner (2010), Studies in Nonlinear Dynamics and Econometrics.
    """
    check_confidence(confidence)
    rx, ry = rank_pair(x, y)
    levels = as_numbers(levels, "exceedance level")
    counts, tau, correlation, tau_error, correlation_error = np.full((5, 2, len(levels)), np.nan)
    for k, level in enumerate(levels):
        for side, rows in enumerate(_tails(rx, ry, level)):
            counts[side, k] = rows.sum()
            if _varies(rx, ry, rows, MIN_ROWS):
                u, v = rx.uniform[rows], ry.uniform[rows]
                tau[side, k] = stats.kendalltau(u, v).statistic
                correlation[side, k], error = _correlation(rx, ry, rows)
                if intervals:
                    tau_error[side, k] = tau_stderr(rank(u), rank(v))
                    correlation_error[side, k] = error
    margins = normal_quantile(confidence) * np.array([tau_error, correlation_error])
    return ExceedanceCurves(np.array(levels), counts, tau, correlation, *margins)


def tau_stderr(rx: Ranks, ry: Ranks) -> float:
    """From each row's mean concordance with the others, in which tied pairs count nothing."""
    # Imported late, so that curves without intervals need no Numba.
    from copasym_core.ranks.dominance import count_below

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
    """Test that joint falls and rises are equally correlated (Hong, Tu and Zhou 2007), on ranks.

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.
    levels : sequence of float
        A level c keeps the rows with both ranks above c, or both below 1 − c.
    lags : int, optional
        How many rows the Bartlett weights of the covariance span; by default Newey and West's
        (1994) rule. Unless it is 0, the rows must be in time order.

    Returns
    -------
    JTestResult
        J and its p-value, with the levels that had enough rows to be used.

    References
    ----------
    Hong, Tu and Zhou (2007), Review of Financial Studies.
    """
    rx, ry = rank_pair(x, y)
    n = len(rx)
    used, differences, terms = [], [], []
    # A level given twice would add a degree of freedom and no evidence.
    for level in dict.fromkeys(as_numbers(levels, "exceedance level")):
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
    lags = int(4 * (n / 100) ** (2 / 9)) if lags is None else as_whole(lags, "lag", n)
    covariance = series @ series.T
    for lag in range(1, lags + 1):
        cross = series[:, lag:] @ series[:, :-lag].T
        covariance += (1 - lag / (lags + 1)) * (cross + cross.T)
    statistic = float(differences @ np.linalg.pinv(covariance) @ differences)
    pvalue = float(special.chdtrc(len(used), statistic))
    return JTestResult(statistic, len(used), pvalue, tuple(used), tuple(differences))
