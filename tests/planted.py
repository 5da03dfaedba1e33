"""Pairs whose answers are known."""

import numpy as np
import pandas as pd
from arch.univariate import SkewStudent
from scipy import signal, special

import copasym_core as cs
from tests.samples import dataset, draw


def values_of(*columns, dates=None, kind="values"):
    frame = pd.DataFrame(np.transpose(columns), dates, list("ABC"[: len(columns)]))
    return dataset(frame, kind)


def analysis_of(x, y, dates=None, kind="values", **settings):
    data = values_of(x, y, dates=dates, kind=kind)
    return cs.Analysis(cs.prepare_pair(data, cs.Settings(**settings)))


def straying(n=2000, seed=0):
    """The second is sometimes far above the first, and never far below it."""
    first, other = np.random.default_rng(seed).random((2, n))
    return first, np.maximum(first, other**4)


def symmetric(n=1000, seed=0, rho=0.5):
    """Every row beside its reflection and its two swaps, so both verdicts' measures are zero."""
    x, y = draw(n // 4, "gaussian", seed, rho=rho)
    # Without the nudge each value would occur twice.
    nudge = 1e-9 * np.random.default_rng(seed).random(4 * len(x))
    order = np.random.default_rng(seed).permutation(4 * len(x))
    return (np.r_[x, -x, y, -y] + nudge)[order], (np.r_[y, -y, x, -x] + nudge)[order]


def with_corner(x, y, share, low):
    """The lowest (or highest) share of y is dealt out again, to the rows where x is most so."""
    sign = 1 if low else -1
    y, count = sign * y, int(share * len(x))
    extreme, rest = np.split(np.argsort(sign * x), [count])
    ordered, result = np.sort(y), np.empty(len(y))
    result[extreme] = ordered[:count]
    result[rest[np.argsort(y[rest])]] = ordered[count:]
    return x, sign * result


def remembering(coefficients, n=1500, seed=0):
    """Two autoregressions with correlated shocks, as returns."""
    shocks = np.array(draw(n, "gaussian", seed, rho=0.5))
    return 0.01 * signal.lfilter([1], np.r_[1, -np.array(coefficients)], shocks)


def stormy(x, y, seed=0, skewed=False):
    """Normal scores as returns under one stochastic volatility, with unequal skew if asked."""
    if skewed:
        x = SkewStudent().ppf(special.ndtr(x), [4, -0.25])
        y = SkewStudent().ppf(special.ndtr(y), [12, 0.1])
    steps = 0.1 * np.random.default_rng([seed, 1]).standard_normal(len(x))
    return 0.01 * np.array([x, y]) * np.exp(signal.lfilter([1], [1, -0.98], steps))
