"""The two measures that Kato, Yoshiba and Eguchi (2022) set beside α(u). Neither is a test."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from copasym_core.arrays import Floats
from copasym_core.inference.results import Result
from copasym_core.ranks.corners import check_thresholds
from copasym_core.ranks.empirical import empirical_copula
from copasym_core.ranks.ranking import MIN_ROWS, Column, rank_pair

POWERS = (1, 2, 4)
_ZETA_GRID = 1000


@dataclass(frozen=True, eq=False, repr=False)
class KrupskiiCurves(Result):
    """The correlation in the upper tail less that in the lower, for ever smaller tails.

    Attributes
    ----------
    u, values : ndarray
        The tails' sizes, and one curve for each of the powers 1, 2 and 4. Like α, a value is
        negative where joint falls are the more closely tied. It is NaN where a tail is too thin.
    """

    u: Floats
    values: Floats

    def to_frame(self) -> pd.DataFrame:
        """One row for each u, and one column for each power."""
        return pd.DataFrame(
            self.values.T, pd.Index(self.u, name="u"), [f"power_{k}" for k in POWERS]
        )


def zeta3(x: Column, y: Column) -> float:
    """Rosco and Joe's (2013) ζ₃: the largest gap between Cₙ and its reflection.

    Exact up to 1,000 rows; beyond that on a grid of 1,000, which is within 0.002.

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.

    Returns
    -------
    float
        Zero under radial symmetry. It has no sign, so it does not say which tail is heavier.

    References
    ----------
    Rosco and Joe (2013), Statistical Papers.
    """
    rx, ry = rank_pair(x, y)
    size = min(len(rx), _ZETA_GRID)
    grid = np.arange(1, size + 1) / (size + 1)
    gap = empirical_copula(rx, ry, grid, grid) - empirical_copula(-rx, -ry, grid, grid)
    return float(np.abs(gap).max())


def krupskii_curves(x: Column, y: Column, *, u: ArrayLike | None = None) -> KrupskiiCurves:
    """−ϱ_K(a, u) of Krupskii (2017) for a(x) = x, x² and x⁴.

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.
    u : array_like, optional
        The sizes of the tails, by default 0.04 to 0.5.

    Returns
    -------
    KrupskiiCurves
        One curve for each power. Below zero, the lower joint tail is the more dependent.

    References
    ----------
    Krupskii (2017), Statistical Papers.
    """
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
