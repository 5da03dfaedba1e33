"""What a fitted model expects, to draw beside a pair's data."""

import numpy as np
from scipy import special

from copasym_core.arrays import Floats
from copasym_core.copulas import Copula, copula
from copasym_core.workflow.pair import Pair


def normal_margins_logpdf(model: Copula, scores: Floats) -> Floats:
    """`[i, j]` is the log-density at x = scores[j] and y = scores[i]."""
    u, normal = special.ndtr(scores), -(scores**2 + np.log(2 * np.pi)) / 2
    return model.logpdf(u[None, :], u[:, None]) + np.add.outer(normal, normal)


def gaussian_like(pair: Pair) -> Copula:
    """The Gaussian copula with the pair's own τ, in the orientation of the tail methods."""
    rho = np.clip(np.sin(np.pi / 2 * pair.kendall_tau), -0.9999, 0.9999)
    return copula("gaussian", rho=-rho if pair.flipped else rho)


def crash_count_error(model: Copula, share: float, n: int) -> float:
    """The standard deviation of the joint crashes in n ranked rows, which is below a binomial's."""
    ends = share * np.array([0.99, 1.01])
    a, b = np.diff([model.cdf(ends, share), model.cdf(share, ends)])[:, 0] / np.diff(ends)
    both = model.cdf(share, share)
    # One row's influence is 1{both} − a·1{first} − b·1{second}, with a and b the copula's slopes.
    square = both * (1 - 2 * a - 2 * b + 2 * a * b) + (a * a + b * b) * share
    return float(np.sqrt(n * max(square - (both - (a + b) * share) ** 2, 0)))
