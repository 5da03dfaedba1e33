"""The two measures that Kato, Yoshiba and Eguchi (2022) set beside α(u). Neither is a test."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from copasym_core.arrays import Floats
from copasym_core.ranks.corners import check_thresholds
from copasym_core.ranks.empirical import empirical_copula
from copasym_core.ranks.ranking import MIN_ROWS, Column, rank_pair

POWERS = (1, 2, 4)
_ZETA_GRID = 1000


@dataclass(frozen=True, eq=False)
class KrupskiiCurves:
    u: Floats
    # One row for each of POWERS. Negative where joint falls are the more closely tied, like α.
    values: Floats


def zeta3(x: Column, y: Column) -> float:
    """Rosco and Joe's (2013) ζ₃: the largest gap between Cₙ and its reflection.

    Exact up to 1,000 rows; beyond that on a grid of 1,000, which is within 0.002.
    """
    rx, ry = rank_pair(x, y)
    size = min(len(rx), _ZETA_GRID)
    grid = np.arange(1, size + 1) / (size + 1)
    gap = empirical_copula(rx, ry, grid, grid) - empirical_copula(-rx, -ry, grid, grid)
    return float(np.abs(gap).max())


def krupskii_curves(x: Column, y: Column, *, u: ArrayLike | None = None) -> KrupskiiCurves:
    """−ϱ_K(a, u) of Krupskii (2017) for a(x) = x, x² and x⁴; NaN where a tail is too thin."""
    rx, ry = rank_pair(x, y)
    points = np.arange(4, 51) / 100 if u is None else check_thresholds(u)
    sides = np.full((2, len(POWERS), len(points)), np.nan)
    for side, ranks in enumerate(((rx, ry), (-rx, -ry))):
        uniform = np.stack([column.uniform for column in ranks])
        depth = uniform.max(axis=0)
        for k, size in enumerate(points):
            inside = 1 - uniform[:, depth < size - 1e-12] / size
            if inside.shape[1] >= MIN_ROWS and np.ptp(inside, axis=1).all():
                sides[side, :, k] = [np.corrcoef(inside**power)[0, 1] for power in POWERS]
    return KrupskiiCurves(points, sides[1] - sides[0])
