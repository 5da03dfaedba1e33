"""What a simulated sample is drawn from, to set beside its estimates."""

from dataclasses import dataclass

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula
from copasym_core.copulas.rotation import rotate
from copasym_core.exchange.coskewness import coskewness_test
from copasym_core.exchange.pointwise import grid_points
from copasym_core.ranks.corners import log_ratio, tail_counts
from copasym_core.ranks.empirical import empirical_copula
from copasym_core.ranks.ranking import rank_pair
from copasym_core.tails.skewness import TailSide, tail_skewness_test

TRUE_U, TRUE_GRID = np.arange(1, 91) / 200, grid_points(49)
# What rounding and quadrature can leave in the truth of a symmetric copula.
_ALPHA_ERROR, _MOMENT_ERROR = 0.005, 1e-4
# A truth from a large sample is known to this many standard errors.
_SURE = 4


@dataclass(frozen=True, eq=False)
class Truth:
    """α at `TRUE_U`, D on `TRUE_GRID` and both moments, all in the verdicts' orientation.

    A moment that cannot be told from zero is zero.
    """

    alpha: Floats
    difference: Floats
    tail_skewness: float
    coskewness: float
    alpha_error: Floats | float = _ALPHA_ERROR

    @classmethod
    def of_copula(cls, model: Copula, flipped: bool) -> "Truth":
        oriented = rotate(model, 270 if flipped else 0)
        moments = -rotate(oriented, 270).coskewness(), oriented.coskewness()
        tails, direction = (value if abs(value) > _MOMENT_ERROR else 0.0 for value in moments)
        return cls(oriented.alpha(TRUE_U), oriented.difference(TRUE_GRID), tails, direction)

    @classmethod
    def of_sample(cls, rows: Floats, flipped: bool) -> "Truth":
        """For a process that has no formula, from a great many of its rows."""
        ranks = rank_pair(rows[:, 0], -rows[:, 1] if flipped else rows[:, 1])
        joint = empirical_copula(*ranks, TRUE_GRID, TRUE_GRID)
        crashes, rallies = tail_counts(ranks, TRUE_U)
        tests = tail_skewness_test(*ranks), coskewness_test(*ranks)
        tails, direction = (t.estimate if abs(t.estimate) > _SURE * t.stderr else 0 for t in tests)
        error = _SURE * np.sqrt(1 / (crashes + 1) + 1 / (rallies + 1))
        return cls(log_ratio(crashes, rallies), joint - joint.T, tails, direction, error)

    @property
    def tail_side(self) -> TailSide:
        # Further out, the joint tails are too thin for the error to hold.
        clear = self.alpha[(np.abs(self.alpha) > self.alpha_error) & (TRUE_U >= 0.05)]
        leans = np.append(clear, self.tail_skewness)
        if leans.min() < 0 < leans.max():
            return "mixed"
        return "crashes" if leans.min() < 0 else "rallies" if leans.max() > 0 else "none"
