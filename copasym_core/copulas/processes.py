"""Manner's (2010) three processes, which turn normal shocks into asymmetric dependence."""

import numpy as np
from scipy import signal, special

from copasym_core.arrays import Floats
from copasym_core.copulas.families.elliptical import correlated_normals
from copasym_core.inference.resampling import Seed, generator

_BURN_IN = 100


def bull_and_bear(
    n: int,
    *,
    rho_bull: float = 0.3,
    rho_bear: float = 0.7,
    bear_volatility: float = 1.0,
    rng: Seed = None,
) -> Floats:
    """Equation 3.1: a rising half and a falling half, each with its own correlation.

    `bear_volatility` is a multiple of the bull market's, which equals the size of the mean.
    """
    draw = generator(rng)
    bull = 1 + correlated_normals(rho_bull, n // 2, draw)
    bear = bear_volatility * correlated_normals(rho_bear, n - n // 2, draw) - 1
    return 0.01 * np.hstack((bull, bear)).T


def threshold_shocks(
    n: int, *, jump: float = 0.7, threshold: float = 0.5, rho: float = 0.3, rng: Seed = None
) -> Floats:
    """Equation 3.2: each series jumps when the other's shock passes a threshold."""
    shocks = correlated_normals(rho, n, generator(rng))
    return (shocks + jump * (shocks[::-1] > threshold)).T


def threshold_var(n: int, *, jump: float, threshold: float, rng: Seed = None) -> Floats:
    """Equation 4.2: those shocks inside a VAR(1)."""
    shocks = threshold_shocks(n + _BURN_IN, jump=jump, threshold=threshold, rho=0.5, rng=rng)
    x, y = (shocks + np.array([0.2, 0.1])).T
    # With coefficients 0.3 on the diagonal and 0.1 off it, the sum and the gap are each an AR(1).
    total, gap = signal.lfilter([1], [1, -0.4], x + y), signal.lfilter([1], [1, -0.2], x - y)
    return np.column_stack((total + gap, total - gap))[_BURN_IN:] / 2


def smooth_transition(
    n: int,
    *,
    beta_low: float = 0.4,
    beta_high: float = 0.7,
    threshold: float = 1.0,
    steepness: float = 2.5,
    rng: Seed = None,
) -> Floats:
    """Equation 3.7: an AR(1) whose memory changes with its level, beside its own lag."""
    path = generator(rng).standard_normal(n + _BURN_IN + 1).tolist()
    for t in range(1, len(path)):
        high = special.expit(steepness * (path[t - 1] - threshold))
        path[t] += 0.2 + (beta_low + (beta_high - beta_low) * high) * path[t - 1]
    return np.column_stack((path[_BURN_IN + 1 :], path[_BURN_IN:-1]))
