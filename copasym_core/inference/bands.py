"""Bands and p-values for a curve of estimates with a known Gaussian covariance.

Gaussian multipliers applied to an influence term give exactly N(0, covariance), so replicates
are drawn from that law directly and cost nothing more as the sample grows.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from copasym_core.arrays import Floats
from copasym_core.inference.resampling import (
    Seed,
    check_resamples,
    critical_value,
    generator,
    resampled_pvalue,
)

DEFAULT_RESAMPLES = 1999
# With five exceedances or fewer, a counted p-value is too coarse to rank thousands of pairs.
_REFINE_BELOW = 0.003
# The normal approximation says nothing reliable further out than this.
SMALLEST_PVALUE = 1e-12
# A hundred times what single precision can move a replicate by.
_CLOSE = 3e-4


@dataclass(frozen=True)
class MaxTest:
    """`critical` standard errors make a band that holds for the whole curve at once."""

    critical: float
    pvalue: float
    n_resamples: int


def max_test(
    statistic: float, covariance: Floats, confidence: float, n_resamples: int | None, rng: Seed
) -> MaxTest:
    """Compare the largest studentised estimate with the same maximum in replicates.

    With `n_resamples=None`, a very small p-value is sharpened by importance sampling.
    """
    count = DEFAULT_RESAMPLES if n_resamples is None else n_resamples
    check_resamples(count)
    size = len(covariance)
    scale = np.sqrt(covariance.diagonal())
    correlation = covariance / (scale[:, None] * scale)
    # Neighbouring thresholds can hold the same rows, which makes the matrix singular.
    factor = np.linalg.cholesky(correlation + 1e-9 * np.eye(size))
    if n_resamples is None and not isinstance(rng, np.random.Generator):
        normals, rounded = _shared_normals(rng, size)
    else:
        normals, rounded = _normals(rng, size, count)
    # Single precision takes half the time, and is enough to tell which side of a value nearly every
    # replicate is on. The few near the statistic or the critical value are worked out in full.
    maxima = _largest(factor.astype(np.float32) @ rounded).astype(np.float64)
    critical = critical_value(maxima, confidence)
    close = np.flatnonzero(np.minimum(abs(maxima - statistic), abs(maxima - critical)) < _CLOSE)
    maxima[close] = _largest(factor @ normals[:, close])
    pvalue = resampled_pvalue(statistic, maxima)
    if n_resamples is None and pvalue <= _REFINE_BELOW:
        pvalue = _rare_exceedance(statistic, correlation, factor @ normals)
    return MaxTest(critical_value(maxima, confidence), pvalue, count)


def _largest(replicates: Floats) -> Floats:
    """The largest size in each column. The argument is overwritten, to save a copy."""
    return np.abs(replicates, out=replicates).max(axis=0)


def _normals(rng: Seed, size: int, count: int) -> tuple[Floats, Floats]:
    """Standard normal draws, and the same in single precision."""
    normals = generator(rng).standard_normal((size, count))
    return normals, normals.astype(np.float32)


@lru_cache(maxsize=64)
def _shared_normals(seed: int | None, size: int) -> tuple[Floats, Floats]:
    return _normals(seed, size, DEFAULT_RESAMPLES)


def _rare_exceedance(level: float, correlation: Floats, replicates: Floats) -> float:
    """P(max |Z| > level), by the union sampler of Owen, Maximov and Chertkov (2019).

    Each replicate is pushed past the level in one coordinate. The union bound divided by the
    number of coordinates then past it is unbiased, with a small relative error at any depth.
    """
    size, count = replicates.shape
    bound = 2 * size * ndtr(-level)
    if bound < SMALLEST_PVALUE:
        return SMALLEST_PVALUE
    draws = np.arange(count)
    forced = draws % size
    beyond = -ndtri(ndtr(-level) * (draws + 0.5) / count)
    pushed = replicates + correlation[:, forced] * (beyond - replicates[forced, draws])
    exceeding = np.maximum((np.abs(pushed) > level).sum(axis=0), 1)
    return max(float(bound * np.mean(1 / exceeding)), SMALLEST_PVALUE)


def normal_quantile(confidence: float) -> float:
    """Standard errors on each side of a two-sided interval."""
    return float(ndtri((1 + confidence) / 2))


def normal_pvalue(estimate: float, stderr: float) -> float:
    if stderr == 0:
        return float(estimate == 0)
    return float(2 * ndtr(-abs(estimate) / stderr))


def distance_from_zero(a: Floats, b: Floats) -> Floats:
    """How far zero lies outside the span of two versions of an estimate."""
    return np.where(a * b > 0, np.minimum(np.abs(a), np.abs(b)), 0.0)
