"""Did the filter leave rows that look independent?

The tests are written out, because those of statsmodels add 0.2 s to a start and 35 ms to a series.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, chdtri

from copasym_core.arrays import Floats
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.ranks.ranking import rank

LAGS = 10
# A pair has six of these checks. At 5% each, one sound pair in five would draw a warning.
LEVEL = 0.01
# Leftovers below these sizes leave the verdicts' false alarms alone (benchmarks/leftovers.py).
HARMFUL_MEMORY, HARMFUL_CLUSTERING = 0.3, 0.15


@dataclass(frozen=True)
class ChiSquareTest:
    statistic: float
    df: int
    pvalue: float


@dataclass(frozen=True)
class Diagnostics:
    ljung_box: ChiSquareTest
    ljung_box_squares: ChiSquareTest
    arch_lm: ChiSquareTest
    # The `leftover_size` of the ranks, which are all that the verdicts see, and of their spread.
    memory_size: float = 0.0
    clustering_size: float = 0.0

    @property
    def memory_harms(self) -> bool:
        return self.memory_size >= HARMFUL_MEMORY

    @property
    def harmful(self) -> bool:
        return self.memory_harms or self.clustering_size >= HARMFUL_CLUSTERING

    @property
    def memory_left(self) -> bool:
        return self.ljung_box.pvalue < LEVEL

    @property
    def clustering_left(self) -> bool:
        return min(self.ljung_box_squares.pvalue, self.arch_lm.pvalue) < LEVEL


@one_blas_thread()
def diagnose(residuals: Floats, ar: int = 0) -> Diagnostics:
    """`ar` is the number of AR terms fitted, which cost degrees of freedom."""
    lags = min(max(LAGS, ar + 5), len(residuals) // 4)
    squares = (residuals / residuals.std()) ** 2
    centred = rank(residuals).uniform - 0.5
    tests = ljung_box(residuals, lags, ar), ljung_box(squares, lags), arch_lm(squares, lags)
    return Diagnostics(*tests, leftover_size(centred, lags), leftover_size(np.abs(centred), lags))


def leftover_size(values: Floats, lags: int) -> float:
    """The root sum of squares of the autocorrelations, beyond what chance gives."""
    excess = ljung_box(values, lags).statistic - chdtri(lags, LEVEL)
    return float(np.sqrt(max(excess, 0.0) / len(values)))


def autocorrelations(values: Floats, lags: int) -> Floats:
    """At lags 1 to `lags`."""
    centred = values - values.mean()
    products = np.array([centred[lag:] @ centred[:-lag] for lag in range(1, lags + 1)])
    return products / (centred @ centred or 1.0)


def ljung_box(values: Floats, lags: int, fitted: int = 0) -> ChiSquareTest:
    n = len(values)
    terms = autocorrelations(values, lags) ** 2 / (n - np.arange(1, lags + 1))
    return _chi_square(n * (n + 2) * terms.sum(), lags - fitted)


def arch_lm(squares: Floats, lags: int) -> ChiSquareTest:
    """Engle's test: n·R² of the squares on their own lags."""
    columns = np.lib.stride_tricks.sliding_window_view(squares, lags + 1)
    covariance = np.cov(columns, rowvar=False)
    cross = covariance[:-1, -1]
    explained = cross @ np.linalg.lstsq(covariance[:-1, :-1], cross)[0]
    return _chi_square(len(columns) * explained / (covariance[-1, -1] or 1.0), lags)


def _chi_square(statistic: float, df: int) -> ChiSquareTest:
    return ChiSquareTest(float(statistic), df, float(chdtrc(df, statistic)))
