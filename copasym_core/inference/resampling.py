"""What every resampled test shares: the seed, the p-value and the critical value."""

import math

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.errors import CopasymError
from copasym_data.scalars import as_number

# Fixed, so that the page, the report and the command line give the same numbers.
DEFAULT_SEED = 1

Seed = int | np.random.Generator | None


def generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(DEFAULT_SEED if rng is None else rng)
    except (TypeError, ValueError):
        raise CopasymError(f"rng is {rng!r}. Use a whole number from 0, or a Generator.") from None


def check_resamples(n_resamples: int) -> None:
    if not isinstance(n_resamples, int | np.integer) or n_resamples < 1:
        raise CopasymError(f"n_resamples is {n_resamples!r}. Use a whole number such as 999.")


def check_confidence(confidence: float) -> None:
    if not 0 < as_number(confidence, "confidence level") < 1:
        raise CopasymError(f"The confidence level is {confidence}. Use a share such as 0.95.")


def resampled_pvalue(statistic: float, replicates: Floats) -> float:
    """(1 + count) / (1 + resamples), where count is the replicates at or above the statistic."""
    return (1 + int(np.count_nonzero(replicates >= statistic))) / (1 + len(replicates))


def rejects(pvalue: float, confidence: float) -> bool:
    # In floating point, 1 − 0.9 is a little below 0.1.
    return pvalue <= 1 - confidence + 1e-12


def critical_value(replicates: Floats, confidence: float) -> float:
    """The value that a statistic exceeds exactly when its p-value is at most 1 − confidence."""
    allowed = math.floor((1 - confidence) * (len(replicates) + 1) + 1e-9)
    if allowed < 1:
        return math.inf
    return float(np.partition(replicates, -allowed)[-allowed])
