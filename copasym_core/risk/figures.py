"""What the choice of copula does to risk figures, with the margins held the same."""

import math
from collections.abc import Callable, Sequence, Sized
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula
from copasym_core.copulas.rotation import rotate
from copasym_core.errors import CopasymError
from copasym_core.inference.resampling import Seed
from copasym_core.inference.results import Result
from copasym_core.risk.copula_scenarios import CopulaScenarios, Quantile, copula_scenarios

# From a normal-like tail to one that still has a finite variance.
_TAIL_SHAPES = (-0.2, 0.4)
HIGHEST_LEVEL = 0.9999


@dataclass(frozen=True)
class Figure:
    """One risk figure.

    Attributes
    ----------
    value : float
    error : float
        Always zero, since nothing is simulated.
    """

    value: float
    error: float = 0.0


@dataclass(frozen=True, repr=False)
class RiskFigures(Result):
    """Losses are positive, for one period, in the units of the margins.

    Attributes
    ----------
    joint_crash : Figure
        The chance that both series are in their worst `crash` share.
    var, es : Figure
        The portfolio's value at risk and expected shortfall.
    covar_first, covar_second : Figure
        That series' value at risk, given that the other is beyond its own.
    """

    joint_crash: Figure
    var: Figure
    es: Figure
    covar_first: Figure
    covar_second: Figure


def risk_figures(
    model: Copula,
    margins: Sequence[Quantile],
    *,
    weights: Sequence[float] = (0.5, 0.5),
    level: float = 0.99,
    crash: float = 0.05,
    flipped: bool = False,
    n_draws: int = 500_000,
    rng: Seed = None,
) -> RiskFigures:
    """Value at risk, expected shortfall, CoVaR and the chance of a joint crash under a copula.

    Parameters
    ----------
    model : Copula
        As from `copula`, or a fit's `copula`.
    margins : two functions
        The quantile functions of the two returns.
    weights : (float, float)
        Shares of the portfolio. A negative one is a short position.
    level, crash : float
        The risk level, from 0.5 to 0.9999, and the worst share of each series in a joint crash.
    flipped : bool
        The second series' bad side is its rise, in the joint crash and in CoVaR.
    n_draws, rng : int
        Unused: nothing is simulated, so the result needs no fixed seed.

    Returns
    -------
    RiskFigures
        Value at risk and expected shortfall are those of a fixed lattice of scenarios, weighted
        by the copula's density. The others come from its distribution function.

    References
    ----------
    Acerbi and Tasche (2002), Journal of Banking & Finance, for expected shortfall. Girardi and
    Ergün (2013), Journal of Banking & Finance, for CoVaR.

    Examples
    --------
    >>> import copasym_core as cs
    >>> from scipy.stats import norm
    >>> risk = cs.risk_figures(cs.copula("gaussian", rho=0.5), [norm(0, 0.01).ppf] * 2)
    >>> round(risk.var.value, 4), round(risk.es.value, 4)
    (0.0201, 0.0231)
    """
    check_risk(weights, level, crash)
    if not isinstance(model, Copula):
        raise CopasymError("The model must be a copula, as from copula(...) or a fit's .copula.")
    if not isinstance(margins, Sized) or len(margins) != 2 or not all(map(callable, margins)):
        raise CopasymError("Give two margins, each a quantile function such as norm(0, 0.01).ppf.")
    scenarios = copula_scenarios(model, margins, weights, level)
    return scenario_figures(scenarios, margins, crash, flipped)


def scenario_figures(
    scenarios: CopulaScenarios, margins: Sequence[Quantile], crash: float, flipped: bool
) -> RiskFigures:
    oriented = [rotate(model, 270 if flipped else 0) for model in scenarios.copulas]

    def both_below(u: float, v: float) -> float:
        return float(np.mean([model.cdf(u, v) for model in oriented]))

    (var, es), tail = map(float, scenarios.var_and_es()), 1 - scenarios.level
    first = _conditional_level(lambda u: both_below(u, tail), tail)
    second = _conditional_level(lambda v: both_below(tail, v), tail)
    second_loss = margins[1](np.array(1 - second)) if flipped else -margins[1](np.array(second))
    return RiskFigures(
        joint_crash=Figure(both_below(crash, crash)),
        var=Figure(var),
        es=Figure(es),
        covar_first=Figure(-float(margins[0](np.array(first)))),
        covar_second=Figure(float(second_loss)),
    )


def _conditional_level(joint: Callable[[float], float], tail: float) -> float:
    """The u with P(U ≤ u | other ≤ tail) = tail (Girardi and Ergün 2013)."""
    return optimize.brentq(lambda u: joint(u) - tail * tail, 0, 1, xtol=1e-14)


def semiparametric_quantile(outcomes: Floats, floor: float = -np.inf) -> Quantile:
    """The sample's quantiles, with a generalised Pareto law for the outer tenth of each side.

    CoVaR at 99% reads the margin near one in 10,000, where the sample alone would give every
    model its single worst day (McNeil and Frey 2000).
    """
    ordered, n = np.sort(outcomes), len(outcomes)
    count = max(n // 10, 5)
    share = (count + 1) / (n + 1)
    lower = _pareto_tail(ordered[count] - ordered[:count][::-1])
    upper = _pareto_tail(ordered[-count:] - ordered[-count - 1])

    def quantile(u: Floats) -> Floats:
        middle = np.interp(np.clip(u, share, 1 - share) * (n + 1) - 1, np.arange(n), ordered)
        beyond = upper(np.minimum((1 - u) / share, 1)) - lower(np.minimum(u / share, 1))
        return np.maximum(middle + beyond, floor)

    return quantile


def _pareto_tail(excess: Floats) -> Quantile:
    """The excess passed with a given chance, fitted by L-moments to ascending excesses."""
    mean = float(excess.mean())
    spread = float(np.mean(np.linspace(-1, 1, len(excess)) * excess))
    shape = float(np.clip(2 - mean / spread, *_TAIL_SHAPES)) if spread > 0 else 0.0
    return lambda chance: mean * (1 - shape) * special.boxcox(1 / chance, shape)


def check_risk(weights: Sequence[float], level: float, crash: float) -> None:
    if not (0.5 <= level <= HIGHEST_LEVEL and 0 < crash <= 0.5):
        raise CopasymError("Use a risk level from 0.5 to 0.9999, and a crash share of at most 0.5.")
    if len(weights) != 2 or not 0 < sum(map(abs, weights)) < math.inf:
        raise CopasymError("Give two weights, not both zero. A negative one is a short position.")
