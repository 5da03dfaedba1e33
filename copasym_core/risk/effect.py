"""What tail asymmetry does to a portfolio's expected shortfall."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit

from copasym_core.errors import CopasymError
from copasym_core.inference.resampling import Seed, check_confidence, check_resamples
from copasym_core.inference.results import Result
from copasym_core.risk.shortfall import LEVEL, tail_problem, var_and_es
from copasym_core.risk.twin import RESAMPLES, half_samples, mirror_images
from copasym_data.holdings.arrays import returns_and_weights

# A loss or a gap that is smaller than this, in proportion, is rounding.
ROUNDING = 1e-10


@dataclass(frozen=True, repr=False)
class AsymmetryEffect(Result):
    """Losses are positive, for one period, in the units of returns times weights.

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
    losses, mirrored = -rows @ amounts, -mirror_images(rows) @ amounts
    var, es = map(float, var_and_es(losses, level))
    var_twin, es_twin = map(float, var_and_es(np.concatenate((losses, mirrored)), level))
    if es_twin <= ROUNDING * (np.abs(rows) @ np.abs(amounts)).mean():
        raise CopasymError(
            f"This portfolio has no loss at the {100 * level:g}% level, so there is no shortfall "
            "to compare. Check that the series are returns, and that the holdings do not cancel."
        )
    ratio, errors = es / es_twin, []
    for half, half_mirrored in half_samples(rows, amounts, n_resamples, rng):
        observed = var_and_es(losses[half], level)[1]
        twin = var_and_es(np.concatenate((losses[half], half_mirrored)), level)[1]
        # The ratio's error to first order, which stays finite where a half has no loss.
        errors.append((observed - ratio * twin) / es_twin)
    effect, stderr = ratio - 1, max(float(np.sqrt(np.mean(np.square(errors)))), ROUNDING)
    # Student's t, since the standard error rests on the few rows in the tail.
    tail_rows = len(rows) * (1 - level)
    reach = stderr * float(stdtrit(tail_rows, (1 + confidence) / 2))
    pvalue = 2 * float(stdtr(tail_rows, -abs(effect) / stderr))
    figures = es, es_twin, var, var_twin
    return AsymmetryEffect(
        effect, effect - reach, effect + reach, stderr, pvalue, *figures, level, confidence
    )
