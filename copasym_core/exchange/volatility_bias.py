"""The direction that a common volatility lends to two series whose shocks are unequally skewed."""

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.inference.cubes import mean_cubed_gap
from copasym_core.ranks.ranking import rank_pair

# The error of a filter's log volatility. On simulated markets it gives about the bias seen.
MISSED_VOLATILITY = 0.35


def volatility_bias(x: Floats, y: Floats) -> float:
    """The coskewness of a pair like this one that has no direction but a shared, unseen scale.

    Each row enters with its two ranks also swapped, which keeps both margins and removes any
    direction. It then enters once at a low volatility and once at a high one.
    """
    rx, ry = rank_pair(x, y)
    places = np.stack((rx.position, ry.position))
    scales = np.exp([-MISSED_VOLATILITY, MISSED_VOLATILITY])
    first = np.outer(scales, (np.sort(x) - x.mean())[places])
    second = np.outer(scales, (np.sort(y) - y.mean())[places[::-1]])
    return mean_cubed_gap(*rank_pair(first.ravel(), second.ravel()))[0]
