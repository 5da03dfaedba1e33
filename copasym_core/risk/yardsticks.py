"""The two forecasts that risk committees use now, from the portfolio's own past losses."""

import numpy as np
from scipy.special import ndtri

from copasym_core.arrays import Floats
from copasym_core.margins.garch import variances
from copasym_core.risk.shortfall import var_and_es

YARDSTICKS = ("historical", "ewma")
WINDOW, DECAY = 500, 0.94


def yardsticks(losses: Floats, first: int, level: float) -> dict[str, tuple[Floats, Floats]]:
    """VaR and ES of each loss from row `first` on, each from the rows before it.

    Historical simulation takes the last 500 as they were. EWMA is RiskMetrics' normal law.
    """
    windows = np.lib.stride_tricks.sliding_window_view(losses[first - WINDOW : -1], WINDOW)
    usual = float(np.sqrt(np.mean(losses[:first] ** 2))) or 1.0
    weights = np.array([0, 1 - DECAY, 0, DECAY])
    volatility = usual * np.sqrt(variances(losses[:-1] / usual, 1.0, weights))[first:]
    score = ndtri(level)
    beyond = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi) / (1 - level)
    return {
        "historical": var_and_es(windows, level),
        "ewma": (score * volatility, beyond * volatility),
    }
