"""Kendall's τ and Spearman's ρ."""

import math

import numpy as np
from scipy import stats

from copasym_core.ranks.ranking import Column, rank_pair


def kendall_tau(x: Column, y: Column) -> float:
    """Kendall's τ-b, from −1 to 1: how much more often two rows agree in order than disagree.

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.

    Returns
    -------
    float
        Above zero where the two rise and fall together.

    References
    ----------
    Kendall (1938), Biometrika.
    """
    rx, ry = rank_pair(x, y)
    return float(stats.kendalltau(rx.doubled, ry.doubled, method="asymptotic").statistic)


def correlation_sign(tau: float, n: int) -> int:
    """1 or −1 where Kendall's τ of n rows is clearly above or below zero, and otherwise 0.

    Clearly is by three standard errors of 2 / (3√n), that of independent series. Ties and a shared
    volatility make the true error larger, and the third standard error is room for them.
    """
    return int(math.copysign(1, tau)) if abs(tau) > 2 / math.sqrt(n) else 0


def spearman_rho(x: Column, y: Column) -> float:
    """Spearman's ρ, from −1 to 1: the correlation of the average ranks.

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.

    Returns
    -------
    float
        Above zero where the two rise and fall together.

    References
    ----------
    Spearman (1904), American Journal of Psychology.
    """
    rx, ry = rank_pair(x, y)
    a, b = rx.doubled - (len(rx) + 1.0), ry.doubled - (len(ry) + 1.0)
    return float(a @ b / np.sqrt((a @ a) * (b @ b)))
