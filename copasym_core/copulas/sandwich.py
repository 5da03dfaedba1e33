"""Scores and curvature of a pseudo-likelihood, allowing for ranks (Genest, Ghoudi, Rivest 1995)."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
from scipy import special

from copasym_core.arrays import Floats
from copasym_core.ranks.empirical import sums_above
from copasym_core.ranks.ranking import Ranks

# Each row's log-density as a function of the parameters.
Rows = Callable[[Floats], Floats]
Likelihood = Callable[[Floats, Floats], Rows]

# Wide enough that the interpolation in the skew-t margins does not show.
STEP = 1e-3


def scores(rows: Rows, point: Floats, steps: Floats) -> Floats:
    """One row of derivatives for each row of `steps`."""
    return np.array([(rows(point + s) - rows(point - s)) / (2 * s.max()) for s in steps])


def hessian(total: Callable[[Floats], float], point: Floats, steps: Floats) -> Floats:
    centre = total(point)
    diagonal = [total(point + s) + total(point - s) - 2 * centre for s in steps]
    matrix = np.diag(diagonal)
    for i, j in combinations(range(len(steps)), 2):
        both = total(point + steps[i] + steps[j]) + total(point - steps[i] - steps[j]) - 2 * centre
        matrix[i, j] = matrix[j, i] = (both - diagonal[i] - diagonal[j]) / 2
    sizes = steps.max(axis=1)
    return matrix / np.outer(sizes, sizes)


def rank_adjusted_scores(
    likelihood: Likelihood, ranks: Sequence[Ranks], point: Floats, steps: Floats
) -> Floats:
    """Each row's score, plus what it does to the other rows' scores by moving their ranks."""
    uniform = [column.uniform for column in ranks]
    total = scores(likelihood(*uniform), point, steps)
    for k, column in enumerate(ranks):
        ends = []
        for shift in (STEP, -STEP):
            moved = list(uniform)
            moved[k] = special.expit(special.logit(uniform[k]) + shift)
            ends.append(scores(likelihood(*moved), point, steps))
        slopes = (ends[0] - ends[1]) / (2 * STEP * uniform[k] * (1 - uniform[k]))
        total += np.array([sums_above(column, slope) for slope in slopes]) / len(column)
    return total


def inner_steps(point: Floats, bounds: Floats) -> Floats:
    """One step along each coordinate, short enough to stay inside the bounds."""
    room = np.minimum(point - bounds[:, 0], bounds[:, 1] - point)
    return np.diag(np.minimum(STEP, room / 2))
