"""Seeded data for the tests."""

import numpy as np
import pandas as pd
from scipy.special import ndtri
from scipy.stats import rankdata

import copasym_core as cs

ODD_NAMES = ["**a** $x$ <b>", "=1+1"]


def draw(n=200, family="clayton", seed=0, ties=False, **params):
    x, y = ndtri(cs.copula(family, **(params or {"theta": 2})).sample(n, rng=seed)).T
    return (np.round(x, 1), np.round(y * 2, 1)) if ties else (x, y)


def uniform(values):
    return rankdata(values) / (len(values) + 1)


def prices(n=400, names=("A", "B"), seed=0):
    """Prices with one common factor and clustered volatility, in whole cents."""
    rng = np.random.default_rng(seed)
    shocks = 0.7 * rng.standard_normal((n, 1)) + 0.7 * rng.standard_normal((n, len(names)))
    variance = np.ones(len(names))
    for shock in shocks:
        shock *= np.sqrt(variance)
        variance = 0.05 + 0.1 * shock**2 + 0.85 * variance
    levels = 1000 * np.exp(0.01 * shocks.cumsum(axis=0))
    return pd.DataFrame(
        levels.round(2), pd.bdate_range("2019-01-01", periods=n, name="Date"), names
    )


def dataset(frame, kind="prices"):
    return cs.Dataset(tuple(cs.Series(name, frame[name].dropna(), kind) for name in frame), "test")


def csv_bytes(frame):
    return frame.to_csv().encode()
