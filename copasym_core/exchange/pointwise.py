"""Where in the unit square a copula differs from its mirror image (Siburg et al. 2013)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from copasym_core.arrays import Bools, Floats, Ints
from copasym_core.errors import CopasymError
from copasym_core.exchange.measures import AsymmetryMeasures, asymmetry_measures
from copasym_core.inference.bands import distance_from_zero, normal_quantile
from copasym_core.inference.resampling import (
    Seed,
    check_confidence,
    check_resamples,
    critical_value,
    generator,
    resampled_pvalue,
)
from copasym_core.inference.results import Result
from copasym_core.ranks.concordance import spearman_rho
from copasym_core.ranks.empirical import (
    empirical_copula,
    nominal_rows,
    spread_counts,
    tie_allowance,
)
from copasym_core.ranks.ranking import Column, Ranks, canonical_order, rank_pair
from copasym_data.labels import as_floats

# The replicates hold a whole map each, so time and memory grow with its square.
MAX_GRID = 250


@dataclass(frozen=True, eq=False, repr=False)
class PointwiseResult(Result):
    """A map of where a copula differs from its mirror image in the diagonal.

    Attributes
    ----------
    grid, difference : ndarray
        `difference[i, j]` is Cₙ(grid[i], grid[j]) − Cₙ(grid[j], grid[i]).
    significant : ndarray
        The cells that stand out when the whole map is tested at once.
    paper_excess : ndarray
        The published map. It marks some cell in nearly every symmetric sample.
    pvalue, statistic, confidence, n_resamples
        The test of the whole map by its largest cell, in standard errors.
    measures, noise : AsymmetryMeasures
        The map's size, and what sampling noise alone would give under symmetry.
    """

    grid: Floats
    difference: Floats
    significant: Bools
    paper_excess: Floats
    pvalue: float
    statistic: float
    measures: AsymmetryMeasures
    noise: AsymmetryMeasures
    confidence: float
    n_resamples: int

    def to_frame(self) -> pd.DataFrame:
        """One row for each cell (u, v). `unstack()` makes a column a square table again."""
        cells = pd.MultiIndex.from_product([self.grid, self.grid], names=["u", "v"])
        maps = ("difference", "significant", "paper_excess")
        return pd.DataFrame({name: getattr(self, name).ravel() for name in maps}, cells)


def pointwise_asymmetry(
    x: Column,
    y: Column,
    *,
    grid: int | ArrayLike = 49,
    confidence: float = 0.95,
    n_resamples: int = 999,
    rng: Seed = None,
) -> PointwiseResult:
    """Map D(u, v) = Cₙ(u, v) − Cₙ(v, u), and test the whole map (Siburg et al. 2013).

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.
    grid : int or array_like
        The number of points along each side, or the ascending points themselves.
    confidence : float
        The level of `significant`, for all cells at once.
    n_resamples, rng : int, seed or Generator
        An omitted `rng` means a fixed seed.

    Returns
    -------
    PointwiseResult
        D on the grid, its significant cells, its summary measures and the whole map's p-value.

    References
    ----------
    Siburg, Stehling, Stoimenov and Woerner (2013), TU Dortmund preprint.
    """
    check_confidence(confidence)
    check_resamples(n_resamples)
    rx, ry = rank_pair(x, y)
    n = len(rx)
    points = grid_points(grid)
    copula = empirical_copula(rx, ry, points, points)
    difference = copula - copula.T

    rows = np.append(nominal_rows(n, points), n)
    spread = spread_counts(rx, ry, rows, rows)
    slope = _symmetrised_slope(rx, ry, points)
    stderr = _stderr(spread + spread.T, slope)
    # Ties that straddle a grid line shift D by themselves. So count only what is left of it with
    # each tie spread evenly over its ranks, less the most that such spreading could be off by.
    untied = (spread - spread.T)[:-1, :-1]
    density = 1.5 / np.sqrt(1.001 - spearman_rho(rx, ry) ** 2)
    line_error = tie_allowance(rx, rows[:-1], density) + tie_allowance(ry, rows[:-1], density)
    cell_error = np.add.outer(line_error, line_error) / 2
    beyond_ties = np.sign(untied) * np.maximum(np.abs(untied) - cell_error, 0)
    score = distance_from_zero(n * difference, beyond_ties) / stderr
    maxima, noise = _replicate(spread, slope, stderr, points, n_resamples, generator(rng))
    return PointwiseResult(
        grid=points,
        difference=difference,
        significant=score > critical_value(maxima, confidence),
        paper_excess=_paper_excess(rx, ry, points, copula, confidence),
        pvalue=resampled_pvalue(score.max(), maxima),
        statistic=float(score.max()),
        measures=asymmetry_measures(points, difference),
        noise=noise,
        confidence=confidence,
        n_resamples=n_resamples,
    )


def grid_points(grid: int | ArrayLike) -> Floats:
    if isinstance(grid, int | np.integer):
        points = np.arange(1, min(int(grid), MAX_GRID + 1) + 1) / (int(grid) + 1)
    else:
        points = as_floats(grid, "The grid")
    sized = points.ndim == 1 and 2 <= len(points) <= MAX_GRID
    if not (sized and np.all(np.diff(points) > 0) and points[0] >= 0 and points[-1] <= 1):
        raise CopasymError(f"The grid needs 2 to {MAX_GRID} ascending points between 0 and 1.")
    return points


def _symmetrised_slope(rx: Ranks, ry: Ranks, points: Floats) -> Floats:
    """`[i, j]` is ∂/∂u of (Cₙ + Cₙᵀ)/2 at (points[i], points[j])."""
    n, size = len(rx), len(points)
    step = n**-0.5
    centre = np.clip(points, step, 1 - step)
    ends: Ints = nominal_rows(n, np.concatenate((centre - step, centre + step)))
    rows = nominal_rows(n, points)
    counts = spread_counts(rx, ry, ends, rows) + spread_counts(ry, rx, ends, rows)
    return (counts[size:] - counts[:size]) / (2 * (ends[size:] - ends[:size]))[:, None]


def _stderr(both: Floats, slope: Floats) -> Floats:
    """The standard deviation of a replicate of n·D, floored at one observation."""
    inner, margin = both[:-1, :-1], both[:-1, -1]
    diagonal = np.diag(inner)
    # Second moments of the three indicator differences in the influence term, for u < v.
    corner = inner - diagonal[:, None]
    strip = margin - diagonal
    variance = (
        corner * (1 - 2 * slope)
        + slope**2 * strip[:, None]
        + slope.T**2 * strip[None, :]
        - 2 * slope * slope.T * (margin[:, None] - inner)
    )
    upper = np.triu(variance, 1)
    return np.sqrt(np.maximum(upper + upper.T, 1.0))


def _replicate(
    counts: Floats,
    slope: Floats,
    stderr: Floats,
    points: Floats,
    n_resamples: int,
    rng: np.random.Generator,
) -> tuple[Floats, AsymmetryMeasures]:
    """Studentised maxima of multiplier replicates, and the mean μ of the first of them.

    D sees only the difference between the multipliers of a cell and of its mirror cell, which is
    N(0, both counts). One draw for each such pair makes the cost independent of n.
    """
    cells = np.diff(np.diff(counts, axis=0, prepend=0), axis=1, prepend=0)
    size = len(cells)
    above = np.triu_indices(size, 1)
    deviation = np.sqrt(np.maximum((cells + cells.T)[above], 0)).astype(np.float32)[:, None]
    weight, scale = slope.astype(np.float32)[:, :, None], stderr.astype(np.float32)[:, :, None]
    batch = max(1, 500_000 // size**2)
    maxima = []
    for start in range(0, n_resamples, batch):
        lanes = min(batch, n_resamples - start)
        sums = np.zeros((size, size, lanes), dtype=np.float32)
        sums[above] = deviation * rng.standard_normal((len(deviation), lanes), dtype=np.float32)
        sums -= sums.transpose(1, 0, 2)
        # Running sums down and across, which these loops make faster than np.cumsum does.
        for k in range(1, size):
            sums[k] += sums[k - 1]
        for k in range(1, size):
            sums[:, k] += sums[:, k - 1]
        from_ranking = weight * sums[:-1, -1:]
        maps = sums[:-1, :-1] - from_ranking + from_ranking.transpose(1, 0, 2)
        maxima.append(np.abs(maps / scale).max(axis=(0, 1)))
        if start == 0:
            noise = asymmetry_measures(points, maps.transpose(2, 0, 1) / counts[-1, -1])
    return np.concatenate(maxima).astype(np.float64), noise


def _paper_excess(
    rx: Ranks, ry: Ranks, points: Floats, copula: Floats, confidence: float
) -> Floats:
    """max(|D| − 1.96·√(Aₙ/n), 0), with Aₙ from Corollary 4.2."""
    n = len(rx)
    width = n**-0.3
    du, dv = np.zeros_like(copula), np.zeros_like(copula)
    for rows in np.array_split(canonical_order(rx, ry), n // 4096 + 1):
        (kernel_u, mass_u), (kernel_v, mass_v) = (
            _epanechnikov((points[:, None] - ranks.uniform[rows]) / width) for ranks in (rx, ry)
        )
        du += kernel_u @ mass_v.T / (n * width)
        dv += mass_u @ kernel_v.T / (n * width)
    u, v = points[:, None], points[None, :]
    variance = (
        copula * (1 - copula)
        + du**2 * u * (1 - u)
        + dv**2 * v * (1 - v)
        - 2 * copula * (du * (1 - u) + dv * (1 - v))
        + 2 * du * dv * (copula - u * v)
    )
    bound = round(normal_quantile(confidence), 2) * np.sqrt(np.maximum(variance, 0) / n)
    return np.maximum(np.abs(copula - copula.T) - bound, 0)


def _epanechnikov(t: Floats) -> tuple[Floats, Floats]:
    """The kernel and its integral."""
    t = np.clip(t, -1, 1)
    square = t * t
    return 0.75 * (1 - square), 0.5 + t * (0.75 - 0.25 * square)
