"""Simulated pairs for the calibration. To add symmetric data, give it a line in SYMMETRIC."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from arch.univariate import SkewStudent
from scipy import signal, special

import copasym_core as cs
from copasym_core.arrays import Floats

Draw = Callable[[int, np.random.Generator], Floats]


def normal_scores(family: str, **params: float) -> Draw:
    return lambda n, rng: special.ndtri(cs.copula(family, **params).sample(n, rng=rng))


def rounded(n: int, rng: np.random.Generator) -> Floats:
    """On a grid so fine that a tenth of the values repeat an earlier one."""
    step = 0.75 / n
    return np.round(normal_scores("gaussian", rho=0.5)(n, rng) / step) * step


def zeros(n: int, rng: np.random.Generator) -> Floats:
    """A tenth of one series is exactly zero, as in a thinly traded market."""
    data = normal_scores("gaussian", rho=0.5)(n, rng)
    data[np.abs(data[:, 0]) < special.ndtri(0.55), 0] = 0
    return data


def coarse(n: int, rng: np.random.Generator) -> Floats:
    """Two unequal, off-centre grids: up to a tenth of the rows share one value."""
    return np.floor(normal_scores("gaussian", rho=0.5)(n, rng) / [0.25, 0.1] + 0.3)


def ticks(n: int, rng: np.random.Generator) -> Floats:
    """Steps of half a deviation in one series and a whole one in the other: about seven values."""
    return np.round(normal_scores("gaussian", rho=0.6)(n, rng) * [2, 1] + 0.3)


def garch(n: int, rng: np.random.Generator) -> Floats:
    """AR(1)-GJR prices with t shocks, through returns, the default filter and the calendar."""
    shocks = special.stdtrit(6, cs.copula("t", rho=0.5, nu=6).sample(n + 202, rng=rng)) / 1.5**0.5
    variance = np.ones(2)
    for shock in shocks:
        shock *= np.sqrt(variance)
        variance = 0.02 + (0.03 + 0.1 * (shock < 0)) * shock**2 + 0.9 * variance
    return residuals(signal.lfilter([1], [1, -0.05], shocks, axis=0)[201:])


def as_pair(returns: Floats, settings: cs.Settings | None = None) -> cs.Pair:
    """Prices with these returns in percent, through the calendar and the filter."""
    prices = 100 * np.exp(0.01 * np.vstack(([0, 0], returns)).cumsum(axis=0))
    frame = pd.DataFrame(prices, pd.bdate_range("2000-01-03", periods=len(prices)), ["A", "B"])
    return cs.prepare_pair(cs.Dataset.from_frame(frame, kind="prices"), settings)


def residuals(returns: Floats) -> Floats:
    pair = as_pair(returns)
    return np.column_stack((pair.x, pair.y))


def _correlated(rho: Floats, rng: np.random.Generator) -> Floats:
    x, noise = rng.standard_normal((2, len(rho)))
    return np.column_stack((x, rho * x + np.sqrt(1 - rho**2) * noise))


def dcc(n: int, rng: np.random.Generator) -> Floats:
    """Engle's dynamic correlation round 0.5, with a = 0.05 and b = 0.93."""
    xx, yy, xy, rows = 1.0, 1.0, 0.5, []
    for x, noise in rng.standard_normal((n, 2)).tolist():
        rho = xy / (xx * yy) ** 0.5
        y = rho * x + (1 - rho**2) ** 0.5 * noise
        rows.append((x, y))
        xx, yy = 0.02 + 0.05 * x * x + 0.93 * xx, 0.02 + 0.05 * y * y + 0.93 * yy
        xy = 0.01 + 0.05 * x * y + 0.93 * xy
    return np.array(rows)


def regimes(n: int, rng: np.random.Generator) -> Floats:
    """A correlation that switches between 0.2 and 0.85, about every 50 rows."""
    switches = np.cumsum(rng.random(n) < 0.02) + rng.integers(2)
    return _correlated(np.where(switches % 2, 0.85, 0.2), rng)


def correlation_break(n: int, rng: np.random.Generator) -> Floats:
    return _correlated(np.where(np.arange(n) < n // 2, 0.1, 0.8), rng)


def autoregression(phi: float, shocks: Floats) -> Floats:
    """An AR(1) with the variance of its shocks, from the first row on."""
    scaled = shocks * np.sqrt(1 - phi**2)
    scaled[0] = shocks[0]
    return signal.lfilter([1], [1, -phi], scaled, axis=0)


def common_volatility(shocks: Floats, rng: np.random.Generator, spread: float = 0.5) -> Floats:
    """One volatility for both. Its logarithm is an AR(1) with φ = 0.98 and this deviation."""
    log_volatility = spread * autoregression(0.98, rng.standard_normal(len(shocks)))
    return shocks * np.exp(log_volatility)[:, None]


def stochastic_volatility(n: int, rng: np.random.Generator) -> Floats:
    """Through the default filter, which can only follow such a volatility from behind."""
    return residuals(common_volatility(normal_scores("t", rho=0.6, nu=8)(n + 1, rng), rng))


def unequally_skewed(scores: Floats) -> Floats:
    """Normal scores as Hansen's skewed t: ν = 4 and λ = −0.25, against ν = 12 and λ = 0.1."""
    shapes = zip(special.ndtr(scores).T, ([4, -0.25], [12, 0.1]), strict=True)
    return np.column_stack([SkewStudent().ppf(u, shape) for u, shape in shapes])


def joint_jumps(n: int, rng: np.random.Generator) -> Floats:
    """Gaussian with ρ = 0.5, and both less 3 on 2% of the rows."""
    return normal_scores("gaussian", rho=0.5)(n, rng) - 3 * (rng.random((n, 1)) < 0.02)


SYMMETRIC: dict[str, Draw] = {
    "independent": normal_scores("gaussian", rho=0),
    "gaussian-0.15": normal_scores("gaussian", rho=0.15),
    "gaussian-0.7": normal_scores("gaussian", rho=0.7),
    "gaussian-minus-0.8": normal_scores("gaussian", rho=-0.8),
    "t": normal_scores("t", rho=0.5, nu=4),
    "rounded": rounded,
    "zeros": zeros,
    "coarse": coarse,
    "ticks": ticks,
    "garch": garch,
    "dcc": dcc,
    "regimes": regimes,
    "break": correlation_break,
    "stochastic-volatility": stochastic_volatility,
    "gaussian-0.995": normal_scores("gaussian", rho=0.995),
}
