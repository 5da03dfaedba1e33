"""Three shares' prices, and ways to spoil them."""

import numpy as np
import pandas as pd

DATES = pd.bdate_range("2019-01-02", periods=700)
HELD = {"A": 400_000, "B": 300_000, "C": 300_000}


def prices():
    """Volatility clusters, so that a fault on the last days carries into the forecast."""
    rng = np.random.default_rng(5)
    shocks = 0.8 * rng.normal(size=(len(DATES), 1)) + 0.6 * rng.normal(size=(len(DATES), 3))
    variance, moves = np.ones(3), []
    for shock in shocks:
        moves.append(np.sqrt(variance) * shock)
        variance = 0.04 + 0.12 * moves[-1] ** 2 + 0.84 * variance
    return pd.DataFrame(100 * np.exp(np.cumsum(moves, axis=0) / 100), DATES, list(HELD))


def day(row):
    return f"{DATES[row]:%Y-%m-%d}"


def rescaled(frame, name, row, factor):
    """As before a split on that row."""
    spoiled = frame.copy()
    spoiled.loc[frame.index[:row], name] *= factor
    return spoiled


def frozen(frame, name, row):
    spoiled = frame.copy()
    spoiled.loc[frame.index[row:], name] = frame[name].iloc[row - 1]
    return spoiled
