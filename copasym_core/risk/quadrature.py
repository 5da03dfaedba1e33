"""Value at risk and expected shortfall of two assets, from the copula's distribution function.

For two losses A and B, (A + B − t)₊ is the length of the stretch of x on which A > x and
B > t − x. So the mean excess over t is one line integral, ∫ P(A > x, B > t − x) dx. Expected
shortfall is the least value of t + excess / (1 − level), and value at risk is the t that gives it
(Rockafellar and Uryasev 2002).
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import optimize, special

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula
from copasym_core.copulas.rotation import FLIPS, rotate
from copasym_core.errors import CopasymError

Quantile = Callable[[Floats], Floats]

# Each loss is taken as linear between these normal scores, which reach one in 10¹².
_SCORES = np.linspace(-7, 7, 401)
# Where the two-point Gauss rule reads a stretch of length one.
_GAUSS_POINTS = (1 + np.array([[-1], [1]]) / np.sqrt(3)) / 2


class PortfolioLoss:
    """Two holdings with fixed margins, whose tail can be taken under any copula."""

    def __init__(self, margins: Sequence[Quantile], weights: Sequence[float], level: float) -> None:
        self.level = level
        # A short position loses in its series' upper tail.
        shorts = tuple(weight < 0 for weight in weights)
        self.rotation = next(turn for turn, flips in FLIPS.items() if flips == shorts)
        self.first, self.second = map(_rising_losses, margins, weights)

    def tail(self, model: Copula) -> tuple[float, float]:
        """Value at risk and expected shortfall."""
        # Under any copula, value at risk lies between the sums of these quantiles.
        scores = special.ndtri([self.level / 2, (1 + self.level) / 2])
        low, high = np.interp(scores, _SCORES, self.first + self.second)
        found = optimize.minimize_scalar(
            lambda var: self.shortfall(model, var),
            bounds=(low, high),
            options={"xatol": 1e-6 * (high - low)},
        )
        return float(found.x), float(found.fun)

    def shortfall(self, model: Copula, var: float) -> float:
        """Expected shortfall, given the value at risk. A small error in that hardly moves it."""
        corners = np.concatenate((self.first, var - self.second))
        edges = np.unique(np.clip(corners, var - self.second[-1], self.first[-1]))
        widths = np.diff(edges)
        x = edges[:-1] + _GAUSS_POINTS * widths
        both_beyond = rotate(model, self.rotation).cdf(
            special.ndtr(-np.interp(x, self.first, _SCORES)),
            special.ndtr(-np.interp(var - x, self.second, _SCORES)),
        )
        return var + float(both_beyond.mean(axis=0) @ widths) / (1 - self.level)


def _rising_losses(margin: Quantile, weight: float) -> Floats:
    returns = np.asarray(margin(special.ndtr(_SCORES)), dtype=np.float64)
    if not np.isfinite(returns).all() or returns[0] > returns[-1]:
        raise CopasymError(
            "Each margin must be a quantile function, finite and rising between 0 and 1, such as "
            "scipy.stats.norm(0, 0.01).ppf."
        )
    return np.sort(-weight * returns)
