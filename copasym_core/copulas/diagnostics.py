"""Have the chains mixed? Rank-normalised split R̂ and bulk effective size (Vehtari et al. 2021)."""

import numpy as np
from scipy import special, stats

from copasym_core.arrays import Floats


def _split_scores(draws: Floats) -> Floats:
    half = draws.shape[1] // 2
    halves = np.vstack((draws[:, :half], draws[:, -half:]))
    return special.ndtri(
        (stats.rankdata(halves).reshape(halves.shape) - 0.375) / (halves.size + 0.25)
    )


def _variances(chains: Floats) -> tuple[float, float]:
    """Within the chains, and of the whole posterior."""
    length = chains.shape[1]
    within = float(chains.var(axis=1, ddof=1).mean())
    return within, within * (length - 1) / length + float(chains.mean(axis=1).var(ddof=1))


def split_rhat(draws: Floats) -> float:
    """For one parameter, with one chain in each row. It checks both location and spread."""
    ratios = []
    for values in (draws, np.abs(draws - np.median(draws))):
        within, total = _variances(_split_scores(values))
        ratios.append(total / within if within > 1e-12 else np.inf)
    return float(np.sqrt(max(ratios)))


def effective_size(draws: Floats) -> float:
    chains = _split_scores(draws)
    length = chains.shape[1]
    within, total = _variances(chains)
    if within <= 1e-12:
        return float(len(draws))
    spectrum = np.abs(np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), 2 * length)) ** 2
    covariance = np.fft.irfft(spectrum)[:, :length].mean(axis=0) / length
    correlation = 1 - (within - covariance) / total
    # Geyer's rule: sum neighbouring pairs while they stay positive and keep falling.
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    time = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1
    return float(chains.size / max(time, 1.0))
