"""Simulated pairs for the calibration. To add symmetric data, give it a line in SYMMETRIC."""

from collections.abc import Callable

import numpy as np
import pandas as pd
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
    prices = 100 * np.exp(signal.lfilter([0.01], [1, -0.05], shocks, axis=0)[200:].cumsum(axis=0))
    dates = pd.bdate_range("2000-01-03", periods=len(prices))
    series = tuple(cs.Series(f"S{k}", pd.Series(prices[:, k], dates), "prices") for k in range(2))
    pair = cs.prepare_pair(cs.Dataset(series, "simulated"), cs.Settings())
    return np.column_stack((pair.x, pair.y))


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
}
