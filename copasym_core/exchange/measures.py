"""The μ measures and the order ≺ of Siburg, Stehling, Stoimenov and Woerner (2013)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.errors import CopasymError
from copasym_core.inference.results import Result
from copasym_data.labels import as_floats


@dataclass(frozen=True, repr=False)
class AsymmetryMeasures(Result):
    """The size of D(u, v) = C(u, v) − C(v, u) over the unit square.

    Attributes
    ----------
    mu_1, mu_2, mu_inf : float
        The mean, root mean square and largest |D|.
    mu_scaled, mu_weighted : float
        3·μ∞, which runs from 0 to 1; and a mean of |D| that stresses the first series' falls.
    """

    mu_1: float
    mu_2: float
    mu_inf: float
    mu_scaled: float
    mu_weighted: float


@dataclass(frozen=True, eq=False, repr=False)
class AsymmetryOrder(Result):
    """How a first map stands to a second. This describes the samples and tests nothing.

    Attributes
    ----------
    relation, gap : str, ndarray
        "less" or "more" where that holds in every cell; and |D₁| − |D₂| in each.
    share_first_larger, share_second_larger : float
        The shares of the cells in which each map is the more asymmetric.
    """

    relation: Literal["less", "more", "equal", "not comparable"]
    gap: Floats
    share_first_larger: float
    share_second_larger: float


def loss_weight(u: Floats) -> Floats:
    """Stresses the first series' falls, and averages 1 so that it compares with μ₁."""
    return 3 * (1 - u) ** 2


def asymmetry_measures(
    grid: Floats, difference: Floats, *, weight: Callable[[Floats], Floats] = loss_weight
) -> AsymmetryMeasures:
    """Norms of D by the trapezoid rule; for a stack of maps, their means.

    `weight` is the f of Theorem 3.24, taken with p = 1.
    """
    # D is zero on the edges of the square, so they add nothing to the sum.
    ends = np.concatenate(([0.0], grid, [1.0]))
    widths = (ends[2:] - ends[:-2]) / 2
    size = np.abs(difference)
    largest = float(np.mean(size.max(axis=(-2, -1))))
    return AsymmetryMeasures(
        mu_1=float(np.mean(size @ widths @ widths)),
        mu_2=float(np.mean(np.sqrt(size**2 @ widths @ widths))),
        mu_inf=largest,
        mu_scaled=3 * largest,
        mu_weighted=float(np.mean(size @ widths @ (widths * weight(grid)))),
    )


def asymmetry_order(first: Floats, second: Floats) -> AsymmetryOrder:
    """Is one copula less asymmetric than another everywhere? (Siburg et al. 2013, Definition 3.2)

    Parameters
    ----------
    first, second : array_like
        The `difference` of two results of `pointwise_asymmetry` on one grid.

    Returns
    -------
    AsymmetryOrder
        How the first stands to the second, and where each |D| is the larger. It describes the two
        samples and is no test.

    References
    ----------
    Siburg, Stehling, Stoimenov and Woerner (2013), TU Dortmund preprint: Definition 3.2.
    """
    first, second = as_floats(first, "The first map"), as_floats(second, "The second map")
    square = first.ndim == 2 and len(first) == len(first.T) > 1
    if not (square and first.shape == second.shape and np.isfinite(first + second).all()):
        raise CopasymError("Pass the `difference` of two pointwise results with the same grid.")
    gap = np.abs(first) - np.abs(second)
    off_diagonal = gap[~np.eye(len(gap), dtype=bool)]
    larger, smaller = float(np.mean(off_diagonal > 1e-12)), float(np.mean(off_diagonal < -1e-12))
    if larger and smaller:
        return AsymmetryOrder("not comparable", gap, larger, smaller)
    return AsymmetryOrder(
        "more" if larger else "less" if smaller else "equal", gap, larger, smaller
    )
