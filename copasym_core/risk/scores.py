"""Scores for forecasts of VaR and expected shortfall. Losses and forecasts are positive."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike
from scipy.special import bdtr, chdtrc, gammaincc, ndtr, rel_entr

from copasym_core.arrays import Floats
from copasym_core.errors import CopasymError
from copasym_core.inference.resampling import rejects
from copasym_core.inference.results import Result
from copasym_core.margins.diagnostics import ChiSquareTest
from copasym_core.risk.shortfall import LEVEL, check_level
from copasym_data.labels import as_floats

Zone = Literal["green", "yellow", "red"]
Failure = Literal["too many", "too few", "clustered"]


@dataclass(frozen=True, repr=False)
class Coverage(Result):
    """Whether a VaR was breached as often as its level says.

    Attributes
    ----------
    breaches, expected : int, float
        The count, and the count that a right model has on average.
    kupiec, christoffersen : ChiSquareTest
        Of the count; and of the count and independence together (conditional coverage).
    zone : {"green", "yellow", "red"}
        Basel's traffic light, for these days at this level.
    repeats_often : bool
        Whether more breaches follow a breach than chance gives.
    """

    breaches: int
    expected: float
    kupiec: ChiSquareTest
    christoffersen: ChiSquareTest
    zone: Zone
    repeats_often: bool = True

    @property
    def independence(self) -> ChiSquareTest:
        """Christoffersen's test of clustering alone."""
        statistic = max(self.christoffersen.statistic - self.kupiec.statistic, 0.0)
        return ChiSquareTest(statistic, 1, float(chdtrc(1, statistic)))

    def failures(self, confidence: float) -> tuple[Failure, ...]:
        """Why either test rejects the forecast. Empty where it held."""
        count: Failure = "too many" if self.breaches > self.expected else "too few"
        if not self.repeats_often:
            # Christoffersen's test also rejects breaches that are too evenly spread.
            return (count,) if rejects(self.kupiec.pvalue, confidence) else ()
        if not any(rejects(t.pvalue, confidence) for t in (self.kupiec, self.christoffersen)):
            return ()
        causes: dict[Failure, float] = {count: self.kupiec.pvalue}
        causes["clustered"] = self.independence.pvalue
        clear = tuple(cause for cause, pvalue in causes.items() if rejects(pvalue, confidence))
        return clear or (min(causes, key=causes.__getitem__),)


def coverage_tests(breaches: ArrayLike, *, level: float = LEVEL) -> Coverage:
    """The likelihood-ratio tests of Kupiec (1995) and Christoffersen (1998), and the Basel zone.

    Parameters
    ----------
    breaches : array of bool
        For each period in order, whether the loss exceeded VaR.
    level : float
        The VaR's level.

    Returns
    -------
    Coverage
        The count of breaches, both tests and the zone.

    References
    ----------
    Kupiec (1995), Journal of Derivatives. Christoffersen (1998), International Economic Review.

    Examples
    --------
    >>> coverage_tests([True] * 5 + [False] * 245, level=0.99).zone
    'yellow'
    """
    check_level(level)
    if isinstance(breaches, pd.Series) and isinstance(breaches.index, pd.DatetimeIndex):
        breaches = breaches.sort_index()
    flags = as_floats(breaches, "breaches")
    if flags.ndim != 1 or len(flags) < 2 or not np.isin(flags, (0, 1)).all():
        raise CopasymError("Pass the breaches as one column of True and False, with two or more.")
    hits = flags.astype(int)
    n, count = len(hits), int(hits.sum())
    rate = 2 * rel_entr([count, n - count], [n * (1 - level), n * level]).sum()
    transitions = np.bincount(2 * hits[:-1] + hits[1:], minlength=4).reshape(2, 2)
    if_independent = np.outer(transitions.sum(axis=1), transitions.sum(axis=0)) / (n - 1)
    clustering = 2 * rel_entr(transitions, if_independent).sum()
    kupiec, christoffersen = (
        ChiSquareTest(max(float(value), 0.0), df, float(chdtrc(df, max(value, 0.0))))
        for value, df in ((rate, 1), (rate + clustering, 2))
    )
    chance = bdtr(count, n, 1 - level) if count else 0.0
    zone: Zone = "green" if chance <= 0.95 else "yellow" if chance <= 0.9999 else "red"
    repeats_often = bool(transitions[1, 1] > if_independent[1, 1])
    return Coverage(count, n * (1 - level), kupiec, christoffersen, zone, repeats_often)


def z2(losses: Floats, var: Floats, es: Floats, level: float) -> float:
    """Acerbi and Szekely's (2014) Z2: zero for a right model, negative where it understates."""
    return float(1 - np.mean(losses * (losses > var) / es) / (1 - level))


def z2_pvalue(losses: Floats, var: Floats, es: Floats, level: float) -> float:
    """The chance of so low a Z2 from right forecasts whose losses beyond VaR are exponential.

    Breaches are then binomial, and their excesses add up to a gamma law, so nothing is simulated.
    """
    ratio, n = float(np.mean(var / es)), len(losses)
    if not ((es > 0).all() and 0 < ratio < 1):
        return np.nan
    total = (1 - z2(losses, var, es, level)) * n * (1 - level)
    counts = np.arange(1, n + 1)
    beyond = gammaincc(counts, np.maximum(total - counts * ratio, 0) / (1 - ratio))
    return float(scipy.stats.binom.pmf(counts, n, 1 - level) @ beyond) if total > 1e-9 else 1.0


def fz0(losses: Floats, var: Floats, es: Floats, level: float) -> Floats:
    """Each period's FZ0 loss (Patton, Ziegel and Chen 2019). The true forecasts score lowest."""
    return (np.maximum(losses - var, 0) / (1 - level) + var) / es + np.log(es) - 1


def diebold_mariano(differences: Floats, horizon: int = 1) -> tuple[float, float]:
    """The t statistic of a mean difference in scores, with Newey-West errors, and its p-value."""
    from arch.covariance.kernel import Bartlett  # Slow to import.

    if not np.isfinite(differences).all():
        return np.nan, np.nan
    n = len(differences)
    # Overlapping losses share their days.
    lags = int(np.cbrt(n)) + 2 * (horizon - 1)
    variance = Bartlett(differences, bandwidth=lags).cov.long_run.item()
    statistic = float(differences.mean() / np.sqrt(variance / n)) if variance > 0 else 0.0
    return statistic, 2 * float(ndtr(-abs(statistic)))
