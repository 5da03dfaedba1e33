"""The filters' likelihood with its exact gradient, for portfolios that need hundreds of fits.

It has the maximum that `arch` finds by numerical gradients, six times sooner. Parameters stand in
`arch`'s order: the constant, the AR terms, ω, α, γ and β.
"""

import numpy as np
import pandas as pd
import scipy
from scipy import optimize, special

from copasym_core.arrays import Floats
from copasym_core.errors import FilterError
from copasym_core.margins.filters import MIN_FILTER_ROWS, STALE_SHARE, FilterSpec, filter_margin

# Residuals have a spread of 1, and one crash can double it. A t fit to a peg gives thousands.
_WIDEST_RESIDUALS = 3


def one_step_forecasts(moves: pd.Series, spec: FilterSpec, n_fitted: int) -> tuple[Floats, Floats]:
    """The mean and volatility of each move and of the next, from a fit to the first `n_fitted`."""
    past, order = moves.iloc[:n_fitted], spec.ar
    # For its checks of the series, which are all that no filter needs.
    filter_margin(str(moves.name), past, FilterSpec("none", 0, "normal"))
    if spec.volatility == "none":
        return np.zeros(len(moves) + 1), np.ones(len(moves) + 1)
    scale = float(past.std())
    data = np.round(moves.to_numpy() / scale, 7)
    lags = [data[order - lag : len(data) + 1 - lag] for lag in range(1, order + 1)]
    design, outcomes = np.column_stack((np.ones(len(data) + 1 - order), *lags)), data[order:]
    rows = n_fitted - order
    # The variance before the first row, as `arch` takes it.
    early = outcomes[:rows][:75] - outcomes[:rows].mean()
    first = float(np.average(early**2, weights=0.94 ** np.arange(len(early))))
    usual = n_fitted >= MIN_FILTER_ROWS and (past == 0).mean() <= STALE_SHARE
    quick = usual and spec.innovations != "skewt"
    params = _maximum(design[:rows], outcomes[:rows], first, spec) if quick else None
    if params is None:
        found = filter_margin(str(moves.name), past, spec).fit.params
        variance = [found.get(name, 0.0) for name in ("omega", "alpha[1]", "gamma[1]", "beta[1]")]
        params = np.array([*found.iloc[: order + 1], *variance])
    means = (design * params[:-4]).sum(axis=1)
    volatilities = np.sqrt(_variances(outcomes - means[:-1], first, *params[-4:])[0])
    if ((outcomes[:rows] - means[:rows]) / volatilities[:rows]).std() > _WIDEST_RESIDUALS:
        raise FilterError(
            f"No filter describes “{moves.name}”: it jumps after long calm spells, as a pegged or "
            "stale price does. Check its prices, or leave it out."
        )
    unknown = np.full(order, np.nan)
    return np.append(unknown, scale * means), np.append(unknown, scale * volatilities)


def _variances(shocks: Floats, first: float, *params: float) -> tuple[Floats, Floats, Floats]:
    """σ² for each shock and for the next, with the squares, and those of falls, that drive it."""
    omega, alpha, gamma, beta = params
    squares = np.append(first, shocks**2)
    falls = np.append(first / 2, np.minimum(shocks, 0) ** 2)
    news = omega + alpha * squares + gamma * falls
    return scipy.signal.lfilter([1], [1, -beta], news, zi=[beta * first])[0], squares, falls


def _misfit(point: Floats, design: Floats, outcomes: Floats, first: float) -> tuple[float, Floats]:
    """Minus the mean Student t log-likelihood, and its gradient. The last parameter is 1/ν."""
    (omega, alpha, gamma, beta), nu = point[-5:-1], 1 / point[-1]
    shocks = outcomes - design @ point[:-5]
    variances, squares, falls = _variances(shocks[:-1], first, omega, alpha, gamma, beta)
    variances = np.maximum(variances, 1e-12)
    ratios = shocks**2 / (variances * (nu - 2))
    logs, pull = np.log1p(ratios).mean(), (nu + 1) * ratios / (1 + ratios)
    constant = special.betaln(nu / 2, 0.5) + np.log(nu - 2) / 2
    value = constant + (np.log(variances).mean() + (nu + 1) * logs) / 2
    # A variance also drives all later ones, so its slope gathers theirs, from the end backwards.
    by_variance = scipy.signal.lfilter([1], [1, -beta], ((1 - pull) / (2 * variances))[::-1])[::-1]
    by_shock = (nu + 1) * shocks / (variances * (nu - 2) + shocks**2)
    by_shock[:-1] += 2 * by_variance[1:] * (alpha * shocks + gamma * np.minimum(shocks, 0))[:-1]
    drivers = np.array([np.ones(len(shocks)), squares, falls, np.append(first, variances[:-1])])
    slopes = np.append(-by_shock @ design, drivers @ by_variance) / len(shocks)
    by_nu = special.psi(nu / 2) - special.psi((nu + 1) / 2) + logs + (1 - pull.mean()) / (nu - 2)
    return value, np.append(slopes, -(nu**2) * by_nu / 2)


def _maximum(design: Floats, outcomes: Floats, first: float, spec: FilterSpec) -> Floats | None:
    """None where the search fails. Normal shocks are those of a t with a huge ν."""
    n_mean = design.shape[1]
    leverage = (-1, 2) if spec.volatility == "gjr" else (0, 0)
    tails = (1 / 500, 1 / 2.05) if spec.innovations == "t" else (1e-6, 1e-6)
    # α + γ ≥ 0 keeps the variance positive, and α + γ/2 + β ≤ 1 keeps it from exploding.
    sums = np.pad([[0, 1, 1, 0, 0], [0, 1, 0.5, 1, 0]], ((0, 0), (n_mean, 0)))
    found = optimize.minimize(
        _misfit,
        [outcomes.mean(), *[0] * (n_mean - 1), 0.04, 0.08, 0, 0.88, 1 / 8],
        (design, outcomes, first),
        method="SLSQP",
        jac=True,
        bounds=[*[(-1e3, 1e3)] * n_mean, (1e-8, 10), (0, 1), leverage, (0, 1), tails],
        constraints=optimize.LinearConstraint(sums, [0, -np.inf], [np.inf, 1]),
        options={"ftol": 1e-9, "maxiter": 200},
    )
    return found.x[:-1] if found.success else None
