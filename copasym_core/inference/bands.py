"""Bands and p-values for a curve of estimates with a known Gaussian covariance.

Gaussian multipliers applied to an influence term give exactly N(0, covariance), so replicates
are drawn from that law directly and cost nothing more as the sample grows.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from copasym_core.arrays import Floats, Ints
from copasym_core.inference.resampling import (
    Seed,
    check_resamples,
    critical_value,
    generator,
    resampled_pvalue,
)

DEFAULT_RESAMPLES = 1999
# With five exceedances or fewer, a counted p-value is too coarse to rank thousands of pairs.
REFINE_BELOW = 0.003
# The normal approximation says nothing reliable further out than this.
SMALLEST_PVALUE = 1e-12
# Neighbouring thresholds can hold the same rows, and the correlation is singular without this.
JITTER = 1e-9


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
    scale = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(scale, scale)
    if n_resamples is None and not isinstance(rng, np.random.Generator):
        normals = shared_normals(rng, size)
    else:
        normals = generator(rng).standard_normal((size, count))
    replicates = np.linalg.cholesky(correlation + JITTER * np.eye(size)) @ normals
    maxima = np.maximum(replicates.max(axis=0), -replicates.min(axis=0))
    pvalue = resampled_pvalue(statistic, maxima)
    if n_resamples is None and pvalue <= REFINE_BELOW:
        pvalue = _rare_exceedance(statistic, correlation, replicates)
    return MaxTest(critical_value(maxima, confidence), pvalue, count)


@lru_cache(maxsize=64)
def shared_normals(seed: int | None, size: int) -> Floats:
    normals = generator(seed).standard_normal((size, DEFAULT_RESAMPLES))
    normals.flags.writeable = False
    return normals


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


def chance_share(stops: Ints, window: int, confidence: float, rng: Seed) -> float:
    """The share of rolling windows that reject, which chance exceeds at the rate 1 − confidence.

    Windows overlap, so false alarms come in long runs. A window's statistic is a mean of its rows,
    and so behaves as the step that a random walk takes across the window.
    """
    times, places = np.unique([stops - window, stops], return_inverse=True)
    steps = generator(rng).standard_normal((DEFAULT_RESAMPLES, len(times)))
    walks = (steps * np.sqrt(np.diff(times, prepend=0) / window)).cumsum(axis=1)
    starts, ends = places.reshape(2, -1)
    alarms = np.abs(walks[:, ends] - walks[:, starts]) > normal_quantile(confidence)
    return critical_value(alarms.mean(axis=1), confidence)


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
