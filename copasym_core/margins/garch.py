"""The AR-GJR-GARCH likelihood with its exact gradient, and its maximum from several starts.

Parameters stand in `arch`'s order: the mean's terms, ω, α, γ and β. The last one is 1/ν.
"""

from functools import partial

import numpy as np
from scipy import optimize, special

from copasym_core.arrays import Floats
from copasym_core.kernels.compiled import kernel

# (α, γ, β). A short sample can peak at a long memory, at a short one, or at no reaction at all.
_STARTS = (
    (0.05, 0.06, 0.89),
    (0.01, 0.01, 0.98),
    (0.15, 0.1, 0.55),
    (0.2, 0.0, 0.05),
    (0.0, 0.0, 0.998),
)
# From this many rows on, two starts that reach the same peak end the search.
_LONG_SAMPLE = 1000
# Normal shocks are those of a t with a huge ν.
_NORMAL = 1e-8
_LEAST_VARIANCE = 1e-12


def backcast(design: Floats, outcomes: Floats) -> float:
    """The variance before the first row, from the first least-squares residuals, as in `arch`."""
    early = (outcomes - design @ np.linalg.lstsq(design, outcomes)[0])[:75]
    return float(np.average(early**2, weights=0.94 ** np.arange(len(early))))


@kernel
def variances(shocks: Floats, backcast: float, params: Floats) -> Floats:
    """σ² for each shock and for the next, given ω, α, γ and β."""
    omega, alpha, gamma, beta = params[0], params[1], params[2], params[3]
    result = np.empty(len(shocks) + 1)
    result[0] = max(omega + (alpha + gamma / 2 + beta) * backcast, _LEAST_VARIANCE)
    for t in range(len(shocks)):
        news = alpha * shocks[t] ** 2 + gamma * min(shocks[t], 0.0) ** 2
        result[t + 1] = max(omega + news + beta * result[t], _LEAST_VARIANCE)
    return result


@partial(kernel, fastmath={"contract", "arcp"})
def _slopes(
    shocks: Floats, variance: Floats, backcast: float, params: Floats, nu: float
) -> tuple[Floats, Floats]:
    """Of minus the log-likelihood: its slope in each shock, and in ω, α, γ and β."""
    alpha, gamma, beta = params[1], params[2], params[3]
    by_shock, by_params = np.empty(len(shocks)), np.empty(4)
    later = by_omega = by_alpha = by_gamma = by_beta = 0.0
    # A variance also drives all later ones, so its slope gathers theirs, from the end backwards.
    for t in range(len(shocks) - 1, -1, -1):
        shock, fall = shocks[t], min(shocks[t], 0.0)
        pull = (nu + 1) * shock / (variance[t] * (nu - 2) + shock * shock)
        by_shock[t] = pull + 2 * later * (alpha * shock + gamma * fall)
        by_omega += later
        by_alpha += later * shock * shock
        by_gamma += later * fall * fall
        by_beta += later * variance[t]
        later = (1 - pull * shock) / (2 * variance[t]) + beta * later
    by_params[0], by_params[1] = by_omega + later, by_alpha + later * backcast
    by_params[2], by_params[3] = by_gamma + later * backcast / 2, by_beta + later * backcast
    return by_shock, by_params


def negative_loglik(
    point: Floats, design: Floats, outcomes: Floats, backcast: float
) -> tuple[float, Floats]:
    """For each row, under Student t shocks, with its gradient."""
    params, nu, n = point[-5:-1], 1 / point[-1], len(outcomes)
    shocks = outcomes - design @ point[:-5]
    variance = variances(shocks[:-1], backcast, params)
    ratios = shocks**2 / (variance * (nu - 2))
    logs, pull = np.log1p(ratios).sum() / n, (nu + 1) * (ratios / (1 + ratios)).sum() / n
    constant = special.betaln(nu / 2, 0.5) + np.log(nu - 2) / 2
    value = constant + (np.log(variance).sum() / n + (nu + 1) * logs) / 2
    by_shock, by_params = _slopes(shocks, variance, backcast, params, nu)
    by_nu = special.psi(nu / 2) - special.psi((nu + 1) / 2) + logs + (1 - pull) / (nu - 2)
    by_tails = -(nu**2) * by_nu / 2 if point[-1] > _NORMAL else 0.0
    return value, np.concatenate((-by_shock @ design / n, by_params / n, [by_tails]))


def maximum(
    design: Floats, outcomes: Floats, backcast: float, *, leverage: bool, normal: bool
) -> tuple[Floats, float] | None:
    """The highest peak and its log-likelihood, or None where no search converges."""
    n, n_mean = design.shape
    tails = (_NORMAL, _NORMAL) if normal else (1 / 500, 1 / 2.05)
    gamma_range = (-1, 2) if leverage else (0, 0)
    bounds = [*[(-1e3, 1e3)] * n_mean, (1e-8, 10), (0, 1), gamma_range, (0, 1), tails]
    # α + γ ≥ 0 keeps the variance positive, and α + γ/2 + β ≤ 1 keeps it from exploding.
    sums = np.pad([[0, 1, 1, 0, 0], [0, -1, -0.5, -1, 0]], ((0, 0), (n_mean, 0)))
    limits = {"type": "ineq", "fun": lambda point: sums @ point + (0, 1), "jac": lambda _: sums}
    mean = np.linalg.lstsq(design, outcomes)[0]
    peaks: list[tuple[float, Floats]] = []
    for alpha, gamma, beta in _STARTS:
        shocks = (alpha, gamma) if leverage else (alpha + gamma / 2, 0)
        start = [*mean, 1 - alpha - gamma / 2 - beta, *shocks, beta, min(1 / 7, tails[1])]
        given = design, outcomes, backcast
        with np.errstate(all="ignore"):
            found = optimize.minimize(
                negative_loglik,
                start,
                given,
                method="SLSQP",
                jac=True,
                bounds=bounds,
                constraints=limits,
                options={"ftol": 1e-5 / n, "maxiter": 200},
            )
        # SLSQP also reports success where it has run off to a point worse than its start.
        if found.success and found.fun <= negative_loglik(np.array(start), *given)[0]:
            peaks.append((n * found.fun, found.x))
        if n >= _LONG_SAMPLE and len(peaks) == 2 and abs(peaks[0][0] - peaks[1][0]) < 0.01:
            break
    if not peaks:
        return None
    value, point = min(peaks, key=lambda peak: peak[0])
    return point, -value
