"""Joint crashes against joint rallies at one tail size that is fixed before the data is seen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from copasym_core.inference.bands import normal_quantile
from copasym_core.inference.results import Result
from copasym_core.ranks.corners import equal_share_counts, splits_ties
from copasym_core.ranks.empirical import nominal_rows
from copasym_core.ranks.ranking import Ranks
from copasym_core.tails.alpha import TAIL_COUNTS
from copasym_core.tails.influence import alpha_curve

# The ratio at the size where a sample looks most lopsided overstates, and compares with no other.
QUOTED_U = 0.1


@dataclass(frozen=True, repr=False)
class TailRatio(Result):
    """The two joint tails at one size.

    Attributes
    ----------
    u, crashes, rallies
        The tail size, and the rows with every series in its lowest u and in its highest.
    ratio, lower, upper : float or None
        Crashes over rallies, and its interval. None where either tail holds fewer than 5 rows.
    if_independent : float
        What each count would average for series that have nothing to do with each other.
    ties_shared : bool
        Whether tied values lie across a tail's edge. They then count in part.
    """

    u: float
    crashes: int
    rallies: int
    ratio: float | None
    lower: float | None
    upper: float | None
    if_independent: float
    ties_shared: bool
    confidence: float


def tail_ratio(ranks: Sequence[Ranks], confidence: float, u: float = QUOTED_U) -> TailRatio:
    n, (crashes, rallies) = len(ranks[0]), equal_share_counts(ranks, u)
    ratio = lower = upper = None
    if min(crashes, rallies) >= TAIL_COUNTS[-1]:
        curve = alpha_curve(ranks, np.array([u]))
        stderr = math.sqrt(curve.covariance[0, 0])
        factor = math.exp(normal_quantile(confidence) * stderr + curve.tie_allowance[0])
        ratio = crashes / rallies
        lower, upper = ratio / factor, ratio * factor
    expected = float(n * (nominal_rows(n, u) / n) ** len(ranks))
    shared = splits_ties(ranks, u)
    return TailRatio(u, crashes, rallies, ratio, lower, upper, expected, shared, confidence)
