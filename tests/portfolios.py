"""Seeded portfolios whose asymmetry is known."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from tests.samples import dataset


def t_shocks(n, series, seed=0, nu=6):
    """Symmetric, with ρ = 0.5."""
    rng = np.random.default_rng(seed)
    normal = rng.standard_normal((n, 1)) + rng.standard_normal((n, series))
    return normal / np.sqrt(2 * rng.chisquare(nu, (n, 1)) / nu)


def clayton_shocks(n, series, seed=0):
    """Standard normal shocks that crash together, with θ = 1."""
    rng = np.random.default_rng(seed)
    return ndtri(1 / (1 + rng.exponential(size=(n, series)) / rng.exponential(size=(n, 1))))


def portfolio_prices(shocks):
    """GJR-GARCH prices named A, B, C, ..., that move by about 1% a day."""
    returns, variance = np.empty_like(shocks), np.ones(shocks.shape[1])
    for t, shock in enumerate(shocks / shocks.std()):
        returns[t] = np.sqrt(variance) * shock
        variance = 0.05 + (0.05 + 0.1 * (shock < 0)) * returns[t] ** 2 + 0.85 * variance
    dates = pd.bdate_range("2015-01-01", periods=len(shocks), name="Date")
    names = list("ABCDEFGHIJKLMNOPQRSTUVWXYZ"[: shocks.shape[1]])
    return pd.DataFrame(100 * np.exp(0.01 * returns.cumsum(axis=0)), dates, names)


def crashing(n=800, series=3):
    return dataset(portfolio_prices(clayton_shocks(n, series)))
