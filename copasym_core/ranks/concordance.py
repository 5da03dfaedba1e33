"""Kendall's τ and Spearman's ρ."""

import numpy as np
from scipy import stats

from copasym_core.ranks.ranking import Column, rank_pair


def kendall_tau(x: Column, y: Column) -> float:
    """τ-b, which allows for ties."""
    rx, ry = rank_pair(x, y)
    return float(stats.kendalltau(rx.doubled, ry.doubled, method="asymptotic").statistic)


def spearman_rho(x: Column, y: Column) -> float:
    rx, ry = rank_pair(x, y)
    a, b = rx.doubled - (len(rx) + 1.0), ry.doubled - (len(ry) + 1.0)
    return float(a @ b / np.sqrt((a @ a) * (b @ b)))
