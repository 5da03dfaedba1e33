"""Invented trading days, with every field that vendors write."""

import numpy as np
import pandas as pd


def bars(n=80, seed=0, start=50.0, gap=0.3, digits=2, freq="B"):
    """Each day is a walk of 13 steps, after a night that moves `gap` times as far as a day."""
    rng = np.random.default_rng(seed)
    steps = 0.004 * rng.standard_normal((n + 1, 13))
    steps[:, 0] *= gap * 12**0.5
    path = (start * np.exp(steps.ravel().cumsum())).reshape(n + 1, 13).round(digits)
    frame = pd.DataFrame(
        {"open": path[:, 0], "high": path.max(1), "low": path.min(1), "close": path[:, -1]},
        pd.date_range("2021-03-01", periods=n + 1, freq=freq, name="Date"),
    )
    frame["mean"] = path.mean(axis=1).round(digits)
    frame["last"] = path[:, -2]
    frame["before"] = frame["close"].shift()
    frame["change"] = (frame["close"] - frame["before"]).round(digits)
    frame["percent"] = (100 * frame["change"] / frame["before"]).round(4)
    frame["volume"] = np.exp(rng.normal(13, 0.5, n + 1)).astype(int)
    frame["amount"] = (frame["volume"] * frame["mean"]).round(2)
    frame["trades"] = np.exp(rng.normal(7, 0.4, n + 1)).astype(int)
    return frame[1:]


def rates(n=80, seed=0, start=4.0, freq="B"):
    steps = 0.03 * np.random.default_rng(seed).standard_normal(n)
    return pd.Series(
        (start + steps.cumsum()).round(2), pd.date_range("2021-03-01", periods=n, freq=freq)
    )
