"""What the choice of copula does to risk figures, with the margins held the same."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula
from copasym_core.copulas.rotation import rotate
from copasym_core.errors import CopasymError
from copasym_core.inference.resampling import Seed, generator

Quantile = Callable[[Floats], Floats]

DRAWS = 500_000
# Two simulated figures differ only beyond this many standard errors.
_CLEAR = 2.0
# From a normal-like tail to the heaviest whose simulation error is still finite.
_TAIL_SHAPES = (-0.2, 0.4)


@dataclass(frozen=True)
class Figure:
    value: float
    # The Monte Carlo standard error; zero for a figure that comes from the distribution function.
    error: float = 0.0


@dataclass(frozen=True)
class RiskFigures:
    """Losses are positive, for one period, in the units of the margins."""

    joint_crash: Figure
    var: Figure
    es: Figure
    # The first series' VaR given that the second is beyond its own, and the reverse.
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
    n_draws: int = DRAWS,
    rng: Seed = None,
) -> RiskFigures:
    """`margins` are the quantile functions of the two returns, and a negative weight is a short.

    A joint crash has both series in their worst `crash` share. With `flipped`, the second
    series' bad side is its rise, in the joint crash and in CoVaR; the weights keep their sign.
    """
    check_risk(weights, level, crash)
    if n_draws * (1 - level) < 20:
        raise CopasymError(f"{n_draws:,} draws are too few for that level. Use more.")
    draws = model.sample(n_draws, rng=generator(rng)).T
    losses = -sum(w * margin(u) for w, margin, u in zip(weights, margins, draws, strict=True))
    var, es = _tail_figures(np.asarray(losses), level)

    oriented, tail = rotate(model, 270 if flipped else 0), 1 - level
    first = _conditional_level(lambda u: oriented.cdf(u, tail), tail)
    second = _conditional_level(lambda v: oriented.cdf(tail, v), tail)
    second_loss = margins[1](np.array(1 - second)) if flipped else -margins[1](np.array(second))
    return RiskFigures(
        joint_crash=Figure(float(oriented.cdf(crash, crash))),
        var=var,
        es=es,
        covar_first=Figure(-float(margins[0](np.array(first)))),
        covar_second=Figure(float(second_loss)),
    )


def _tail_figures(losses: Floats, level: float) -> tuple[Figure, Figure]:
    n, tail = len(losses), 1 - level
    # One binomial standard error either side of the level gives the quantile's own.
    width = math.sqrt(level * tail / n)
    low, var, high = np.quantile(losses, [level - width, level, level + width]).tolist()
    excess = np.maximum(losses - var, 0) / tail
    return Figure(var, (high - low) / 2), Figure(var + excess.mean(), excess.std() / math.sqrt(n))


def _conditional_level(joint: Callable[[float], float], tail: float) -> float:
    """The u with P(U ≤ u | other ≤ tail) = tail (Girardi and Ergün 2013)."""
    return optimize.brentq(lambda u: joint(u) - tail * tail, 0, 1, xtol=1e-14)


def relative_gap(figure: Figure, reference: Figure) -> float | None:
    """figure / reference − 1, or None where simulation error or rounding could explain it."""
    gap = figure.value - reference.value
    noise = max(_CLEAR * math.hypot(figure.error, reference.error), 0.005 * abs(reference.value))
    return gap / reference.value if reference.value > 0 and abs(gap) > noise else None


def tailed_quantile(outcomes: Floats, floor: float = -np.inf) -> Quantile:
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
    if not (0.5 <= level <= 0.9999 and 0 < crash <= 0.5):
        raise CopasymError("Use a risk level from 0.5 to 0.9999, and a crash share of at most 0.5.")
    if len(weights) != 2 or not 0 < sum(map(abs, weights)) < math.inf:
        raise CopasymError("Give two weights, not both zero. A negative one is a short position.")
