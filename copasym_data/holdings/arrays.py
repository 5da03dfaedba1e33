"""The door for a script's own returns and weights."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from copasym_data.arrays import Floats
from copasym_data.errors import CopasymError
from copasym_data.labels import as_floats


def returns_and_weights(returns: Any, weights: Any) -> tuple[Floats, Floats]:
    """Finite rows × series, and a weight for each series. Named weights pick their columns."""
    if isinstance(weights, Mapping | pd.Series):
        weights = pd.Series(weights)
        if isinstance(returns, pd.DataFrame) and not isinstance(weights.index, pd.RangeIndex):
            if unknown := [name for name in weights.index if name not in returns]:
                raise CopasymError(f"The returns have no column “{unknown[0]}”. Check its name.")
            returns = returns[weights.index]
    rows, amounts = as_floats(returns, "returns"), as_floats(weights, "weights")
    if rows.ndim != 2 or rows.shape[1] < 2 or amounts.shape != rows.shape[1:]:
        raise CopasymError(
            f"The returns have shape {rows.shape} and the weights {amounts.shape}. Pass rows × "
            "series, with two or more series and one weight for each."
        )
    if not np.isfinite(rows).all():
        raise CopasymError("The returns hold missing or infinite values. Drop those rows first.")
    if not (np.isfinite(amounts).all() and amounts.any()):
        raise CopasymError("The weights are all zero, or one is missing. Give finite amounts.")
    if len(rows) > 1 and (rows > 0).all() and np.abs(np.diff(rows, axis=0)).mean() < rows.std() / 5:
        raise CopasymError("These look like prices. Pass returns, as pct_change().dropna() gives.")
    return rows, amounts
