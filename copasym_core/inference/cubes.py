"""The mean cubed gap between two ranks, on which coskewness and tail skewness both rest."""

import math

import numpy as np

from copasym_core.inference.bands import normal_pvalue, normal_quantile
from copasym_core.ranks.empirical import sums_above
from copasym_core.ranks.ranking import Ranks, canonical_order, ordered_pair

# Scales E[(V − U)³] to [−1, 1] (Bücher, Irresberger and Weiß 2017, Lemma 2.1).
SCALE = 256 / 27


def mean_cubed_gap(rx: Ranks, ry: Ranks) -> tuple[float, float, float]:
    """SCALE · mean (V − U)³, its standard error on ranks, and the allowance for ties."""
    # Every sum runs in one row order, so that even its rounding does not depend on the input's.
    if rx.has_ties or ry.has_ties:
        rx, ry = ordered_pair(rx, ry)
    n, order = len(rx), canonical_order(rx, ry)
    gap = (ry.doubled - rx.doubled) / (2 * (n + 1))
    square = gap * gap
    cube = square * gap
    influence = cube + (sums_above(ry, square) - sums_above(rx, square)) * (3 / (n - 1))
    influence = influence.take(order)
    influence -= influence.sum() / n
    estimate = float(SCALE * cube.take(order).sum() / n)
    stderr = SCALE * math.sqrt((influence * influence).sum() / (n - 1) / n)
    # The order inside a group of ties is unknown, and moves the estimate by up to about the cube
    # of the group's share. A quarter of a standard error of that does the level no harm.
    hidden = sum(np.sum((np.diff(r.edges) / n) ** 3) for r in (rx, ry) if r.has_ties)
    return estimate, stderr, max(float(hidden) - stderr / 4, 0.0)


def normal_test(
    estimate: float, stderr: float, tie_allowance: float, confidence: float
) -> dict[str, float]:
    """The p-value, χ² statistic and interval, of an estimate that ties may have moved."""
    clear = max(abs(estimate) - tie_allowance, 0.0)
    margin = normal_quantile(confidence) * stderr + tie_allowance
    return {
        "pvalue": normal_pvalue(clear, stderr),
        "statistic": (clear / stderr) ** 2 if stderr else 0.0,
        "lower": estimate - margin,
        "upper": estimate + margin,
    }
