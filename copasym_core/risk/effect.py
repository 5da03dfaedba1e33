"""What tail asymmetry does to a portfolio's expected shortfall."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit

from copasym_core.arrays import Floats
from copasym_core.errors import CopasymError
from copasym_core.inference.resampling import Seed, check_confidence, check_resamples
from copasym_core.inference.results import Result
from copasym_core.risk.scenarios import Forecaster, Scenarios
from copasym_core.risk.shortfall import LEVEL, tail_problem, var_and_es
from copasym_core.risk.twin import RESAMPLES, half_samples, mirror_images
from copasym_data.holdings.arrays import returns_and_weights

# A loss or a gap that is smaller than this, in proportion, is rounding.
ROUNDING = 1e-10
# Halves of the rows beyond one period, where each needs paths of its own.
_PATH_RESAMPLES = 50


@dataclass(frozen=True, repr=False)
class AsymmetryEffect(Result):
    """Losses are positive, over the horizon, in the units of returns times weights.

    Attributes
    ----------
    effect : float
        es / es_symmetric − 1. Above zero, asymmetry adds to the risk.
    lower, upper, stderr, pvalue : float
        Its interval, standard error and two-sided p-value. They agree on whether it is zero.
    es, es_symmetric, var, var_symmetric : float
        Expected shortfall and value at risk, as observed and under the symmetric twin.
    level, confidence : float
        Of the risk figures, and of the interval.
    """

    effect: float
    lower: float
    upper: float
    stderr: float
    pvalue: float
    es: float
    es_symmetric: float
    var: float
    var_symmetric: float
    level: float
    confidence: float

    @property
    def found(self) -> bool:
        """Whether the interval excludes zero."""
        return self.lower > 0 or self.upper < 0


def asymmetry_effect(
    returns: ArrayLike | pd.DataFrame,
    weights: ArrayLike | Mapping[str, float],
    level: float = LEVEL,
    *,
    confidence: float = 0.95,
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
) -> AsymmetryEffect:
    """Expected shortfall against that of the same margins with a symmetric dependence.

    Parameters
    ----------
    returns : array or DataFrame, rows × series
        Simple returns, with independent rows. `portfolio_risk` starts from prices.
    weights : array, mapping or Series
        The amount in each series, negative for a short. Names pick a DataFrame's columns.
    level, confidence : float
        Of VaR and expected shortfall, and of the interval.
    n_resamples : int
        Random halves of the rows, which give the standard error.
    rng : int or Generator, optional
        If omitted, a fixed seed.

    Returns
    -------
    AsymmetryEffect
        The effect with its interval and p-value, and both models' VaR and expected shortfall.

    References
    ----------
    Acerbi and Tasche (2002), Journal of Banking and Finance. Shao and Wu (1989), Annals of
    Statistics.

    Examples
    --------
    >>> from copasym_core import asymmetry_effect, copula
    >>> returns = copula("clayton", theta=2).sample(2000) - 0.5
    >>> asymmetry_effect(returns, [0.5, 0.5]).lower > 0
    True
    """
    check_confidence(confidence)
    check_resamples(n_resamples)
    rows, amounts = returns_and_weights(returns, weights)
    if problem := tail_problem(len(rows), level):
        raise CopasymError(problem)
    observed, twin = Scenarios(rows.T), Scenarios(np.vstack((rows, mirror_images(rows))).T)
    return effect_of_rows(observed, twin, amounts, level, confidence, n_resamples, rng)


def effect_of_rows(
    observed: Scenarios,
    twin: Scenarios,
    amounts: Floats,
    level: float,
    confidence: float,
    n_resamples: int,
    rng: Seed,
) -> AsymmetryEffect:
    """For one period, where each scenario is a row of the data and keeps its factor in a half."""
    losses = observed.losses(amounts)
    halves = (
        (losses[half], np.concatenate((losses[half], observed.stretched(mirrored, amounts, half))))
        for half, mirrored in half_samples(observed.returns.T, amounts, n_resamples, rng)
    )
    shortfalls = (_shortfalls(both, level) for both in halves)
    # Student's t, since the standard error rests on the few rows in the tail.
    df = len(losses) * (1 - level)
    return _effect(observed, twin, amounts, shortfalls, df, level, confidence)


def effect_of_paths(
    observed: Scenarios, twin: Scenarios, source: Forecaster, level: float, confidence: float
) -> AsymmetryEffect:
    whole, *halves = (_shortfalls(both, level) for both in source.halves(_PATH_RESAMPLES))
    df = 1 / (1 / (source.dynamics.n_rows * (1 - level)) + 1 / _PATH_RESAMPLES)
    shifts = (half - whole for half in halves)
    return _effect(observed, twin, source.amounts, shifts, df, level, confidence)


def _shortfalls(both: tuple[Floats, Floats], level: float) -> Floats:
    return np.array([var_and_es(losses, level)[1] for losses in both])


def _effect(
    observed: Scenarios,
    twin: Scenarios,
    amounts: Floats,
    halves: Iterable[Floats],
    df: float,
    level: float,
    confidence: float,
) -> AsymmetryEffect:
    """`halves` gives both shortfalls on random halves of the rows, or how far they moved."""
    var, es = map(float, var_and_es(observed.losses(amounts), level))
    var_twin, es_twin = map(float, var_and_es(twin.losses(amounts), level))
    if es_twin <= ROUNDING * np.abs(amounts) @ np.abs(observed.returns[:, :1000]).mean(axis=1):
        raise CopasymError(
            f"This portfolio has no loss at the {100 * level:g}% level, so there is no shortfall "
            "to compare. Check that the series are returns, and that the holdings do not cancel."
        )
    ratio = es / es_twin
    # The ratio's error to first order, which stays finite where a half has no loss.
    errors = [(half - ratio * half_twin) / es_twin for half, half_twin in halves]
    effect, stderr = ratio - 1, max(float(np.sqrt(np.mean(np.square(errors)))), ROUNDING)
    reach = stderr * float(stdtrit(df, (1 + confidence) / 2))
    pvalue = 2 * float(stdtr(df, -abs(effect) / stderr))
    figures = es, es_twin, var, var_twin
    return AsymmetryEffect(
        effect, effect - reach, effect + reach, stderr, pvalue, *figures, level, confidence
    )
